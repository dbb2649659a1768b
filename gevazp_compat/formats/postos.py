"""``postos.dat``: each station's name and years of record."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from construct import Bytes, Int32sl, Struct

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    NAME_BYTES,
    STATION_COUNTS,
    columns,
    damaged,
    decode_name,
    encode_name,
)

_RECORD = Struct("name" / Bytes(NAME_BYTES), "first_year" / Int32sl, "last_year" / Int32sl)


@dataclass(frozen=True)
class Station:
    name: str = ""
    first_year: int = 0
    last_year: int = 0


def read_stations(path: Path) -> tuple[Station, ...]:
    """Station n is item n - 1."""
    data = read_bytes(path)
    count, rest = divmod(len(data), _RECORD.sizeof())
    if rest or count not in STATION_COUNTS:
        raise damaged(path, data, f"its {len(data):,} bytes are not 320 or 600 station records")
    names, *years = columns(_RECORD, data, _RECORD.sizeof()).values()
    return tuple(map(Station, map(decode_name, names), *years))


def encode_stations(stations: Sequence[Station]) -> bytes:
    return b"".join(_RECORD.build({**vars(s), "name": encode_name(s.name)}) for s in stations)
