"""Matched sampling: leaves that carry the model's moments, with no sampling error."""

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.stochastic.model.correlation import power, spectrum
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.model.moments import weighted_moments

_LARGEST_SIGMA = 12.0
_BISECTIONS = 40


def match_noise(noise: Floats, probabilities: Floats, target: Floats) -> Floats:
    """Re-centre and whiten leaves until their weighted covariance is a target.

    K leaves span K - 1 directions: with too few, the largest components are the ones matched.

    Parameters
    ----------
    noise : ndarray of shape (series, leaf)
        The leaves.
    probabilities : ndarray of shape (leaf,)
        Their weights, which sum to 1.
    target : ndarray of shape (series, series)
        The correlations to match.

    Returns
    -------
    ndarray of shape (series, leaf)
        Leaves of mean 0 and deviation 1.
    """
    values, vectors = spectrum(target)
    skipped = max(len(values) - (len(probabilities) - 1), 0)
    values, vectors = values[skipped:], vectors[:, skipped:]
    with one_thread():
        white = (vectors / np.sqrt(values)).T @ noise
        white -= (white * probabilities).sum(axis=1, keepdims=True)
        white = power((white * probabilities) @ white.T, -0.5) @ white
        matched = (vectors * np.sqrt(values)) @ white
    return divide(matched, weighted_moments(matched, probabilities)[1][:, None])


def matched_flows(law: Law, noise: Floats, probabilities: Floats) -> Floats:
    """Return [series, node, leaf], with each lognormal tuned to give the law's two moments.

    The mean is always met. The deviation is not, when the law is too skewed for so few leaves.
    """
    below_top = (noise - noise.max(axis=1, keepdims=True))[:, None]
    wanted = np.sqrt(np.expm1(law.sigma**2))
    low, high = np.zeros_like(wanted), np.where(wanted > 0, _LARGEST_SIGMA, 0)
    for _ in range(_BISECTIONS):
        sigma = (low + high) / 2
        shape = np.exp(sigma[..., None] * below_top)
        mean, deviation = weighted_moments(shape, probabilities)
        wide = deviation > wanted * mean
        low, high = np.where(wide, low, sigma), np.where(wide, sigma, high)
    flows: Floats = law.lower[..., None] + shape * ((law.mean - law.lower) / mean)[..., None]
    return flows
