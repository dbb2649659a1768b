"""GEVAZP's two random streams, and NEWAVE's, as inferred from their public outputs.

The sample comes from RANDU, ``x = 65539 x mod 2**31``, twelve uniforms to a normal. The first
centres come from Park and Miller's generator, ``y = 16807 y mod (2**31 - 1)``. Seeds are fixed.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from gevazp_compat.arrays import Floats, Ints

POINTS = 50_000
"""In a month's sample, when it is the noise that is aggregated."""

_MULTIPLIER, _SEED, _TERMS = 65539, 1519218336, 12
_UNIFORM = 0.4656613e-9
"""Not quite 2**-31, and the difference shows in the flows."""
_NEWAVE_SEED = 110660116
_CENTRES_SEED = 236281
_VALUES_AT_ONCE = 130_000


@cache
def _jumps() -> Ints:
    """Return, for each normal of a block, the factor from the block's first state to its own."""
    factors = np.full(POINTS, pow(_MULTIPLIER, _TERMS, 2**32), np.uint32)
    factors[0] = 1
    return np.cumprod(factors, dtype=np.uint32)


def _normals(rows: Ints, columns: Ints, seed: int) -> Floats:
    """Return [row, column]: the normal that starts from each product, as a doubled state."""
    points, step = np.empty((len(rows), len(columns))), _VALUES_AT_ONCE // len(columns)
    # Those bits only alternate between two values, so their sum is the same in every normal.
    low = sum(seed * _MULTIPLIER**term % 32 for term in range(_TERMS))
    for row in range(0, len(rows), step):
        states = rows[row : row + step, None] * columns
        sums, shifted = np.zeros_like(states), np.empty_like(states)
        for _ in range(_TERMS):
            states *= np.uint32(_MULTIPLIER)
            # Without their six lowest bits, twelve states fit a word.
            sums += np.right_shift(states, np.uint32(6), out=shifted)
        part = np.multiply(sums.view(np.int32), 32 * _UNIFORM, out=points[row : row + step])
        part -= _TERMS / 2 - low * _UNIFORM
    return points


@dataclass(frozen=True)
class Sample:
    """One month's points, with a block of the stream for each coordinate."""

    blocks: int
    place: int
    """How many months drew their blocks before this one."""
    size: int = POINTS
    """The points, and so the normals in one block."""

    @cached_property
    def _starts(self) -> Ints:
        """Each block's first state, doubled so that it wraps around 32 bits by itself."""
        blocks = range(self.place * self.blocks, (self.place + 1) * self.blocks)
        factors = (pow(_MULTIPLIER, _TERMS * self.size * block, 2**32) for block in blocks)
        return np.array([2 * _SEED * factor % 2**32 for factor in factors], np.uint32)

    def points(self, indices: Ints | slice, coordinates: Ints | slice = slice(None)) -> Floats:
        """Return [point, coordinate], both counted from 0."""
        starts, jumps = self._starts[coordinates], _jumps()[: self.size][indices]
        return _normals(jumps, starts, _SEED)


class NewaveStream:
    """One stream, from which each series in turn takes its next normals."""

    def __init__(self, series: int) -> None:
        self._series, self._state = series, 2 * _NEWAVE_SEED

    def normals(self, count: int) -> Floats:
        """Return the next normals, as [series, count]."""
        factor, starts = pow(_MULTIPLIER, _TERMS * count, 2**32), []
        for _ in range(self._series):
            starts.append(self._state)
            self._state = self._state * factor % 2**32
        return _normals(np.array(starts, np.uint32), _jumps()[:count], _NEWAVE_SEED)


def first_centres(count: int, among: int = POINTS) -> Ints:
    """The points, counted from 0, around which the clusters start. They are the same each month."""
    state, named = _CENTRES_SEED, dict[int, None]()
    # The last point is as good as never named, so it is added when every one is needed.
    while len(named) < min(count, among - 1):
        state = 16807 * state % (2**31 - 1)
        if point := int(float(np.float32(state)) / 2**31 * among):
            named[point - 1] = None
    return np.array(list(dict.fromkeys([*named, *range(among)] if count == among else named)))
