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
    """A generated statistic, and the 95% interval that the history gives it."""

    history: float | None = None
    generated: float | None = None
    low: float | None = None
    high: float | None = None
    reason: str = ""

    @property
    def rejected(self) -> bool | None:
        """None when the test does not apply."""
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
    """The bootstrap interval of the correlation. Both arguments are pairs of series, [2, n]."""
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
    """Student's interval of the slope of the second series on the first, [2, n]."""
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
    """In how many steps two series, [2, ..., month], move the same way; and the steps in all."""
    one, other = np.sign(np.diff(np.asarray(pair, float), axis=-1))
    return int(np.sum(one == other)), int(one.size)


def direction_interval(history: ArrayLike, generated: ArrayLike) -> Interval:
    """The binomial interval of that share, for as many steps as were generated."""
    from scipy.special import bdtr

    past, new, reason = _pairs(history, generated)
    if reason:
        return Interval(reason=reason)
    (agreed, steps), (new_agreed, new_steps) = same_direction(past), same_direction(new)
    cumulative = bdtr(np.arange(new_steps + 1), new_steps, agreed / steps)
    low, high = np.searchsorted(cumulative, [LEVEL / 2, 1 - LEVEL / 2]) / new_steps
    return Interval(agreed / steps, new_agreed / new_steps, float(low), float(high))
