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
from gevazp_compat.stochastic.blas import Share, sharing

RADIUS = 2000
PASSES = (1, 1, 0.5, 0.5, 1, 0.3, 0.3, 0.3, 0.3, 0.3)
"""The share of the points that each pass tests: those that were nearest to moving when last tested.

The clusters' statistics are those of ten whole passes, for little more than half the products.
"""
_BLOCK = 2048
_FEWEST_BLOCKS = 24
_TILE = 256
_WORTH_SHARING = 10_000_000
"""Multiplications in one block's product, from which a second thread pays."""


@dataclass(frozen=True, eq=False)
class Clusters:
    labels: Ints
    counts: Ints
    centroids: Floats
    """[cluster, dimension], exact and in grid units."""


def extend_points(points: Ints) -> Floats:
    """``[x, |x|^2, 1]`` for each row x of ``points``."""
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


def _improve(state: _Partition, block: Ints, share: Share) -> int:
    """Move the points of one block that gain by it, and return their number."""
    counts = state.sums[:, -1]
    centres = extend_centres(state.sums[:, :-2] / counts[:, None])
    joining = (counts / (counts + 1)).astype(np.float32)
    leaving = (counts / np.maximum(counts - 1, 1)).astype(np.float32)
    labels = state.labels[block]
    best = labels.copy()

    def choose(part: slice) -> Floats:
        points, own = state.points.take(block[part], axis=0), labels[part]
        costs, rows = points @ centres, np.arange(len(points))
        staying = costs[rows, own] * leaving[own]
        costs *= joining
        costs[rows, own] = np.inf
        other = costs.argmin(axis=1)
        gain = staying - costs[rows, other]
        state.margins[block[part]] = np.abs(gain)
        moving = np.flatnonzero(gain > 0)
        best[part][moving] = other[moving]
        return _transfer(points[moving], own[moving], other[moving], len(counts))

    change = np.sum(share(choose, len(block)), axis=0)
    moving = best != labels
    emptied = np.bincount(labels[moving], minlength=len(counts)) >= counts
    if emptied.any():
        moving &= ~emptied[labels]
        change = _transfer(state.points[block[moving]], labels[moving], best[moving], len(counts))
    state.sums += change
    state.labels[block[moving]] = best[moving]
    return int(moving.sum())


def _start(points: Ints, starts: Ints, share: Share) -> _Partition:
    """Each point joins the nearest start."""
    extended = extend_points(points)
    centres, labels = extend_centres(extended[starts, :-2]), np.empty(len(points), np.intp)
    sums = np.zeros(centres.T.shape)

    def assign(part: slice) -> None:
        for first in range(part.start, part.stop, _BLOCK):
            tile = slice(first, min(first + _BLOCK, part.stop))
            labels[tile] = (extended[tile] @ centres).argmin(axis=1)

    def add_up(part: slice) -> None:
        for column in range(part.start, part.stop):
            sums[:, column] = np.bincount(labels, points[:, column])

    share(assign, len(points))
    labels[starts] = np.arange(len(starts))
    share(add_up, points.shape[1])
    sums[:, -1] = np.bincount(labels)
    return _Partition(extended, labels, sums, np.zeros(len(points), np.float32))


def cluster(points: Ints, starts: Ints, progress: Progress = no_progress) -> Clusters:
    """Group ``points[point, dimension]`` around the points whose indices are ``starts``.

    After some ten passes the clusters' statistics are settled although points keep moving, so
    the passes are counted. No cluster ever empties.
    """
    size = max(1, min(_BLOCK, len(points) // _FEWEST_BLOCKS))
    with sharing(size * len(starts) * points.shape[1] > _WORTH_SHARING) as share:
        state = _start(points, starts, share)
        for done, tested in enumerate(PASSES):
            progress(msg("clustering"), done, len(PASSES))
            last = int(tested * (len(points) - 1))
            live = np.flatnonzero(state.margins <= np.partition(state.margins, last)[last])
            blocks = np.array_split(live, -(-len(live) // size))
            if not sum(_improve(state, block, share) for block in blocks) and tested == 1:
                break
    progress(msg("clustering"), len(PASSES), len(PASSES))
    counts = state.sums[:, -1]
    return Clusters(state.labels, counts.astype(int), state.sums[:, :-2] / counts[:, None])
