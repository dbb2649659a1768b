"""Whether two sets of weighted leaves could come from one law. No model is needed.

The tests use ranks, because a few leaves of a skewed law can move its mean and deviation a lot.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from gevazp_compat.arrays import Flags, Floats, correlations, divide, paired_correlations
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise.seeded import mean_error

FALSE_ALARM = 1e-4
"""The nominal chance that a family of tests rejects anything when all is well."""

# Centroids keep the sample's mean noise, so only the part of a normal score that is not linear in
# the noise varies from seed to seed. These shares and variances were calibrated on official trees.
_NONLINEAR_SHARE, _BENT_SHARE = 0.04, 0.5
_RIDGE = 0.05
_PREDICTION_VARIANCE = 3.0
_MOST_LEAVES = 600


@dataclass(frozen=True, eq=False)
class Sample:
    """The leaves of one tree, with their probabilities."""

    values: Floats
    """[column, leaf]"""
    weights: Floats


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
    one, other = (correlations(r[0], weights=s.weights) for r, s in zip(ranks, (a, b), strict=True))
    blend = ((one + other) / 2) ** 5
    np.fill_diagonal(blend, 0)
    fisher = []
    for matrix in (one, other):
        spread = np.sqrt(np.maximum(((blend @ matrix) * blend).sum(axis=1), 0))
        fisher.append(np.arctanh(divide((blend * matrix).sum(axis=1), spread).clip(-0.95, 0.95)))
    coarse = np.maximum(ranks[0][1], ranks[1][1]) > 0.5
    return np.where(coarse, 0, (fisher[0] - fisher[1]) / np.sqrt(2.4 / (size - 3)))


def _normal_scores(ranks: Floats) -> Floats:
    """The normal quantile of each rank, by Tukey's lambda approximation."""
    return 4.91 * (ranks**0.14 - (1 - ranks) ** 0.14)


def _lost_predictability(train: Floats, test: Floats) -> Floats:
    """How much worse the other columns predict each one in ``test`` than in ``train``.

    One inverse gives every column's ridge regression, and its errors on left-out leaves.
    """
    leaves = train.shape[1]
    inverse = np.linalg.inv(train.T @ train + _RIDGE * leaves * np.eye(leaves))
    pull = train @ inverse
    dual = pull / (1 - (pull * train).sum(axis=1, keepdims=True))
    left_out = train - dual / (np.diag(inverse) + dual * pull)
    coefficients = dual @ train.T
    np.fill_diagonal(coefficients, 0)
    within = paired_correlations(train, left_out)
    across = paired_correlations(test, coefficients @ test)
    lost: Floats = np.arctanh(within.clip(0, 0.9)) - np.arctanh(across.clip(-0.9, 0.9))
    return np.maximum(lost, 0) / float(np.sqrt(_PREDICTION_VARIANCE / (leaves - 3)))


def scores(a: Sample, b: Sample, size: int, plain: Flags, dimensions: int) -> dict[str, Floats]:
    """Return, for each aspect, a z score of each column.

    ``size`` is the number of independent leaves; ``plain`` marks the columns that no rule bends;
    ``dimensions`` are those of the sample that was clustered.
    """
    pooled, ties = _ranks(np.hstack([a.values, b.values]), np.hstack([a.weights, b.weights]))
    parts = np.split(pooled, [a.values.shape[1]], axis=1)
    normal = [_normal_scores(part) for part in parts]

    def contrast(one: Floats, other: Floats, variance: Floats | float) -> Floats:
        mean_a, spread_a = weighted_moments(one, a.weights)
        mean_b, spread_b = weighted_moments(other, b.weights)
        # The floor keeps an almost constant column from being judged on one leaf.
        return (mean_a - mean_b) / np.sqrt((spread_a**2 + spread_b**2) * variance + 0.5 / size**2)

    level = contrast(normal[0], normal[1], 1 / size)
    if np.ptp(a.weights) > 1e-9 and np.ptp(b.weights) > 1e-9:
        share = np.minimum(np.where(plain, _NONLINEAR_SHARE, _BENT_SHARE) + ties, 1)
        drift = mean_error(size, dimensions, averaged=True) ** 2
        tight = contrast(normal[0], normal[1], share / size + drift)
        # Leaves that are not centroids show it by straying in most columns at once.
        tight /= max(1, np.quantile(np.abs(tight), 0.68))
        level = np.maximum(np.abs(level), np.abs(tight))
    tests: dict[str, Floats] = {
        msg("level"): level,
        msg("spread"): contrast(np.abs(parts[0] - 0.5), np.abs(parts[1] - 0.5), 1.2 / size),
        msg("correlation with its neighbours"): _correlation_scores(a, b, size),
    }
    if a.values.shape[1] == size:
        one, other = (part[:, :_MOST_LEAVES] for part in normal)
        lost = np.maximum(_lost_predictability(one, other), _lost_predictability(other, one))
        tests[msg("dependence on the other stations")] = np.where(ties > 0.5, 0, lost)
    return tests
