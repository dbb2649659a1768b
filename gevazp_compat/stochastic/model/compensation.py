"""Compensating correlations for the exponential, which weakens them, above all in a drought.

Oliveira, Penna, Damazio and Maceira, "Analise da correlacao cruzada atraves da distribuicao
lognormal tres parametros": equations 21 to 23 and the algorithm of section 4.2.
"""

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.stochastic.model.correlation import power

_HALVINGS = 6
_STEPS, _MOMENTUM = 60, 0.8


def _spreads(sigma: Floats) -> tuple[Floats, Floats]:
    variation = np.sqrt(np.expm1(sigma**2))
    return np.outer(sigma, sigma), np.outer(variation, variation)


def flow_correlation(noise: Floats, sigma: Floats) -> Floats:
    """Return the correlations of lognormal flows whose normal noise has the given ones.

    By equation 21 of the paper, a correlation r of the noise becomes::

        (exp(r s1 s2) - 1) / sqrt((exp(s1^2) - 1) (exp(s2^2) - 1))

    Parameters
    ----------
    noise : ndarray of shape (series, series)
        The correlations of the noise.
    sigma : ndarray of shape (series,)
        The deviation s of each flow's logarithm.

    Returns
    -------
    ndarray of shape (series, series)
        The correlations of the flows.
    """
    logs, flows = _spreads(sigma)
    return np.where(flows > 0, divide(np.expm1(noise * logs), flows), noise)


def noise_correlation(target: Floats, sigma: Floats) -> Floats:
    """Return the correlations of the noise that give lognormal flows the wanted ones.

    Parameters
    ----------
    target : ndarray of shape (series, series)
        The correlations of the flows.
    sigma : ndarray of shape (series,)
        The deviation of each flow's logarithm.

    Returns
    -------
    ndarray of shape (series, series)
        The inverse of ``flow_correlation``, held to [-1, 1] where the target is out of reach.
    """
    logs, flows = _spreads(sigma)
    reachable = target * flows > -1
    inverse = divide(np.log1p(np.where(reachable, target * flows, 0)), logs)
    matrix: Floats = np.clip(np.where(flows > 0, np.where(reachable, inverse, -1), target), -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix


def _factorable(matrix: Floats) -> Floats:
    """Negative eigenvalues dropped, and the diagonal, which that swells, brought back to 1."""
    clipped = power(matrix, 1)
    deviation = np.sqrt(np.diag(clipped))
    return divide(clipped, np.outer(deviation, deviation))


def halved(matrix: Floats, sigma: Floats) -> Floats:
    """Return what ``compensated`` does, by the paper's own algorithm.

    The paper halves the correction until no eigenvalue is negative beyond a tolerance. With more
    series than years that leaves almost none of it, so here halving goes on only while it helps.
    """
    typical = np.median(sigma, axis=1)

    def error(noise: Floats) -> float:
        return float(np.square(flow_correlation(noise, typical) - matrix).sum())

    correction, best = noise_correlation(matrix, typical) - matrix, matrix
    for halvings in range(_HALVINGS):
        candidate = _factorable(matrix + correction / 2**halvings)
        if error(candidate) < error(best):
            best = candidate
        elif best is not matrix:
            break
    return best


def compensated(matrix: Floats, sigma: Floats) -> Floats:
    """Return the noise's correlations that bring the flows' closest to a matrix.

    They minimise the squared gaps of ``flow_correlation``. The result is ``B B'`` for rows B of
    length 1, so it can be factored; B descends the gradient.

    Parameters
    ----------
    matrix : ndarray of shape (series, series)
        The correlations that the flows should have.
    sigma : ndarray of shape (series, node)
        The deviation of each flow's logarithm. All nodes share one correction, made for each
        series' median.

    Returns
    -------
    ndarray of shape (series, series)
        The correlations to give the noise.
    """
    typical = np.minimum(np.median(sigma, axis=1), 10)
    logs, flows = _spreads(typical)
    root = power(_factorable(noise_correlation(matrix, typical)), 0.5)
    velocity, rate = np.zeros_like(root), 1.0
    best, least = matrix, float(np.square(flow_correlation(matrix, typical) - matrix).sum())
    with one_thread():
        for _ in range(_STEPS):
            root = divide(root, np.sqrt(np.square(root).sum(axis=1, keepdims=True)))
            noise = root @ root.T
            gap = flow_correlation(noise, typical) - matrix
            if (error := float(np.square(gap).sum())) < least:
                best, least = noise, error
            elif best is not matrix:
                velocity, rate = 0 * velocity, 0.7 * rate
            slope = np.where(flows > 0, divide(logs * np.exp(noise * logs), flows), 1)
            gradient = (gap * slope) @ root
            gradient -= root * (gradient * root).sum(axis=1, keepdims=True)
            curvature = (slope * slope * np.abs(noise)).sum(axis=1, keepdims=True)
            velocity = _MOMENTUM * velocity - rate * divide(gradient, curvature)
            root = root + velocity
    return best
