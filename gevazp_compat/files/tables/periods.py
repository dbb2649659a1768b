"""The dates, months and numbered weeks that label a table's rows or columns."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from gevazp_compat.files.tables.labels import label_number, names_a_station
from gevazp_compat.files.tables.month_names import MONTH_NUMBERS
from gevazp_compat.files.tables.numbers import is_number
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.messages import msg

_FIRST_SHORT_YEAR = 1931
"""Years of two digits run from this one, in which the Brazilian records start."""
_SERIAL_ZERO = date(1899, 12, 30)
_WEEK = (
    r"(?:(?:week|semana|sem|s|w)[_. -]*([0-9]{1,2})(?![0-9/])"
    r"|([0-9]{1,2})[ao?]?[_ ](?:semana|sem|week))(?![a-z])"
)
_GAP = r"(?:st|nd|rd|th)?(?:[-/., _]|de )*"
_NAMED = (
    rf"(?:([0-9]{{1,4}}){_GAP})?(?<![a-z])({'|'.join(MONTH_NUMBERS)})(?![a-z])"
    rf"(?:{_GAP}([0-9]{{1,4}}))?(?:{_GAP}([0-9]{{2,4}})(?![0-9:]))?"
)


class Period(NamedTuple):
    """What a label says. Zero stands for what it does not."""

    year: int = 0
    month: int = 0
    day: int = 0
    number: int = 0
    """A place in a row of weeks or months, from 1."""

    def __str__(self) -> str:
        if self.day:
            day = f"{self.month:02d}-{self.day:02d}"
            return f"{self.year}-{day}" if self.year else day
        if self.number:
            return msg("week {number}", number=self.number)
        if self.year and self.month:
            return f"{self.year}-{self.month:02d}"
        return msg("month {month}", month=self.month) if self.month else str(self.year)

    @property
    def exists(self) -> bool:
        """Whether the calendar has it."""
        try:
            return self.month <= 12 and (not self.day or bool(self.date(2000)))
        except ValueError:
            return False

    def date(self, year: int) -> date:
        """Return its day. ``year`` stands for one that the label leaves out."""
        return date(self.year or year, self.month, self.day)

    def follows(self, other: "Period") -> bool:
        """Tell whether it is the week or the month after another, with no room for one between."""
        if self.day and other.day:
            days = (self.date(2000) - other.date(2000)).days % 366
            return days <= 7 or (self.day == other.day and days <= 31)
        return self.number - other.number == 1 or (self.month - other.month) % 12 == 1


def _year(word: str | None) -> int:
    if word and len(word) <= 2:
        return _FIRST_SHORT_YEAR + (int(word) - _FIRST_SHORT_YEAR) % 100
    return int(word or 0)


def _of_number(value: float) -> Period | None:
    whole = int(value)
    if 3_000 < value < 80_000:
        return Period(*(_SERIAL_ZERO + timedelta(whole)).timetuple()[:3])
    if value != whole:
        return None
    if 1800 <= whole // 10_000 <= 2200:
        return Period(whole // 10_000, whole // 100 % 100 or 13, whole % 100)
    if 1800 <= whole // 100 <= 2200:
        return Period(whole // 100, whole % 100 or 13)
    if 1800 <= whole <= 2200:
        return Period(whole)
    return Period(number=whole) if 0 < whole < 100 else None


def _of_month_name(named: re.Match[str], monthly: bool) -> Period:
    """Read ``2025 ago 30``, ``30 de agosto de 2025``, ``Aug 30, 2025`` or ``ago/25``."""
    before, month, after, last = named[1], MONTH_NUMBERS[named[2]], named[3], named[4]
    if before and len(before) == 4:
        return Period(int(before), month, int(after or 0))
    if before or last:
        return Period(_year(after if before else last), month, int(before or after))
    yearly = monthly or len(after) == 4
    return Period(_year(after), month) if yearly else Period(0, month, int(after))


def _of_date(text: str, monthly: bool) -> tuple[Period, ...]:
    """Return one reading, or two: the day first, then the month first."""
    if not any(map(str.isdigit, text)):
        return ()
    named = re.search(_NAMED, text)
    if named and (named[1] or named[3]):
        return (_of_month_name(named, monthly),)
    if iso := re.search(r"(?<![0-9/])([0-9]{4})[-/._]([0-9]{1,2})(?:[-/._]([0-9]{1,2}))?", text):
        return (Period(int(iso[1]), int(iso[2]) or 13, int(iso[3] or 0)),)
    parts = re.search(r"([0-9]{1,2})([-/.])([0-9]{4}|[0-9]{1,2})(?:\2([0-9]{4}|[0-9]{2}))?", text)
    if not parts:
        return ()
    one, other, year = int(parts[1]) or 99, int(parts[3]) or 99, _year(parts[4])
    if not year and (monthly or len(parts[3]) == 4):
        return (Period(_year(parts[3]), one),)
    return Period(year, other, one), Period(year, one, other)


@lru_cache(maxsize=2**8)
def _readings(label: str, monthly: bool) -> tuple[Period, ...]:
    if names_a_station(label):
        return ()
    text = plain_ascii(label[:80]).lower().strip(" .")
    if is_number(text):
        plain = re.sub(r"^([0-9]{1,2})[., ]([0-9]{3})\b", r"\1\2", text).replace(",", ".")
        if re.fullmatch(r"[0-9]{1,8}(\.[0-9]*)?(e\+?0?[0-9])?", plain) and (
            period := _of_number(float(plain))
        ):
            return (period,)
        return _of_date(text, monthly) if re.fullmatch(r"[0-9]{2}\.[0-9]{2}", text) else ()
    if text in MONTH_NUMBERS:
        return (Period(month=MONTH_NUMBERS[text]),)
    week = re.match(_WEEK, text)
    number, rest = (int(week[1] or week[2]), text[week.end() :]) if week else (0, text)
    # Of a range, the first date counts.
    dates = (_of_date(part, monthly) for part in re.split(r" (?:a|ate|to|-) ", rest))
    found = next(filter(None, dates), (Period(),) if number else ())
    return tuple(period._replace(number=number) for period in found)


def is_period(label: object) -> bool:
    """Whether it is written as one. A bare number could as well be a station or a flow."""
    text = str(label)
    readings = (period for monthly in (False, True) for period in _readings(text, monthly))
    return not is_number(text) and any(period.exists for period in readings)


def is_year(label: object) -> bool:
    """Whether it is a year alone, such as 1931."""
    return 1800 <= (label_number(str(label)) or 0) <= 2200


def _regular(periods: list[Period]) -> bool:
    """Months, or weeks. Days cannot be misread: a fortnight holds one that is no month."""
    days = sorted(period.date(2000).toordinal() for period in periods)
    weekly = sum(later - day == 7 for day, later in pairwise(days)) > len(days) / 2 - 1 > 0
    return weekly or len({period.day for period in periods}) == 1


def read_periods(labels: Iterable[object], monthly: bool) -> dict[object, Period]:
    """Read the labels that are periods. ``monthly`` reads ``01/31`` as a month and a year.

    The day comes first, unless only the other order makes dates, or makes them regular.
    """
    readings = {label: found for label in set(labels) if (found := _readings(str(label), monthly))}

    def merit(order: int) -> tuple[int, bool]:
        real = [found[order] for found in readings.values() if found[1:] and found[order].exists]
        return len(real), _regular(real)

    order = max((0, -1), key=merit)
    return {label: found[order] for label, found in readings.items() if found[order].exists}
