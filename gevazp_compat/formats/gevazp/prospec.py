"""The file of a prospective study: how each equivalent reservoir's months are given."""

from pathlib import Path
from typing import NamedTuple

from gevazp_compat.files.text import (
    Line,
    is_integer,
    parse_each,
    read_lines,
    skip_header,
    split_at,
)
from gevazp_compat.formats.gevazp.vazpast import TrendRow, parse_rows
from gevazp_compat.messages import msg


class Choice(NamedTuple):
    """How one equivalent reservoir's months are given."""

    kind: str
    """``VEC``, ``MLT``, ``ESPC`` or a year."""
    percentage: float
    place: str


class ProspectFile(NamedTuple):
    """The choices by equivalent reservoir, and the flows that ``ESPC`` gives."""

    includes_first_month: bool
    choices: dict[int, Choice]
    given: dict[int, TrendRow]


def read_prospect(path: Path) -> ProspectFile:
    """Read the file."""
    first, *lines = read_lines(path)
    what = msg("the switch of the first month")
    includes_first = first.within(first.integer(40, 43, what), 0, 1, what)
    body, rest = split_at(skip_header(lines, 2), "9999", path)
    choices: dict[int, Choice] = {}

    def take(line: Line) -> None:
        basin, kind = line.integer(2, 5, msg("the REE")), line.field(7, 10).upper()
        if kind not in ("VEC", "MLT", "ESPC") and not is_integer(kind):
            raise line.error(
                msg("the kind must be VEC, MLT, ESPC or a year, not {kind!r}", kind=kind)
            )
        percentage = line.real(12, 16, msg("the percentage")) if kind == "MLT" else 100.0
        if not 0 <= percentage <= 99_999:
            raise line.error(msg("the percentage is negative or too large"))
        if basin in choices:
            raise line.error(msg("REE {basin} is given twice", basin=basin))
        choices[basin] = Choice(kind, percentage, line.place)

    parse_each(body, take)
    needed = any(choice.kind == "ESPC" for choice in choices.values())
    rows = [line for line in skip_header(rest, 3) if line.first_word != "9999"]
    return ProspectFile(bool(includes_first), choices, parse_rows(rows) if needed else {})
