"""GEVAZP's leaves: its sample, clustered, with the centroids scaled back to the sample's spread."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.arrays import Floats, Ints, Progress, divide, no_progress
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.stochastic.model.correlation import power
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise.randu import Sample, first_centres


@dataclass(frozen=True, eq=False)
class Clustering:
    """All that a run needs of a clustered sample."""

    sizes: Ints
    centroids: Floats
    """[coordinate, cluster]"""
    nearest: Ints
    """The member nearest to each centroid."""

    @classmethod
    def of(cls, labels: Ints, points_of: Callable[[Ints], Floats]) -> "Clustering":
        """Sum up the points of each label."""
        sizes, centroids, nearest = np.bincount(labels), [], []
        for members in np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1]):
            points = points_of(members)
            centroids.append(points.mean(axis=0))
            points -= centroids[-1]
            nearest.append(members[np.einsum("ij,ij->i", points, points).argmin()])
        return cls(sizes, np.transpose(centroids), np.array(nearest))

    @property
    def probabilities(self) -> Floats:
        """Each cluster's share of the points."""
        return self.sizes / int(self.sizes.sum())

    @property
    def factor(self) -> float:
        """The mean of 1 / deviation. With two clusters some deviation is always near zero."""
        if len(self.sizes) == 1:
            return 1.0
        return float(divide(1.0, weighted_moments(self.centroids, self.probabilities)[1]).mean())


def labels_of(points: Floats, count: int, progress: Progress = no_progress) -> Ints:
    """The cluster of each point of a whole sample."""
    if count == 1:
        return np.zeros(len(points), np.uint16)
    from gevazp_compat.stochastic.noise import hartigan

    return hartigan.cluster(points, first_centres(count, len(points)), progress)


def cluster_sample(sample: Sample, count: int, progress: Progress = no_progress) -> Clustering:
    """Cluster a sample into so many leaves."""
    points = sample.points(slice(None))
    return Clustering.of(labels_of(points, count, progress), points.__getitem__)


def cluster_flows(sample: Sample, count: int, progress: Progress = no_progress) -> Clustering:
    """Cluster by Mahalanobis's distance between the logarithms of the points' flows.

    Those are linear in the coordinates, so whitening the points gives it for any model or past.
    """
    points = sample.points(slice(None))
    points -= points.mean(axis=0)
    with one_thread():
        white = points @ power(points.T @ points / len(points), -0.5)
    labels = labels_of(white, count, progress)
    clustering = Clustering.of(labels, white.__getitem__)
    # Both members of a cluster of two are equally near, and GEVAZP takes the later.
    last = np.zeros(count, int)
    np.maximum.at(last, labels, np.arange(len(labels)))
    return replace(clustering, nearest=np.where(clustering.sizes == 2, last, clustering.nearest))


def representatives(sample: Sample, clustering: Clustering, centroid: bool) -> Floats:
    """Return [coordinate, leaf]: the scaled centroids, or the unscaled members nearest to them."""
    if centroid:
        return clustering.centroids * clustering.factor
    return sample.points(clustering.nearest).T


def first_points(sample: Sample, clustering: Clustering, leaves: Floats) -> Floats:
    """Return point k for leaf k, as [coordinate, leaf]: the lateral stations' own noise.

    GEVAZP reads them after it has written each leaf over the member nearest to its centroid.
    """
    points = sample.points(slice(len(clustering.sizes))).T
    overwritten = clustering.nearest < len(clustering.sizes)
    points[:, clustering.nearest[overwritten]] = leaves[:, overwritten]
    return points
