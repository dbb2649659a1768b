"""The unrounded scenarios: ``vaztotgd.dat``, ``gevazp.out``, ``vazoesta.out``, ``vazoesia.out``.

They have no header. A tree has one record of 320 or 600 doubles for each node. Parallel series
have records of 4,000 doubles, each with every series of as many whole plants as fit.

NEWAVE's ``vazaos.dat`` is plain [month, plant, series]. It has the months of the trend, which are
twelve or under PAR(p) fewer and end with December, and then those from January of the study's
first year.
"""

from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import damaged
from gevazp_compat.messages import msg, plural

NEWAVE_FLOWS = "vazaos.dat"
_DOUBLE = np.dtype("<f8")
_PARALLEL_RECORD = 4000


def read_doubles(path: Path, record: int, what: str) -> Floats:
    """Read records of so many values, as [record, value]."""
    data = read_bytes(path, limit=2**32)
    if not data or len(data) % (record * _DOUBLE.itemsize):
        raise damaged(
            path, data, msg("its {count:,} bytes are not whole {what}", count=len(data), what=what)
        )
    values = np.frombuffer(data, _DOUBLE).reshape(-1, record)
    if not (values.min() > -1e12 and values.max() < 1e12):
        raise damaged(path, data, msg("it holds values that are not flows"))
    return values


def other_shape(path: Path, what: str) -> InputError:
    """Return the error for a file whose content contradicts the shape that it is read under."""
    return InputError(msg("{path}: its flows are not laid out as {what}", path=path, what=what))


def encode_nodes(flows: Floats, width: int) -> bytes:
    """Write a tree's flows, given as [plant, node]."""
    records = np.zeros((flows.shape[1], width), _DOUBLE)
    records[:, : len(flows)] = flows.T
    return records.tobytes()


def read_nodes(path: Path, width: int, plants: int) -> Floats:
    """Read a tree's flows, as [plant, node]."""
    nodes = read_doubles(path, width, msg("records of {width} flows", width=width))
    if nodes[:, plants:].any():
        raise other_shape(path, plural("{n} plant", "{n} plants", plants))
    return nodes[:, :plants].T


class ParallelLayout(NamedTuple):
    """Where each plant's series lie in a month's records."""

    plants: int
    series: int
    least_record: int = _PARALLEL_RECORD
    """NEWAVE's own files have no padding, and so take 1."""

    @property
    def record(self) -> int:
        """The values in a record."""
        return max(self.least_record, self.series)

    @property
    def plants_per_record(self) -> int:
        """How many whole plants fit in one."""
        return self.record // self.series

    @property
    def month_bytes(self) -> int:
        """The size of a month's records."""
        return -(-self.plants // self.plants_per_record) * self.record * _DOUBLE.itemsize

    def write(self, stream: BinaryIO, month: int, first: int, flows: Floats) -> None:
        """Put ``flows[plant, series]``, which start at series ``first``, in their place.

        Up to 4,000 series must come all at once.
        """
        flows = np.ascontiguousarray(flows, _DOUBLE)
        start = month * self.month_bytes
        if flows.shape[1] < self.series:
            for plant, row in enumerate(flows):
                stream.seek(start + (plant * self.record + first) * _DOUBLE.itemsize)
                stream.write(row.data)
            return
        stream.seek(start)
        for plant in range(0, self.plants, self.plants_per_record):
            group = flows[plant : plant + self.plants_per_record]
            stream.write(group.data)
            stream.write(bytes((self.record - group.size) * _DOUBLE.itemsize))

    def read(self, path: Path) -> Floats:
        """Read a whole file, as [month, plant, series]."""
        what = msg(
            "months of {plants} plants and {series} series", plants=self.plants, series=self.series
        )
        months = read_doubles(path, self.month_bytes // _DOUBLE.itemsize, what)
        records = months.reshape(len(months), -1, self.record)
        used = self.plants_per_record * self.series
        flows = records[..., :used].reshape(len(months), -1, self.series)
        if records[..., used:].any() or flows[:, self.plants :].any():
            raise other_shape(path, what)
        return flows[:, : self.plants]
