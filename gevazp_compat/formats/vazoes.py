"""``vazoes.dat`` and ``vazoesc.dat``: monthly total flows, a record for each month."""

from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import STATION_COUNTS, damaged

FIRST_YEAR = 1931
_WORD = np.dtype("<i4")


def _likeness(words: Ints, width: int) -> float:
    """How much each word resembles the one a record later: high only for the true width."""
    sizes = np.log1p(np.abs(words[: 40 * max(STATION_COUNTS)].astype(float)))
    if len(sizes) <= width or not sizes.any():
        return 0.0
    return float(1 - np.abs(sizes[width:] - sizes[:-width]).mean() / sizes.mean() / 2)


def read_history(path: Path, stations: int | None = None) -> Ints:
    """Flows in m3/s, [month, station - 1]. With no ``stations``, the content tells the width."""
    data = read_bytes(path)
    words = np.frombuffer(data, _WORD, len(data) // _WORD.itemsize)
    whole = [n for n in STATION_COUNTS if data and len(data) % (n * _WORD.itemsize) == 0]
    likeness = {width: _likeness(words, width) for width in whole}
    width = stations or max(whole, key=likeness.__getitem__, default=STATION_COUNTS[0])
    for other in whole:
        if other != width and likeness[other] > max(_likeness(words, width) + 0.15, 0.8):
            raise InputError(
                f"{path}: it holds {other} stations a month, but the deck says {width}"
            )
    if width not in whole:
        raise damaged(
            path, data, f"its {len(data):,} bytes are not whole months of {width} stations"
        )
    flows = words.reshape(-1, width)
    wild = np.argwhere((flows > limits.FLOW) | (flows < -limits.FLOW))
    if len(wild):
        month, column = wild[0]
        cause = f"record {month + 1} gives station {column + 1} a flow of {flows[month, column]}"
        raise damaged(path, data, cause)
    return flows


def encode_history(flows: Ints) -> bytes:
    return flows.astype(_WORD).tobytes()
