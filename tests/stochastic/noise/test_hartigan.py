"""GEVAZP's streams and its exact clustering."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gevazp_compat.generation import starter
from gevazp_compat.stochastic.noise import hartigan, hartigan_tuned
from gevazp_compat.stochastic.noise.clustering import cluster_sample, labels_of, representatives
from gevazp_compat.stochastic.noise.randu import Sample, first_centres
from tests.stochastic.noise.plain_hartigan import plain_cluster


def test_the_known_answers_of_the_streams():
    points = Sample(2, 0).points(slice(None))
    assert points[:3, 0] == pytest.approx([0.72375137, 0.58599311, -0.29880496], abs=1e-8)
    assert points[0, 1] == pytest.approx(1.75509295, abs=1e-8)
    assert points.mean(axis=0) == pytest.approx([-0.00197227, 0.00158545], abs=1e-8)
    named = (first_centres(259) + 1)[[0, 1, 2, 3, 4, 214, 247, 258]]
    assert named.tolist() == [42461, 44006, 9056, 15591, 38781, 34324, 44036, 23543]


@given(st.integers(1, 600), st.integers(0, 23), st.integers(0, 49_999), st.data())
def test_any_point_is_where_the_plain_stream_puts_it(blocks, place, point, data):
    block = data.draw(st.integers(0, blocks - 1))
    before = 12 * ((place * blocks + block) * 50_000 + point)
    states = (1519218336 * pow(65539, before + n, 2**31) % 2**31 for n in range(1, 13))
    expected = sum(state * 0.4656613e-9 for state in states) - 6
    assert Sample(blocks, place).points([point])[0, block] == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(
    ("blocks", "count", "place", "sizes", "leaf"),
    [
        (1, 128, 0, [343, 456, 461, 470], [0.1381953]),
        (2, 3, 1, [16756, 16632, 16612], [-1.2870670, 0.6027227]),
        (5, 8, 0, [5692, 6765, 6967, 5710], [-0.4397796, 0.6932457, -1.8027258]),
        (153, 259, 0, [181, 196, 194, 197], [0.4731845, -0.8317518, -1.1287551]),
    ],
)
def test_the_known_answers_of_the_clustering(blocks, count, place, sizes, leaf):
    sample = Sample(blocks, place)
    clustering = cluster_sample(sample, count)
    assert clustering.sizes[:4].tolist() == sizes
    assert representatives(sample, clustering, True)[:3, 0] == pytest.approx(leaf, abs=1e-7)


@settings(max_examples=80)
@given(
    st.integers(0, 9999),
    st.integers(40, 300),
    st.sampled_from([1, 2, 3, 7, 32, 33, 70]),
    st.integers(2, 35),
    # Far from the origin, the 16-bit estimates blur, and ever more calls are close ones.
    st.sampled_from([0, 30, 3000]),
    st.sampled_from([1e-3, 1, 1e3]),
)
def test_the_kernel_decides_as_the_plain_version(seed, count, dimensions, clusters, offset, unit):
    random = np.random.default_rng(seed)
    points = unit * (offset + random.standard_normal((count, dimensions)))
    starts = random.permutation(count)[:clusters]
    assert hartigan.cluster(points, starts).tolist() == plain_cluster(points, starts).tolist()


def test_progress_never_goes_back_and_can_stop_the_clustering():
    points, seen = Sample(4, 0).points(slice(5000)), []
    hartigan.cluster(points, np.arange(20), lambda task, done, total: seen.append(done / total))
    assert seen == sorted(seen) and seen[-1] == 1 and len(set(seen)) > 3

    def stop(task, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hartigan.cluster(points, np.arange(20), stop)


@pytest.mark.parametrize("count", starter.OPENINGS)
def test_every_entry_of_the_starter_cache_is_what_the_kernel_gives(count):
    computed = labels_of(starter.SAMPLE.points(slice(None)), count)
    assert np.array_equal(starter.starter_labels(starter.SAMPLE, count), computed)
    assert starter.PATH.stat().st_size <= 2_000_000


def test_the_plain_kernel_takes_over_when_numbas_internals_change(monkeypatch):
    points, starts = Sample(5, 0).points(slice(3000)), first_centres(40, 3000)
    tuned = hartigan.cluster(points, starts).tolist()
    assert isinstance(hartigan._stages(points, starts), hartigan_tuned.TunedStages)
    # Numba's cache would hide this change, though not a new release.
    monkeypatch.setattr(
        hartigan_tuned, "compiled", lambda f, *types, **options: numba.njit(types, _gone=1)(f)
    )
    assert not isinstance(hartigan._stages(points, starts), hartigan_tuned.TunedStages)
    assert hartigan.cluster(points, starts).tolist() == tuned


def test_products_made_ahead_on_two_threads_change_no_decision(monkeypatch):
    points, starts = np.random.default_rng(5).standard_normal((4001, 7)), np.arange(20)
    monkeypatch.setattr(hartigan_tuned, "_MOVES_IN_A_BLOCK", 500)
    found = []
    for shared in (False, True):
        monkeypatch.setattr(hartigan_tuned, "_gains_from_a_thread", lambda shared=shared: shared)
        found.append(hartigan.cluster(points, starts))
    assert np.array_equal(*found)
