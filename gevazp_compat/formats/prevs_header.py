"""Which columns of a forecast hold the station and the weeks, when a header names them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from gevazp_compat.errors import InputError
from gevazp_compat.files.month_names import with_month_number
from gevazp_compat.files.numbers import is_number
from gevazp_compat.files.table import column_key

_WEEK = re.compile(
    r"(?:week|semana|sem|s|w)?[_.]*([1-9])(?:[.,]0+|[ao?]?_(?:semana|sem|week))?(?:_?\(.*\))?"
)
_ISO_DATE = re.compile(r"[0-9]{4}[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
_DATE = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})")
_SUMMARY = re.compile(
    r"(?<![a-z])(mlt|media|mean|average|total|soma|sum|mensal|month|mes)(?![a-z])"
)


@dataclass(frozen=True)
class Layout:
    station: int
    weeks: list[int]
    left_out: list[str]
    """The labels of other columns of numbers."""


def summary_label(labels: Sequence[str]) -> str:
    """The first label that names a mean or a total, and so not a week."""
    return next((label for label in labels if _SUMMARY.search(column_key(label))), "")


def _day_and_month(label: str) -> tuple[int, int] | None:
    if iso := _ISO_DATE.search(label):
        return int(iso[2]), int(iso[1])
    found = _DATE.search(with_month_number(label))
    return (int(found[1]), int(found[2])) if found else None


def _weekly(dates: Sequence[tuple[int, int]]) -> bool:
    """Whether (day, month) pairs follow one another by a week or less, in any year."""
    try:
        days = [date(2000, month, day).toordinal() for day, month in dates]
    except ValueError:
        return False
    return all(1 <= (later - earlier) % 366 <= 8 for earlier, later in pairwise(days))


def _week_columns(labels: dict[int, str], station: int, numeric: set[int]) -> list[int]:
    named = {
        c: int(m[1]) for c, label in labels.items() if (m := _WEEK.fullmatch(column_key(label)))
    }
    if named:
        if sorted(named.values()) != list(range(1, len(named) + 1)):
            raise InputError("the columns of weeks must be week_1, week_2 ... with none missing")
        return sorted(named, key=named.__getitem__)
    plain = {c: label for c, label in labels.items() if not summary_label([label])}
    if dated := {c: day for c, label in plain.items() if (day := _day_and_month(label))}:
        for order in (list(dated), list(dated)[::-1]):
            if _weekly([dated[c] for c in order]) or _weekly([dated[c][::-1] for c in order]):
                return order
        raise InputError("the dates over the columns are not consecutive weeks")
    rest = [c for c in labels if c > station and c in numeric]
    rest = [c for c in rest if c in plain] or rest[:1] * (len(rest) == 1)
    if len({re.sub(r"[0-9]+|^.$", "", column_key(labels[c])) for c in rest}) != 1:
        names = ", ".join(repr(labels[c]) for c in rest) or "the columns"
        raise InputError(f"cannot tell which of {names} are weeks; name them week_1, week_2 ...")
    return rest


def layout_of(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Layout:
    """The weeks are the columns named or dated so, or else all of numbers after the station."""
    station, width = [column_key(label) for label in header].index("station"), max(map(len, rows))
    labels = {c: "".join(header[c : c + 1]) for c in range(max(width, len(header))) if c != station}
    numeric = {c for c in labels if any(is_number(row[c]) for row in rows if c < len(row))}
    weeks = _week_columns(labels, station, numeric)
    others = sorted(c for c in numeric - set(weeks) if c > station or summary_label([labels[c]]))
    return Layout(station, weeks, [labels[c] or f"number {c + 1}" for c in others])
