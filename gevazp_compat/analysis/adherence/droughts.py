"""Droughts: runs of months below the mean, and the storage that a constant draw would need."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.adherence.single_tests import (
    distribution_test,
    variance_ratio_test,
)
from gevazp_compat.analysis.findings import Finding, not_applicable, unfit
from gevazp_compat.arrays import Floats, Ints, divide
from gevazp_compat.messages import msg

METRICS = ("length", "sum", "intensity")
DRAW = 0.8
FEWEST_PATHS = 40
"""With fewer, no simulated p-value could be under 5%."""
CURVE_LEVELS = np.array([0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99])


@dataclass(frozen=True, eq=False)
class Runs:
    """The spells in which the flow stays under its month's mean.

    Attributes
    ----------
    path : ndarray
        The path that each run lies in.
    length : ndarray
        Its months.
    sum : ndarray
        Its shortfalls from each month's mean, added up.
    """

    path: Ints
    length: Floats
    sum: Floats

    @property
    def intensity(self) -> Floats:
        """Each run's mean shortfall."""
        return self.sum / self.length


def negative_runs(flows: ArrayLike, monthly_mean: ArrayLike) -> Runs:
    """Find the runs of months below their mean. A run that an end cuts short counts.

    Parameters
    ----------
    flows : array_like of shape (path, month)
        Paths that start in January.
    monthly_mean : array_like of shape (12,)
        The mean of each calendar month.

    Returns
    -------
    Runs
        An item for each run.
    """
    paths = np.atleast_2d(np.asarray(flows, float))
    shortfall = np.zeros((len(paths), paths.shape[1] + 1))
    shortfall[:, 1:] = np.maximum(
        np.resize(np.asarray(monthly_mean, float), paths.shape[1]) - paths, 0
    )
    flat = np.append(shortfall.ravel(), 0)
    edges = np.flatnonzero(np.diff(flat > 0)) + 1
    starts, ends = edges[::2], edges[1::2]
    sums = np.add.reduceat(flat, starts) if len(starts) else np.zeros(0)
    return Runs(starts // shortfall.shape[1], (ends - starts).astype(float), sums)


@dataclass(frozen=True, eq=False)
class CriticalPeriod:
    """For each path, the worst spell for a reservoir that starts full.

    Attributes
    ----------
    deficit : ndarray
        The largest deficit, in flow times months.
    length : ndarray
        The months that led to it.
    mean_flow : ndarray
        The flow during those; the draw itself where the flow never falls short of it.
    """

    deficit: Floats
    length: Floats
    mean_flow: Floats


def critical_period(flows: ArrayLike, draw: float) -> CriticalPeriod:
    """Find the largest storage that a constant draw would need.

    The deficit follows ``D(t) = max(0, D(t - 1) + draw - flow(t))``.

    Parameters
    ----------
    flows : array_like of shape (path, month)
        Monthly flows.
    draw : float
        What is drawn each month, in the flows' unit.

    Returns
    -------
    CriticalPeriod
        The worst spell of each path.
    """
    paths = np.atleast_2d(np.asarray(flows, float))
    owed = np.pad(np.cumsum(draw - paths, axis=1), ((0, 0), (1, 0)))
    deficits = owed - np.minimum.accumulate(owed, axis=1)
    end, months = deficits.argmax(axis=1), np.arange(owed.shape[1])
    length = end - (months * ((deficits == 0) & (months <= end[:, None]))).max(axis=1)
    deficit = deficits.max(axis=1)
    return CriticalPeriod(deficit, length.astype(float), draw - deficit / np.maximum(length, 1))


@dataclass(frozen=True)
class Extreme:
    """A record of the history, among those of generated series."""

    history: float
    generated_mean: float
    share_below: float
    """Of the generated series, those whose record is smaller than the history's."""


@dataclass(frozen=True)
class RunMetric:
    """The length, the sum or the intensity of the runs, in the history and as generated."""

    history: tuple[float, float]
    """Mean and deviation."""
    generated: tuple[float, float]
    distribution: Finding
    variance: Finding
    """Simulated, given 40 or more paths as long as the history; otherwise ``chi_square``."""
    curves: tuple[list[float], list[float]]
    """The quantiles at ``CURVE_LEVELS``, of the history and of the generated series."""
    chi_square: Finding
    """The report's test of the variance. It assumes normal values, which runs are far from."""


@dataclass(frozen=True)
class Droughts:
    """The droughts of generated series beside those of the history.

    Attributes
    ----------
    runs : tuple of int
        How many negative runs the history has, and the generated series.
    metrics : dict of str to RunMetric
        The tests of their ``length``, ``sum`` and ``intensity``.
    extremes : dict of str to Extreme
        The maxima of those three, then ``deficit``, ``critical length`` and ``critical flow``.
    """

    runs: tuple[int, int]
    metrics: dict[str, RunMetric]
    extremes: dict[str, Extreme]


def _extreme(history: Floats, generated: Floats) -> Extreme:
    return Extreme(
        float(history[0]), float(generated.mean()), float(np.mean(generated < history[0]))
    )


def _spreads(paths: Floats) -> dict[str, Floats]:
    """Each path's variance of each metric. Like the history, it has its own means."""
    years = paths.reshape(len(paths), -1, 12)
    runs = negative_runs(
        (years - years.mean(axis=1, keepdims=True)).reshape(paths.shape), np.zeros(12)
    )

    def mean(values: Floats) -> Floats:
        return divide(
            *(np.bincount(runs.path, v, len(paths)).astype(float) for v in (values, None))
        )

    return {
        name: mean(getattr(runs, name) ** 2) - mean(getattr(runs, name)) ** 2 for name in METRICS
    }


def _rank_test(spreads: Floats) -> Finding:
    """The history's spread, which comes first, among those of the generated paths."""
    tail = min(np.sum(spreads <= spreads[0]), np.sum(spreads >= spreads[0])) / len(spreads)
    return Finding(
        float(spreads[0] / max(np.median(spreads[1:]), 1e-300)), min(1.0, 2 * float(tail))
    )


def _metric(past: Floats, new: Floats, spreads: Floats | None, fault: Finding | None) -> RunMetric:
    filled = [values if len(values) else np.zeros(1) for values in (past, new)]
    one, other = ((float(v.mean()), float(v.std(ddof=len(v) > 1))) for v in filled)
    curves = [np.quantile(values, CURVE_LEVELS).tolist() for values in filled]
    fault = fault or (
        None if len(past) and len(new) else not_applicable(msg("no month is below its mean"))
    )
    distribution = fault or distribution_test(past, new)
    variance = fault or variance_ratio_test(len(past), one[1], other[1])
    simulated = _rank_test(spreads) if spreads is not None and variance.applicable else variance
    return RunMetric(one, other, distribution, simulated, (curves[0], curves[1]), variance)


def drought_tests(history: ArrayLike, generated: ArrayLike, draw: float = DRAW) -> Droughts:
    """Compare the droughts of generated series with the history's.

    Parameters
    ----------
    history : array_like of shape (year, month)
        One series, from a January.
    generated : array_like of shape (path, month)
        Its paths, from a January. Records are comparable when they are as long as the history.
    draw : float, default 0.8
        The share of the history's mean flow that is drawn in the critical period.

    Returns
    -------
    Droughts
        The tests of the runs, and the records.
    """
    past = np.asarray(history, float).reshape(-1, 12)
    new = np.atleast_2d(np.asarray(generated, float))
    fault = unfit(past, new)
    past, new = np.nan_to_num(past), np.nan_to_num(new)
    samples = past.reshape(1, -1), new
    runs = [negative_runs(sample, past.mean(axis=0)) for sample in samples]
    metrics, extremes = {}, {}
    comparable = len(new) >= FEWEST_PATHS and new.shape[1] == past.size
    spreads = _spreads(np.vstack(samples)) if comparable else {}
    for name in METRICS:
        metrics[name] = _metric(
            getattr(runs[0], name), getattr(runs[1], name), spreads.get(name), fault
        )
        maxima = [np.zeros(len(sample)) for sample in samples]
        for largest, found in zip(maxima, runs, strict=True):
            np.maximum.at(largest, found.path, getattr(found, name))
        extremes[name] = _extreme(maxima[0], maxima[1])
    one, other = (critical_period(sample, draw * float(past.mean())) for sample in samples)
    extremes["deficit"] = _extreme(one.deficit, other.deficit)
    extremes["critical length"] = _extreme(one.length, other.length)
    extremes["critical flow"] = _extreme(one.mean_flow, other.mean_flow)
    return Droughts((len(runs[0].path), len(runs[1].path)), metrics, extremes)
