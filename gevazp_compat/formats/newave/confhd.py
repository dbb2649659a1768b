"""``confhd.dat``: the plants of a NEWAVE deck."""

from collections.abc import Iterable
from pathlib import Path

from gevazp_compat.files.text import Line, encode_lines, parse_each
from gevazp_compat.formats.gevazp.config import PlantRow, plant_lines, status
from gevazp_compat.messages import msg


def _row(line: Line) -> PlantRow:
    return PlantRow(
        code=line.integer(2, 5, msg("the plant")),
        name=line.field(7, 18),
        station=line.integer(20, 23, msg("the station")),
        downstream=line.integer(26, 29, msg("the downstream plant")),
        basin=line.integer(31, 34, msg("the REE")),
        status=status(line, 43, 47),
        first_year=line.integer(59, 62, msg("the first year"), default=0),
        last_year=line.integer(68, 71, msg("the last year"), default=0),
        modified=bool(line.integer(50, 53, msg("the flag of modif.dat"), default=0)),
        place=line.place,
    )


def read_confhd(path: Path) -> list[PlantRow]:
    """Read the plants."""
    return parse_each(plant_lines(path), _row)


def encode_confhd(rows: Iterable[PlantRow]) -> bytes:
    """Write the plants."""
    header = [
        " CODE NAME         STAT  DOWN  REE VOLUME STAT   FLAG     FROM       TO",
        " XXXX XXXXXXXXXXXX XXXX  XXXX XXXX XXX.XX XXXX   XXXX     XXXX     XXXX",
    ]
    return encode_lines(
        header
        + [
            f"{r.code:5d} {r.name:<12}{r.station:5d}{r.downstream:6d}{r.basin:5d}{0:7.2f}"
            f"{r.status:>5}{r.modified:7d}{r.first_year:9d}{r.last_year:9d}"
            for r in rows
        ]
    )
