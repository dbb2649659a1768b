"""The noise file, a format of our own: a NumPy ``.npz`` of plain arrays, with no pickle."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.files.npz import encode_arrays
from gevazp_compat.files.staging import write_file
from gevazp_compat.messages import msg

FORMAT = "gevazp-compat noise"
FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Noise:
    """The noise of a run, and what it belongs to. ``recover_noise`` finds it.

    Attributes
    ----------
    stations : tuple of int
        The station of each series, in order, lateral stations last.
    laterals : int
        How many of them are lateral.
    year, month : int
        The first stochastic month.
    history_years : tuple of int
        The first and the last year that were fitted.
    history_digest : str
        The SHA-256 of the series' fitted history.
    monthly_correlation : bool
        Whether the run used monthly correlations, and not annual ones.
    draws : tuple of ndarray
        For each stochastic month, [series, leaf], before the spatial correlation.
    probabilities : tuple of ndarray
        For each stochastic month, those of its leaves.
    source : str
        What messages call it.
    """

    stations: tuple[int, ...]
    laterals: int
    year: int
    month: int
    history_years: tuple[int, int]
    history_digest: str
    monthly_correlation: bool
    draws: tuple[Floats, ...]
    probabilities: tuple[Floats, ...]
    source: str = msg("the noise")

    @property
    def openings(self) -> tuple[int, ...]:
        """The leaves of each stochastic month."""
        return tuple(len(stage) for stage in self.probabilities)


def encode_noise(noise: Noise) -> bytes:
    """Pack the noise in the present format."""
    arrays = {
        "format": np.array(FORMAT),
        "format_version": np.array(FORMAT_VERSION, "<i8"),
        "stations": np.array(noise.stations, "<i8"),
        "laterals": np.array(noise.laterals, "<i8"),
        "first_month": np.array([noise.year, noise.month], "<i8"),
        "history_years": np.array(noise.history_years, "<i8"),
        "history_digest": np.array(noise.history_digest),
        "monthly_correlation": np.array(noise.monthly_correlation),
        "openings": np.array(noise.openings, "<i8"),
        "draws": np.hstack(noise.draws).astype("<f8"),
        "probabilities": np.hstack(noise.probabilities).astype("<f8"),
    }
    return encode_arrays(arrays)


def write_noise(noise: Noise, path: str | Path) -> None:
    """Write a noise file, whole or not at all.

    Parameters
    ----------
    noise : Noise
        What ``recover_noise`` found.
    path : str or Path
        The file, usually an ``.npz``.
    """
    write_file(Path(path), encode_noise(noise))


def _version_1(arrays: Any, source: str) -> Noise:
    openings = [int(count) for count in arrays["openings"]]
    stations = tuple(int(station) for station in arrays["stations"])
    draws, probabilities = arrays["draws"].astype(float), arrays["probabilities"].astype(float)
    if draws.shape != (len(stations), sum(openings)) or probabilities.shape != (sum(openings),):
        raise ValueError(msg("its arrays disagree in size"))
    cuts = np.cumsum(openings)[:-1]
    by_stage = np.split(probabilities, cuts)
    if not (np.all(probabilities > 0) and all(abs(p.sum() - 1) < 1e-4 for p in by_stage)):
        raise ValueError(msg("its probabilities do not sum to 1"))
    if not np.all(np.abs(draws) < 1e3):
        raise ValueError(msg("it holds values that are not normal noise"))
    (year, month), (first, last) = arrays["first_month"], arrays["history_years"]
    return Noise(
        stations,
        int(arrays["laterals"]),
        int(year),
        int(month),
        (int(first), int(last)),
        str(arrays["history_digest"]),
        bool(arrays["monthly_correlation"]),
        tuple(np.split(draws, cuts, axis=1)),
        tuple(by_stage),
        source,
    )


def read_noise(path: str | Path) -> Noise:
    """Read a noise file of this release or of an earlier one.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    Noise
        What ``generate`` takes as its ``noise``.

    Raises
    ------
    InputError
        If it is damaged, or comes from a newer release.
    """
    data = read_bytes(Path(path), limits.BINARY_BYTES)
    if not data.startswith(b"PK"):
        raise InputError(msg("{path}: not a noise file; 'gevazp noise' makes one", path=path))
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            if sum(member.file_size for member in arrays.zip.infolist()) > limits.BINARY_BYTES:
                raise ValueError(msg("it unpacks to more than the limit of size"))
            if "format" not in arrays or str(arrays["format"]) != FORMAT:
                raise InputError(
                    msg("{path}: not a noise file; 'gevazp noise' makes one", path=path)
                )
            version = int(arrays["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(
                    msg(
                        "{path}: noise format {version} comes from a newer release; this one "
                        "reads up to format {format_version}, so upgrade gevazp-compat",
                        path=path,
                        version=version,
                        format_version=FORMAT_VERSION,
                    )
                )
            return _version_1(arrays, str(path))
    except InputError:
        raise
    except Exception as error:  # the zip and array layers raise many kinds
        raise InputError(
            msg("{path}: the noise file is damaged: {error}", path=path, error=detail_of(error))
        ) from None
