"""What every source of noise gives the generator for one month of a tree."""

from dataclasses import dataclass, field

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.stochastic.model.correlation import Mixer


@dataclass(frozen=True, eq=False)
class Leaves:
    noise: Floats
    """[series, leaf], before the spatial correlation. The lateral series may be left out."""
    probabilities: Floats
    fresh: Floats = field(default_factory=lambda: np.zeros((0, 1)))
    """[lateral series, leaf]: the part of their noise that owes nothing to their plants'."""

    def correlated(self, mixer: Mixer) -> Floats:
        return mixer.mix(self.noise, self.fresh)
