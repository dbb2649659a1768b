"""``gevazp.dat``: the general data of a run."""

from pathlib import Path
from typing import Any, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.text import Line, encode_lines, is_integer, read_lines
from gevazp_compat.messages import msg

PARALLEL, TREE, DECOMP = 0, 1, 99


class General(NamedTuple):
    """The file's values. The defaults stand for a DECOMP deck that has no such file."""

    title: str = "CASO DECOMP"
    kind: int = DECOMP
    sampling: int = 1
    aggregate_on: int = 2
    energy: int = 0
    year: int = 0
    years: int = 1
    first_month: int = 1
    last_month: int = 12
    series: int = 1
    openings: tuple[int, ...] = (1,) * 24
    max_order: int = limits.ORDER
    first_year: int = 1931
    wide: int | None = None
    conditioned: int = 1
    print_report: int = 1
    print_tests: int = 1
    print_scenarios: int = 1
    enso: int = 0
    centroid: int = 0
    monthly_correlation: int = 0
    sort_plants: int = 0
    every_plant: int = 0
    compensate: int = 0
    unknown_lines: tuple[int, ...] = ()
    """Later lines that are not zero."""


class _Entry(NamedTuple):
    name: str
    label: str
    low: int = 0
    high: int = 1


_BEFORE_OPENINGS = (
    _Entry("kind", msg("kind of run"), 0, 99),
    _Entry("sampling", msg("sampling")),
    _Entry("aggregate_on", msg("aggregate on"), 0, 2),
    _Entry("energy", msg("energy series")),
    _Entry("year", msg("reference year"), 0, 9999),
    _Entry("years", msg("number of years"), 0, limits.YEARS),
    _Entry("first_month", msg("first month"), 0, 12),
    _Entry("last_month", msg("last month"), 0, 12),
    _Entry("series", msg("number of series"), 0, 9999),
)
_AFTER_OPENINGS = (
    _Entry("max_order", msg("highest order"), 0, limits.ORDER),
    _Entry("first_year", msg("first year of the history"), 1, 9999),
    _Entry("wide", msg("stations (0=320, 1=600)")),
    _Entry("conditioned", msg("condition on the trend")),
    _Entry("print_report", msg("print the report")),
    _Entry("print_tests", msg("print the tests")),
    _Entry("print_scenarios", msg("print the scenarios")),
    _Entry("enso", msg("ENSO model"), 0, 9),
    _Entry("centroid", msg("centroid representative")),
    _Entry("monthly_correlation", msg("monthly correlation")),
    _Entry("sort_plants", msg("sort plants")),
    _Entry("every_plant", msg("model every plant")),
    _Entry("compensate", msg("compensate correlations")),
)
_REQUIRED_AFTER = 7
_DECOMP_READS = (
    "kind",
    "energy",
    "first_year",
    "wide",
    "print_report",
    "print_tests",
    "print_scenarios",
    "compensate",
)
"""In a DECOMP run the dadger decides the rest, whatever this file says."""


def _holds_openings(line: Line) -> bool:
    return all(is_integer(word) for word in line.field(12, 70).split()) and (
        bool(line.field(12, 30)) or line.field(35, 70) != "" or not line.field(31, 34)
    )


def _value(line: Line, entry: _Entry) -> int:
    after = line.field(35).split()[:1]
    if not line.field(31, 34) and (
        is_integer(line.text.split()[-1]) or any(map(is_integer, after))
    ):
        raise line.error(msg("{label} lies outside columns 31-34", label=entry.label))
    value = line.integer(31, 34, entry.label, default=0)
    if entry.name == "kind" and value not in (PARALLEL, TREE, DECOMP):
        raise line.error(msg("kind of run {value} is not supported: use 0, 1 or 99", value=value))
    if entry.name == "enso" and value:
        raise line.error(msg("the ENSO model (MS-PAR) is not supported"))
    return line.within(value, entry.low, entry.high, entry.label)


def read_general(path: Path) -> General:
    """Read the file, and refuse the options that we do not implement."""
    lines = read_lines(path)
    untitled = lines[0].number > 1 and is_integer(lines[0].field(31, 34))
    values: dict[str, Any] = {"title": "" if untitled else lines.pop(0).field(1, 70)}
    head, rest = lines[: len(_BEFORE_OPENINGS)], lines[len(_BEFORE_OPENINGS) :]
    # The two comment lines may have been blank.
    comments = next((n for n in (2, 1, 0) if all(map(_holds_openings, rest[n : n + 2]))), 2)
    openings, tail = rest[comments : comments + 2], rest[comments + 2 :]
    if len(tail) < _REQUIRED_AFTER:
        raise InputError(msg("{path}: the file ends before line 21", path=path))
    problems = Problems()
    for line, entry in zip(head + tail, _BEFORE_OPENINGS + _AFTER_OPENINGS, strict=False):
        if values.get("kind") != DECOMP or entry.name in _DECOMP_READS:
            with problems.gather():
                values[entry.name] = _value(line, entry)
    later = (
        line
        for line in tail[len(_AFTER_OPENINGS) :]
        if any(map(is_integer, line.field(31).split()[:1]))
    )
    values["unknown_lines"] = tuple(line.number for line in later if int(line.field(31).split()[0]))
    with problems.gather():
        values["openings"] = tuple(
            line.integer(column, column + 3, msg("openings"), default=0)
            for line in openings
            for column in range(12, 68, 5)
        )
    problems.raise_any()
    return General(**values)


def encode_general(general: General) -> bytes:
    """Write the file."""

    def rows(entries: tuple[_Entry, ...]) -> list[str]:
        return [f"{e.label.upper():<30}{getattr(general, e.name) or 0:4d}" for e in entries]

    years = (general.openings[:12], general.openings[12:])
    return encode_lines(
        [
            general.title,
            *rows(_BEFORE_OPENINGS),
            "OPENINGS OF EACH MONTH, JANUARY TO DECEMBER",
            " " * 10 + " XXXX" * 12,
            *(f"YEAR {i:<5}" + "".join(f"{n:5d}" for n in row) for i, row in enumerate(years, 1)),
            *rows(_AFTER_OPENINGS),
        ]
    )
