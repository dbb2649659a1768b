"""The one model of inflow energy. Energy is linear in the flows, so a stage is one matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.energy.basins import Basins
from gevazp_compat.energy.regions import Region, columns_of
from gevazp_compat.energy.result import Energies
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.notes import Note

PRODUCTIVITIES = ("decomp", "ons")
"""DECOMP's way follows the dated changes of the dadger. ONS's leaves them out."""


class Basis(NamedTuple):
    """How a model is to be built."""

    productivity: str = "decomp"
    basins: bool = False

    @classmethod
    def of(cls, productivity: str, basins: bool) -> "Basis":
        """Take them as the public functions do."""
        if productivity not in PRODUCTIVITIES:
            raise InputError(
                msg("the productivity must be decomp or ons, not {given!r}", given=productivity)
            )
        return cls(productivity, basins)


USUAL_BASIS = Basis()


@dataclass(frozen=True, eq=False)
class EnergyModel:
    """A deck's plants, stage by stage, as the weights that turn incremental flows into energy.

    A column of flows is a station's in a DECOMP deck, and a plant's in a NEWAVE deck.
    """

    regions: tuple[Region, ...]
    """The submarkets come first, and then the system."""
    weights: Sequence[Floats]
    """For each stage, [region, column]: MWmed for each m3/s."""
    long_term: Sequence[Floats]
    """For each stage, [region, calendar month]: the long-term mean (MLT); NaN if unknown."""
    notes: tuple[Note, ...]
    inputs: tuple[Path, ...]
    productivity: str
    """Whose way it follows: ``decomp``, ``ons`` or ``newave``."""
    basin_of: Mapping[int, str] = field(default_factory=dict)
    """By plant, if the basins are among the regions."""

    @property
    def submarkets(self) -> list[Region]:
        """The regions that are submarkets."""
        return [region for region in self.regions if region.level == "submarket"]

    def energy(self, flows: Floats | Ints, stage: int, months: Sequence[Month]) -> Energies:
        """Turn flows [record, column] into energy. They are of one month, or each of its own."""
        mwmed = flows @ self.weights[stage].T
        mlt = self.long_term[stage][:, [month.index for month in months]].T
        return Energies(mwmed, np.broadcast_to(mlt, mwmed.shape))

    def only(self, *levels: str) -> "EnergyModel":
        """Keep the regions of those levels."""
        kept = columns_of(self.regions, *levels)
        return replace(
            self,
            regions=tuple(self.regions[column] for column in kept),
            weights=[stage[kept] for stage in self.weights],
            long_term=[stage[kept] for stage in self.long_term],
        )

    def with_basins(self, basins: Basins, means: Sequence[Floats]) -> "EnergyModel":
        """Add the basins. ``means`` are each stage's mean flows, as [column, calendar month]."""
        stages = list(zip(self.weights, self.long_term, basins.weights, means, strict=True))
        return replace(
            self,
            regions=(*self.regions, *basins.parts),
            weights=[np.vstack([own, more]) for own, _, more, _ in stages],
            long_term=[np.vstack([own, more @ flows]) for _, own, more, flows in stages],
            basin_of=basins.of_plant,
        )
