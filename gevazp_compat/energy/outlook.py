"""A tree's inflow energy in the few figures that tell one forecast from another."""

from dataclasses import dataclass

from gevazp_compat.energy.result import Energies, InflowEnergy, stacked

FAN = ("p10", "p25", "p75", "p90")


@dataclass(frozen=True, eq=False, slots=True)
class Outlook:
    """A forecast's inflow energy. A batch holds thousands, so the figures share one array.

    Attributes
    ----------
    figures : Energies
        All the records below, in their order, with a column for each submarket and the system.
    """

    figures: Energies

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


def outlook_of(energy: InflowEnergy, like: Outlook | None = None) -> Outlook:
    """Keep those figures of a tree's energy. One ``like`` it lends its long-term means."""
    fan = [energy.quantiles[name][0] for name in FAN]
    figures = stacked([energy.weeks, energy.months[:2], *fan])
    return Outlook(Energies(figures.mwmed, like.figures.mlt) if like else figures)
