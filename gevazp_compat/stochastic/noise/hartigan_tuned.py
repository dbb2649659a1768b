"""The two stages of ``hartigan.py`` on the tuned kernel, which is some ten times quicker.

This module, the kernel and ``products.py`` use internals of Numba, which a release may change.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_features

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.stochastic.blas import has_second_thread
from gevazp_compat.stochastic.noise import hartigan_kernel as kernel
from gevazp_compat.stochastic.noise.compiling import compiled
from gevazp_compat.stochastic.noise.products import LANES, ROWS

_POINT_LENGTH = 65_000
"""The longest 16-bit point. Times a centre's length, it still fits 31 bits."""

_SMALLEST_BLOCK, _LARGEST_BLOCK = 100 * ROWS, 400 * ROWS
"""Of points whose products two threads make ahead. That saves a seventh of version 11's run."""
_MOVES_IN_A_BLOCK = 8
"""Each move spoils two clusters' products, for the rest of its block."""


def _aligned(shape: tuple[int, ...], dtype: type) -> Any:
    """Return zeros that start on a cache line, so that no vector straddles two."""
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
        products=_aligned((_LARGEST_BLOCK, lanes), np.int32),
        changed=np.zeros(2 * _LARGEST_BLOCK, np.uint16),
        costs=_aligned((lanes,), np.float32),
    )


def _gains_from_a_thread() -> bool:
    """With AVX-512's own instruction for them, products cost less than handing them over."""
    return has_second_thread() and not get_host_cpu_features().get("avx512vnni")


class TunedStages:
    """Everything is compiled before the first decision, so a failure loses no work."""

    def __init__(self, points: Floats, starts: Ints) -> None:
        self._state = _state(points, starts)
        self.labels, self.live_until = self._state.labels, self._state.live_until
        kind, build = numba.typeof(self._state), partial(compiled, **kernel.OPTIONS)
        number = numba.intp
        self._start_pass = build(kernel.start_pass, kind)
        self._visit = build(kernel.visit, kind, number, number, numba.boolean, number)
        self._multiply = build(kernel.multiply, kind, number, number, number)
        self._moves, self._shares = len(points), _gains_from_a_thread()
        self._quick_round = build(kernel.quick_round, kind)
        build(kernel.assign, kind)(self._state)

    def full_pass(self, stayed: int) -> tuple[int, int]:
        """Visit each point. Return how many in a row have now stayed, and how many moved."""
        count = len(self.labels)
        self._start_pass(self._state)
        block = min(_MOVES_IN_A_BLOCK * count // (self._moves + 1) // ROWS * ROWS, _LARGEST_BLOCK)
        if self._shares and block >= _SMALLEST_BLOCK:
            stayed, self._moves = self._shared_pass(stayed, block)
        else:
            stayed, self._moves = self._visit(self._state, 0, count, False, stayed)
        return stayed, self._moves

    def _shared_pass(self, stayed: int, block: int) -> tuple[int, int]:
        """Only the exact integer products are shared, so the thread changes no decision."""
        state, count, moves = self._state, len(self.labels), 0
        with ThreadPoolExecutor(1) as helper:
            for first in range(0, count, block):
                size = min(block, count - first)
                half = _whole(size // 2, ROWS)
                second_half = helper.submit(self._multiply, state, first, half, size)
                self._multiply(state, first, 0, half)
                second_half.result()
                stayed, moved = self._visit(state, first, first + size, True, stayed)
                moves += moved
                if stayed == count:
                    break
        return stayed, moves

    def quick_round(self) -> int:
        """Try each point's rival, and return how many moved."""
        return int(self._quick_round(self._state))
