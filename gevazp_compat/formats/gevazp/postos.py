"""``postos.dat``: each station's name and years of record."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from construct import Int32sl, Struct

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    STATION_COUNTS,
    Name,
    bulk_records,
    damaged,
    decode_name,
)
from gevazp_compat.messages import msg

_RECORD = Struct("name" / Name, "first_year" / Int32sl, "last_year" / Int32sl)


class Station(NamedTuple):
    """One record. An unused station's is blank."""

    name: str = ""
    first_year: int = 0
    last_year: int = 0


def read_stations(path: Path) -> tuple[Station, ...]:
    """Station n is item n - 1."""
    data = read_bytes(path)
    count, rest = divmod(len(data), _RECORD.sizeof())
    if rest or count not in STATION_COUNTS:
        raise damaged(
            path,
            data,
            msg("its {count:,} bytes are not 320 or 600 station records", count=len(data)),
        )
    records = bulk_records(_RECORD, data).tolist()
    return tuple(Station(decode_name(name), *years) for name, *years in records)


def encode_stations(stations: Sequence[Station]) -> bytes:
    """Write the records, from station 1."""
    return bytes(_RECORD[len(stations)].build([station._asdict() for station in stations]))
