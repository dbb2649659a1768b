"""``hidr.dat``: the registry of plants, one record for each code."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    NAME_BYTES,
    damaged,
    decode_name,
    encode_name,
)
from gevazp_compat.messages import msg

_RECORD_SIZES = (792, 832)
_FOUR_BLANKS = 0x20202020


class Registered(NamedTuple):
    name: str
    station: int
    downstream: int


class Turbines(NamedTuple):
    """What turns a plant's flow into power. Volumes are in hm3, and levels in metres."""

    least_volume: float = 0.0
    greatest_volume: float = 0.0
    level: tuple[float, ...] = (0.0,) * 5
    """The reservoir's level as a polynomial of its volume, from the constant term up."""
    specific: float = 0.0
    """In MW for each m3/s and metre of head."""
    loss: float = 0.0
    tailrace: float = 0.0
    loss_type: int = 2
    """1 if the loss is a percentage, and 2 if it is in metres."""
    reference_volume: float = 0.0
    regulation: bytes = b"D"

    @property
    def is_reservoir(self) -> bool:
        return self.regulation == b"M"


def _head_layout(size: int) -> np.dtype[np.void]:
    formats, offsets = [f"V{NAME_BYTES}", "<i4", "<i4"], [0, 12, 32]
    return np.dtype(
        {"names": Registered._fields, "formats": formats, "offsets": offsets, "itemsize": size}
    )


def _turbines_layout(size: int) -> np.dtype[np.void]:
    wide = size - _RECORD_SIZES[0]
    formats = [
        "<f4",
        "<f4",
        "(5,)<f8" if wide else "(5,)<f4",
        "<f4",
        "<f4",
        "<f4",
        "<i4",
        "<f4",
        "S1",
    ]
    offsets = [40, 44, 64, *(offset + wide for offset in (536, 540, 692, 732, 787, 791))]
    return np.dtype(
        {"names": Turbines._fields, "formats": formats, "offsets": offsets, "itemsize": size}
    )


def _parse(data: bytes, size: int) -> dict[int, Registered] | None:
    names, *raw = zip(*np.frombuffer(data, _head_layout(size)).tolist(), strict=True)
    stations, below = ([0 if n == _FOUR_BLANKS else n for n in numbers] for numbers in raw)
    if not all(0 <= number <= 999 for number in stations + below):
        return None
    plants = map(Registered, (decode_name(name).strip() for name in names), stations, below)
    return dict(enumerate(plants, start=1))


class Registry(dict[int, Registered]):
    """Plants by code."""

    data = b""

    @cached_property
    def turbines(self) -> dict[int, Turbines]:
        records = np.frombuffer(self.data, _turbines_layout(len(self.data) // len(self)))
        return {
            code: Turbines(least, greatest, tuple(level.tolist()), *rest)
            for code, (least, greatest, level, *rest) in enumerate(records.tolist(), start=1)
        }


def read_registry(path: Path) -> Registry:
    """The record's size is the one under which every record makes sense."""
    data = read_bytes(path, limit=1000 * max(_RECORD_SIZES))
    sizes = [size for size in _RECORD_SIZES if data and len(data) % size == 0]
    for size in sizes:
        if plants := Registry(_parse(data, size) or {}):
            plants.data = data
            return plants
    raise damaged(
        path,
        data,
        msg("its {count:,} bytes are not plant records of 792 or 832 bytes", count=len(data)),
    )


def encode_registry(
    plants: Mapping[int, Registered], turbines: Mapping[int, Turbines] | None = None
) -> bytes:
    """A registry that holds only the fields that we read."""
    size = _RECORD_SIZES[0]
    data = bytearray(320 * size)
    for code in range(1, 321):
        name, *numbers = plants.get(code, Registered("", 0, 0))
        np.frombuffer(data, _head_layout(size))[code - 1] = encode_name(name), *numbers
    for code, record in (turbines or {}).items():
        np.frombuffer(data, _turbines_layout(size))[code - 1] = record
    return bytes(data)
