"""The statistics of a fitted model that the run report prints, beyond the model itself."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints, divide
from gevazp_compat.generation.model import Model
from gevazp_compat.stochastic.model import moments, par


class ModelTables(NamedTuple):
    """The annual term and the residuals of each series, with their statistics."""

    annual: Floats
    """[series, year, month]: the annual term, zero in the first year."""
    annual_mean: Floats
    annual_deviation: Floats
    annual_correlogram: Floats
    """[series, month, lag]: of the annual term with the series, from lag 0."""
    residuals: Floats
    """[series, year, month], zero where the order reaches before the history."""
    residual_skew: Floats
    residual_correlogram: Floats
    """[series, month, lag - 1]"""


def model_tables(model: Model) -> ModelTables:
    """Compute them for a fitted model."""
    fitted = model.par
    annual = np.pad(moments.annual_term(model.modelled_history), ((0, 0), (1, 0), (0, 0)))
    residuals, exists = par.residuals(model.modelled_history, fitted.order, fitted.phi, fitted.psi)
    centred = np.where(exists, residuals - fitted.residual_mean[:, None], 0)
    z = divide(centred, fitted.residual_deviation[:, None])
    count = exists.sum(axis=1)
    skew = (z * z * z).sum(axis=1) * count / ((count - 1) * (count - 2))
    correlogram = moments.cross_correlogram(z, z)[..., 1:]
    a, mean, deviation = par.standard_annual(model.modelled_history)
    with_annual = moments.cross_correlogram(a, moments.standardise(model.modelled_history)[0])
    return ModelTables(annual, mean, deviation, with_annual, residuals, skew, correlogram)


@dataclass(frozen=True, eq=False)
class OrderComparison:
    """The orders that each criterion gives.

    Attributes
    ----------
    criterion_1, criterion_2 : ndarray of shape (series, month)
        Under GEVAZP's criterion, and under the one that stops at the first lag not significant.
    """

    criterion_1: Ints
    criterion_2: Ints

    @property
    def differing(self) -> int:
        """In how many months the two differ."""
        return int(np.sum(self.criterion_1 != self.criterion_2))


def compare_orders(
    history: Floats, max_order: int = 6, *, annual: bool = False, reduce: bool = True
) -> OrderComparison:
    """Fit a history under both criteria of order.

    Parameters
    ----------
    history : array_like of shape (series, year, month) or (year, month)
        The flows.
    max_order : int, default 6
        The highest order.
    annual : bool, default False
        Whether the model is PAR(p)-A.
    reduce : bool, default True
        Whether orders are lowered until no lag contributes negatively.

    Returns
    -------
    OrderComparison
        The orders under each.
    """
    flows = np.asarray(history, float).reshape(-1, *np.shape(history)[-2:])
    fits = (par.fit(flows, max_order, annual=annual, criterion=n, reduce=reduce) for n in (1, 2))
    return OrderComparison(*(fit.order for fit in fits))
