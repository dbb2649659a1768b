"""Monthly moments and correlograms, with GEVAZP's divisors. Series are [series, year, month]."""

from collections.abc import Sequence

import numpy as np

from gevazp_compat.arrays import Floats, divide

LAGS = 12
_QUARTILES = (0.25, 0.5, 0.75)


def standardise(flows: Floats) -> tuple[Floats, Floats, Floats]:
    """The values in deviations from their month's mean, that mean, and the deviation (divisor N).

    A constant month has deviation zero, and its values become zero.
    """
    mean = flows.mean(axis=1)
    deviation = np.where(np.ptp(flows, axis=1) > 1e-12 * np.abs(mean), flows.std(axis=1), 0.0)
    return divide(flows - mean[:, None], deviation[:, None]), mean, deviation


def skew(z: Floats) -> Floats:
    """Return each month's skew, of standardised series: ``N / ((N - 1) (N - 2)) * sum(z^3)``."""
    years = z.shape[1]
    g: Floats = (z * z * z).sum(axis=1) * years / ((years - 1) * (years - 2))
    return g


def usual_values(flows: Floats) -> Floats:
    """Return the flow that well over half the years hold, [series, month]; NaN if there is none."""
    years = flows.shape[1]
    middle = np.sort(flows, axis=1)[:, years // 2]
    return np.where((flows == middle[:, None]).sum(axis=1) > (years + 1) // 2, middle, np.nan)


def lagged(z: Floats, lag: int) -> Floats:
    """The value ``lag`` months before each one; zero before the history starts."""
    flat = z.reshape(len(z), -1)
    shifted = np.zeros_like(flat)
    shifted[:, lag:] = flat[:, : flat.shape[1] - lag]
    return shifted.reshape(z.shape)


def cross_correlogram(first: Floats, z: Floats) -> Floats:
    """Return the sum of ``first(t) z(t - lag)`` over N, as [series, month, lag].

    As in GEVAZP, the divisor is N even where the first year has no pair.
    """
    flat, size = np.pad(z.reshape(len(z), -1), ((0, 0), (LAGS, 0))), z[0].size
    shifted = (flat[:, LAGS - lag :][:, :size].reshape(z.shape) for lag in range(LAGS))
    sums = [np.einsum("sym,sym->sm", first, earlier) for earlier in shifted]
    correlogram: Floats = np.stack(sums, axis=-1) / z.shape[1]
    return correlogram


def annual_term(flows: Floats) -> Floats:
    """The mean of the twelve flows before each month, from the second year on."""
    total: Floats = sum((lagged(flows, lag) for lag in range(2, 13)), lagged(flows, 1))
    return total[:, 1:] / 12


def weighted_moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Mean and deviation over the last axis, whose ``weights`` sum to 1."""
    mean = (values * weights).sum(axis=-1)
    return mean, np.sqrt((np.square(values - mean[..., None]) * weights).sum(axis=-1))


def sorted_with_weights(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Sort each row of values, and its weights with it."""
    order = np.argsort(values, axis=1, kind="stable")
    return np.take_along_axis(values, order, axis=1), weights[order]


def percentiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """Return [series, level]: the least value whose cumulative probability reaches each level."""
    ordered, mass = sorted_with_weights(values, weights)
    cumulative = mass.cumsum(axis=1) / weights.sum()
    below = np.stack([(cumulative < q - 1e-7).sum(axis=1) for q in levels], axis=1)
    return np.take_along_axis(ordered, below, axis=1)


def quantiles(values: Floats, weights: Floats, levels: Sequence[float] = _QUARTILES) -> Floats:
    """Return quantiles by GEVAZP's rule, which is one scenario lower than the usual one.

    Parameters
    ----------
    values : ndarray of shape (series, scenario)
        The scenarios.
    weights : ndarray of shape (scenario,)
        Their probabilities.
    levels : sequence of float, optional
        The default is the three quartiles.

    Returns
    -------
    ndarray of shape (series, level)
        The largest value whose cumulative probability is less than each level.
    """
    ordered, mass = sorted_with_weights(values, weights)
    cumulative = mass.cumsum(axis=1)
    below = np.stack([(cumulative < q - 1e-12).sum(axis=1) for q in levels], axis=1)
    return np.take_along_axis(ordered, np.maximum(below - 1, 0), axis=1)
