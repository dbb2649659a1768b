"""The plant configuration of GEVAZP's own runs (kinds 0 and 1)."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import Line, encode_lines, parse_each, read_lines, skip_header
from gevazp_compat.messages import msg

_STATUSES = ("EX", "EE", "NE", "NC", "PN")


class PlantRow(NamedTuple):
    """A plant of this file, or of NEWAVE's ``confhd.dat``, whose first columns are the same."""

    code: int
    name: str
    station: int
    downstream: int
    basin: int
    status: str = "EX"
    first_year: int = 0
    last_year: int = 0
    keep_order: bool = False
    travel_hours: int = 0
    lateral: int = 0
    lag_rule: bool = True
    artificial: int = 0
    place: str = ""
    modified: bool = True
    """Whether NEWAVE's ``modif.dat`` may change it."""


def status(line: Line, first: int, last: int) -> str:
    """Read a plant's status from those columns."""
    word = line.field(first, last).upper()
    if word not in _STATUSES:
        raise line.error(
            msg(
                "the status must be one of {statuses}, not {word!r}",
                statuses=", ".join(_STATUSES),
                word=word,
            )
        )
    return word


def _row(line: Line) -> PlantRow:
    def optional(first: int, what: str, high: int = 9999) -> int:
        return line.within(line.integer(first, first + 3, what, default=0), 0, high, what)

    return PlantRow(
        code=line.integer(2, 5, msg("the plant")),
        name=line.field(7, 18),
        station=line.integer(21, 24, msg("the station")),
        downstream=optional(27, msg("the downstream plant")),
        basin=optional(32, msg("the basin")),
        status=status(line, 44, 47),
        keep_order=bool(optional(51, msg("the switch of the order reduction"), 1)),
        first_year=optional(60, msg("the first year")),
        last_year=optional(69, msg("the last year")),
        travel_hours=optional(78, msg("the travel time")),
        lateral=optional(87, msg("the lateral station")),
        lag_rule=optional(96, msg("the lag rule"), 2) != 1,
        artificial=optional(102, msg("the artificial station")),
        place=line.place,
    )


def plant_lines(path: Path) -> list[Line]:
    """Return the lines of plants, of this file or of ``confhd.dat``."""
    lines = [line for line in skip_header(read_lines(path), 2) if line.raw.strip() != "9999"]
    if not lines:
        raise InputError(msg("{path}: no plant in the file", path=path))
    return lines


def read_configuration(path: Path) -> list[PlantRow]:
    """Read the plants."""
    return parse_each(plant_lines(path), _row)


def encode_configuration(rows: Iterable[PlantRow]) -> bytes:
    """Write the plants."""
    header = [
        " CODE NAME          STAT  DOWN BASN        STAT   KEEP     FROM       TO"
        "    HOURS  LATERAL      LAG  ARTF",
        " XXXX XXXXXXXXXXXX  XXXX  XXXX XXXX XXXXXX XXXX   XXXX     XXXX     XXXX"
        "     XXXX     XXXX     XXXX  XXXX",
    ]
    return encode_lines(
        header
        + [
            f"{r.code:5d} {r.name:<12}{r.station:6d}{r.downstream:6d}{r.basin:5d}{r.status:>12}"
            f"{r.keep_order:7d}{r.first_year:9d}{r.last_year:9d}{r.travel_hours:9d}{r.lateral:9d}"
            f"{2 if r.lag_rule else 1:9d}{r.artificial:6d}"
            for r in rows
        ]
    )
