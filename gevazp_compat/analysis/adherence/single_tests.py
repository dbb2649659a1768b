"""Tests of generated flows against the history, one statistic at a time.

They follow section 2 of CEPEL's 2021 report on the adherence of PAR(p)-A, with its misprints
mended as docs/judging.md lists.
"""

import math
from statistics import NormalDist
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import (
    FEWEST,
    LEVEL,
    CorrelationFinding,
    Finding,
    normal_finding,
    not_applicable,
    unfit,
)
from gevazp_compat.arrays import Floats, divide
from gevazp_compat.messages import msg


def _flat(*samples: ArrayLike) -> list[Floats]:
    return [np.asarray(sample, float).ravel() for sample in samples]


def _chi_square(q: float, freedom: int, lower_tail: bool) -> Finding:
    from scipy.special import chdtr, chdtrc

    return Finding(q, min(1.0, 2 * float((chdtr if lower_tail else chdtrc)(freedom, q))))


def moment_tests(past: Floats, mean: float, deviation: float, size: int) -> tuple[Finding, Finding]:
    """The two tests below, from the moments of ``size`` generated values."""
    q = float(size * deviation**2 / past.var())
    return normal_finding((mean - past.mean()) / past.std() * size**0.5), _chi_square(
        q, size - 1, lower_tail=q < size - 1
    )


def deviation_limits(size: int) -> tuple[float, float]:
    """Between which values the statistic of ``deviation_test`` is accepted."""
    from scipy.special import chdtri

    return float(chdtri(size - 1, 1 - LEVEL / 2)), float(chdtri(size - 1, LEVEL / 2))


def _variance(correlation: Floats, pairs: Floats | int) -> Floats:
    return (1 - correlation**2) / np.maximum(pairs - 2, 1)


def correlation_band(
    history: Floats, history_pairs: int, generated_pairs: int, together: int
) -> Floats:
    """How far from each historical correlation a generated one is accepted, among so many."""
    z = -NormalDist().inv_cdf((1 - (1 - LEVEL) ** (1 / max(together, 1))) / 2)
    bounded = history.clip(-1, 1)
    return z * np.sqrt(_variance(bounded, history_pairs) + _variance(bounded, generated_pairs))


def mean_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """Test the generated mean, taking the history's moments as the population's.

    The statistic is ``z = sqrt(n) (generated mean - mean) / deviation``.

    Parameters
    ----------
    history, generated : array_like
        The two samples.

    Returns
    -------
    Finding
        z and its two-sided p-value.
    """
    past, new = _flat(history, generated)
    return unfit(past, new) or moment_tests(past, new.mean(), new.std(), new.size)[0]


def deviation_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """Test the generated deviation. The test assumes normal values.

    The statistic is ``q = n generated variance / variance``, a chi-square of n - 1 degrees of
    freedom.

    Parameters
    ----------
    history, generated : array_like
        The two samples.

    Returns
    -------
    Finding
        q and its two-sided p-value.
    """
    past, new = _flat(history, generated)
    return unfit(past, new) or moment_tests(past, new.mean(), new.std(), new.size)[1]


def distribution_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """Apply Kolmogorov and Smirnov's test of two samples.

    Parameters
    ----------
    history, generated : array_like
        The two samples.

    Returns
    -------
    Finding
        The largest gap between their distribution functions, and its p-value.
    """
    past, new = map(np.sort, _flat(history, generated))
    if fault := unfit(past, new):
        return fault
    gap = max(
        float(
            np.abs(
                past.searchsorted(past, s) / past.size - new.searchsorted(past, s) / new.size
            ).max()
        )
        for s in ("left", "right")
    )
    size = past.size * new.size / (past.size + new.size)
    exponent = (2.000071 + 0.331 / math.sqrt(size) + 1.409 / size) * size * gap**2
    return Finding(gap, min(1.0, 2 * math.exp(-exponent)))


def correlation_test(
    history: ArrayLike, history_pairs: ArrayLike, generated: ArrayLike, generated_pairs: int
) -> Finding:
    """Test generated correlations against the history's.

    Each gives ``z = (generated - history) / sqrt(v1 + v2)``, with ``v = (1 - r^2) / (pairs - 2)``.
    Several at once, such as a correlogram, are judged by the worst, allowing for their number.

    Parameters
    ----------
    history : array_like
        The history's correlations. NaN marks one that does not exist.
    history_pairs : array_like
        How many pairs each was estimated from.
    generated : array_like
        The generated ones.
    generated_pairs : int
        How many pairs each of those was estimated from.

    Returns
    -------
    Finding
        The worst z, and the p-value.
    """
    past, new = _flat(history, generated)
    pairs = np.broadcast_to(np.asarray(history_pairs, float).ravel(), past.shape)
    if generated_pairs < FEWEST or np.any(pairs < FEWEST):
        return not_applicable(msg("fewer than {fewest} pairs", fewest=FEWEST))
    known = np.isfinite(past) & np.isfinite(new)
    if not known.any():
        return not_applicable(
            msg("a series is constant") if past.size else msg("there is no other series")
        )
    past, new, pairs = past[known].clip(-1, 1), new[known].clip(-1, 1), pairs[known]
    variance = _variance(past, pairs) + _variance(new, generated_pairs)
    z = divide(new - past, np.sqrt(np.maximum(variance, 1e-12)))
    worst = normal_finding(z[place := np.abs(z).argmax()])
    p_value = 1 - (1 - cast(float, worst.p_value)) ** len(z)
    return CorrelationFinding(
        worst.statistic,
        p_value,
        "",
        int(np.flatnonzero(known)[place]),
        float(past[place]),
        float(new[place]),
    )


def variance_ratio_test(
    count: int, history_deviation: float, generated_deviation: float
) -> Finding:
    """Test the spread of the history's negative runs, taking the generated one as exact.

    The statistic is ``q = count (smaller / larger deviation)^2``, a chi-square of count - 1 degrees
    of freedom.

    Parameters
    ----------
    count : int
        The runs of the history.
    history_deviation, generated_deviation : float
        The deviation of their length, sum or intensity in each.

    Returns
    -------
    Finding
        q and its p-value.
    """
    if count < FEWEST:
        return not_applicable(msg("fewer than {fewest} runs", fewest=FEWEST))
    small, large = sorted((history_deviation, generated_deviation))
    if not large > 0:
        return not_applicable(msg("the runs are all alike"))
    return _chi_square(count * (small / large) ** 2, count - 1, lower_tail=True)
