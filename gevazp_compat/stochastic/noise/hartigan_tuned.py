"""The two stages of ``hartigan.py`` on the tuned kernel, which is some ten times quicker.

This module, the kernel and ``products.py`` use internals of Numba, which a release may change.
"""

import math
from functools import partial
from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.stochastic.blas import sharing
from gevazp_compat.stochastic.noise import hartigan_kernel as kernel
from gevazp_compat.stochastic.noise.compiling import compiled
from gevazp_compat.stochastic.noise.products import LANES, ROWS

_POINT_LENGTH = 65_000
"""The longest 16-bit point. Times a centre's length, it still fits 31 bits."""


_BLOCKS = (100 * ROWS, 400 * ROWS)
"""The fewest points whose products are worth sharing among threads, and the most."""


_MOVES_IN_A_BLOCK = 8


def _aligned(shape: tuple[int, ...], dtype: type) -> Any:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def _whole(count: int, unit: int) -> int:
    return -(-count // unit) * unit


def _state(points: Floats, starts: Ints) -> kernel.State:
    (count, dimensions), clusters = points.shape, len(starts)
    width, lanes = _whole(dimensions, 2 * LANES), _whole(clusters, LANES)
    squares = np.einsum("ij,ij->i", points, points)
    longest = math.sqrt(squares.max()) + 1e-30
    scale = min(_POINT_LENGTH / longest, 32_000 / (max(points.max(), -points.min()) + 1e-30))
    coarse = _aligned((_whole(count, ROWS), width), np.int16)
    for first in range(0, count, 256):
        part = points[first : first + 256]
        coarse[first : first + len(part), :dimensions] = np.rint(part * scale)
    # Rounding moves a vector by at most this many units, and a product by that times the other
    # vector's length. The float32 arithmetic adds a few parts in ten million of the largest cost.
    rounding = math.sqrt(dimensions) / 2
    per_length = rounding / scale + (longest + rounding / scale) * rounding / kernel.CENTRE_LENGTH
    coarse_centres = _aligned((clusters, width), np.int16)
    terms = _aligned((kernel.TERMS, lanes), np.float32)
    terms[:, clusters:] = 1e20
    labels = np.full(count, clusters, np.uint16)
    labels[starts] = np.arange(clusters)
    return kernel.State(
        points=points,
        squares=squares,
        coarse=coarse,
        scale=float(scale),
        point_error=4e-6 * longest**2,
        centre_error=float(2 * per_length),
        labels=labels,
        rivals=np.zeros(count, np.uint16),
        sizes=np.ones(clusters, np.int32),
        sums=points[starts],
        centres=np.zeros((clusters, dimensions)),
        coarse_centres=coarse_centres,
        centre_pairs=coarse_centres.view(np.int32),
        panels=_aligned((lanes // LANES, (dimensions + 1) // 2, LANES), np.int32),
        terms=terms,
        live_until=np.full(clusters, count, np.int32),
        longest=longest,
        drift=np.zeros(clusters),
        safe_until=np.full(count, -1.0),
        waiting=np.zeros(256 + kernel.AHEAD, np.uint32),
        products=_aligned((_BLOCKS[-1], lanes), np.int32),
        changed=np.zeros(2 * _BLOCKS[-1], np.uint16),
        costs=_aligned((lanes,), np.float32),
    )


def _worth_sharing() -> bool:
    """With AVX-512's own instruction for them, products cost less than handing them over."""
    return "+avx512vnni" not in cpu_target.target_context.codegen().magic_tuple()[-1]


class TunedStages:
    """Everything is compiled before the first decision, so a failure loses no work."""

    def __init__(self, points: Floats, starts: Ints) -> None:
        self._state = state = _state(points, starts)
        self.labels, self.live_until = state.labels, state.live_until
        kind, number = numba.typeof(state), numba.intp
        build = partial(compiled, **kernel.OPTIONS)
        self._start_pass = build(kernel.start_pass, kind)
        self._visit = build(kernel.full_pass, kind, number, number, numba.boolean, number)
        self._multiply = build(kernel.multiply, kind, number, number, number)
        self._quick_round = build(kernel.quick_round, kind)
        self._moves, self._shared = len(points), _worth_sharing()
        build(kernel.assign, kind)(state)

    def full_pass(self, stayed: int) -> tuple[int, int]:
        """Products are made ahead only if the last pass moved few: each move spoils some."""
        state, count = self._state, len(self.labels)
        self._start_pass(state)
        block = min(_MOVES_IN_A_BLOCK * count // (self._moves + 1) // ROWS * ROWS, _BLOCKS[-1])
        if not self._shared or block < _BLOCKS[0]:
            stayed, self._moves = self._visit(state, 0, count, False, stayed)
            return stayed, self._moves

        def make(first: int, tiles: slice) -> None:
            self._multiply(state, first, tiles.start, tiles.stop)

        self._moves = 0
        with sharing(True) as share:
            for first in range(0, count, block):
                last = min(first + block, count)
                share(partial(make, first), -(-(last - first) // ROWS))
                stayed, moved = self._visit(state, first, last, True, stayed)
                self._moves += moved
                if stayed == count:
                    break
        return stayed, self._moves

    def quick_round(self) -> int:
        """Try each point's rival, and return how many moved."""
        return int(self._quick_round(self._state))
