"""``postos.dat``: each station's name and years of record."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    NAME_BYTES,
    STATION_COUNTS,
    damaged,
    decode_name,
    encode_name,
)
from gevazp_compat.messages import msg

_RECORD = np.dtype([("name", f"V{NAME_BYTES}"), ("first_year", "<i4"), ("last_year", "<i4")])


class Station(NamedTuple):
    name: str = ""
    first_year: int = 0
    last_year: int = 0


def read_stations(path: Path) -> tuple[Station, ...]:
    """Station n is item n - 1."""
    data = read_bytes(path)
    count, rest = divmod(len(data), _RECORD.itemsize)
    if rest or count not in STATION_COUNTS:
        raise damaged(
            path,
            data,
            msg("its {count:,} bytes are not 320 or 600 station records", count=len(data)),
        )
    records = np.frombuffer(data, _RECORD).tolist()
    return tuple(Station(decode_name(name), *years) for name, *years in records)


def encode_stations(stations: Sequence[Station]) -> bytes:
    return np.array([(encode_name(name), *years) for name, *years in stations], _RECORD).tobytes()
