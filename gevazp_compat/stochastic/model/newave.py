"""Where NEWAVE's model departs from GEVAZP's. Flows are [series, year, month]."""

from dataclasses import replace

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.stochastic.model.lognormal import bound_fraction
from gevazp_compat.stochastic.model.moments import skew, standardise, usual_values
from gevazp_compat.stochastic.model.par import Par

_BELOW_LOWEST = 1.5
"""In a month whose mean is negative, the bound is no lower than this times its lowest flow."""


def as_newave(par: Par, flows: Floats) -> Par:
    """Give a model NEWAVE's bound for months that have negative flows, and its usual values.

    In such a month of N years the bound is ``max(floor, mu - 3 sd)``. The floor is 1.5 times the
    lowest flow if the mean is negative; zero if fewer than ``N // 10`` flows are negative; and
    otherwise the lowest flow times ``bound_fraction``. This was inferred from NEWAVE's outputs.
    """
    negatives, wide = (flows < 0).sum(axis=1), par.mean - 3 * par.deviation
    floor = bound_fraction(skew(standardise(flows)[0])) * flows.min(axis=1)
    floor[negatives < flows.shape[1] // 10] = 0
    lower = np.maximum(np.where(par.mean < 0, _BELOW_LOWEST * flows.min(axis=1), floor), wide)
    usual = usual_values(flows)
    varies = np.isnan(usual)
    # A law whose mean is its bound gives that value, whatever the noise.
    return replace(
        par,
        lower=np.where(varies, np.where(negatives > 0, lower, par.lower), usual),
        intercept=np.where(varies, par.intercept, usual),
        weights=np.where(varies[..., None], par.weights, 0.0),
        residual_deviation=np.where(varies, par.residual_deviation, 0.0),
    )
