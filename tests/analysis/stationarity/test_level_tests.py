import json

import numpy as np
import pytest
from scipy import stats

from gevazp_compat import statistics
from tests.analysis.adherence.test_battery import ar1
from tests.helpers import history_of, ok, refused


def test_the_published_step_fit_and_scipy():
    rng = np.random.default_rng(0)
    before, after = (1700 * (x - x.mean()) for x in (rng.normal(size=42), rng.normal(size=33)))
    before, after = before + 12278.6, after + 11256.3
    result = statistics.stationarity(np.r_[before, after], 1931, split=1973, simulations=99)
    change = result.step.change
    assert (change.level, change.alpha, change.centre) == pytest.approx(
        (11767.5, -511.2, 1972.5), abs=0.06
    )
    for test, equal in ((result.welch, False), (result.step, True)):
        assert (test.t, test.classical_p) == pytest.approx(
            tuple(stats.ttest_ind(after, before, equal_var=equal))
        )


def test_a_smooth_change_is_recovered():
    years = np.arange(1931, 2021)
    curve = 1000 - 200 * (2 * stats.beta(2, 2).cdf((years - 1980) / 40 + 0.5) - 1)
    assert np.allclose(statistics.Change(1000, -200, 1980, 40, 2).at(years), curve)
    noisy = curve + np.random.default_rng(1).normal(0, 30, 90)
    smooth = statistics.stationarity(noisy, 1931, simulations=99).smooth
    assert np.abs(smooth.change.at(years) - curve).max() < 30
    line = stats.linregress(smooth.change.at(years), noisy)
    assert smooth.t == pytest.approx(-line.slope / line.stderr)


def rejection_rates(series, split=None):
    """Of Welch, step and smooth: simulated, then classical."""
    results = [
        statistics.stationarity(s, split=split, simulations=200, seed=n)
        for n, s in enumerate(series)
    ]
    tests = [(r.welch, r.step, r.smooth) for r in results]
    return (
        np.mean([[getattr(t, p) < 0.05 for t in row] for row in tests], axis=0)
        for p in ("simulated_p", "classical_p")
    )


@pytest.mark.parametrize(("years", "split"), [(90, None), (75, 43)])
def test_size_on_stationary_ar1_series(years, split):
    simulated, classical = rejection_rates(ar1(np.random.default_rng(5), (1500, years), 0.5), split)
    print("Welch, step, smooth: simulated", simulated, "classical", classical)
    assert ((simulated >= 0.03) & (simulated <= 0.07)).all(), simulated
    assert (classical > 0.15).all()


def test_power_against_a_step_of_two_deviations():
    series = ar1(np.random.default_rng(6), (150, 90), 0.5) + 2 * (np.arange(90) >= 50)
    power = next(rejection_rates(series))
    print("Welch, step, smooth:", power)
    assert (power > 0.7).all()


def test_the_split_of_variance():
    months, rng = np.arange(1200), np.random.default_rng(2)
    season, trend = 2 * np.sin(np.pi * months / 6), np.linspace(-1, 1, 1200) * 3**0.5
    split = statistics.variance_split(season + trend + rng.normal(size=1200))
    assert (split.trend, split.season, split.remainder) == pytest.approx(
        (0.27, 0.5, 0.22), abs=0.03
    )
    assert "constant" in statistics.variance_split([3] * 60).reason


def test_the_command_ranks_stations_and_reads_tables(deck):
    flows = history_of(deck / "vazoes.dat")
    flows[600:, 6] //= 2
    flows[:-10, 30], flows[-130:-10, 31] = 9, np.arange(120)
    flows.tofile(deck / "vazoes.dat")
    stations = json.loads(
        ok("stationarity", deck / "vazoes.dat", "--simulations", 200, "--json").out
    )["stations"]
    assert (stations[0]["name"], stations[0]["tests"]["step"]["change"]["centre"]) == (
        "SERRA",
        pytest.approx(1980.5, abs=2),
    )
    assert [s["tests"]["step"]["reason"].split(": ")[1][:12] for s in stations[-2:]] == [
        "the series i",
        "10 years, wh",
    ]
    assert "not applicable" in ok("stationarity", deck / "vazoes.dat", "--simulations", 200).out
    rows = (
        f"{1931 + n};{value:.2f}".replace(".", ",")
        for n, value in enumerate(stations[0]["yearly_means"])
    )
    (deck / "yearly.csv").write_text("ano;Serra\n" + "\n".join(rows))
    assert (
        "from 1980: a change" in ok("stationarity", deck / "yearly.csv", "--station", "serra").out
    )
    assert "no station or column '999'" in refused(
        "stationarity", deck / "vazoes.dat", "--station", 999
    )
