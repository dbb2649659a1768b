"""Our own leaves, from a seed: statistically GEVAZP's, and much quicker to make."""

import math
from collections.abc import Sequence

import numpy as np

from gevazp_compat.arrays import Floats, Ints, Progress, divide, no_progress, standard_rows
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.stochastic.model.correlation import correlation_matrix, spectrum
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise import kmeans
from gevazp_compat.stochastic.noise.leaves import WIDEST_NOISE, Leaves
from gevazp_compat.stochastic.noise.streams import Purpose, Streams

NOISE_SAMPLE = 50_000


def mean_error(leaves: int, series: int, averaged: bool) -> float:
    """The deviation, from seed to seed, of the leaves' mean noise.

    Centroids keep the mean of the large sample, times their common factor. In d dimensions they
    hold about ``1 - leaves ** (-2 / d)`` of its variance; 70% of that is a safe figure.
    """
    if not averaged:
        return 1 / math.sqrt(leaves)
    held = 0.7 * (1 - leaves ** (-2 / series)) if leaves > 1 else 1.0
    return 1 / math.sqrt(NOISE_SAMPLE * held)


def noise_sample(seed: int, stage: int, keys: Sequence[int]) -> tuple[Ints, int]:
    """The sample on the grid, [vector, series], and the grid units in one deviation."""
    # A normal vector is longer than sqrt(dimensions) + 7 less than once in 1e21 draws.
    unit = int(kmeans.RADIUS / (math.sqrt(len(keys)) + 7))
    return Streams(seed, Purpose.SAMPLE, stage, keys).grid_normals(NOISE_SAMPLE, unit).T, unit


def _nearest(points: Ints, clusters: kmeans.Clusters) -> Ints:
    """The index of the member nearest each centroid."""
    distance = np.zeros(len(points))
    for coordinates, centres in zip(points.T, clusters.centroids.T, strict=True):
        distance += np.square(coordinates - centres[clusters.labels])
    by_cluster = np.lexsort((distance, clusters.labels))
    nearest: Ints = by_cluster[np.cumsum(clusters.counts) - clusters.counts]
    return nearest


def equal_draws(seed: int, stage: int, keys: Sequence[int], count: int) -> Leaves:
    """No aggregation: plain draws of equal probability."""
    noise = Streams(seed, Purpose.SAMPLE, stage, keys).normals(count).astype(float)
    return Leaves(noise, np.full(count, 1 / count))


def aggregate_noise(
    seed: int,
    stage: int,
    keys: Sequence[int],
    count: int,
    *,
    centroid: bool = True,
    progress: Progress = no_progress,
) -> Leaves:
    """Cluster 50,000 normal vectors, with a component for each key, into ``count`` leaves."""
    points, unit = noise_sample(seed, stage, keys)
    starts = Streams(seed, Purpose.START, stage).choose(count, NOISE_SAMPLE)
    clusters = kmeans.cluster(points, starts, progress)
    probabilities = clusters.counts / NOISE_SAMPLE
    if not centroid:
        return Leaves(points[_nearest(points, clusters)].T / unit, probabilities)
    noise = clusters.centroids.T / unit
    return Leaves(noise * _common_factor(noise, probabilities), probabilities)


def _common_factor(noise: Floats, probabilities: Floats) -> float:
    """Centroids are averages: one factor gives them back the sample's spread.

    GEVAZP's is the mean of 1 / deviation. With two leaves some deviation is always near zero, so
    that mean has no bound and the flows become absurd; the mean variance is then brought to 1.
    """
    if len(probabilities) == 1:
        return 1.0
    deviation = weighted_moments(noise, probabilities)[1]
    usual, typical = float(divide(1.0, deviation).mean()), float(np.sqrt(np.mean(deviation**2)))
    return usual if usual * typical <= WIDEST_NOISE else 1 / typical


def aggregate_flows(logs: Floats, starts: Ints) -> tuple[Ints, Floats]:
    """Which columns of ``logs[series, draw]`` stand for their clusters, and with what probability.

    The distance is Mahalanobis's: Euclid's, once the sample is whitened.
    """
    values, vectors = spectrum(correlation_matrix(logs))
    with one_thread():
        white = (vectors / np.sqrt(values)).T @ standard_rows(logs)
        white = vectors @ white
    longest = max(np.sqrt((white**2).sum(axis=0)).max(), 1.0)
    points = np.rint(white.T * (0.98 * kmeans.RADIUS / longest)).astype(np.int16)
    clusters = kmeans.cluster(points, starts)
    return _nearest(points, clusters), clusters.counts / len(points)
