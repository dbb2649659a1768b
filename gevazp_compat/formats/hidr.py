"""``hidr.dat``: the registry of plants, one record for each code."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from construct import Bytes, Int32sl, Padding, Struct

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    NAME_BYTES,
    columns,
    damaged,
    decode_name,
    encode_name,
)

_HEAD = Struct("name" / Bytes(NAME_BYTES), "station" / Int32sl, Padding(16), "downstream" / Int32sl)
_RECORD_SIZES = (792, 832)
_FOUR_BLANKS = 0x20202020


@dataclass(frozen=True)
class Registered:
    name: str
    station: int
    downstream: int


def _parse(data: bytes, size: int) -> dict[int, Registered] | None:
    names, *raw = columns(_HEAD, data, size).values()
    stations, below = ([0 if n == _FOUR_BLANKS else n for n in numbers] for numbers in raw)
    if not all(0 <= number <= 999 for number in stations + below):
        return None
    plants = map(Registered, (decode_name(name).strip() for name in names), stations, below)
    return dict(enumerate(plants, start=1))


def read_registry(path: Path) -> dict[int, Registered]:
    """Plants by code. The record's size is the one under which every record makes sense."""
    data = read_bytes(path, limit=1000 * max(_RECORD_SIZES))
    sizes = [size for size in _RECORD_SIZES if data and len(data) % size == 0]
    for size in sizes:
        if plants := _parse(data, size):
            return plants
    raise damaged(path, data, f"its {len(data):,} bytes are not plant records of 792 or 832 bytes")


def encode_registry(plants: Mapping[int, Registered], count: int = 320) -> bytes:
    """A registry that holds only the fields that GEVAZP reads."""
    records = (plants.get(code, Registered("", 0, 0)) for code in range(1, count + 1))
    return b"".join(
        _HEAD.build({**vars(plant), "name": encode_name(plant.name)}).ljust(_RECORD_SIZES[0], b"\0")
        for plant in records
    )
