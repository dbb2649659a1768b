import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat import statistics
from tests.helpers import generated
from tests.official.runs import FIRST_REVISIONS, Run
from tests.stochastic.model.test_improvements import correlation_error, matching_errors


def test_the_annual_term_mends_the_correlograms_of_inflow_energy(official):
    study = gevazp.load_deck(official / "samples/energy", last_year=2018, model="par-a")
    validation = gevazp.validate(study, against="par")
    annual, plain = models = validation.models
    southeast = validation.ratio_test(0, "correlogram by month")
    print(validation.plants[0].name, "ratio of p-values", southeast.statistic, southeast.p_value)
    assert 30 < southeast.statistic < 42 and 0.015 < southeast.p_value < 0.035
    failures = [model.mean_rejections("correlogram by month") for model in models]
    errors = [
        max(s.largest_error(m) for model in models for s in model.series)
        for m in ("mean", "deviation")
    ]
    print("rejections of 12, PAR(p)-A and PAR(p):", failures, "largest errors:", errors)
    assert failures[0] < 1 and failures[1] > 2.5
    assert errors[0] < 0.025 and errors[1] < 0.05
    assert plain.yearly_autocorrelation.rejected and not annual.yearly_autocorrelation.rejected


@pytest.mark.parametrize("deck", ["samples/energy", "pmo/202509-rv0/input"])
def test_compensation_helps_and_most_in_a_drought(official, deck):
    study = gevazp.load_deck(official / deck, series=10)
    errors = np.array(
        [[correlation_error(study, share, on) for on in (False, True)] for share in (1, 0.5, 0.3)]
    )
    print(
        deck, "past at 100%, 50% and 30% of the mean, without and with:", errors.round(4).tolist()
    )
    gains = errors[:, 0] - errors[:, 1]
    assert (gains > 0).all() and gains[1:].min() > gains[0] and errors[2, 1] < 0.5 * errors[2, 0]


@pytest.mark.parametrize("name", FIRST_REVISIONS)
def test_matched_sampling(official, name):
    run = Run(official, name)
    scenarios = generated(run.deck, sampling="matched")
    mean, deviation, correlation = matching_errors(scenarios)
    assert mean.max() < 1e-6 and correlation < 0.005
    for station in np.array(scenarios.plan.model.stations)[deviation > 0.005]:
        assert f"station {station} is too skewed" in scenarios.notes[-1]
    for block in ("natural_weeks", "coupling_weeks", "past_months"):
        assert np.array_equal(getattr(scenarios.tree, block), getattr(run.tree, block))
    assert scenarios.tree.natural.shape == run.tree.natural.shape


def test_the_tests_of_run_variance_reject_a_true_model_as_often_as_they_should(official):
    """Each of 50 series from the model stands in turn for the history, against 200 others."""
    study = gevazp.load_deck(
        official / "samples/energy", last_year=2018, series=250, years=88, unconditioned=True
    )
    paths = gevazp.generate(study).paths(250).astype(float)
    trials = [
        statistics.drought_tests(past, own[50:]).metrics for own in paths for past in own[:50]
    ]
    for name in ("length", "sum", "intensity"):
        simulated, classical = np.mean(
            [(t[name].variance.rejected, t[name].chi_square.rejected) for t in trials], axis=0
        )
        print(f"variance of run {name}: simulated {simulated:.3f}, chi-square {classical:.3f}")
        assert 0.03 <= simulated <= 0.08


@pytest.mark.parametrize(
    ("flags", "low", "high"),
    [
        ({"model": "par"}, 0.009, 0.024),
        ({"order_criterion": 2}, -0.013, -0.006),
        ({"fit_years": 30}, 0.035, 0.076),
        ({"log_flows": True}, -0.047, -0.032),
    ],
    ids=str,
)
def test_the_skill_of_other_models(official, flags, low, high):
    """The bounds are the intervals of an independent computation of the same hindcasts."""
    result = gevazp.hindcast(official / "pmo/202601-rv0/input", 2010, 2024, **flags)
    print(flags, result.crps_change, result.plants.interval)
    assert low <= result.crps_change <= high
