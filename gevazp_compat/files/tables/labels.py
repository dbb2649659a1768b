"""The labels of stations: a number, and perhaps a name beside it."""

import re
from functools import lru_cache
from typing import NamedTuple

from gevazp_compat.files.tables.month_names import MONTH_NUMBERS
from gevazp_compat.files.text import plain_ascii

_NUMBER_ALONE = r"(?i:(?:posto|station|p)[ _.#-]*)?([0-9]{1,5})(?:[.,]0{1,2})?"
_NAME_FIRST = r"(.*?) *[(\[] *([0-9]{1,5}) *[)\]]"
_NUMBER_FIRST = r"([0-9]{1,5})( *[-:_ ] *)((?:[0-9]+ *)?[^\W\d].*)"
_WEEK_WORDS = {"week", "semana", "sem", "s", "w"}
_DATE_WORDS = {*MONTH_NUMBERS, *_WEEK_WORDS, "de", "a", "o", "ate", "to", "st", "nd", "rd", "th"}
_HIGHEST_STATION, _LAST_DAY = 999, 31


class Label(NamedTuple):
    """What a label says of its station."""

    number: int | None
    name: str = ""
    either: tuple[int, ...] = ()
    """In place of a number, the two that could be it, as in ``6 - LAGO (2)``."""


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+", plain_ascii(text).lower()))


def _starts_a_date(number: int, gap: str, rest: str) -> bool:
    """Tell ``14 DE JULHO`` and ``30-ago`` from ``6 FURNAS`` and ``14 - 14 DE JULHO``."""
    if gap == " " and rest.lower().startswith("de "):
        return True
    is_day_or_year = number <= _LAST_DAY or number > _HIGHEST_STATION
    return is_day_or_year and not rest[0].isdigit() and _words(rest) <= _DATE_WORDS


@lru_cache(maxsize=2**11)
def read_label(label: str) -> Label:
    """Read ``6``, ``Posto 6``, ``FURNAS (6)`` or ``6 - FURNAS``. Any other label is all name."""
    label = label.strip()
    if alone := re.fullmatch(_NUMBER_ALONE, label):
        return Label(int(alone[1]))
    # A spreadsheet may have given the station's column the flows' format.
    if re.fullmatch(r"[0-9]([.,][0-9]+)?[eE]\+?0?[0-2]", label):
        return Label(round(float(label.replace(",", "."))))
    readings = []
    if found := re.fullmatch(_NAME_FIRST, label):
        readings.append(Label(int(found[2]), found[1]))
    found = re.fullmatch(_NUMBER_FIRST, label)
    if found and not _starts_a_date(int(found[1]), found[2], found[3]):
        readings.append(Label(int(found[1]), found[3]))
    numbers = tuple({reading.number or 0 for reading in readings})
    return readings[0] if len(numbers) == 1 else Label(None, label, numbers)


def label_number(label: str) -> int | None:
    """Return the number in a station's label, if it has one."""
    return read_label(label).number


def names_a_station(label: str) -> bool:
    """Tell whether a label has a station's number and name, and so is no date whatever the name."""
    number, name, either = read_label(label)
    if either:
        return True
    if not number or number > _HIGHEST_STATION or not (words := _words(name)):
        return False
    is_dated = words & _WEEK_WORDS or re.search(r"[0-9]{4}|/", name)
    return not (is_dated and words <= _DATE_WORDS)
