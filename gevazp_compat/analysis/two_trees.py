"""Whether two sets of weighted leaves could come from one law. No model is needed.

The tests use ranks, because a few leaves of a skewed law can move its mean and deviation a lot.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.aggregation import mean_error
from gevazp_compat.stochastic.moments import weighted_correlation, weighted_moments

FALSE_ALARM = 1e-4
"""The nominal chance that a family of tests rejects anything when all is well."""

# Centroids keep the sample's mean noise, so only the part of a rank that is not linear in the
# noise varies from seed to seed: 4.5% for one lognormal, and more for a difference of several.
_NONLINEAR_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Sample:
    values: Floats
    """[column, leaf]"""
    weights: Floats
    averaged: bool
    """Whether the leaves are centroids of a large sample."""


def critical_z(tests: int) -> float:
    """Bonferroni's bound: the more stations are tested, the further one may stray."""
    return -NormalDist().inv_cdf(FALSE_ALARM / 2 / max(tests, 1))


def _ranks(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Weighted mid-ranks in (0, 1), and the largest weight that one value holds in each row."""
    ranks, ties = np.empty(values.shape), np.empty(len(values))
    for row, column in enumerate(values):
        index = np.unique(column, return_inverse=True)[1]
        mass = np.bincount(index, weights) / weights.sum()
        ranks[row], ties[row] = (np.cumsum(mass) - mass / 2)[index], mass.max()
    return ranks, ties


def _correlation_scores(a: Sample, b: Sample, size: int) -> Floats:
    """Each column's correlation with a blend of its closest neighbours, in a against b."""
    ranks = [_ranks(sample.values, sample.weights) for sample in (a, b)]
    one, other = (weighted_correlation(r[0], s.weights) for r, s in zip(ranks, (a, b), strict=True))
    blend = ((one + other) / 2) ** 5
    np.fill_diagonal(blend, 0)
    fisher = []
    for matrix in (one, other):
        spread = np.sqrt(np.maximum(((blend @ matrix) * blend).sum(axis=1), 0))
        fisher.append(np.arctanh(divide((blend * matrix).sum(axis=1), spread).clip(-0.95, 0.95)))
    coarse = np.maximum(ranks[0][1], ranks[1][1]) > 0.5
    return np.where(coarse, 0, (fisher[0] - fisher[1]) / np.sqrt(2.4 / (size - 3)))


def scores(a: Sample, b: Sample, size: int) -> dict[str, Floats]:
    """For each aspect, a z score of each column. ``size`` is the number of independent leaves."""
    pooled, ties = _ranks(np.hstack([a.values, b.values]), np.hstack([a.weights, b.weights]))
    parts = np.split(pooled, [a.values.shape[1]], axis=1)
    share = np.minimum(_NONLINEAR_SHARE + ties, 1) if a.averaged and b.averaged else 1.0
    drift = mean_error(size, len(pooled), averaged=True) ** 2

    def contrast(one: Floats, other: Floats, variance: Floats | float) -> Floats:
        mean_a, spread_a = weighted_moments(one, a.weights)
        mean_b, spread_b = weighted_moments(other, b.weights)
        # The floor keeps a column that rounding made almost constant from being judged on one leaf.
        return (mean_a - mean_b) / np.sqrt((spread_a**2 + spread_b**2) * variance + 0.5 / size**2)

    return {
        "level": contrast(parts[0], parts[1], share / size + drift),
        "spread": contrast(np.abs(parts[0] - 0.5), np.abs(parts[1] - 0.5), 1 / size),
        "correlation with its neighbours": _correlation_scores(a, b, size),
    }
