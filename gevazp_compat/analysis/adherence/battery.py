"""The whole adherence battery, on arrays: every test, by calendar month and by study period."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.adherence.droughts import DRAW, Droughts, drought_tests
from gevazp_compat.analysis.adherence.single_tests import (
    correlation_band,
    correlation_test,
    deviation_test,
    distribution_test,
    mean_test,
)
from gevazp_compat.analysis.findings import CorrelationFinding, Family, Finding, not_applicable
from gevazp_compat.arrays import Floats, Progress, correlations, no_progress
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg

PERIODS, PERIOD_PATHS = 60, 200
LAGS = 11
_OTHERS_SHOWN = 11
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


def relative_errors(history: Profile, generated: Profile, moment: str) -> Floats:
    """Return the error of each month's ``mean`` or ``deviation``, the constant months aside.

    A mean smaller than its deviation, as some incrementals have, is measured against that.
    """
    past, new = getattr(history, moment), getattr(generated, moment)
    scale = np.maximum(np.abs(past), history.deviation)
    errors: Floats = np.abs(new - past)[scale > 1e-9] / scale[scale > 1e-9]
    return errors


def largest_error(history: Profile, generated: Profile, moment: str) -> float | None:
    """Return the worst of ``relative_errors``; None if every month is constant."""
    return max(relative_errors(history, generated, moment).tolist(), default=None)


@dataclass(frozen=True, eq=False)
class Correlations:
    """Some correlations of one series, and how far apart its test accepts them."""

    others: list[int]
    """The series that they are with: those most correlated with it, and the worst reproduced."""
    history: Floats
    generated: Floats
    band: Floats
    gap: float
    """The mean absolute difference, over all the other series."""


@dataclass(frozen=True, eq=False)
class SeriesAdherence:
    """One series' generated flows against its history.

    Attributes
    ----------
    tests : dict of str to Family
        By name, such as ``correlogram by month`` or ``run length variance``.
    history, generated : Profile
        The monthly moments, correlogram and quantiles of each.
    droughts : Droughts
        The negative runs and the critical period.
    correlogram_band : ndarray of shape (month, lag)
        How far from each historical correlation a generated one is accepted.
    correlations : dict of str to Correlations
        The ``yearly autocorrelation``, the ``yearly cross-correlation``, and the ``cross-
        correlation by month`` in the month that ``worst_pair`` names.
    """

    tests: dict[str, Family]
    history: Profile
    generated: Profile
    droughts: Droughts
    correlogram_band: Floats
    correlations: dict[str, Correlations]

    def worst_pair(self, test: str) -> tuple[int, CorrelationFinding] | None:
        """Return a test's worst month or period, from 0, and that finding.

        Parameters
        ----------
        test : str
            The name of a test of cross-correlations.
        """
        found = [
            (n, f)
            for n, f in enumerate(self.tests[test].findings)
            if isinstance(f, CorrelationFinding)
        ]
        return max(found, key=lambda pair: abs(pair[1].statistic or 0), default=None)

    def largest_error(self, moment: str) -> float | None:
        """Return the largest relative error of any month; None for a constant series.

        Parameters
        ----------
        moment : {"mean", "deviation"}
            Which moment.
        """
        return largest_error(self.history, self.generated, moment)


def _correlograms(months: Floats) -> Floats:
    """Correlate each of ``months[month, observation]`` past the twelfth with the 11 before."""
    later = np.arange(12, len(months))[:, None]
    lagged: Floats = _correlations(months)[later, later - np.arange(1, LAGS + 1)]
    return lagged


def profile(paths: Floats) -> Profile:
    """The first year serves as the past of the second."""
    years = np.ascontiguousarray(paths.reshape(len(paths), -1, 12).transpose(2, 1, 0))
    by_month = np.sort(years.reshape(12, -1))
    places = np.arange(by_month.shape[1])
    return Profile(
        by_month.mean(axis=1),
        by_month.std(axis=1),
        _correlograms(np.vstack([years[:, :-1], years[:, 1:]]).reshape(24, -1)),
        np.array([np.interp(QUANTILES * places[-1], places, month) for month in by_month]),
    )


def correlogram_tests(history: Profile, pairs: int, generated: Profile, new_pairs: int) -> Family:
    """A test for each calendar month."""
    months = zip(history.correlogram, generated.correlogram, strict=True)
    return Family([correlation_test(past, pairs, new, new_pairs) for past, new in months])


def _yearly_lag(years: Floats) -> Floats:
    return _correlations(years[:, 1:].reshape(1, -1), years[:, :-1].reshape(1, -1)).ravel()


def _own_tests(
    past: Floats, paths: Floats, periods: range, long: Floats, draw: float
) -> SeriesAdherence:
    """What needs one series alone. ``past`` is [year, month] and ``paths`` is [path, month]."""
    history, generated, few = profile(past.reshape(1, -1)), profile(paths), paths[:PERIOD_PATHS]
    years, pairs = paths.reshape(len(paths), -1, 12).mean(axis=2), len(past) - 1
    new_pairs = years[:, 1:].size
    tests, by_month = {}, np.ascontiguousarray(paths.reshape(-1, 12).T)
    for name, test in _MOMENT_TESTS.items():
        tests[f"{name} by month"] = Family([test(past[:, m], by_month[m]) for m in range(12)])
        tests[f"{name} by period"] = Family([test(past[:, t % 12], few[:, t]) for t in periods])
    tests["correlogram by month"] = correlogram_tests(history, pairs, generated, new_pairs)
    by_period = _correlograms(few[:, : periods.stop].T)
    tests["correlogram by period"] = Family(
        [
            correlation_test(history.correlogram[t % 12], pairs, by_period[t - 12], len(few))
            for t in periods
        ]
    )
    yearly, new_yearly = _yearly_lag(past.mean(axis=1)[None]), _yearly_lag(years)
    tests["yearly autocorrelation"] = Family(
        [correlation_test(yearly, pairs, new_yearly, new_pairs)]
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
    own = Correlations(
        [],
        yearly,
        new_yearly,
        correlation_band(yearly, pairs, new_pairs, 1),
        float(abs(new_yearly - yearly)[0]),
    )
    band = correlation_band(history.correlogram, pairs, new_pairs, LAGS)
    return SeriesAdherence(
        tests, history, generated, droughts, band, {"yearly autocorrelation": own}
    )


@dataclass(frozen=True, eq=False)
class Cross:
    """The correlations between all series, in the history and in so many generated values."""

    history: Floats
    history_pairs: int
    generated: Floats
    generated_pairs: int

    @classmethod
    def of(cls, past: Floats, new: Floats) -> "Cross":
        """Correlate the history and the generated values, both [series, observation]."""
        return cls(_correlations(past), past.shape[1], _correlations(new), new.shape[1])

    def _row(self, series: int) -> Floats:
        return np.where(np.arange(len(self.history)) == series, np.nan, self.history[series])

    def test(self, series: int) -> Finding:
        """Test one series against all the others."""
        if len(self.history) == 1:
            return not_applicable(msg("there is no other series"))
        return correlation_test(
            self._row(series), self.history_pairs, self.generated[series], self.generated_pairs
        )

    def detail(self, series: int, worst: int) -> Correlations:
        """Keep a series' strongest correlations, and its worst, for a chart."""
        past, new = self._row(series), self.generated[series]
        known = np.flatnonzero(np.isfinite(past - new))
        strongest = known[np.argsort(-np.abs(past[known]))[:_OTHERS_SHOWN]].tolist()
        others = sorted({*strongest, worst}, key=lambda other: -past[other])
        band = correlation_band(past[others], self.history_pairs, self.generated_pairs, len(known))
        return Correlations(
            others, past[others], new[others], band, float(np.abs(new - past)[known].mean())
        )


