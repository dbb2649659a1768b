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
from gevazp_compat.stochastic.blas import Share, sharing

RADIUS = 2000
PASSES = 10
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


def _transfer(points: Floats, sources: Ints | None, targets: Ints, clusters: int) -> Floats:
    """The change in each cluster's sums, with its count in the last column."""
    moves = np.zeros((clusters, len(points)), np.float32)
    moves[targets, np.arange(len(points))] = 1
    if sources is not None:
        moves[sources, np.arange(len(points))] = -1
    return moves @ points


def _improve(block: Floats, labels: Ints, sums: Floats, distances: Floats, share: Share) -> int:
    """Move the points of one block that gain by it, and return their number."""
    counts = sums[:, -1]
    centres = extend_centres(sums[:, :-2] / counts[:, None])
    joining = (counts / (counts + 1)).astype(np.float32)
    leaving = (counts / np.maximum(counts - 1, 1)).astype(np.float32)
    best = np.empty_like(labels)

    def choose(part: slice) -> None:
        costs = np.matmul(block[part], centres, out=distances[part])
        own = np.arange(len(costs)), labels[part]
        staying = costs[own] * leaving[labels[part]]
        costs *= joining
        costs[own] = staying
        costs.argmin(axis=1, out=best[part])

    share(choose, len(block))
    moving = np.flatnonzero(best != labels)
    emptied = np.bincount(labels[moving], minlength=len(counts)) >= counts
    moving = moving[~emptied[labels[moving]]]
    sums += _transfer(block[moving], labels[moving], best[moving], len(counts))
    labels[moving] = best[moving]
    return len(moving)


def _start(points: Floats, starts: Ints, share: Share) -> tuple[Ints, Floats]:
    """Each point joins the nearest start. The sums' column of squared lengths is never read."""
    centres, labels = extend_centres(points[starts, :-2]), np.empty(len(points), np.intp)

    def tiles(part: slice) -> list[slice]:
        return [slice(n, min(n + _BLOCK, part.stop)) for n in range(part.start, part.stop, _BLOCK)]

    def assign(part: slice) -> None:
        for tile in tiles(part):
            labels[tile] = (points[tile] @ centres).argmin(axis=1)

    def add_up(part: slice) -> Floats:
        changes = (_transfer(points[tile], None, labels[tile], len(starts)) for tile in tiles(part))
        return sum(changes, np.zeros(centres.T.shape))

    share(assign, len(points))
    labels[starts] = np.arange(len(starts))
    return labels, np.sum(share(add_up, len(points)), axis=0)


def cluster(points: Ints, starts: Ints, progress: Progress = no_progress) -> Clusters:
    """Group ``points[point, dimension]`` around the points whose indices are ``starts``.

    After some ten passes the clusters' statistics are settled although points keep moving, so
    the passes are counted. No cluster ever empties.
    """
    extended = extend_points(points)
    size = max(1, min(_BLOCK, len(points) // _FEWEST_BLOCKS))
    blocks = [slice(start, start + size) for start in range(0, len(points), size)]
    distances = np.empty((size, len(starts)), np.float32)
    with sharing(distances.size * extended.shape[1] > _WORTH_SHARING) as share:
        labels, sums = _start(extended, starts, share)
        for done in range(PASSES):
            progress("clustering", done, PASSES)
            if not sum(_improve(extended[b], labels[b], sums, distances, share) for b in blocks):
                break
    progress("clustering", PASSES, PASSES)
    return Clusters(labels, sums[:, -1].astype(int), sums[:, :-2] / sums[:, -1:])
