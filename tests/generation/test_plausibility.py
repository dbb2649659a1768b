"""Long series stay stable, and scenarios that cannot be trusted are warned of."""

import re

import numpy as np
import pytest
from scipy import signal

import gevazp_compat as gevazp
from gevazp_compat.generation import plan
from tests.helpers import generated, history_of, ok, set_block


def _means_at_the_end(deck):
    scenarios = generated(deck, series=200, years=60, unconditioned=True)
    return np.mean(scenarios.flows()[-120:], axis=(0, 2)), scenarios


def test_a_series_that_drifts_away_is_found_kept_stable_and_named(example, monkeypatch):
    """A residue about zero, rarely negative: its bound is 0, so its means are often reflected."""
    path, rng = example("table") / "series.csv", np.random.default_rng(8)
    header, *rows = path.read_text().splitlines()
    swings = signal.lfilter([1], [1, -1.5, 0.6], rng.normal(size=len(rows)))
    swings /= swings.std()
    residue = 50 * (swings - swings.clip(-1.3, 1.3))
    path.write_text("\n".join([f"{header},RESIDUO", *map("{},{:.0f}".format, rows, residue)]))
    means, scenarios = _means_at_the_end(path)
    assert abs(means[3]) < 0.1 * residue.std()
    (note,) = (note for note in scenarios.notes if "diverge" in note)
    assert "RESIDUO" in note
    monkeypatch.setattr(plan, "stabilised", lambda fitted: fitted)
    unguarded = _means_at_the_end(path)[0]
    assert unguarded[3] > 0.5 * residue.std() and np.allclose(unguarded[:3], means[:3])


def test_totals_that_the_history_rules_out_are_named(example):
    """A diversion takes all but a trickle, so the total is a small difference of large flows."""
    deck = example("newave")
    assert "totals" not in ok("run", deck, "--series", 200, "--years", 2, "--no-reports").err
    flows = history_of(deck / "vazoes.dat")
    flows[:, 7] = np.where(flows[:, 6], 10 + flows[:, 0] % 3, 0)
    flows.tofile(deck / "vazoes.dat")
    err = ok("run", deck, "--series", 200, "--years", 2, "--no-reports", "--unconditioned").err
    assert re.search(r"totals go negative, as the history's never do, at PONTE \(\d+% of", err)
    assert re.search(r"far beyond the history's at PONTE \(\d+\.\d times", err)


@pytest.mark.parametrize(
    ("settings", "spread"), [({"line9": 1}, (0, 0)), ({"line9": 200, "line15": 0}, (0.7, 0.9))]
)
def test_openings_that_narrow_the_spread_are_warned_of_with_the_remedy(deck, settings, spread):
    set_block(deck, **settings)
    err = ok("run", deck, "--no-reports").err
    found = re.search(r"mean is ([\d.]+) times the model's, and its deviation ([\d.]+) times", err)
    assert spread[0] <= float(found[2]) <= spread[1] and "--sampling matched would give" in err
    totals, weights = (generated(deck).flows()[0], generated(deck).weights()[0])
    matched = generated(deck, sampling="matched")
    ratios = (totals @ weights) / np.maximum(matched.flows()[0] @ weights, 1e-9)
    assert float(found[1]) == pytest.approx(np.median(ratios[ratios > 0]), abs=0.006)
    assert not any("median plant" in note for note in matched.notes)


def test_the_usual_tree_gets_no_warning(deck):
    set_block(deck, line9=116)
    assert not [n for n in gevazp.generate(gevazp.load_deck(deck)).notes if "warning" in n]
