import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from threadpoolctl import threadpool_limits

from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise import kmeans
from gevazp_compat.stochastic.noise.seeded import aggregate_noise, noise_sample


@pytest.mark.parametrize("dimensions", [1, 12, 152, 600])
def test_the_float32_products_are_exact_in_any_order(dimensions):
    points = noise_sample(1, 0, range(dimensions))[0]
    longest = points[np.argsort(-np.square(points.astype(int)).sum(axis=1))[:100]].astype(int)
    # The worst centres there can be: the longest points, and their opposites.
    centres = np.vstack([longest, -longest])
    left, right = kmeans.extend_points(longest), kmeans.extend_centres(centres)
    assert left.dtype == right.dtype == np.float32
    assert np.array_equal(left, np.rint(left)) and np.array_equal(right, np.rint(right))
    assert (np.abs(left).astype(int) @ np.abs(right).astype(int)).max() < 2**24
    assert np.array_equal(left @ right, np.square(longest[:, None] - centres).sum(axis=-1))


def test_the_radius_keeps_any_product_exact_and_is_enforced():
    rounding = np.sqrt(600) / 2
    assert (2 * kmeans.RADIUS + rounding) ** 2 < 2**24
    with pytest.raises(ValueError, match="outside the radius"):
        kmeans.extend_points(np.array([[kmeans.RADIUS, 1]]))


@given(st.integers(0, 999), st.integers(1, 3), st.integers(1, 60), st.sampled_from([1, 500]))
def test_no_cluster_empties_and_centroids_are_their_members_mean(seed, dimensions, count, spread):
    points = np.random.default_rng(seed).integers(-spread, spread + 1, (120, dimensions))
    clusters = kmeans.cluster(points, np.arange(count))
    assert clusters.counts.min() > 0 and np.array_equal(
        np.bincount(clusters.labels), clusters.counts
    )
    assert np.allclose(
        clusters.centroids, [points[clusters.labels == n].mean(axis=0) for n in range(count)]
    )


def test_blocks_do_not_oscillate_in_one_dimension():
    """The best three levels of a normal are 0 and +-1.224, with 27% in each outer one."""
    leaves = aggregate_noise(1, 0, [6], 3)
    order = np.argsort(leaves.noise[0])
    assert np.allclose(leaves.probabilities[order], [0.27, 0.46, 0.27], atol=0.015)
    assert np.allclose(leaves.noise[0, order] * 0.9, [-1.224, 0, 1.224], atol=0.04)


def test_partial_passes_give_the_statistics_of_whole_ones(monkeypatch):
    points = noise_sample(1, 0, range(100))[0]

    def held_variance_and_spread():
        clusters = kmeans.cluster(points, np.arange(150))
        return clusters.counts @ np.square(clusters.centroids).sum(axis=1), clusters.counts.std()

    held, spread = held_variance_and_spread()
    monkeypatch.setattr(kmeans, "PASSES", [1] * 10)
    whole = held_variance_and_spread()
    assert held == pytest.approx(whole[0], rel=0.013) and spread == pytest.approx(
        whole[1], rel=0.15
    )


def test_the_common_factor_and_the_single_leaf():
    leaves = aggregate_noise(1, 0, range(20), 30)
    assert np.mean(1 / weighted_moments(leaves.noise, leaves.probabilities)[1]) == pytest.approx(1)
    points, unit = noise_sample(1, 0, range(20))
    assert np.allclose(aggregate_noise(1, 0, range(20), 1).noise[:, 0], points.mean(axis=0) / unit)
    nearest = aggregate_noise(1, 0, range(20), 30, centroid=False)
    assert all((points == np.rint(leaf * unit)).all(axis=1).any() for leaf in nearest.noise.T)


def test_threads_change_nothing():
    def leaves(threads):
        with threadpool_limits(threads):
            return aggregate_noise(1, 0, range(80), 70).noise.tobytes()

    assert leaves(1) == leaves(2) == leaves(3)


@pytest.mark.parametrize("seed", range(3))
def test_two_leaves_stay_within_reason(seed):
    leaves = aggregate_noise(seed, 0, range(150), 2)
    assert np.mean(weighted_moments(leaves.noise, leaves.probabilities)[1] ** 2) == pytest.approx(1)
