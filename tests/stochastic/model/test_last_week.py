"""``--last-week``: the forecast's last seven days move next month's mean."""

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.stochastic.model.last_week import informed_mean
from tests.helpers import (
    forecast_of,
    generated,
    ok,
    refused,
    set_block,
    tree_bytes,
    write_forecast,
)


def laws(scenarios):
    return [block.law for block in scenarios.blocks()]


@pytest.mark.parametrize(
    ("month", "week", "mean", "deviation", "new"),
    [
        (113.2667, 127.8571, 190.7183, 97.4256, 181.4670),
        (559.7333, 547.5714, 873.2512, 578.1707, 801.1883),
        (5.1552, 5.2360, 5.5760, 0.2832, 5.5265),
        (100, 1000, 100, 10, 100 + 0.486 * 40),
        (100, 100, 0, 10, 0.211 * 40),
        (100, 300, 50, 0, 50),
    ],
)
def test_the_rule_and_its_limits(month, week, mean, deviation, new):
    assert informed_mean(mean, month, week, deviation) == pytest.approx(new, abs=1e-4)


def test_only_the_first_months_mean_moves_and_by_the_last_seven_days(example):
    deck = example("multimonth")
    plain, informed = generated(deck), generated(deck, last_week=True)
    study, before, after = informed.study, laws(plain)[0], laws(informed)[0]
    late, weeks = study.weeks.extra_days, study.forecast[0]
    week, month = ((7 - late) * weeks[-1] + late * weeks[-2]) / 7, study.trend[0, -1]
    expected = before.mean[0] + 0.486 * (week - month) - 0.211 * (before.mean[0] - month)
    assert late and after.mean[0] == pytest.approx(expected) != before.mean[0]
    assert np.allclose(after.deviation, before.deviation)
    past = [*study.trend[:1, 1:].T, next(informed.blocks()).values[:1]]
    par = informed.plan.model.par.take(np.arange(len(before.mean)) == 0)
    second = par.law((study.start + 1).index, [np.reshape(flows, (1, -1)) for flows in past])
    assert np.allclose(laws(informed)[1].mean[0], second.mean[0])
    for block in ("natural_weeks", "past_months", "probabilities"):
        assert np.array_equal(getattr(plain.tree, block), getattr(informed.tree, block))


@pytest.mark.parametrize("others", [{}, {"log_flows": True, "sampling": "matched"}])
def test_a_month_that_ends_wet_gets_wetter_scenarios(deck, tmp_path, others):
    def mean(tilt, **choices):
        tilts = 1 + tilt * np.array([0, -1, 0, 0, 7 / 4])
        flows = {
            n: tilts * 4 * round(row[0] / 4) for n, row in forecast_of(deck / "prevs.rv0").items()
        }
        path = write_forecast(tmp_path / "a.rv0", {n: 7 * row // 7 for n, row in flows.items()})
        return laws(generated(deck, forecast=path, **others, **choices))[0].mean[0, 0]

    assert mean(0.2) == pytest.approx(mean(-0.2), rel=0.005)
    assert mean(0.2, last_week=True) > 1.2 * mean(-0.2, last_week=True)


def test_every_command_takes_it_and_says_so(example, tmp_path):
    deck, said = example("chain"), "not GEVAZP's scenarios"
    plain, wanted = tree_bytes(deck), tree_bytes(deck, "--last-week")
    assert plain != wanted
    assert said in ok("run", deck, "--last-week", "-o", tmp_path / "run").out
    assert b"ULTIMA SEMANA" in (tmp_path / "run/gevazp.rel").read_bytes()
    forecast = tmp_path / "202603-prevs-A.rv0"
    forecast.write_bytes((deck / "prevs.rv0").read_bytes())
    for command in ("batch", "chain"):
        assert said in ok(command, deck, forecast, "--last-week", "-o", tmp_path / command).out
        assert next((tmp_path / command).rglob("vazoes.rv0")).read_bytes() == wanted
    (deck / "vazoes.rv0").write_bytes(plain)
    assert said in ok("energy", deck, "--last-week").out
    informed = gevazp.energy(deck, last_week=True, cache=True)
    assert informed.equals(gevazp.energy(deck, tree=tmp_path / "run/vazoes.rv0"))
    assert not informed.equals(gevazp.energy(deck))


def test_a_monthly_step_says_that_it_had_no_week(deck, tmp_path):
    flows = forecast_of(deck / "prevs.rv0")
    write_forecast(tmp_path / "rain/202603-prevs-A.rv0", flows)
    write_forecast(tmp_path / "rain/202604-prevs-A.rvF", {n: row[:1] for n, row in flows.items()})
    steps = {}
    for flags in ([], ["--last-week"]):
        out = tmp_path / f"out{len(flags)}"
        result = ok("chain", deck, tmp_path / "rain", "-o", out, *flags)
        assert ("--last-week had none" in result.err) == bool(flags)
        steps[bool(flags)] = [path.read_bytes() for path in sorted(out.rglob("vazoes.rv0"))]
    assert steps[True][0] != steps[False][0] and steps[True][1] == steps[False][1]


def test_a_study_with_no_weeks_refuses_it(example, deck):
    cause = "--last-week needs the weeks"
    for words in (["hindcast", deck], ["validate", deck], ["run", deck, "--series", 10]):
        assert cause in refused(*words, "--last-week")
    for kind in ("newave", "tree", "table"):
        assert cause in refused("run", example(kind), "--last-week")
    for function in (gevazp.hindcast, gevazp.validate):
        with pytest.raises(gevazp.InputError, match=cause):
            function(gevazp.load_deck(deck, last_week=True))
    set_block(deck, line7="0 0", line8=0)
    write_forecast(
        deck / "prevs.rv0", {n: row[:1] for n, row in forecast_of(deck / "prevs.rv0").items()}
    )
    assert cause in refused("run", deck, "--last-week")
