import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import generated
from tests.official.runs import FIRST_REVISIONS, Run
from tests.stochastic.model.test_improvements import correlation_error, matching_errors


def test_the_annual_term_mends_the_correlograms_of_inflow_energy(official):
    study = gevazp.load_deck(official / "samples/energy", last_year=2018, model="par-a")
    annual, plain = models = gevazp.validate(study, against="par").models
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
    assert (gains > 0).all() and gains[1:].min() > gains[0]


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
