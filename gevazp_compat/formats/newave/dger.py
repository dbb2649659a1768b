"""``dger.dat``: the few of NEWAVE's general data that concern inflows."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.text import Line, is_integer, plain_ascii, read_lines
from gevazp_compat.messages import msg

_LAST_REQUIRED_LINE = 21
_SIMULATION_LINE, _TREND_LINE, _ENSO_LINE = 27, 34, 38
_LAST_NUMBERED_LINE = 83
"""Past this the file has several layouts, so a line is known by its label."""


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

    monthly_correlation: int = 1
    annual_term: int = 0
    keep_order: int = 0
    post_study_years: int = 0
    """Those of the final simulation."""
    simulation: tuple[int, ...] = (1, 1)
    """The final simulation's kind, and then 1 if it is by plant."""
    trend: tuple[int, ...] = (2, 2)
    """The fields of the trend's line: the policy's, then the final simulation's."""
    seed_place: str = ""
    """The place of a ``SEMENTE`` that is not the usual one, if any is."""
    places: Mapping[str, str] = MappingProxyType({})
    """The file and line of each of the other values that the deck gives."""


# Name, line, first column of four, lowest and highest value.
_FIELDS = (
    ("years", 4, 22, 1, limits.YEARS),
    ("month", 6, 22, 1, 12),
    ("year", 7, 22, 1, 9999),
    ("post_study_years", 10, 22, 0, limits.YEARS),
    ("series", 19, 22, 1, 9999),
    ("max_order", 20, 22, 1, limits.ORDER),
    ("first_year", 21, 22, 1, 9999),
    ("wide", 21, 27, 0, 1),
    ("monthly_correlation", 73, 22, 0, 1),
    ("annual_term", 83, 22, 0, 3),
    ("keep_order", 83, 27, 0, 2),
)


def _integers(line: Line, what: str, highest: int) -> tuple[int, ...]:
    """Read a line's first two values. A remark may follow them, in brackets or not."""
    words = line.field(22, 30).partition("(")[0].split()[:2] or ["0"]
    numbers = words if is_integer(words[-1]) else words[:1]
    return tuple(line.within(line.to_integer(word, what), 0, highest, what) for word in numbers)


def _is_on(line: Line) -> bool:
    return bool("".join(line.field(22).partition("(")[0].split()[:1]).strip("0"))


def _labelled(lines: list[Line], word: str) -> list[Line]:
    """Find the lines whose label has a word, and whose first value is not zero."""
    return [
        line for line in lines if word in plain_ascii(line.field(1, 21)).upper() and _is_on(line)
    ]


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
    problems, values, places = Problems(), dict[str, Any](), dict[str, str]()
    for name, number, column, low, high in _FIELDS:
        if line := numbered.get(number):
            with problems.gather():
                what, places[name] = line.field(1, 21) or name, line.place
                value = line.integer(column, column + 3, what, default=0)
                values[name] = line.within(value, low, high, what)
    for name, number, what, high in (
        ("simulation", _SIMULATION_LINE, msg("the final simulation"), 3),
        ("trend", _TREND_LINE, msg("the trend"), 2),
    ):
        if line := numbered.get(number):
            with problems.gather():
                values[name], places[name] = _integers(line, what, high), line.place
    late = [line for number, line in numbered.items() if number > _LAST_NUMBERED_LINE]
    refused = [(line, msg("wind generation")) for line in _labelled(late, "EOLIC")]
    if (line := numbered.get(_ENSO_LINE)) and line.field(22, 25).strip("0"):
        refused.insert(0, (line, msg("the ENSO model")))
    for line, what in refused:
        problems.add(msg("{place}: {what} is not supported", place=line.place, what=what))
    problems.raise_any()
    return NewaveGeneral(
        "" if untitled else lines[0].field(1, 70),
        seed_place=next((line.place for line in _labelled(late, "SEMENTE")), ""),
        places=places,
        **values,
    )
