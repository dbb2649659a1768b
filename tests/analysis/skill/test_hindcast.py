import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.analysis.skill.scores import score
from tests.helpers import ok, refused


@given(st.lists(st.floats(-1e4, 1e4), min_size=1, max_size=30), st.floats(-1e4, 1e4))
def test_the_crps_is_its_definition(values, observed):
    draws = np.array(values)
    expected = np.abs(draws - observed).mean() - np.abs(draws[:, None] - draws).mean() / 2
    assert score(draws[None], np.array([observed]))[0, 0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    "flags", [{"log_flows": True}, {"fit_years": 30, "satellite_threshold": 0.9}], ids=str
)
def test_no_forecast_sees_its_own_future(deck, flags):
    study = gevazp.load_deck(deck)

    def forecasts(first_changed, last_changed):
        flows = study.history.reshape(len(study.history), -1).copy()
        flows[:, 12 * (2020 - 1931) + first_changed : 12 * (2020 - 1931) + last_changed] *= 3
        changed = replace(study, history=flows.reshape(study.history.shape))
        return gevazp.hindcast(changed, 2020, 2020, **flags).plants.forecast[:, 0]

    true, from_june = forecasts(0, 0), forecasts(5, 999)
    assert np.array_equal(from_june[:, :6], true[:, :6]) and (from_june[:, 6] != true[:, 6]).all()
    # January of the year before is in December's distant past, and must not be in the fit.
    assert np.array_equal(forecasts(-12, -11)[:, 1:], true[:, 1:])
    assert not np.array_equal(forecasts(-13, -12)[:, 1:], true[:, 1:])


def test_a_model_against_itself_and_a_poor_one(deck):
    same = json.loads(ok("hindcast", deck, "--json").out)
    assert same["crps_change"] == 0 and same["years"] == list(range(2010, 2025))
    assert same["coverage"][1] == pytest.approx(0.8, abs=0.05) and abs(same["bias"][1]) < 0.03
    assert [submarket["name"] for submarket in same["submarkets"]] == ["SE", "S"]
    poor = json.loads(ok("hindcast", deck, "--fit-years", 15, "--json").out)
    assert 0 < poor["interval"][0] < poor["crps_change"] < poor["interval"][1]
    assert poor["crps_change"] == pytest.approx(
        np.mean([p["crps_change"] for p in poor["plants"]]), abs=1e-5
    )


def test_years_outside_the_history_are_refused(deck):
    assert "the years must lie in 1942-2025" in refused("hindcast", deck, "--to", 2026)
    assert "the fit needs 10 years" in refused("hindcast", deck, "--fit-years", 5)


def test_a_few_years_get_no_interval_and_may_lie_past_the_fit(deck, tmp_path):
    flags = "--from", 2022, "--to", 2025, "--fit-years", 15
    result = json.loads(ok("hindcast", deck, *flags, "--json").out)
    assert result["years"] == [2022, 2023, 2024, 2025] and result["interval"] is None
    out = ok("hindcast", deck, *flags, "-o", tmp_path / "a.html", "--lang", "en").out
    assert "chance cannot be judged" in out
    assert "chance does not explain" not in (tmp_path / "a.html").read_text("utf-8").lower()
