"""Names for the array types that every room passes around."""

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


def divide(top: Floats | float, bottom: Floats) -> Floats:
    """``top / bottom``, and zero where ``bottom`` is zero."""
    out = np.zeros(np.broadcast_shapes(np.shape(top), np.shape(bottom)))
    np.divide(top, bottom, out=out, where=bottom != 0)
    return out


def unit_rows(rows: Floats) -> Floats:
    """Centred and of length 1, so that their products are correlations; zero if constant."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    return divide(centred, np.sqrt(np.square(centred).sum(axis=1, keepdims=True)))


def round_half_away(values: Floats) -> Floats:
    """Round as Fortran's NINT does."""
    return np.trunc(values + np.copysign(0.5, values))
