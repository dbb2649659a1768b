"""The whole adherence battery, on arrays: every test, by calendar month and by study period."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.adherence.droughts import DRAW, Droughts, drought_tests
from gevazp_compat.analysis.adherence.single_tests import (
    correlation_test,
    deviation_test,
    distribution_test,
    mean_test,
)
from gevazp_compat.analysis.findings import Family, Finding
from gevazp_compat.arrays import Floats, Progress, correlations, no_progress
from gevazp_compat.errors import InputError

PERIODS, PERIOD_PATHS = 60, 200
LAGS = 11
QUANTILES = np.array([0.01, 0.03, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.97, 0.99])
_correlations = partial(correlations, constant=np.nan)
_MOMENT_TESTS: dict[str, Callable[[Floats, Floats], Finding]] = {
    "mean": mean_test,
    "deviation": deviation_test,
    "distribution": distribution_test,
}


@dataclass(frozen=True, eq=False)
class Profile:
    """One series in figures, for charts. NaN marks a correlation that does not exist."""

    mean: Floats
    deviation: Floats
    correlogram: Floats
    """[month, lag - 1]"""
    quantiles: Floats
    """[month, level], at ``QUANTILES``."""


@dataclass(frozen=True, eq=False)
class SeriesAdherence:
    tests: dict[str, Family]
    """By name, such as ``correlogram by month`` or ``run length variance``."""
    history: Profile
    generated: Profile
    droughts: Droughts

    def largest_error(self, moment: str) -> float | None:
        """The largest relative error of a month's generated ``mean`` or ``deviation``.

        A mean smaller than its deviation, as some incrementals have, is measured against that.
        """
        past, new = getattr(self.history, moment), getattr(self.generated, moment)
        scale = np.maximum(np.abs(past), self.history.deviation)
        known = scale > 1e-9
        return float((np.abs(new - past)[known] / scale[known]).max()) if known.any() else None


def _correlogram(paths: Floats, periods: range) -> Floats:
    """Of ``paths[path, month]``: those periods pooled, against each of the eleven months before."""
    columns = np.array(periods)
    rows = np.array([paths[:, columns - lag].ravel() for lag in range(LAGS + 1)])
    return _correlations(rows[:1], rows[1:]).ravel()


def _profile(paths: Floats) -> Profile:
    """The first year serves as the past of the second."""
    by_month = paths.reshape(-1, 12).T
    periods = (range(month + 12, paths.shape[1], 12) for month in range(12))
    return Profile(
        by_month.mean(axis=1),
        by_month.std(axis=1),
        np.array([_correlogram(paths, months) for months in periods]),
        np.quantile(by_month, QUANTILES, axis=1).T,
    )


def _yearly_lag(years: Floats) -> Floats:
    return _correlations(years[:, 1:].reshape(1, -1), years[:, :-1].reshape(1, -1)).ravel()


def _own_tests(
    past: Floats, paths: Floats, periods: range, long: Floats, draw: float
) -> SeriesAdherence:
    """What needs one series alone. ``past`` is [year, month] and ``paths`` is [path, month]."""
    history, generated, few = _profile(past.reshape(1, -1)), _profile(paths), paths[:PERIOD_PATHS]
    years, pairs = paths.reshape(len(paths), -1, 12).mean(axis=2), len(past) - 1
    new_pairs = years[:, 1:].size
    tests = {}
    for name, test in _MOMENT_TESTS.items():
        tests[f"{name} by month"] = Family([test(past[:, m], paths[:, m::12]) for m in range(12)])
        tests[f"{name} by period"] = Family([test(past[:, t % 12], few[:, t]) for t in periods])
    tests["correlogram by month"] = Family(
        [
            correlation_test(history.correlogram[m], pairs, generated.correlogram[m], new_pairs)
            for m in range(12)
        ]
    )
    tests["correlogram by period"] = Family(
        [
            correlation_test(
                history.correlogram[t % 12], pairs, _correlogram(few, range(t, t + 1)), len(few)
            )
            for t in periods
        ]
    )
    yearly = _yearly_lag(past.mean(axis=1)[None])
    tests["yearly autocorrelation"] = Family(
        [correlation_test(yearly, pairs, _yearly_lag(years), new_pairs)]
    )
    tests["yearly autocorrelation by period"] = Family(
        [
            correlation_test(
                yearly, pairs, _yearly_lag(years[:PERIOD_PATHS, y - 1 : y + 1]), len(few)
            )
            for y in range(1, periods.stop // 12)
        ]
    )
    droughts = drought_tests(past, long, draw)
    for name, metric in droughts.metrics.items():
        tests[f"run {name} distribution"] = Family([metric.distribution])
        tests[f"run {name} variance"] = Family([metric.variance])
    return SeriesAdherence(tests, history, generated, droughts)


def _cross(past: Floats, new: Floats) -> list[Finding]:
    """Each series against all the others. Both are [series, observation]."""
    one, other = _correlations(past), _correlations(new)
    return [
        correlation_test(np.delete(one[s], s), past.shape[1], np.delete(other[s], s), new.shape[1])
        for s in range(len(past))
    ]


def _cross_tests(past: Floats, paths: Floats, periods: range) -> dict[str, list[list[Finding]]]:
    """For each test, [month or period][series]."""
    count, few = len(past), paths[:, :PERIOD_PATHS]
    years = np.array([series.reshape(len(series), -1, 12).mean(axis=2) for series in paths])
    return {
        "cross-correlation by month": [
            _cross(past[..., m], paths[..., m::12].reshape(count, -1)) for m in range(12)
        ],
        "cross-correlation by period": [_cross(past[..., t % 12], few[..., t]) for t in periods],
        "yearly cross-correlation": [_cross(past.mean(axis=2), years.reshape(count, -1))],
        "yearly cross-correlation by period": [
            _cross(past.mean(axis=2), years[:, :PERIOD_PATHS, y])
            for y in range(1, periods.stop // 12)
        ],
    }


def adherence(
    history: ArrayLike,
    generated: ArrayLike,
    long_series: ArrayLike | None = None,
    *,
    draw: float = DRAW,
    progress: Progress = no_progress,
) -> list[SeriesAdherence]:
    """Test ``generated[series, path, month]`` against ``history[series, year, month]``.

    Paths are unconditioned, start in January and hold two whole years or more. Tests by period
    take 200 paths over the 60 months after the first year. Droughts are measured on
    ``long_series``, best as long as the history; by default, on ``generated``.
    """
    past, paths = np.asarray(history, float), np.asarray(generated)
    long = paths if long_series is None else np.asarray(long_series)
    if past.ndim != 3 or past.shape[1] < 3 or past.shape[2] != 12:
        raise InputError("the history must be [series, year, month], of three years or more")
    if paths.ndim != 3 or len(paths) != len(past) or paths.shape[2] % 12 or paths.shape[2] < 24:
        raise InputError(
            "the generated flows must be [series, path, month], of two whole years or more"
        )
    periods = range(12, min(12 + PERIODS, paths.shape[2]))
    cross = _cross_tests(past, paths, periods)
    results = []
    for series in range(len(past)):
        own = np.ascontiguousarray(paths[series], float)
        results.append(_own_tests(past[series], own, periods, long[series], draw))
        for name, findings in cross.items():
            results[-1].tests[name] = Family([row[series] for row in findings])
        progress("testing", series + 1, len(past))
    return results
