"""``probvaz.dat``: the probability of each stochastic node, given its parent."""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import STATION_COUNTS, damaged
from gevazp_compat.messages import msg


def encode_probabilities(probabilities: Floats, width: int) -> bytes:
    """Write them in whole records."""
    return np.pad(probabilities, (0, -len(probabilities) % width)).astype("<f4").tobytes()


def read_probabilities(path: str | Path) -> Floats:
    """Read ``probvaz.dat``.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    ndarray
        The probability of each node given its parent, stage by stage.
    """
    data = read_bytes(Path(path))
    if not data or all(len(data) % (4 * width) for width in STATION_COUNTS):
        raise damaged(
            Path(path), data, msg("its {count:,} bytes are not whole records", count=len(data))
        )
    values: Floats = np.trim_zeros(np.frombuffer(data, "<f4"), "b")
    if not (len(values) and np.all((values > 0) & (values <= 1))):
        raise damaged(Path(path), data, msg("it holds values that are not probabilities"))
    return values
