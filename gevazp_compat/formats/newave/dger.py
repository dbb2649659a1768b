"""``dger.dat``: the few of NEWAVE's general data that concern inflows."""

from pathlib import Path
from typing import Any, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.text import is_integer, read_lines
from gevazp_compat.messages import msg

_LAST_REQUIRED_LINE = 21
_TREND_LINE, _SEED_LINES = 34, {91, 92}
_REFUSED = {38: msg("the ENSO model"), 86: msg("wind generation")}


class NewaveGeneral(NamedTuple):
    """The defaults stand for a deck with no such file, or for lines that an old one lacks."""

    title: str = "CASO NEWAVE"
    years: int = 5
    month: int = 0
    year: int = 0
    series: int = 2000
    max_order: int = 6
    first_year: int = 1931
    wide: int | None = None
    conditioned: bool = True
    trend_by_reservoir: str = ""
    """The place that asks for such a trend, if any does."""
    monthly_correlation: int = 1
    annual_term: int = 0
    keep_order: int = 0
    seeded: bool = False
    """Whether a ``SEMENTE`` is not the usual one."""


# Name, line, first column of four, lowest and highest value.
_FIELDS = (
    ("years", 4, 22, 1, limits.YEARS),
    ("month", 6, 22, 1, 12),
    ("year", 7, 22, 1, 9999),
    ("series", 19, 22, 1, 9999),
    ("max_order", 20, 22, 1, limits.ORDER),
    ("first_year", 21, 22, 1, 9999),
    ("wide", 21, 27, 0, 1),
    ("monthly_correlation", 73, 22, 0, 1),
    ("annual_term", 83, 22, 0, 3),
    ("keep_order", 83, 27, 0, 2),
)


def read_dger(path: Path) -> NewaveGeneral:
    """Read the file, and refuse the options that we do not implement."""
    lines = read_lines(path)
    untitled = lines[0].number > 1 and is_integer(lines[0].field(22, 25))
    numbered = dict(enumerate(lines, start=2 if untitled else 1))
    if _LAST_REQUIRED_LINE not in numbered:
        raise InputError(
            msg(
                "{path}: the file ends before line {last_required_line}",
                path=path,
                last_required_line=_LAST_REQUIRED_LINE,
            )
        )
    problems = Problems()
    values: dict[str, Any] = {}
    for name, number, column, low, high in _FIELDS:
        if line := numbered.get(number):
            with problems.gather():
                what = line.field(1, 21) or name
                value = line.integer(column, column + 3, what, default=0)
                values[name] = line.within(value, low, high, what)
    if line := numbered.get(_TREND_LINE):
        # The policy's field, then the final simulation's, which is the one that we follow.
        with problems.gather():
            fields = [
                line.within(line.to_integer(word, msg("the trend")), 0, 2, msg("the trend"))
                for word in line.field(22, 30).partition("(")[0].split()
            ][:2] or [0]
            values |= {
                "conditioned": fields[-1] > 0,
                "trend_by_reservoir": line.place if fields[1:] == [1] else "",
            }
    seeds = (
        numbered[number].field(22).partition("(")[0] for number in _SEED_LINES & numbered.keys()
    )
    values["seeded"] = any("".join(seed.split()[:1]).strip("0") for seed in seeds)
    for number, what in _REFUSED.items():
        if (line := numbered.get(number)) and line.field(22, 25).strip("0"):
            problems.add(msg("{place}: {what} is not supported", place=line.place, what=what))
    problems.raise_any()
    return NewaveGeneral("" if untitled else lines[0].field(1, 70), **values)
