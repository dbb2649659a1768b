"""The classical split of a monthly series into trend, season and remainder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import unfit
from gevazp_compat.messages import msg


@dataclass(frozen=True)
class VarianceSplit:
    """Shares that sum to 1; or none, and the reason."""

    trend: float | None = None
    season: float | None = None
    remainder: float | None = None
    reason: str = ""
    seasonal_factors: tuple[float, ...] = ()
    """Each month's mean gap from the trend, from the series' first month on."""


def variance_split(monthly: ArrayLike) -> VarianceSplit:
    """The trend is the centred twelve-month mean; the season, each month's mean gap from it."""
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
