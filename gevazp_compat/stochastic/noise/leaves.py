"""What every source of noise gives the generator for one month of a tree."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.stochastic.model.correlation import Mixer
from gevazp_compat.stochastic.model.moments import weighted_moments

WIDEST_NOISE = 2.5


@dataclass(frozen=True, eq=False)
class Leaves:
    """The noise and the probability of each opening."""

    noise: Floats
    """[series, leaf], before the spatial correlation. The lateral series may be left out."""
    probabilities: Floats
    fresh: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    """[lateral series, leaf]: the part of their noise that owes nothing to their plants'."""

    def bounded(self) -> "Leaves":
        """Noise that is absurdly wide is brought back to a mean variance of 1."""
        width = float(np.sqrt(np.mean(weighted_moments(self.noise, self.probabilities)[1] ** 2)))
        return self if width <= WIDEST_NOISE else replace(self, noise=self.noise / width)

    def correlated(self, mixer: Mixer) -> Floats:
        """Return the noise with its spatial correlation, as [series, leaf]."""
        return _correlated(self, mixer)


@lru_cache(maxsize=1)
def _correlated(leaves: Leaves, mixer: Mixer) -> Floats:
    """Remembered, because every forecast of a batch has the same."""
    return mixer.mix(leaves.noise, leaves.fresh)
