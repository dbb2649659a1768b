"""A tree's inflow energy in the few figures that tell one forecast from another."""

from dataclasses import dataclass
from typing import NamedTuple

from gevazp_compat.energy.decomp import moved_model
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.regions import full_name
from gevazp_compat.energy.result import Energies, InflowEnergy, stacked
from gevazp_compat.energy.tree import mean_energy, tree_energy
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.river.calendar import Weeks

FAN = ("p10", "p25", "p75", "p90")


@dataclass(frozen=True, eq=False, slots=True)
class Outlook:
    """A forecast's inflow energy. A batch holds thousands, so the figures share one array.

    Attributes
    ----------
    figures : Energies
        All the records below, in their order, with a column for each submarket and the system.
    basins : Energies
        The month and the next one's mean, with a column for each part of a basin.
    """

    figures: Energies
    basins: Energies

    @property
    def weeks(self) -> Energies:
        """Each week of the forecast's month, as [week, region]."""
        return self.figures[: -2 - len(FAN)]

    @property
    def month(self) -> Energies:
        """The forecast's month, as [region]."""
        return self.figures[-2 - len(FAN)]

    @property
    def next_month(self) -> Energies:
        """The mean of the next month's scenarios, as [region]."""
        return self.figures[-1 - len(FAN)]

    @property
    def quantiles(self) -> dict[str, Energies]:
        """The ``p10``, ``p25``, ``p75`` and ``p90`` of those scenarios, each as [region]."""
        return {name: self.figures[place] for place, name in enumerate(FAN, start=-len(FAN))}

    @property
    def headline(self) -> Energies:
        """What the tables show first: the month, and the next one's mean, P10 and P90."""
        quantiles = self.quantiles
        return stacked([self.month, self.next_month, quantiles["p10"], quantiles["p90"]])


def outlook_of(energy: InflowEnergy, basins: Energies | None = None) -> Outlook:
    """Keep those figures of a tree's energy."""
    fan = [energy.quantiles[name][0] for name in FAN]
    figures = stacked([energy.weeks, energy.months[:2], *fan])
    return Outlook(figures, energy.months[:2, :0] if basins is None else basins)


class SummaryModel(NamedTuple):
    """The two models behind the summaries of a batch or a chain."""

    main: EnergyModel
    """Of the submarkets and the system."""
    basins: EnergyModel

    @classmethod
    def of(cls, model: EnergyModel) -> "SummaryModel":
        """Split a model that has basins."""
        return cls(model.only("submarket", "system"), model.only("basin"))

    @property
    def basin_names(self) -> list[str]:
        """The name of each part of a basin, with its submarket."""
        return [full_name(part, self.main.regions) for part in self.basins.regions]

    def moved(self, own: Weeks, weeks: Weeks) -> "SummaryModel":
        """Move both from the deck's ``own`` revision to a later one."""
        return SummaryModel(*(moved_model(model, own, weeks) for model in self))

    def outlook(self, weeks: Weeks, tree: Tree, like: Outlook | None = None) -> Outlook:
        """Return a tree's outlook. One ``like`` it lends its long-term means, to save memory."""
        found = outlook_of(
            tree_energy(self.main, weeks, tree), mean_energy(self.basins, weeks, tree)
        )
        if like is None:
            return found
        return Outlook(
            Energies(found.figures.mwmed, like.figures.mlt),
            Energies(found.basins.mwmed, like.basins.mlt),
        )
