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

RADIUS = 2000
PASSES = 11
_BLOCK = 1024
_FEWEST_BLOCKS = 48


@dataclass(frozen=True, eq=False)
class Clusters:
    labels: Ints
    counts: Ints
    centroids: Floats
    """[cluster, dimension], exact and in grid units."""


def extend_points(points: Ints) -> Floats:
    """``[x, |x|^2, 1]`` for each row x of ``points``."""
    extended = np.ones((len(points), points.shape[1] + 2), np.float32)
    for start in range(0, len(points), _BLOCK):
        extended[start : start + _BLOCK, :-2] = points[start : start + _BLOCK]
    extended[:, -2] = np.einsum("ij,ij->i", extended[:, :-2], extended[:, :-2])
    if extended[:, -2].max() > RADIUS**2:
        raise ValueError("a point lies outside the radius within which float32 is exact")
    return extended


def extend_centres(centres: Floats) -> Floats:
    """``[-2 c, 1, |c|^2]`` for each centre on the grid: times a point, their squared distance."""
    extended = np.ones((len(centres), centres.shape[1] + 2), np.float32)
    grid = np.rint(centres, out=extended[:, :-2], casting="same_kind")
    extended[:, -1] = np.einsum("ij,ij->i", grid, grid)
    grid *= -2
    return extended


def _transfer(points: Floats, sources: Ints | None, targets: Ints, clusters: int) -> Floats:
    """The change in each cluster's sums, with its count in the last column."""
    moves = np.zeros((clusters, len(points)), np.float32)
    moves[targets, np.arange(len(points))] = 1
    if sources is not None:
        moves[sources, np.arange(len(points))] = -1
    return moves @ points


def _improve(block: Floats, labels: Ints, sums: Floats, distances: Floats) -> int:
    """Move the points of one block that gain by it, and return their number."""
    counts = sums[:, -1]
    np.matmul(block, extend_centres(sums[:, :-2] / counts[:, None]).T, out=distances)
    points = np.arange(len(block))
    own = distances[points, labels] * (counts / np.maximum(counts - 1, 1))[labels]
    distances *= (counts / (counts + 1)).astype(np.float32)
    distances[points, labels] = np.inf
    best = distances.argmin(axis=1)
    moving = np.flatnonzero(distances[points, best] < own)
    emptied = np.bincount(labels[moving], minlength=len(counts)) >= counts
    moving = moving[~emptied[labels[moving]]]
    sums += _transfer(block[moving], labels[moving], best[moving], len(counts))
    labels[moving] = best[moving]
    return len(moving)


def cluster(points: Ints, starts: Ints, progress: Progress = no_progress) -> Clusters:
    """Group ``points[point, dimension]`` around the points whose indices are ``starts``.

    After some ten passes the clusters' statistics are settled although points keep moving, so
    the passes are counted. No cluster ever empties.
    """
    extended = extend_points(points)
    size = max(1, min(_BLOCK, len(points) // _FEWEST_BLOCKS))
    blocks = [slice(start, start + size) for start in range(0, len(points), size)]
    centres = extend_centres(extended[starts, :-2])
    labels = np.concatenate([(extended[block] @ centres.T).argmin(axis=1) for block in blocks])
    labels[starts] = np.arange(len(starts))
    # The column of squared lengths is summed too, inexactly, and never read.
    sums = np.zeros(centres.shape)
    for block in blocks:
        sums += _transfer(extended[block], None, labels[block], len(starts))
    distances = np.empty((size, len(starts)), np.float32)
    for done in range(PASSES):
        progress("clustering", done, PASSES)
        if not sum(
            _improve(extended[block], labels[block], sums, distances[: len(labels[block])])
            for block in blocks
        ):
            break
    progress("clustering", PASSES, PASSES)
    return Clusters(labels, sums[:, -1].astype(int), sums[:, :-2] / sums[:, -1:])
