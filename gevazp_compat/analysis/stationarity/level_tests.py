"""Whether the level of a series of yearly means has changed.

Wet and dry years come in spells, which classical tests mistake for change. So each |t| is also
set among those of stationary series simulated from a fitted autoregression, with the whole fit
repeated on each.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import LEVEL, varies
from gevazp_compat.arrays import Floats, Ints, standard_rows
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg, plural
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED, Purpose, Streams

SIMULATIONS = 7000
FEWEST_YEARS, MOST_YEARS = 20, 1000
TESTS = ("welch", "step", "smooth")
_HIGHEST_ORDER = 3
_WARM_UP = 60
_CHUNK = 1000
_SPAN = 0.3
_LAGS_SHOWN = 15
NULL_LEVELS = np.array([0, *np.arange(5, 96, 5) / 100, 0.975, 0.99])


@dataclass(frozen=True)
class Change:
    """A change in the level of a series.

    With F the distribution function of Beta(shape, shape)::

        mean(t) = level + alpha * (2 F((t - centre) / length + 0.5) - 1)

    Attributes
    ----------
    level : float
        The mean midway through the change.
    alpha : float
        Half the change.
    centre, length : float
        Its middle, and how long it takes, in years.
    shape : float
        1 for a ramp, and more for an S.
    """

    level: float
    alpha: float
    centre: float
    length: float = 1.0
    shape: float = 1.0

    def at(self, years: ArrayLike) -> Floats:
        """Return the fitted mean.

        Parameters
        ----------
        years : array_like
            The years at which to take it.
        """
        curve = transition(np.asarray(years, float), self.centre, self.length, self.shape)
        return self.level + self.alpha * curve


@dataclass(frozen=True)
class LevelTest:
    """One test of a change of level. Its figures are None when it does not apply.

    Attributes
    ----------
    t : float or None
        Student's statistic, negative for a fall.
    classical_p : float or None
        Its p-value if the years were independent, and the change's date and shape known
        beforehand.
    simulated_p : float or None
        Its p-value among simulated stationary series.
    change : Change or None
        The change that was fitted.
    reason : str
        Why the test does not apply, if it does not.
    """

    t: float | None = None
    classical_p: float | None = None
    simulated_p: float | None = None
    change: Change | None = None
    reason: str = ""

    @property
    def rejected(self) -> bool | None:
        """Whether the simulated p-value is under 5%; None when the test does not apply."""
        return None if self.simulated_p is None else self.simulated_p < LEVEL


@dataclass(frozen=True, eq=False)
class Stationarity:
    """The tests of one series of yearly means.

    Attributes
    ----------
    first_year : int
        The year of the first value.
    values : ndarray
        The yearly means.
    autoregression : tuple of float
        The coefficients from which stationary series were simulated.
    welch, step, smooth : LevelTest
        Welch's test, the step test, and the test of a smooth change.
    diagnostics : Diagnostics or None
        What the simulation rests on.
    """

    first_year: int
    values: Floats
    autoregression: tuple[float, ...]
    welch: LevelTest
    step: LevelTest
    smooth: LevelTest
    diagnostics: "Diagnostics | None" = None


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """What the simulation rests on, as the paper draws it."""

    correlogram: Floats
    """From lag 1."""
    partial: Floats
    limit: float
    """Beyond it, either is significant at 5%."""
    frequencies: Floats
    """In cycles a year."""
    periodogram: Floats
    spectrum: Floats
    """Of the fitted autoregression. Both are in units of the series' variance."""
    null: Floats
    """[test, level]: the quantiles of |t| at ``NULL_LEVELS``, under that autoregression."""
    independent_null: Floats
    """The same if the years were independent."""


def transition(
    years: Floats, centre: Floats | float, length: Floats | float, shape: Floats | float
) -> Floats:
    """Return the curve of a change, from -1 before it to 1 after it."""
    from scipy.special import betainc

    curve: Floats = 2 * betainc(shape, shape, np.clip((years - centre) / length + 0.5, 0, 1)) - 1
    return curve


def _unit_rows(rows: Floats) -> Floats:
    return standard_rows(rows) / math.sqrt(rows.shape[1])


