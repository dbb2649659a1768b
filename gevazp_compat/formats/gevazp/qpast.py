"""``qpast.dat``: the trend that a run used, by station."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import STATION_COUNTS, damaged
from gevazp_compat.formats.gevazp.flow_file import read_doubles
from gevazp_compat.messages import msg


@dataclass(frozen=True, eq=False)
class PastFlows:
    """The trend that a run used.

    Attributes
    ----------
    incrementals, totals : ndarray of shape (12, station)
        In m3/s, from January to December and from station 1.
    """

    incrementals: Floats
    totals: Floats


def encode_past_flows(past: PastFlows) -> bytes:
    """Write the incrementals, and then the totals."""
    return np.vstack([past.incrementals, past.totals]).astype("<f8").tobytes()


def read_past_flows(path: str | Path) -> PastFlows:
    """Read ``qpast.dat``.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    PastFlows
        The trend that the run used.
    """
    data = read_bytes(Path(path))
    width = len(data) // (24 * 8)
    if width not in STATION_COUNTS:
        raise damaged(
            Path(path),
            data,
            msg("its {count:,} bytes are not 24 records of flows", count=len(data)),
        )
    return PastFlows(*np.split(read_doubles(Path(path), width, "records"), 2))
