"""``--last-week`` on ONS's real forecasts: the figures of docs/accuracy.md."""

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.river.calendar import Month
from tests.helpers import generated
from tests.official.runs import RUNS, Run

SCORED = [run for run in RUNS if "202501" <= run[:6] <= "202511"]
"""The runs of 2025 whose next month is in the newest history."""


def test_the_known_answers(official):
    deck = official / "pmo/202509-rv0/input"
    plain, logs = (generated(deck, last_week=True, log_flows=on) for on in (False, True))
    furnas, areia = map(plain.plan.model.stations.index, (6, 74))
    law = next(plain.blocks()).law
    assert law.mean[[furnas, areia], 0] == pytest.approx([181.4670, 801.1883], abs=1e-4)
    assert law.deviation[[furnas, areia], 0] == pytest.approx([97.4256, 578.1707], abs=1e-4)
    law = next(logs.blocks()).law
    assert np.log(law.scale[furnas, 0]) == pytest.approx(5.5265, abs=1e-4)
    assert law.sigma[furnas, 0] == pytest.approx(0.2832, abs=1e-4)


def crps(flows, weights, observed):
    """``E|X - y| - E|X - X'| / 2`` at each station, for flows [station, leaf]."""
    order = np.argsort(flows, axis=1)
    flows, weights = np.take_along_axis(flows, order, axis=1), weights[order]
    spread = (weights * flows * (2 * weights.cumsum(axis=1) - weights - 1)).sum(axis=1)
    return (weights * np.abs(flows - observed[:, None])).sum(axis=1) - spread


def test_the_score_is_the_crps():
    flows, weights = np.array([[3.0, 1.0]]), np.array([0.25, 0.75])
    assert crps(flows, weights, np.array([0.0])) == pytest.approx(1.5 - 0.25 * 0.75 * 2)


def scores(official, name, newest, stations):
    """Return [model, station]: GEVAZP's, then the rule without and with logarithms."""
    run = Run(official, name)
    studies = [gevazp.load_deck(run.deck, last_week=True, log_flows=on) for on in (False, True)]
    version = run.ours().plan.version
    trees = [run.ours(), *(gevazp.generate(s, emulate=str(version), cache=True) for s in studies)]
    rows = [run.study.cascade.stations.tolist().index(station) for station in stations]
    observed = newest.record.flows[run.study.start - Month(1931, 1), stations - 1]
    return [crps(tree.flows()[0][rows], tree.weights()[0], observed) for tree in trees]


def change(by_month, counts):
    """The mean over plants of the relative change in CRPS, with months counted so often."""
    own, *others = np.tensordot(counts, by_month, 1).transpose(1, 0, 2)
    return 100 * (np.array(others) / own - 1).mean(axis=-1)


def test_its_skill_on_the_runs_of_2025(official):
    newest = Run(official, "202601-rv0").study
    plants = newest.cascade.stations[: len(newest.cascade.plants)]
    large = plants[newest.history.mean(axis=(1, 2))[: len(plants)] > 20]
    stations = np.intersect1d(large, Run(official, SCORED[0]).study.cascade.stations)
    runs = np.array([scores(official, name, newest, stations) for name in SCORED])
    months = np.array([name[:6] for name in SCORED])
    by_month = np.array([runs[months == month].mean(axis=0) for month in np.unique(months)])
    count = len(by_month)
    # So few months can be resampled in every possible way.
    picks = np.indices([count] * count).reshape(count, -1).T
    resampled = change(by_month, np.eye(count)[picks].sum(axis=1))
    whole, each = change(by_month, np.ones((1, count)))[:, 0], change(by_month, np.eye(count))
    intervals = np.quantile(resampled, [0.025, 0.975], axis=1).T
    assert (len(SCORED), count, len(stations)) == (21, 5, 153)
    assert whole == pytest.approx([-14.3, -13.9], abs=0.06)
    assert intervals == pytest.approx(np.array([[-18.7, -2.7], [-17.7, -5.5]]), abs=0.06)
    months = [[-7.1, -18.5, 3.1, -6.8, -1.9], [-2.7, -11.1, -4.9, -7.2, -2.7]]
    assert each == pytest.approx(np.array(months), abs=0.06)
