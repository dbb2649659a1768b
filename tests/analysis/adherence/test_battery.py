"""Known answers, then each test's size and power by seeded simulation."""

import numpy as np
import pytest
from scipy import signal, stats

from gevazp_compat import statistics


def ar1(rng, shape, phi):
    noise = rng.standard_normal((*shape[:-1], shape[-1] + 40))
    return signal.lfilter([np.sqrt(1 - phi**2)], [1, -phi], noise)[..., 40:]


def pair(rng, shape, rho, phi=0.0):
    x, e = ar1(rng, (2, *shape), phi)
    return np.array([x, rho * x + np.sqrt(1 - rho**2) * e])


def test_known_answers():
    result = statistics.variance_ratio_test(124, 13151.6, 11063.2)
    assert (result.statistic, result.p_value) == pytest.approx((87.746, 0.01374), rel=5e-4)
    assert statistics.variance_ratio_test(87, 9718.4, 8908.6).p_value == pytest.approx(
        0.3243, abs=1e-4
    )
    assert [statistics.rejection_limit(n) for n in (1, 12, 60)] == [0, 2, 7]
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=88).round(1), rng.normal(0.3, size=2000).round(1)
    ours, theirs = statistics.distribution_test(a, b), stats.ks_2samp(a, b)
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.p_value == pytest.approx(theirs.pvalue, rel=0.1)
    z = statistics.correlation_test(0.6, 66, 0.8, 38).statistic
    assert z == pytest.approx(0.2 / np.sqrt(0.64 / 64 + 0.36 / 36))


def test_runs_and_the_critical_period_by_hand():
    runs = statistics.negative_runs([[8, 7, 12, 9, 10, 4], [9, 11, 11, 11, 11, 11]], [10] * 12)
    assert (runs.path.tolist(), runs.length.tolist()) == ([0, 0, 0, 1], [2, 1, 1, 1])
    assert (runs.sum.tolist(), runs.intensity.tolist()) == ([5, 1, 6, 1], [2.5, 1, 6, 1])
    worst = statistics.critical_period([9, 20, 6, 12, 3, 30], draw=10)
    assert (worst.deficit[0], worst.length[0], worst.mean_flow[0]) == (9, 3, 7)
    assert statistics.same_direction([[1, 2, 2, 1], [5, 9, 9, 10]]) == (2, 3)


def _moment(test, shift, stretch):
    def trial(rng, fault):
        past = rng.normal(size=90)
        new = (
            past.mean() + fault * shift + past.std() * (1 + fault * stretch) * rng.normal(size=200)
        )
        return test(past, new)

    return trial


def _correlation(rho, count):
    def trial(rng, fault):
        samples = pair(rng, (count, 90), rho), pair(rng, (count, 1000), rho - 0.45 * fault)
        past, new = (
            stats.pearsonr(x.ravel(), y.ravel())[0]
            if count == 1
            else [np.corrcoef(a, b)[0, 1] for a, b in zip(x, y, strict=True)]
            for x, y in samples
        )
        return statistics.correlation_test(past, 90, new, 1000)

    return trial


def _runs(metric, kind, paths=8):
    def trial(rng, fault):
        new = ar1(rng, (paths, 1080), 0.6 - 0.6 * fault) * (
            1 + 0.5 * fault * (metric == "intensity")
        )
        return getattr(statistics.drought_tests(ar1(rng, (1080,), 0.6), new).metrics[metric], kind)

    return trial


def _interval(test, size):
    return lambda rng, fault: test(
        pair(rng, (size,), 0.9), pair(rng, (10 * size,), 0.9 - 0.25 * fault)
    )


def _direction(rng, fault):
    return statistics.direction_interval(
        pair(rng, (20_000,), 0.9), pair(rng, (1000,), 0.9 - 0.25 * fault)
    )


# For each test: a trial, and the range of its size. docs/accuracy.md explains those not near 5%.
TRIALS = {
    "mean": (_moment(statistics.mean_test, 0.3, 0), 0.03, 0.07),
    "deviation": (_moment(statistics.deviation_test, 0, 0.25), 0.03, 0.07),
    "distribution": (
        lambda rng, f: statistics.distribution_test(
            rng.normal(size=90), rng.normal(0.6 * f, size=200)
        ),
        0.025,
        0.07,
    ),
    "weak correlation": (_correlation(0.1, 1), 0.03, 0.07),
    "strong correlation": (_correlation(0.8, 1), 0, 0.02),
    "eleven correlations": (_correlation(0.1, 11), 0.02, 0.08),
    "run length distribution": (_runs("length", "distribution"), 0, 0.02),
    "run sum distribution": (_runs("sum", "distribution"), 0, 0.07),
    "run intensity distribution": (_runs("intensity", "distribution"), 0.01, 0.07),
    "run sum variance": (_runs("sum", "variance", 40), 0.025, 0.07),
    "run sum variance, by chi-square": (_runs("sum", "chi_square"), 0.3, 0.6),
    "bootstrap correlation": (_interval(statistics.correlation_interval, 90), 0.03, 0.1),
    "slope": (_interval(statistics.slope_interval, 90), 0.03, 0.09),
    "same direction": (_direction, 0.03, 0.09),
}


def rates(name):
    rng, trial = np.random.default_rng(1), TRIALS[name][0]
    return [
        np.mean([trial(rng, fault).rejected for _ in range(count)])
        for fault, count in ((0, 600), (1, 60))
    ]


@pytest.mark.parametrize("name", TRIALS)
def test_size_and_power(name):
    size, power = rates(name)
    print(f"{name}: size {size:.3f}, power {power:.2f}")
    assert TRIALS[name][1] <= size <= TRIALS[name][2]
    assert power > 0.85


def test_the_battery_finds_each_planted_fault():
    rng = np.random.default_rng(3)
    history = 100 + 10 * pair(rng, (90 * 12,), 0.7, 0.85).reshape(2, 90, 12)

    def failed(rho, phi, shift=0):
        flows = (
            history.mean(axis=1)[:, None, np.arange(120) % 12]
            + shift
            + 10 * pair(rng, (200, 120), rho, phi)
        )
        return {
            name
            for name, family in statistics.adherence(history, flows)[0].tests.items()
            if family.failed
        }

    assert not {
        name for name in failed(0.7, 0.85) if "correl" in name or name.startswith("distribution")
    }
    assert {
        "cross-correlation by month",
        "cross-correlation by period",
        "yearly cross-correlation",
    } <= failed(0, 0.85)
    assert {"correlogram by month", "correlogram by period", "yearly autocorrelation"} <= failed(
        0.7, -0.3
    )
    assert {"mean by month", "mean by period", "distribution by period"} <= failed(0.7, 0.85, 6)


@pytest.mark.parametrize(
    ("history", "reason"),
    [([5.0] * 36, "constant"), ([1.0, 2], "fewer than"), ([np.nan, 1] * 18, "missing")],
)
def test_unfit_series_get_a_reason_and_no_verdict(history, reason):
    other = np.arange(36.0)
    results = [
        test(history, other)
        for test in (statistics.mean_test, statistics.deviation_test, statistics.distribution_test)
    ]
    results += [
        test([history] * 2, [other] * 2)
        for test in (
            statistics.slope_interval,
            statistics.correlation_interval,
            statistics.direction_interval,
        )
    ]
    assert all(
        r.rejected is None and r.reason.startswith("not applicable") and reason in r.reason
        for r in results
    )
