"""Hartigan's K-means, in blocks, on an integer grid.

A point leaves a cluster of n for one of m when ``d_new * m / (m + 1) < d_own * n / (n - 1)``
(Hartigan and Wong, algorithm AS 136). Each block of points is tested with one float32 matrix
product, and the centres move after each block. Points and centres are integers shorter than
``RADIUS``, so every partial sum of that product is an integer below 2**24: it is exact, and no
BLAS, processor or number of threads can change a label.
"""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats, Ints, Progress, no_progress
from gevazp_compat.messages import msg

RADIUS = 2000
PASSES = (1, 1, 0.5, 0.5, 1, 0.3, 0.3, 0.3, 0.3, 0.3)
"""The share of the points that each pass tests: those that were nearest to moving when last tested.

The clusters' statistics are those of ten whole passes, for little more than half the products.
"""
_BLOCK = 2048
_FEWEST_BLOCKS = 24
_TILE = 256


@dataclass(frozen=True, eq=False)
class Clusters:
    """The cluster of each point, and the size and mean of each cluster."""

    labels: Ints
    counts: Ints
    centroids: Floats
    """[cluster, dimension], exact and in grid units."""


def extend_points(points: Ints) -> Floats:
    """Return ``[x, |x|^2, 1]`` for each row x of ``points``."""
    extended = np.ones((len(points), points.shape[1] + 2), np.float32)
    # The sample comes column by column: tiles keep the transposition within the cache.
    for start in range(0, len(points), _TILE):
        extended[start : start + _TILE, :-2] = points[start : start + _TILE]
    extended[:, -2] = np.einsum("ij,ij->i", extended[:, :-2], extended[:, :-2])
    if extended[:, -2].max() > RADIUS**2:
        raise ValueError("a point lies outside the radius within which float32 is exact")
    return extended


def extend_centres(centres: Floats) -> Floats:
    """A column ``[-2 c, 1, |c|^2]`` for each centre: a point times it is their squared distance."""
    grid = np.rint(centres).astype(np.float32)
    extended = np.ones((centres.shape[1] + 2, len(centres)), np.float32)
    extended[-1] = np.einsum("ij,ij->i", grid, grid)
    np.multiply(grid.T, -2, out=extended[:-2])
    return extended


def _transfer(points: Floats, sources: Ints, targets: Ints, clusters: int) -> Floats:
    """The change in each cluster's sums, with its count in the last column."""
    moves = np.zeros((clusters, len(points)), np.float32)
    moves[targets, np.arange(len(points))] = 1
    moves[sources, np.arange(len(points))] = -1
    return moves @ points


@dataclass(eq=False)
class _Partition:
    points: Floats
    """From ``extend_points``."""
    labels: Ints
    sums: Floats
    """Of each cluster's points. Its column of squared lengths is never read."""
    margins: Floats
    """The gap between each point's costs of staying and of its best move, when last tested."""


def _improve(state: _Partition, block: Ints) -> int:
    """Move the points of one block that gain by it, and return their number."""
    counts = state.sums[:, -1]
    centres = extend_centres(state.sums[:, :-2] / counts[:, None])
    joining = (counts / (counts + 1)).astype(np.float32)
    leaving = (counts / np.maximum(counts - 1, 1)).astype(np.float32)
    points, own = state.points.take(block, axis=0), state.labels[block]
    costs, rows = points @ centres, np.arange(len(block))
    staying = costs[rows, own] * leaving[own]
    costs *= joining
    costs[rows, own] = np.inf
    best = costs.argmin(axis=1)
    gain = staying - costs[rows, best]
    state.margins[block] = np.abs(gain)
    moving = gain > 0
    emptied = np.bincount(own[moving], minlength=len(counts)) >= counts
    moving &= ~emptied[own]
    state.sums += _transfer(points[moving], own[moving], best[moving], len(counts))
    state.labels[block[moving]] = best[moving]
    return int(moving.sum())


def _start(points: Ints, starts: Ints) -> _Partition:
    """Each point joins the nearest start."""
    extended = extend_points(points)
    centres, labels = extend_centres(extended[starts, :-2]), np.empty(len(points), np.intp)
    for first in range(0, len(points), _BLOCK):
        tile = slice(first, first + _BLOCK)
        labels[tile] = (extended[tile] @ centres).argmin(axis=1)
    labels[starts] = np.arange(len(starts))
    sums = np.zeros(centres.T.shape)
    for column, coordinates in enumerate(points.T):
        sums[:, column] = np.bincount(labels, coordinates)
    sums[:, -1] = np.bincount(labels)
    return _Partition(extended, labels, sums, np.zeros(len(points), np.float32))


def cluster(points: Ints, starts: Ints, progress: Progress = no_progress) -> Clusters:
    """Group ``points[point, dimension]`` around the points whose indices are ``starts``.

    After some ten passes the clusters' statistics are settled although points keep moving, so
    the passes are counted. No cluster ever empties.
    """
    size = max(1, min(_BLOCK, len(points) // _FEWEST_BLOCKS))
    state = _start(points, starts)
    for done, tested in enumerate(PASSES):
        progress(msg("clustering"), done, len(PASSES))
        last = int(tested * (len(points) - 1))
        live = np.flatnonzero(state.margins <= np.partition(state.margins, last)[last])
        blocks = np.array_split(live, -(-len(live) // size))
        if not sum(_improve(state, block) for block in blocks) and tested == 1:
            break
    progress(msg("clustering"), len(PASSES), len(PASSES))
    counts = state.sums[:, -1]
    return Clusters(state.labels, counts.astype(int), state.sums[:, :-2] / counts[:, None])
