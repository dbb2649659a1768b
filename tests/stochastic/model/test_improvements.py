from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import gevazp_compat as gevazp
from gevazp_compat import statistics
from gevazp_compat.arrays import correlations
from gevazp_compat.stochastic.model.compensation import halved
from gevazp_compat.stochastic.model.moments import weighted_moments
from tests.helpers import generated, ok, refused, set_block, set_general, tree_bytes


def correlation_error(study, drought, compensate, series=20_000):
    """RMS gap to the history's correlations, one month after a past at that share of the mean."""
    past = drought * np.roll(study.history.mean(axis=1), -study.start.index, axis=1)
    options = replace(study.options, compensate_correlation=compensate)
    scenarios = gevazp.generate(replace(study, past=past, options=options, openings=(series,)))
    model = scenarios.plan.model
    count = model.series.plant_series
    gap = (
        np.corrcoef(scenarios.paths(series)[:count, :, 0])
        - model.mixer(study.start.index).matrix[:count, :count]
    )
    return np.sqrt(np.mean(gap[np.triu_indices(count, 1)] ** 2))


def matching_errors(scenarios):
    """Relative errors of each series' mean and deviation, and the RMS error of the correlations."""
    block = next(scenarios.blocks())
    mean, deviation = weighted_moments(block.values, block.probabilities)
    noise = block.law.noise(block.values[:, None], 1e-300)[:, 0]
    gap = (
        correlations(noise, weights=block.probabilities)
        - scenarios.plan.model.mixer(block.month.index).matrix
    )
    relative = np.abs([mean / block.law.mean[:, 0] - 1, deviation / block.law.deviation[:, 0] - 1])
    return *relative, np.sqrt(np.mean(gap**2))


@given(st.floats(-0.99, 0.99), st.floats(0.05, 2), st.floats(0.05, 2))
def test_the_correction_inverts_the_weakening(rho, one, other):
    matrix, sigma = np.array([[1, rho], [rho, 1]]), np.array([one, other])
    weakened = statistics.flow_correlation(matrix, sigma)
    assert abs(weakened[0, 1]) <= abs(rho) + 1e-12
    assert np.allclose(statistics.noise_correlation(weakened, sigma), matrix, atol=1e-9)


def test_compensation_helps_in_a_drought(deck):
    study = gevazp.load_deck(deck, series=10)
    assert correlation_error(study, 0.2, True) < 0.6 * correlation_error(study, 0.2, False)


def test_line_27_and_the_flag_are_one_switch(deck):
    plain, flagged = tree_bytes(deck), tree_bytes(deck, "--compensate-correlation")
    set_general(deck, line27=1)
    assert tree_bytes(deck) == flagged != plain
    assert "compensation of cross-correlations is on" in ok("run", deck, "--no-reports").out


def test_matched_leaves_carry_the_models_moments(example):
    deck = example()
    mean, deviation, correlation = matching_errors(generated(deck, sampling="matched"))
    assert max(mean.max(), deviation.max(), correlation) < 1e-8
    assert matching_errors(generated(deck))[1].max() > 0.01
    assert "matched sampling is for trees" in refused(
        "run", example("newave"), "--sampling", "matched"
    )


@pytest.mark.parametrize("leaves", [1, 5])
def test_too_few_leaves_match_what_they_can_and_say_so(deck, leaves):
    set_block(deck, line9=leaves)
    scenarios = generated(deck, sampling="matched")
    assert matching_errors(scenarios)[0].max() < 1e-12
    assert "correlations are matched only in part" in scenarios.notes[-1]


