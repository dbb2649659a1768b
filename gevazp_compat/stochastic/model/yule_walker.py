"""The Yule-Walker systems of every order, for all series and months in one sweep."""

from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.model.moments import LAGS

ANNUAL = LAGS
"""Where the annual term sits among the regressors, after z(t) and its eleven lags."""
_SINGULAR = 1e-10


class Solutions(NamedTuple):
    """The solution of each order's system."""

    coefficients: Floats
    """[series, month, order, regressor]; regressor 0, which is z(t) itself, stays zero."""
    variance: Floats
    """[series, month, order]: what the model leaves unexplained."""
    partial: Floats
    """[series, month, lag - 1]: partial autocorrelations; infinite where none exists."""


def correlation_matrices(rho: Floats, annual: Floats | None) -> Floats:
    """Correlate z(t) ... z(t - 11) and the annual term, as [series, month, 13, 13]."""
    month, i, j = np.ogrid[:12, :LAGS, :LAGS]
    matrix = np.zeros((len(rho), 12, LAGS + 1, LAGS + 1))
    matrix[..., :LAGS, :LAGS] = rho[:, (month - np.minimum(i, j)) % 12, np.abs(i - j)]
    if annual is not None:
        matrix[..., ANNUAL, :LAGS] = matrix[..., :LAGS, ANNUAL] = annual
    matrix[..., range(LAGS + 1), range(LAGS + 1)] = 1
    return matrix


def _sweep(matrix: Floats, k: int) -> None:
    """Bring regressor k into every regression, unless the others already determine it."""
    pivot = matrix[..., k, k]
    usable = np.abs(pivot) > _SINGULAR
    row = divide(matrix[..., k, :], np.where(usable, pivot, 0.0)[..., None])
    matrix -= matrix[..., :, k, None] * row[..., None, :]
    matrix[..., k, :] = row


def solve(rho: Floats, annual: Floats | None) -> Solutions:
    """Solve Yule-Walker's equations for every order.

    For order p, the coefficients x solve ``R x = r``. R has the correlations among lags 1 to p and
    the annual term, and r their correlations with z(t). Order 0 has no annual term either.

    The partial autocorrelation at lag p is x's last coefficient in PAR(p). In PAR(p)-A it is the
    partial correlation of z(t) and z(t - p), given the lags between and the annual term.

    Gauss-Jordan elimination, lag by lag, takes the slightly indefinite matrices that occur.
    """
    matrix = correlation_matrices(rho, annual)
    coefficients = np.zeros((len(rho), 12, LAGS, LAGS + 1))
    variance = np.ones((len(rho), 12, LAGS))
    partial = np.empty((len(rho), 12, LAGS - 1))
    _sweep(matrix, ANNUAL)
    for order in range(1, LAGS):
        scale = matrix[..., order, order]
        exists = np.abs(scale) > _SINGULAR
        if annual is not None:
            product = scale * matrix[..., 0, 0]
            exists &= product > 0
            scale = np.sqrt(np.abs(product))
        partial[..., order - 1] = np.where(exists, divide(matrix[..., order, 0], scale), np.inf)
        _sweep(matrix, order)
        kept = [*range(1, order + 1), ANNUAL]
        coefficients[:, :, order, kept] = matrix[..., kept, 0]
        variance[..., order] = matrix[..., 0, 0]
    return Solutions(coefficients, variance, partial)
