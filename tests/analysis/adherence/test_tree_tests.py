from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import gevazp_compat as gevazp
from gevazp_compat import statistics
from gevazp_compat.analysis.adherence.tree_tests import regression
from gevazp_compat.generation.scenarios import scenarios_of
from tests.helpers import set_block

LAW = stats.lognorm(0.4, loc=10, scale=50)


def run_tests(values, weights, leaves=None):
    moments = (np.full(len(values), x) for x in (LAW.mean(), LAW.std(), 10))
    return statistics.leaf_tests(values, weights, LAW.cdf(values), *moments, leaves)


def test_each_statistic_agrees_with_scipy():
    sample = LAW.rvs(80, random_state=1)
    result = run_tests(sample[None], np.full(80, 1 / 80))
    assert result.kolmogorov == pytest.approx(stats.kstest(sample, LAW.cdf).statistic)
    w2 = stats.cramervonmises(sample, LAW.cdf).statistic
    assert result.cramer == pytest.approx((w2 - 0.4 / 80 + 0.6 / 6400) * (1 + 1 / 80))
    assert result.mean_t == pytest.approx(abs(sample.mean() - LAW.mean()) / LAW.std() * 80**0.5)
    error = LAW.std() * np.sqrt((LAW.stats("k") + 2) / (4 * 80))
    assert result.deviation_t == pytest.approx(abs(sample.std() - LAW.std()) / error)


def test_a_weight_counts_as_a_repeat():
    weighted = run_tests(np.array([[40.0, 70, 55]]), np.array([0.5, 0.25, 0.25]), 4)
    repeated = run_tests(np.array([[40.0, 70, 40, 55]]), np.full(4, 0.25))
    for name in ("mean_t", "deviation_t", "kolmogorov", "cramer"):
        assert getattr(weighted, name) == pytest.approx(getattr(repeated, name))


def test_size_on_plain_draws():
    result = run_tests(LAW.rvs((2000, 200), random_state=2), np.full(200, 1 / 200))
    assert all(0.03 < rejected.mean() < 0.07 for rejected in result.rejected.values())


def test_quartiles_and_regression_by_hand():
    values, weights = np.array([[30.0, 10, 40, 20]]), np.array([0.4, 0.1, 0.3, 0.2])
    assert statistics.quantiles(values, weights).tolist() == [[10, 20, 30]]
    fit = regression(np.array([1.0, 2]), np.array([1.0, 3]))
    assert (fit.slope, fit.r_squared) == pytest.approx((7 / 5, 49 / 50))


def test_a_true_tree_passes_and_a_distorted_one_fails(deck):
    set_block(deck, line9=150)
    scenarios = gevazp.generate(gevazp.load_deck(deck), emulate="10", cache=True)
    (stage,) = statistics.tree_tests(scenarios)
    assert not any(rejected[:10].any() for rejected in stage.tests.rejected.values())
    assert stage.regressions["deviation"].slope == pytest.approx(1, abs=0.03)
    par, law = scenarios.plan.model.par, next(scenarios.blocks()).law
    assert np.allclose(
        stage.tests.theoretical_mean, law.mean[:, 0] - (par.deviation * par.residual_mean)[:, 3]
    )
    leaves = scenarios.plan.leaves[0]
    distorted = replace(scenarios.plan, leaves={0: replace(leaves, noise=1.5 * leaves.noise + 0.3)})
    (stage,) = statistics.tree_tests(scenarios_of(scenarios.study, distorted))
    assert all(rejected[:10].all() for rejected in stage.tests.rejected.values())
    assert stage.regressions["deviation"].slope > 1.4
