"""Tests of generated flows against the history, one statistic at a time.

They follow section 2 of CEPEL's 2021 report on the adherence of PAR(p)-A, with its misprints
mended as docs/validation.md lists.
"""

import math
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.findings import FEWEST, Finding, normal_finding, not_applicable, unfit
from gevazp_compat.arrays import Floats, divide


def _flat(*samples: ArrayLike) -> list[Floats]:
    return [np.asarray(sample, float).ravel() for sample in samples]


def _chi_square(q: float, freedom: int, lower_tail: bool) -> Finding:
    from scipy.special import chdtr, chdtrc

    return Finding(q, min(1.0, 2 * float((chdtr if lower_tail else chdtrc)(freedom, q))))


def mean_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """The z test of the generated mean. The history's moments are taken as the population's."""
    past, new = _flat(history, generated)
    return unfit(past, new) or normal_finding(
        (new.mean() - past.mean()) / past.std() * new.size**0.5
    )


def deviation_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """The chi-square test of the generated deviation. It assumes normal values."""
    past, new = _flat(history, generated)
    if fault := unfit(past, new):
        return fault
    q = float(new.size * new.var() / past.var())
    return _chi_square(q, new.size - 1, lower_tail=q < new.size - 1)


def distribution_test(history: ArrayLike, generated: ArrayLike) -> Finding:
    """Kolmogorov and Smirnov's test of two samples."""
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
    """Compare correlations, each estimated from so many pairs; NaN marks one that does not exist.

    Several at once, such as a correlogram, are judged by the worst, allowing for their number.
    """
    past, new = _flat(history, generated)
    pairs = np.broadcast_to(np.asarray(history_pairs, float).ravel(), past.shape)
    if generated_pairs < FEWEST or np.any(pairs < FEWEST):
        return not_applicable(f"fewer than {FEWEST} pairs")
    known = np.isfinite(past) & np.isfinite(new)
    if not known.any():
        return not_applicable("a series is constant" if past.size else "there is no other series")
    past, new, pairs = past[known].clip(-1, 1), new[known].clip(-1, 1), pairs[known]
    variance = (1 - past**2) / (pairs - 2) + (1 - new**2) / (generated_pairs - 2)
    z = divide(new - past, np.sqrt(np.maximum(variance, 1e-12)))
    worst = normal_finding(z[np.abs(z).argmax()])
    return Finding(worst.statistic, 1 - (1 - cast(float, worst.p_value)) ** len(z))


def variance_ratio_test(
    count: int, history_deviation: float, generated_deviation: float
) -> Finding:
    """The spread of ``count`` historical runs, against the generated one taken as exact."""
    if count < FEWEST:
        return not_applicable(f"fewer than {FEWEST} runs")
    small, large = sorted((history_deviation, generated_deviation))
    if not large > 0:
        return not_applicable("the runs are all alike")
    return _chi_square(count * (small / large) ** 2, count - 1, lower_tail=True)