def _cross_tests(past: Floats, paths: Floats, periods: range) -> dict[str, list[Cross]]:
    """Return, for each test, the correlations of its months or periods."""
    count, few = len(past), paths[:, :PERIOD_PATHS]
    years = np.array([series.reshape(len(series), -1, 12).mean(axis=2) for series in paths])
    return {
        "cross-correlation by month": [
            Cross.of(past[..., m], paths[..., m::12].reshape(count, -1)) for m in range(12)
        ],
        "cross-correlation by period": [Cross.of(past[..., t % 12], few[..., t]) for t in periods],
        "yearly cross-correlation": [Cross.of(past.mean(axis=2), years.reshape(count, -1))],
        "yearly cross-correlation by period": [
            Cross.of(past.mean(axis=2), years[:, :PERIOD_PATHS, y])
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
    """Apply the whole battery of tests to generated series.

    The tests are those of section 2 of CEPEL's 2021 report on the adherence of PAR(p)-A. Those by
    period take 200 paths over the 60 months after the first year.

    Parameters
    ----------
    history : array_like of shape (series, year, month)
        Three years or more.
    generated : array_like of shape (series, path, month)
        Unconditioned paths that start in January, and hold two whole years or more.
    long_series : array_like of shape (series, path, month), optional
        The paths on which droughts are measured, best as long as the history. The default is
        ``generated``.
    draw : float, default 0.8
        The share of the mean flow that is drawn in the critical period.
    progress : callable, optional
        Called with the name of a task, the steps done and the steps in all.

    Returns
    -------
    list of SeriesAdherence
        One for each series.
    """
    past, paths = np.asarray(history, float), np.asarray(generated)
    long = paths if long_series is None else np.asarray(long_series)
    if past.ndim != 3 or past.shape[1] < 3 or past.shape[2] != 12:
        raise InputError(msg("the history must be [series, year, month], of three years or more"))
    if paths.ndim != 3 or len(paths) != len(past) or paths.shape[2] % 12 or paths.shape[2] < 24:
        raise InputError(
            msg("the generated flows must be [series, path, month], of two whole years or more")
        )
    periods = range(12, min(12 + PERIODS, paths.shape[2]))
    cross = _cross_tests(past, paths, periods)
    results = []
    for series in range(len(past)):
        own = np.ascontiguousarray(paths[series], float)
        results.append(_own_tests(past[series], own, periods, long[series], draw))
        for name, parts in cross.items():
            results[-1].tests[name] = Family([part.test(series) for part in parts])
            if "period" not in name and (worst := results[-1].worst_pair(name)):
                results[-1].correlations[name] = parts[worst[0]].detail(series, worst[1].worst)
        progress(msg("testing"), series + 1, len(past))
    return results
