"""The three-parameter lognormal law of a month's flow."""

from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.model.moments import skew, standardise

_NEGATIVE_SHARE = 0.15
_SKEW_STEPS = (1, 2, 4)
_FRACTIONS = np.array([0.15, 0.35, 0.5, 0.6])


def bound_fraction(g: Floats) -> Floats:
    """Return the share of a month's smallest flow that bounds it, by its skew g.

    It is 0.15, 0.35, 0.5 or 0.6, for g below 1, below 2, below 4, or higher.
    """
    return _FRACTIONS[np.digitize(g, _SKEW_STEPS)]


def lower_bound(flows: Floats) -> Floats:
    """Return GEVAZP's lower bound L for each [series, month] of ``flows[series, year, month]``.

    With mu, sd and g the month's mean, deviation and skew::

        L = max(bound_fraction(g) * b, mu - 3 sd)

    Here b is the smallest flow that is not negative. For 2 <= g < 4 it gives way to
    ``mu - sd / eta``, the bound of the lognormal with that skew, if that lies between 0 and b; eta
    is the real root of ``eta^3 + 3 eta = g``. If over 15% of the flows are negative, L is
    ``mu - 3 sd``.

    CEPEL does not document this rule. The Pulsar project first published it, and official files
    confirm it.
    """
    z, mean, deviation = standardise(flows)
    g = skew(z)
    smallest = flows.min(axis=1, where=flows >= 0, initial=np.abs(flows).max())
    eta = 2 * np.sinh(np.arcsinh(g / 2) / 3)
    by_moments = mean - divide(deviation, eta)
    fits = (g >= 2) & (g < 4) & (by_moments > 0) & (by_moments < smallest)
    floor = bound_fraction(g) * np.where(fits, by_moments, smallest)
    often_negative = (flows < 0).mean(axis=1) > _NEGATIVE_SHARE
    return np.where(often_negative, mean - 3 * deviation, np.maximum(floor, mean - 3 * deviation))


class Law(NamedTuple):
    """``flow = lower + scale * exp(sigma * W)`` for a standard normal W; all [series, node]."""

    lower: Floats
    scale: Floats
    sigma: Floats

    @classmethod
    def of(cls, mean: Floats, deviation: Floats, lower: Floats) -> "Law":
        """Fit the lognormal of mean E, deviation S and lower bound L, by its moments.

        As in the paper that ``compensation.py`` cites::

            theta = 1 + (S / (E - L))^2
            scale = |E - L| / sqrt(theta)
            sigma = sqrt(ln theta)

        The absolute value is GEVAZP's, which so reflects a mean that falls under the bound.
        """
        gap = np.abs(mean - lower)
        excess = np.square(deviation / np.maximum(gap, 1e-30))
        excess[gap <= 1e-30] = 0
        return cls(lower, gap / np.sqrt(1 + excess), np.sqrt(np.log1p(excess)))

    @property
    def mean(self) -> Floats:
        """The mean, ``lower + scale * exp(sigma^2 / 2)``."""
        return self.lower + self.scale * np.exp(self.sigma**2 / 2)

    @property
    def deviation(self) -> Floats:
        """The deviation, ``(mean - lower) * sqrt(exp(sigma^2) - 1)``."""
        return (self.mean - self.lower) * np.sqrt(np.expm1(self.sigma**2))

    def node(self, index: int) -> "Law":
        """Return the law of one node alone."""
        return Law(self.lower, self.scale[:, index, None], self.sigma[:, index, None])

    def flows(self, noise: Floats) -> Floats:
        """Return flows [series, node, opening], from noise of that shape or of one node for all."""
        flows: Floats = np.exp(self.sigma[..., None] * noise)
        flows *= self.scale[..., None]
        flows += self.lower[..., None]
        return flows

    def noise(self, flows: Floats, margin: float) -> Floats:
        """The W behind ``flows[series, node, opening]``, kept ``margin`` above the bound."""
        above = np.maximum(flows - self.lower[..., None], margin)
        ratio = above / np.maximum(self.scale[..., None], 1e-300)
        return divide(np.log(np.minimum(ratio, 1e300)), self.sigma[..., None])
