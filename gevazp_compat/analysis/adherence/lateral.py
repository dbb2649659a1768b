"""Whether a lateral station and its plant move together as in the history.

The three tests of CEPEL's report 23954/2016, section 5.1 and annex A.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import LEVEL, unfit
from gevazp_compat.arrays import Floats, divide, paired_correlations
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED, Purpose, Streams

_RESAMPLES = 2000


@dataclass(frozen=True)
class Interval:
    """A generated statistic, and the 95% interval that the history gives it.

    Attributes
    ----------
    history, generated : float or None
        The statistic in each.
    low, high : float or None
        The ends of the interval.
    reason : str
        Why the test does not apply, if it does not.
    """

    history: float | None = None
    generated: float | None = None
    low: float | None = None
    high: float | None = None
    reason: str = ""

    @property
    def rejected(self) -> bool | None:
        """Whether the generated statistic lies outside; None when the test does not apply."""
        if self.generated is None or self.low is None or self.high is None:
            return None
        return not self.low <= self.generated <= self.high


def _pairs(history: ArrayLike, generated: ArrayLike) -> tuple[Floats, Floats, str]:
    past, new = np.asarray(history, float), np.asarray(generated, float)
    fault = unfit(past[0], new[0]) or unfit(past[1], new[1])
    return past, new, fault.reason if fault else ""


def slope_and_correlation(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Slope and correlation along the last axis."""
    correlation = paired_correlations(x, y)
    return correlation * divide(y.std(axis=-1), x.std(axis=-1)), correlation


def correlation_interval(
    history: ArrayLike, generated: ArrayLike, seed: int = DEFAULT_SEED
) -> Interval:
    """Set the correlation of two generated series against the history's bootstrap interval.

    Parameters
    ----------
    history, generated : array_like of shape (2, n)
        The pair of series in each.
    seed : int, optional
        The seed of the 2,000 resamples.

    Returns
    -------
    Interval
        The two correlations, and the interval.
    """
    past, new, reason = _pairs(history, generated)
    if reason:
        return Interval(reason=reason)
    size = past.shape[1]
    picks = Streams(seed, Purpose.SIMULATION, 1).integers(_RESAMPLES * size, size).reshape(-1, size)
    low, high = np.quantile(slope_and_correlation(*past[:, picks])[1], [LEVEL / 2, 1 - LEVEL / 2])
    return Interval(
        float(slope_and_correlation(*past)[1]),
        float(slope_and_correlation(*new)[1]),
        float(low),
        float(high),
    )


def slope_interval(history: ArrayLike, generated: ArrayLike) -> Interval:
    """Set the slope of the second series on the first against Student's interval of it.

    Parameters
    ----------
    history, generated : array_like of shape (2, n)
        The pair of series in each.

    Returns
    -------
    Interval
        The two slopes, and the history's interval.
    """
    from scipy.special import stdtrit

    past, new, reason = _pairs(history, generated)
    if reason:
        return Interval(reason=reason)
    slope, correlation = map(float, slope_and_correlation(*past))
    freedom = past.shape[1] - 2
    error = np.sqrt(max(1 - correlation**2, 0) / freedom) * past[1].std() / past[0].std()
    margin = float(stdtrit(freedom, 1 - LEVEL / 2) * error)
    return Interval(slope, float(slope_and_correlation(*new)[0]), slope - margin, slope + margin)


def same_direction(pair: ArrayLike) -> tuple[int, int]:
    """Count the steps in which two series move the same way.

    Parameters
    ----------
    pair : array_like of shape (2, ..., month)
        The two series.

    Returns
    -------
    tuple of int
        Those steps, and the steps in all.
    """
    one, other = np.sign(np.diff(np.asarray(pair, float), axis=-1))
    return int(np.sum(one == other)), int(one.size)


def direction_interval(history: ArrayLike, generated: ArrayLike) -> Interval:
    """Set the share of steps in the same direction against its binomial interval.

    Parameters
    ----------
    history, generated : array_like of shape (2, ..., month)
        The pair of series in each.

    Returns
    -------
    Interval
        The two shares, and the history's interval for as many steps as were generated.
    """
    from scipy.special import bdtr

    past, new, reason = _pairs(history, generated)
    if reason:
        return Interval(reason=reason)
    (agreed, steps), (new_agreed, new_steps) = same_direction(past), same_direction(new)
    cumulative = bdtr(np.arange(new_steps + 1), new_steps, agreed / steps)
    low, high = np.searchsorted(cumulative, [LEVEL / 2, 1 - LEVEL / 2]) / new_steps
    return Interval(agreed / steps, new_agreed / new_steps, float(low), float(high))
