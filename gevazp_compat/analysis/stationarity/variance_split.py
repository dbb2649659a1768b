"""The classical split of a monthly series into trend, season and remainder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import unfit
from gevazp_compat.messages import msg


@dataclass(frozen=True)
class VarianceSplit:
    """The parts of a monthly series' variance.

    Attributes
    ----------
    trend, season, remainder : float or None
        Shares that sum to 1; None if the split does not apply.
    reason : str
        Why it does not, if it does not.
    seasonal_factors : tuple of float
        Each month's mean gap from the trend, from the series' first month on.
    """

    trend: float | None = None
    season: float | None = None
    remainder: float | None = None
    reason: str = ""
    seasonal_factors: tuple[float, ...] = ()


def variance_split(monthly: ArrayLike) -> VarianceSplit:
    """Split a monthly series' variance into trend, season and remainder.

    The trend is the centred twelve-month mean, and the season each month's mean gap from it.

    Parameters
    ----------
    monthly : array_like
        Three years of values or more.

    Returns
    -------
    VarianceSplit
        The three shares.
    """
    values = np.asarray(monthly, float).ravel()
    if len(values) < 36:
        return VarianceSplit(reason=msg("not applicable: fewer than 36 monthly values"))
    if fault := unfit(values):
        return VarianceSplit(reason=fault.reason)
    trend = np.convolve(values, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")
    gap = values[6:-6] - trend
    season = np.resize([gap[month::12].mean() for month in range(12)], len(gap))
    variances = np.array([part.var() for part in (trend, season, gap - season)])
    shares = (variances / variances.sum()).tolist()
    return VarianceSplit(
        shares[0], shares[1], shares[2], "", tuple(np.roll(season[:12], 6).tolist())
    )
