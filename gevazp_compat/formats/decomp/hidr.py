"""``hidr.dat``: the registry of plants, one record for each code."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from construct import Bytes, Float32l, Float64l, Int32sl, Padding, Struct
from numpy.typing import NDArray

from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import (
    Name,
    bulk_records,
    damaged,
    decode_name,
)
from gevazp_compat.messages import msg

_RECORD_SIZES = (792, 832)
_FOUR_BLANKS = 0x20202020


class Registered(NamedTuple):
    """A plant's name, and its place on the river."""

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
        """Whether it regulates its flow over months."""
        return self.regulation == b"M"


def _layout(size: int) -> Struct:
    """Declare a record. The edition of 832 bytes holds its polynomials in double precision."""
    wide = size > min(_RECORD_SIZES)
    return Struct(
        "name" / Name,
        "station" / Int32sl,
        Padding(16),
        "downstream" / Int32sl,  # at byte 32
        Padding(4),
        "least_volume" / Float32l,  # 40
        "greatest_volume" / Float32l,
        Padding(16),
        "level" / (Float64l if wide else Float32l)[5],  # 64
        Padding(472 if wide else 452),
        "specific" / Float32l,  # 536; from here on, 40 more in the wide edition
        "loss" / Float32l,
        Padding(148),
        "tailrace" / Float32l,  # 692
        Padding(36),
        "loss_type" / Int32sl,  # 732
        Padding(51),
        "reference_volume" / Float32l,  # 787
        "regulation" / Bytes(1),
    )


def _plants(records: NDArray[np.void]) -> dict[int, Registered]:
    """Return no plant at all if some record makes no sense."""
    plants = {}
    for code, (name, *numbers) in enumerate(records[list(Registered._fields)].tolist(), start=1):
        station, below = (0 if number == _FOUR_BLANKS else number for number in numbers)
        if not (0 <= station <= 999 and 0 <= below <= 999):
            return {}
        plants[code] = Registered(decode_name(name).strip(), station, below)
    return plants


class Registry(dict[int, Registered]):
    """The plants of a ``hidr.dat``, by code."""

    def __init__(self, path: Path, records: NDArray[np.void]) -> None:
        super().__init__(_plants(records))
        self.path, self._records = path, records

    @cached_property
    def turbines(self) -> dict[int, Turbines]:
        """What only inflow energy needs of each plant."""
        records = self._records[list(Turbines._fields)].tolist()
        return {
            code: Turbines(least, greatest, tuple(level.tolist()), *rest)
            for code, (least, greatest, level, *rest) in enumerate(records, start=1)
        }


def read_registry(path: Path) -> Registry:
    """Read ``hidr.dat``. The record's size is the one under which every record makes sense."""
    data = read_bytes(path, limit=1000 * max(_RECORD_SIZES))
    for size in _RECORD_SIZES:
        if len(data) % size == 0 and (plants := Registry(path, bulk_records(_layout(size), data))):
            return plants
    raise damaged(
        path,
        data,
        msg("its {count:,} bytes are not plant records of 792 or 832 bytes", count=len(data)),
    )


def encode_registry(
    plants: Mapping[int, Registered], turbines: Mapping[int, Turbines] | None = None
) -> bytes:
    """Write a registry of 320 codes that holds only the fields that we read."""
    no_plant, no_turbines = Registered("", 0, 0), Turbines(loss_type=0, regulation=b"\0")
    records = [
        plants.get(code, no_plant)._asdict() | (turbines or {}).get(code, no_turbines)._asdict()
        for code in range(1, 321)
    ]
    return bytes(_layout(min(_RECORD_SIZES))[len(records)].build(records))