# Monthly autocorrelations, lags 1 to 6, of the Southeast's inflow energy over 78 years, as
# published in the study of order criteria that docs/judging.md cites.
SOUTHEAST = [
    [0.5913, 0.3835, 0.2984, 0.2734, 0.3658, 0.3455],
    [0.5808, 0.2473, 0.2027, 0.0873, 0.0605, 0.2286],
    [0.6383, 0.3808, 0.1078, 0.1387, 0.0642, -0.0603],
    [0.7730, 0.6251, 0.3576, 0.1957, 0.2539, 0.2144],
    [0.7911, 0.6525, 0.6890, 0.4207, 0.2708, 0.2335],
    [0.8132, 0.6413, 0.5314, 0.5613, 0.4480, 0.3242],
    [0.8815, 0.8009, 0.7268, 0.6060, 0.6032, 0.5412],
    [0.8221, 0.7361, 0.7284, 0.6098, 0.5018, 0.4749],
    [0.8125, 0.7106, 0.6643, 0.6084, 0.5158, 0.4157],
    [0.6683, 0.6528, 0.6546, 0.6203, 0.5702, 0.5373],
    [0.7196, 0.4905, 0.4634, 0.5236, 0.5233, 0.4138],
    [0.6957, 0.5382, 0.4730, 0.5008, 0.4770, 0.4733],
]


def test_the_published_orders_under_both_criteria():
    from gevazp_compat.stochastic.model import order, yule_walker

    rho = np.hstack([np.ones((12, 1)), SOUTHEAST, np.zeros((12, 5))])[None]
    partial = yule_walker.solve(rho, None).partial[0]
    assert order.identify(partial, 78, 6, 1).tolist() == [5, 6, 1, 2, 3, 1, 3, 1, 1, 3, 1, 4]
    assert order.identify(partial, 78, 6, 2).tolist() == [1, 1, 1, 2, 1, 1, 3, 1, 1, 3, 1, 1]


def test_criterion_2_is_announced_with_a_comparison(deck):
    out = ok("run", deck, "--no-reports", "--order-criterion", 2).out
    orders = statistics.compare_orders(generated(deck).plan.model.history, 11, annual=True)
    assert "order criterion 2 is on" in out and f"differ in {orders.differing} of 132 months" in out
    assert orders.criterion_2.mean() < orders.criterion_1.mean()


def test_least_squares_beats_halving_and_a_seed_keeps_the_method_that_it_had(deck):
    rng = np.random.default_rng(0)
    matrix = np.corrcoef(
        rng.normal(size=(40, 3)) @ rng.normal(size=(3, 20)) + rng.normal(size=(40, 20))
    )
    sigma = rng.uniform(0.2, 1.5, (40, 1))
    noises = matrix, halved(matrix, sigma), statistics.compensated(matrix, sigma)
    errors = [np.std(statistics.flow_correlation(noise, sigma[:, 0]) - matrix) for noise in noises]
    assert errors[0] > errors[1] > errors[2]
    assert np.linalg.eigvalsh(noises[2]).min() > -1e-9 and np.allclose(np.diag(noises[2]), 1)
    set_block(deck, line9=200)
    for seed, method in (((), "least-squares"), (("--seed", 4), "halving")):
        assert tree_bytes(deck, *seed, "--compensate-correlation") == tree_bytes(
            deck, *seed, "--compensation", method
        )


def test_log_flows_keep_the_means_and_serve_every_command(deck, tmp_path):
    scenarios = generated(deck, log_flows=True, series=2000, years=2, unconditioned=True)
    flows, history = np.array(scenarios.flows()[-12:]), scenarios.study.history
    assert np.allclose(flows.mean(axis=2).T, history.mean(axis=1), rtol=0.04) and flows.min() >= 0
    first = next(generated(deck, log_flows=True, series=20_000).blocks()).values[0]
    assert abs(stats.skew(np.log(first + 0.1 * history[0].mean() + 0.5))) < 0.05 < stats.skew(first)
    logged = tree_bytes(deck, "--log-flows")
    assert logged != tree_bytes(deck, "--order-criterion", 2)
    for words in (
        ("batch", deck, deck / "prevs.rv0", "--out", tmp_path),
        ("validate", deck, "--series", 40, "--years", 2),
        ("run", deck),
    ):
        assert "log flows is on" in ok(*words, "--log-flows").out
    assert (tmp_path / "prevs.rv0/vazoes.rv0").read_bytes() == logged
