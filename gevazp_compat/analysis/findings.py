"""The result of a statistical test, and of a family of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, erfc, sqrt

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.messages import msg

LEVEL = 0.05
FEWEST = 5


@dataclass(frozen=True)
class Finding:
    """The result of one statistical test.

    Attributes
    ----------
    statistic, p_value : float or None
        Both are None when the test does not apply.
    reason : str
        Why it does not apply, if it does not.
    """

    statistic: float | None = None
    p_value: float | None = None
    reason: str = ""

    @property
    def applicable(self) -> bool:
        """Whether the test applies."""
        return self.p_value is not None

    @property
    def rejected(self) -> bool | None:
        """Whether it rejects at the 5% level; None when the test does not apply."""
        return None if self.p_value is None else self.p_value < LEVEL


@dataclass(frozen=True)
class CorrelationFinding(Finding):
    """Also tells the worst of the correlations that were compared: its place, and its values."""

    worst: int = 0
    history: float = 0.0
    generated: float = 0.0


def not_applicable(reason: str) -> Finding:
    """Return the finding of a test that does not apply."""
    return Finding(reason=msg("not applicable: {reason}", reason=reason))


def varies(values: Floats) -> bool:
    """Tell whether values differ by more than their rounding."""
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def unfit(*samples: Floats) -> Finding | None:
    """Why no test applies to these samples, of which the first is the history."""
    if min(sample.size for sample in samples) < FEWEST:
        return not_applicable(msg("fewer than {fewest} values", fewest=FEWEST))
    if not all(np.isfinite(sample).all() for sample in samples):
        return not_applicable(msg("some values are missing"))
    return None if varies(samples[0]) else not_applicable(msg("the history is constant"))


def normal_finding(z: float) -> Finding:
    """Return the two-sided finding of a standard normal statistic."""
    return Finding(float(z), erfc(abs(z) / sqrt(2)))


def rejection_limit(tests: int) -> int:
    """Return the most rejections at 5% that chance explains.

    That is the 97.5% quantile of their binomial law. A lone test is allowed none, since its limit
    could otherwise never be passed.

    Parameters
    ----------
    tests : int
        How many tests were made.

    Returns
    -------
    int
        For example, 2 of 12 tests, or 7 of 60.
    """
    cumulative = 0.0
    for count in range(tests if tests > 1 else 0):
        cumulative += comb(tests, count) * LEVEL**count * (1 - LEVEL) ** (tests - count)
        if cumulative >= 0.975:
            return count
    return 0


@dataclass(frozen=True)
class Family:
    """One test, applied to each calendar month or to each period of a study.

    Attributes
    ----------
    findings : sequence of Finding
        One for each.
    """

    findings: Sequence[Finding]

    @property
    def tests(self) -> int:
        """How many apply."""
        return sum(finding.applicable for finding in self.findings)

    @property
    def rejections(self) -> int:
        """How many reject."""
        return sum(bool(finding.rejected) for finding in self.findings)

    @property
    def limit(self) -> int:
        """The most rejections that chance explains."""
        return rejection_limit(self.tests)

    @property
    def failed(self) -> bool | None:
        """Whether the rejections pass their limit; None when no test applies."""
        return self.rejections > self.limit if self.tests else None

    @property
    def reason(self) -> str:
        """Why the first test that does not apply does not."""
        return next((finding.reason for finding in self.findings if finding.reason), "")


def ratio_test(first: Family, second: Family) -> Finding:
    """The mean ratio of two models' p-values, with Student's test that it is 1.

    As in CEPEL's report a ratio counts as 100 at most. A single test gives a ratio and no p-value.
    """
    from scipy.special import stdtr

    pairs = ((a.p_value, b.p_value) for a, b in zip(first.findings, second.findings, strict=True))
    ratios = np.array(
        [
            min(max(a, 1e-12) / max(b, 1e-12), 100)
            for a, b in pairs
            if a is not None and b is not None
        ]
    )
    if len(ratios) < 2 or not np.ptp(ratios):
        return (
            Finding(float(ratios[0]))
            if len(ratios)
            else not_applicable(msg("no test applies to both"))
        )
    t = (ratios.mean() - 1) / ratios.std(ddof=1) * sqrt(len(ratios))
    return Finding(float(ratios.mean()), float(2 * stdtr(len(ratios) - 1, -abs(t))))
