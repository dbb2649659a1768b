"""The one result of inflow energy, whatever the kind of study."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.regions import Region
from gevazp_compat.river.calendar import Weeks
from gevazp_compat.stochastic.model.moments import percentiles
from gevazp_compat.study.notes import Note

if TYPE_CHECKING:
    import pandas as pd

QUANTILES = {"p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9}
COLUMNS = ("block", "index", "level", "code", "name", "mwmed", "mlt", "percent_of_mlt")


@dataclass(frozen=True, eq=False, slots=True)
class Energies:
    """Energies beside their long-term means. Indexing takes the same part of both.

    Attributes
    ----------
    mwmed, mlt : ndarray of shape (record, region)
        The energy and its long-term mean (MLT), in MWmed.
    """

    mwmed: Floats
    mlt: Floats

    def __len__(self) -> int:
        return len(self.mwmed)

    def __getitem__(self, index: Any) -> "Energies":
        return Energies(self.mwmed[index], self.mlt[index])

    @property
    def percent(self) -> Floats:
        """The energy in % of the long-term mean; NaN where there is none."""
        return 100 * self.mwmed / np.where(self.mlt > 0, self.mlt, np.nan)


def stacked(parts: Sequence[Energies]) -> Energies:
    """Put records one after another."""
    return Energies(
        np.vstack([part.mwmed for part in parts]), np.vstack([part.mlt for part in parts])
    )


def mean_of(records: Energies, weights: Floats) -> Energies:
    """Return the weighted mean of some records, as [region]."""
    return Energies(weights @ records.mwmed / weights.sum(), weights @ records.mlt / weights.sum())


def quantiles_of(scenarios: Floats, weights: Floats, mlt: Floats) -> dict[str, Energies]:
    """Return each of ``QUANTILES`` of a month's MWmed [region, scenario]."""
    levels = percentiles(scenarios, weights, list(QUANTILES.values())).astype(float)
    return {name: Energies(values, mlt) for name, values in zip(QUANTILES, levels.T, strict=True)}


@dataclass(frozen=True, eq=False)
class InflowEnergy:
    """The natural inflow energy (ENA) of a study. ``inflow_energy`` makes it.

    Attributes
    ----------
    regions : tuple of Region
        What each column of the energies is of.
    calendar : Weeks
        The first month, and its weeks.
    past : Energies
        The months before the first, from the oldest. An unconditioned run has none.
    weeks : Energies
        The first month's weeks, the observed ones first. Parallel series have none.
    months : Energies
        Each month from the first: the mean of its weeks, or of its scenarios.
    quantiles : dict of str to Energies
        By name, from ``p10`` to ``p90``, with a record for each stochastic month.
    leaves : Energies
        Each node of a tree, month by month. Parallel series have none.
    productivity : {"decomp", "ons", "newave"}
        Whose way the figures follow.
    description : str
        The study in a line.
    notes : tuple of Note
        What the command prints before its table.
    """

    regions: tuple[Region, ...]
    calendar: Weeks
    past: Energies
    weeks: Energies
    months: Energies
    quantiles: dict[str, Energies]
    leaves: Energies
    productivity: str
    description: str = ""
    notes: tuple[Note, ...] = ()

    @property
    def blocks(self) -> dict[str, Energies]:
        """The parts, under their names in the table. A tree lists leaves, not quantiles."""
        observed = self.calendar.observed
        blocks = {
            "past": self.past,
            "observed": self.weeks[:observed],
            "weeks": self.weeks[observed:],
            "leaves": self.leaves,
            "month": self.months,
        }
        return blocks if self.leaves else blocks | self.quantiles

    def rows(self) -> Iterator[tuple[str, int, str, int, str, float, float, float]]:
        """Yield a row of ``to_frame`` for each record and region. The system has none."""
        for name, block in self.blocks.items():
            records = zip(
                block.mwmed.tolist(), block.mlt.tolist(), block.percent.tolist(), strict=True
            )
            for index, record in enumerate(records, start=1):
                for region, mwmed, mlt, percent in zip(self.regions, *record, strict=True):
                    if region.level != "system":
                        yield (
                            name,
                            index,
                            region.level,
                            region.code,
                            region.name,
                            mwmed,
                            mlt,
                            percent,
                        )

    def to_frame(self) -> "pd.DataFrame":
        """Return the table of ``gevazp energy -o``.

        Returns
        -------
        DataFrame
            A row for each record and region. Its ``attrs["notes"]`` has the notes.
        """
        import pandas as pd

        frame = pd.DataFrame(list(self.rows()), columns=list(COLUMNS))
        frame.attrs["notes"] = self.notes
        return frame
