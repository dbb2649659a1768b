"""The array types, and the few operations on them, that every room uses."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

Progress = Callable[[str, int, int], None]
"""Called with the name of a task, the steps done and the steps in all."""


def no_progress(task: str, done: int, total: int) -> None:
    """The progress callback of a caller who does not watch."""


def share_of(progress: Progress, task: str, start: float, end: float) -> Progress:
    """The callback of a step that takes a longer task from one share to another."""
    return lambda _, done, total: progress(
        task, round(1000 * (start + (end - start) * done / total)), 1000
    )


def divide(top: Floats | float, bottom: Floats) -> Floats:
    """Return ``top / bottom``, and zero where ``bottom`` is zero."""
    out = np.zeros(np.broadcast_shapes(np.shape(top), np.shape(bottom)))
    np.divide(top, bottom, out=out, where=bottom != 0)
    return out


def standard_rows(rows: Floats, weights: Floats | None = None, constant: float = 0.0) -> Floats:
    """Standardise along the last axis. A row that never varies becomes ``constant``."""
    mean = np.average(rows.astype(float, copy=False), -1, weights, keepdims=True)
    centred: Floats = rows - mean
    deviation = np.sqrt(np.average(centred * centred, -1, weights, keepdims=True))
    varies = np.ptp(rows, axis=-1, keepdims=True) > 1e-12 * np.abs(mean)
    centred /= np.where(varies, deviation, 1)
    centred[~varies[..., 0]] = constant
    return centred


def correlations(
    one: Floats, other: Floats | None = None, weights: Floats | None = None, constant: float = 0.0
) -> Floats:
    """Correlate each row of ``one`` with each of ``other``, or of itself. ``weights`` sum to 1.

    A row that never varies has the correlation ``constant``: zero, or NaN.
    """
    first = standard_rows(one, weights, constant)
    second = first if other is None else standard_rows(other, weights, constant)
    return first @ second.T / first.shape[1] if weights is None else (first * weights) @ second.T


def paired_correlations(one: Floats, other: Floats) -> Floats:
    """Correlate each row of ``one`` with the same row of ``other``; zero if either is constant."""
    paired: Floats = (standard_rows(one) * standard_rows(other)).mean(axis=-1)
    return paired


def round_half_away(values: Floats) -> Floats:
    """Round as Fortran's NINT does."""
    return np.trunc(values + np.copysign(0.5, values))
