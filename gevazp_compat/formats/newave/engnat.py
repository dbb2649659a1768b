"""``engnat.dat``: NEWAVE's history of natural inflow energy."""

from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import damaged
from gevazp_compat.messages import msg

_YEARS = 100


def read_energy(path: Path, reservoirs: int) -> Floats:
    """Read [configuration, reservoir, month], up to the last month that holds anything."""
    data = read_bytes(path, limits.BINARY_BYTES)
    if not data or not reservoirs or len(data) % (8 * 12 * _YEARS * reservoirs):
        cause = msg(
            "its {count:,} bytes are not {years} years of {reservoirs} reservoirs",
            count=len(data),
            years=_YEARS,
            reservoirs=reservoirs,
        )
        raise damaged(path, data, cause)
    energy = np.frombuffer(data, "<f8").reshape(-1, reservoirs, 12 * _YEARS)
    if not np.all(np.abs(energy) <= limits.FLOW):
        raise damaged(path, data, msg("it holds values that are not energies"))
    return energy[..., : len(np.trim_zeros(energy[0].any(axis=0), "b"))]


def encode_energy(energy: Floats) -> bytes:
    """One configuration, from [reservoir, month]."""
    padded = np.zeros((len(energy), 12 * _YEARS), "<f8")
    padded[:, : energy.shape[1]] = energy
    return padded.tobytes()
