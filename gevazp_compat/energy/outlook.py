"""A tree's inflow energy in the few figures that tell one forecast from another."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.energy.decomp import EnergyModel
from gevazp_compat.energy.inflow import Energies, InflowEnergy
from gevazp_compat.stochastic.model.moments import percentiles

SYSTEM = "SIN"
"""The interconnected system: the sum of the submarkets."""
LEVELS = (0.1, 0.25, 0.75, 0.9)


@dataclass(frozen=True)
class Outlook:
    """Where each figure lies in the records that ``figures`` gives."""

    weeks: int

    @property
    def week(self) -> slice:
        return slice(0, self.weeks)

    @property
    def month(self) -> int:
        return self.weeks

    @property
    def next_month(self) -> int:
        return self.weeks + 1

    @property
    def fan(self) -> slice:
        """The next month's quantiles, at ``LEVELS``."""
        return slice(self.weeks + 2, self.weeks + 2 + len(LEVELS))


def regions_shown(model: EnergyModel, rees: bool = False) -> list[str]:
    """The submarkets and the system, then the REEs if asked for."""
    names, count = [region.name for region in model.regions], len(model.submarkets)
    return [*names[:count], SYSTEM, *names[count:] * rees]


def shown(energy: InflowEnergy, block: str, rees: bool = False) -> Energies:
    """A block, with a column for each of ``regions_shown``."""
    count = len(energy.model.submarkets)
    return Energies(
        *(
            np.hstack(
                [
                    part[:, :count],
                    part[:, :count].sum(axis=1, keepdims=True),
                    part[:, count : None if rees else count],
                ]
            )
            for part in energy.blocks[block]
        )
    )


def figures(energy: InflowEnergy, rees: bool = False) -> Energies:
    """The weeks, the month, the next month's mean, and its quantiles; see ``Outlook``."""
    observed, ahead, months, leaves = (
        shown(energy, b, rees) for b in ("observed", "weeks", "month", "leaves")
    )
    fan = percentiles(leaves.mwmed[: len(energy.weights)].T, energy.weights, LEVELS).T
    return Energies(
        np.vstack([observed.mwmed, ahead.mwmed, months.mwmed[:2], fan]),
        np.vstack([observed.mlt, ahead.mlt, months.mlt[[0, 1, *[1] * len(LEVELS)]]]),
    )