def _smoother(size: int) -> Floats:
    """Local linear regression with tricube weights, as a matrix."""
    offset = np.arange(size)[None] - np.arange(size)[:, None]
    reach = np.sort(np.abs(offset), axis=1)[:, int(_SPAN * size), None]
    weights = np.clip(1 - np.abs(offset / reach) ** 3, 0, None) ** 3
    s0, s1, s2 = ((weights * offset**power).sum(axis=1, keepdims=True) for power in range(3))
    matrix: Floats = weights * (s2 - s1 * offset) / (s0 * s2 - s1**2)
    return matrix


def _margin(size: int) -> int:
    return max(5, size // 10)


@lru_cache(maxsize=8)
def _candidates(size: int) -> tuple[Floats, Floats, Floats]:
    """Every (centre, length, shape) tried, its curve of unit length, and that curve smoothed."""
    centres = np.arange(_margin(size) - 0.5, size - _margin(size), max(1, size // 100))
    lengths = np.unique(
        np.rint(size * np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1]))
    )
    grid = np.array([(a, length, p) for a in centres for length in lengths for p in (1, 2, 4)])
    curves = _unit_rows(transition(np.arange(size, dtype=float), *grid.T[..., None]))
    return grid, curves, curves @ _smoother(size)


def _t(correlation: Floats, size: int) -> Floats:
    t: Floats = correlation * np.sqrt((size - 2) / np.maximum(1 - correlation**2, 1e-12))
    return t


def _fit(rows: Floats, split: int | None) -> tuple[Floats, Floats, Ints, Ints]:
    """The three t of each series, Welch's degrees of freedom, the step's place and the curve."""
    size, z, each = rows.shape[1], _unit_rows(rows), np.arange(len(rows))
    before = (
        np.arange(_margin(size), size - _margin(size) + 1) if split is None else np.array([split])
    )
    sums, squares = np.cumsum(z, axis=1), np.cumsum(z * z, axis=1)
    steps = -sums[:, before - 1] * np.sqrt(size / (before * (size - before)))
    best = np.abs(steps).argmax(axis=1)
    n = np.array([before[best], size - before[best]])
    total, square = sums[each, n[0] - 1], squares[each, n[0] - 1]
    means = np.array([total, -total]) / n
    errors = np.maximum(np.array([square, 1 - square]) - n * means**2, 1e-14) / (n * (n - 1))
    welch = (means[1] - means[0]) / np.sqrt(errors.sum(axis=0))
    freedom = errors.sum(axis=0) ** 2 / (errors**2 / (n - 1)).sum(axis=0)
    # The curve is chosen on the smoothed series, and then fitted to the series itself.
    _, curves, smoothed = _candidates(size)
    chosen = np.abs(z @ smoothed.T).argmax(axis=1)
    smooth = _t((z * curves[chosen]).sum(axis=1), size)
    return np.array([welch, _t(steps[each, best], size), smooth]), freedom, n[0], chosen


def autocorrelations(values: Floats, lags: int) -> Floats:
    """Return those from lag 0, each divided by the whole length."""
    z = _unit_rows(values[None])[0]
    return np.array([z[lag:] @ z[: len(z) - lag] for lag in range(lags + 1)])


def _partials(rho: Floats) -> Floats:
    """Return the partial autocorrelations from lag 1, by Durbin and Levinson's recursion."""
    phi, partials = np.zeros(0), []
    for lag in range(1, len(rho)):
        partials.append((rho[lag] - phi @ rho[lag - 1 : 0 : -1]) / (1 - phi @ rho[1:lag]))
        phi = np.append(phi - partials[-1] * phi[::-1], partials[-1])
    return np.array(partials)


def fit_autoregression(values: Floats) -> Floats:
    """Return the coefficients of order 1, or of up to 3 while lags stay significant."""
    size, rho = len(values), autocorrelations(values, _HIGHEST_ORDER)
    # Removing the sample's mean biases its correlation by -1 / n, which makes the tests eager.
    phi = np.array([np.clip(rho[1] + 1 / size, -0.95, 0.95)])
    for partial in _partials(rho)[1:]:
        if abs(partial) < 2.58 / math.sqrt(size):
            break
        phi = np.append(phi - partial * phi[::-1], partial)
    return phi


def _null(phi: Floats, size: int, split: int | None, count: int, seed: int) -> Floats:
    """Return the |t| of stationary series, as [test, simulation]."""
    streams, parts = Streams(seed, Purpose.SIMULATION, 0), []
    for start in range(0, count, _CHUNK):
        chunk = min(_CHUNK, count - start)
        series = streams.normals((size + _WARM_UP) * chunk).reshape(-1, chunk).astype(float)
        for year in range(len(phi), len(series)):
            series[year] += phi[::-1] @ series[year - len(phi) : year]
        parts.append(np.abs(_fit(series[_WARM_UP:].T, split)[0]))
    return np.hstack(parts)


@lru_cache(maxsize=8)
def _independent_null(size: int, split: int | None, count: int, seed: int) -> Floats:
    quantiles: Floats = np.quantile(
        _null(np.zeros(1), size, split, count, seed), NULL_LEVELS, axis=1
    ).T
    return quantiles


def _diagnostics(values: Floats, phi: Floats, null: Floats, independent: Floats) -> Diagnostics:
    size, rho = len(values), autocorrelations(values, _LAGS_SHOWN)
    frequencies = np.fft.rfftfreq(size)[1:]
    periodogram = np.abs(np.fft.rfft(_unit_rows(values[None])[0]))[1:] ** 2
    spectrum = np.abs(np.fft.rfft(np.r_[1, -phi], size))[1:] ** -2
    quantiles = np.quantile(null, NULL_LEVELS, axis=1).T
    return Diagnostics(
        rho[1:],
        _partials(rho),
        1.96 / math.sqrt(size),
        frequencies,
        periodogram,
        spectrum / spectrum.mean(),
        quantiles,
        independent,
    )


def _change(values: Floats, first_year: int, centre: float, length: float, shape: float) -> Change:
    curve = transition(np.arange(len(values), dtype=float), centre, length, shape)
    alpha, level = np.polyfit(curve, values, 1)
    return Change(float(level), float(alpha), first_year + centre, length, shape)


def _unfit(values: Floats, split: int | None) -> str:
    if not FEWEST_YEARS <= len(values) <= MOST_YEARS:
        return plural(
            "{n} year, where {fewest_years} to {most_years} are needed",
            "{n} years, where {fewest_years} to {most_years} are needed",
            len(values),
            fewest_years=FEWEST_YEARS,
            most_years=MOST_YEARS,
        )
    if not np.isfinite(values).all():
        return msg("some values are missing")
    if split is not None and not 3 <= split <= len(values) - 3:
        return msg("fewer than 3 years on one side of the split")
    return "" if varies(values) else msg("the series is constant")


def level_tests(
    yearly: ArrayLike, first_year: int, split: int | None, simulations: int, seed: int | None
) -> Stationarity:
    """Apply Welch's test, the step test and the test of a smooth change to yearly means.

    The last two fit ``mean(t) = level + alpha * curve(t)`` by least squares, and take Student's t
    of alpha. The curves are those of ``Change``; they follow equation 1 of CEPEL's paper on the
    stationarity of the flows.
    """
    from scipy.special import stdtr

    if not 19 <= simulations <= 1_000_000 or (seed or 0) < 0:
        raise InputError(
            msg("from 19 to 1,000,000 simulations are needed, and a seed of 0 or more")
        )
    values = np.asarray(yearly, float).ravel()
    size, before = len(values), None if split is None else split - first_year
    if reason := _unfit(values, before):
        unfit = LevelTest(reason=msg("not applicable: {reason}", reason=reason))
        return Stationarity(first_year, values, (), unfit, unfit, unfit)
    ts, freedom, places, chosen = _fit(values[None], before)
    phi = fit_autoregression(values)
    drawn_as = size, before, simulations, DEFAULT_SEED if seed is None else seed
    null = _null(phi, *drawn_as)
    step = _change(values, first_year, float(places[0]) - 0.5, 1.0, 1.0)
    changes = step, step, _change(values, first_year, *_candidates(size)[0][chosen[0]].tolist())
    welch, stepped, smooth = (
        LevelTest(
            t,
            float(2 * stdtr(df, -abs(t))),
            float(1 + np.sum(drawn >= abs(t))) / (1 + simulations),
            change,
        )
        for t, df, drawn, change in zip(
            ts[:, 0].tolist(), (freedom[0], size - 2, size - 2), null, changes, strict=True
        )
    )
    diagnostics = _diagnostics(values, phi, null, _independent_null(*drawn_as))
    return Stationarity(
        first_year, values, tuple(phi.tolist()), welch, stepped, smooth, diagnostics
    )
