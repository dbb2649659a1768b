"""Hartigan and Wong's K-means (algorithm AS 136, 1979), decision for decision as GEVAZP runs it.

Each point has its own cluster and a rival. With d the squared distance and m a cluster's size,
staying costs ``d m / (m - 1)`` and joining costs ``d m / (m + 1)``. A full pass tries the live
clusters, and a quick stage only the rival; they alternate until no point moves. One different
decision would change every cluster, so the decisions are sequential. Only the exact integer
products behind them are shared among threads.

Importing this module imports Numba.
"""

import math
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from numba.core.registry import cpu_target

from gevazp_compat.arrays import Floats, Ints, Progress, no_progress
from gevazp_compat.errors import GevazpError
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.blas import Share, sharing
from gevazp_compat.stochastic.noise import hartigan_kernel as kernel
from gevazp_compat.stochastic.noise.products import LANES, ROWS

_POINT_LENGTH = 65_000
"""The longest 16-bit point. Times a centre's length, it still fits 31 bits."""
_STEPS = 100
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


@cache
def _load_registries() -> None:
    """As Numba would by itself, but with no slow import of SciPy's BLAS, which we never call."""
    blas = "scipy.linalg.cython_blas"
    if sys.modules.setdefault(blas, None) is None:  # type: ignore[arg-type]
        try:
            cpu_target.target_context.refresh()
        finally:
            del sys.modules[blas]


@cache
def _compiled(function: Callable[..., Any], *signature: Any) -> Any:
    """Kept on disk by Numba where it can be; compiled for this process alone where it cannot."""
    if numba.config.DISABLE_JIT:
        raise GevazpError(
            msg("NUMBA_DISABLE_JIT is set, and GEVAZP's clustering cannot run uncompiled; unset it")
        )
    _load_registries()
    for damaged in (False, True):
        with suppress(Exception):  # a damaged entry, no writable folder, or a full disk
            if damaged:
                numba.njit(cache=True)(function).recompile()  # this empties its index
            return numba.njit(signature, cache=True, **kernel.OPTIONS)(function)
    return numba.njit(signature, **kernel.OPTIONS)(function)


def _worth_sharing() -> bool:
    """With AVX-512's own instruction for them, products cost less than handing them over."""
    return "+avx512vnni" not in cpu_target.target_context.codegen().magic_tuple()[-1]


def _full_pass(
    state: kernel.State, stayed: int, expected: int, share: Share | None
) -> tuple[int, int]:
    """Products are made ahead only if few moves are ``expected``: each spoils two clusters'."""
    kind, count, number = numba.typeof(state), len(state.points), numba.intp
    visit = _compiled(kernel.full_pass, kind, number, number, numba.boolean, number)
    multiply = _compiled(kernel.multiply, kind, number, number, number)
    _compiled(kernel.start_pass, kind)(state)
    block = min(_MOVES_IN_A_BLOCK * count // (expected + 1) // ROWS * ROWS, _BLOCKS[-1])
    if share is None or block < _BLOCKS[0]:
        return visit(state, 0, count, False, stayed)  # type: ignore[no-any-return]

    def make(first: int, tiles: slice) -> None:
        multiply(state, first, tiles.start, tiles.stop)

    moves = 0
    for first in range(0, count, block):
        last = min(first + block, count)
        share(partial(make, first), -(-(last - first) // ROWS))
        stayed, moved = visit(state, first, last, True, stayed)
        moves += moved
        if stayed == count:
            break
    return stayed, moves


def cluster(points: Floats, starts: Ints, progress: Progress = no_progress) -> Ints:
    """The cluster of each of ``points[point, dimension]``, starting from two or more of them."""
    progress(msg("clustering"), 0, _STEPS)
    state, count = _state(np.ascontiguousarray(points, float), starts), len(points)
    kind = numba.typeof(state)
    _compiled(kernel.assign, kind)(state)
    quick_round = _compiled(kernel.quick_round, kind)
    stayed, done, moves = 0, 0, count
    with sharing(True) if _worth_sharing() else nullcontext() as share:
        while True:
            stayed, moves = _full_pass(state, stayed, moves, share)
            if stayed == count:
                progress(msg("clustering"), _STEPS, _STEPS)
                return state.labels
            # Nobody knows how many passes are left, but the moves fall about geometrically.
            done = max(done, int((_STEPS - 1) * (1 - math.log(moves + 1) / math.log(count + 1))))
            state.live_until[:] = np.maximum(state.live_until - count, 0)
            while quick_round(state):
                stayed = 0
                progress(msg("clustering"), done, _STEPS)
