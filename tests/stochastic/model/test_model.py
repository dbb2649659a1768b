import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from gevazp_compat.stochastic.model import moments, par, yule_walker
from gevazp_compat.stochastic.model.correlation import Mixer, correlation_matrix
from gevazp_compat.stochastic.model.lognormal import Law, lower_bound
from gevazp_compat.stochastic.model.order import contributions, identify
from gevazp_compat.stochastic.noise.streams import Purpose, Streams

randoms = st.integers(0, 2**32).map(np.random.default_rng)


def autoregressive(rng, shape, phi=0.6):
    noise = rng.standard_normal(shape)
    for step in range(1, shape[-1]):
        noise[..., step] = phi * noise[..., step - 1] + np.sqrt(1 - phi**2) * noise[..., step]
    return noise


@given(randoms, st.integers(1, 11), st.booleans())
def test_the_sweep_solves_the_yule_walker_systems(rng, order, annual):
    flows = autoregressive(rng, (2, 720)).reshape(2, 60, 12)
    z = moments.standardise(flows)[0]
    a = np.pad(moments.standardise(moments.annual_term(flows))[0], ((0, 0), (1, 0), (0, 0)))
    inputs = moments.cross_correlogram(z, z), moments.cross_correlogram(a, z) if annual else None
    matrix, kept = yule_walker.correlation_matrices(*inputs)[1, 4], [*range(1, order + 1), 12]
    expected = np.linalg.solve(matrix[np.ix_(kept, kept)], matrix[kept, 0])
    assert np.allclose(yule_walker.solve(*inputs).coefficients[1, 4, order, kept], expected)


def test_a_known_process_is_recovered():
    fitted = par.fit(
        100 + 10 * autoregressive(np.random.default_rng(0), (1, 36_000)).reshape(1, -1, 12), 1
    )
    assert np.allclose(fitted.phi[..., 0], 0.6, atol=0.04)
    assert np.allclose(fitted.residual_deviation, 0.8, atol=0.03)


@given(randoms, st.integers(10, 40), st.booleans())
def test_no_history_gives_nan_or_a_negative_contribution(rng, years, annual):
    flows = np.rint(np.exp(autoregressive(rng, (6, 12 * years)))).reshape(6, years, 12)
    flows[0], flows[1, :, 3], flows[2] = 7, 0, flows[2] - 2
    flows[3] = np.arange(years)[:, None]
    fitted = par.fit(flows, annual=annual)
    within_order = np.arange(1, 12) <= fitted.order[..., None]
    assert (contributions(fitted.weights)[within_order] >= 0).all()
    for month in range(12):
        values = fitted.law(month, list(flows[:, -1].T[..., None])).flows(
            rng.normal(size=(6, 1, 5))
        )
        assert np.isfinite(values).all() and (values[0] == 7).all()


def test_identification():
    partial = np.array([0.6, 0.3, 0.1, 0.25, 0.0, 1.2, 0.5, 0, 0, 0, 0])
    assert [identify(partial, 100, 11, criterion) for criterion in (1, 2)] == [4, 2]
    assert identify(partial, 100, 3) == 2 and identify(partial / 10, 100, 11) == 1


def test_lower_bounds():
    def bound(values):
        return lower_bound(np.tile(np.array(values, float)[None, :, None], 12))[0, 0]

    assert bound([10, 20, 30, 40, 50]) == 1.5
    assert bound([100, 101, 102]) == pytest.approx(101 - 3 * np.std([100, 101, 102]))
    assert bound([-5, 1, 2, 3, 4]) == pytest.approx(1 - 3 * np.std([-5, 1, 2, 3, 4]))
    skewed = np.array([100.0] * 9 + [400])
    g = stats.skew(skewed) * 100 / 72
    eta = optimize.brentq(lambda x: x**3 + 3 * x - g, 0, 9)
    assert 2 <= g < 4 and bound(skewed) == pytest.approx(0.5 * (130 - 90 / eta))
    assert bound([100] * 29 + [4000]) == pytest.approx(0.6 * 100)


@given(st.floats(-50, 500), st.floats(0, 300), st.floats(-20, 20))
def test_the_law_has_the_asked_moments_and_reflects(mean, deviation, lower):
    law = Law.of(*(np.array([[value]]) for value in (mean, deviation, lower)))
    assert law.mean == pytest.approx(lower + abs(mean - lower), abs=1e-9)
    assert law.deviation == pytest.approx(deviation, abs=1e-6) or abs(mean - lower) < 1e-29


@given(randoms)
def test_the_root_of_a_singular_matrix(rng):
    matrix = correlation_matrix(rng.normal(size=(20, 8)))
    root = Mixer.of(matrix, ()).root
    assert np.allclose(root @ root, matrix) and np.allclose(root, root.T)
    assert np.linalg.matrix_rank(root, 1e-10) == 7


def test_streams_are_normal_and_belong_to_their_station():
    draws = Streams(1, Purpose.PATHS, 0, [6, 7]).normals(100_001)
    assert stats.kstest(draws[0], "norm").pvalue > 0.01
    assert abs(np.corrcoef(draws)[0, 1]) < 0.01
    assert np.array_equal(Streams(1, Purpose.PATHS, 0, [7]).normals(100_001)[0], draws[1])
    grid = Streams(1, Purpose.SAMPLE, 0).grid_normals(100_000, 100) / 100
    assert (grid.mean(), grid.std()) == pytest.approx((0, 1), abs=0.01)
