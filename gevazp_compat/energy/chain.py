"""What the steps of each chain come to, along time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.batch import Outcome
from gevazp_compat.energy.outlook import Outlook
from gevazp_compat.energy.result import Energies, mean_of, stacked
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note


@dataclass(frozen=True, slots=True)
class StepOutcome(Outcome):
    """What became of one step of a chain: an ``Outcome`` whose ``name`` is its folder.

    Attributes
    ----------
    label : str
        Its chain's.
    weeks : Weeks or None
        Its month and revision. A file that fits no step has none, and no name.
    estimated : tuple of Month
        The months of its past that came from the chain's own forecasts.
    """

    label: str = ""
    weeks: Weeks | None = None
    estimated: tuple[Month, ...] = ()

    @property
    def mlt(self) -> Floats | None:
        """The long-term mean of each figure of ``energy``."""
        return self.outlook.figures.mlt if self.outlook else None


@dataclass(frozen=True, eq=False)
class ChainEnergy:
    """One chain's steps that ran. Each week and month is taken from the last that forecast it."""

    label: str
    steps: Sequence[StepOutcome]

    def _each(self) -> list[tuple[Weeks, Outlook]]:
        return [(step.weeks, step.outlook) for step in self.steps if step.weeks and step.outlook]

    @cached_property
    def weeks(self) -> dict[tuple[date, date], Energies]:
        """Each week's energy, by its first and last day. A month with no weeks is one long week."""
        return {
            (start, start + timedelta(weeks.length - 1)): outlook.weeks[n]
            for weeks, outlook in self._each()
            for n, start in enumerate(weeks.starts)
        }

    @cached_property
    def months(self) -> dict[Month, Energies]:
        """Each month's energy."""
        return {weeks.month: outlook.month for weeks, outlook in self._each()}

    @property
    def fan_month(self) -> Month:
        """The month of the last step's scenarios."""
        return max(self.months) + 1

    @property
    def fan(self) -> Energies:
        """The last step's scenarios: their mean, then their quantiles."""
        outlook = self._each()[-1][1]
        return stacked([outlook.next_month, *outlook.quantiles.values()])

    @property
    def estimated(self) -> set[Month]:
        """The months that some step took from the chain's own forecasts."""
        return {month for step in self.steps for month in step.estimated}

    @property
    def warned(self) -> list[StepOutcome]:
        """The steps whose forecast is in doubt."""
        return [step for step in self.steps if step.doubts]

    def over(self, months: Sequence[Month]) -> Energies:
        """Return the mean of those months, as [region]."""
        days = np.array([float(month.days) for month in months])
        return mean_of(stacked([self.months[month] for month in months]), days)


class Chains(list[StepOutcome]):
    """The outcome of each step, as a list, and what they share. ``chain`` makes it.

    Parameters
    ----------
    study : DecompDeck
        The deck that every chain starts from.

    Attributes
    ----------
    version : str
        The version of GEVAZP that was followed.
    regions : list of str
        The submarkets and the system; none if the energy is unknown.
    notes : list of Note
        What concerns the model and the summaries.
    paths : list of Path
        The summaries.
    """

    def __init__(self, study: DecompDeck) -> None:
        self.study, self.version = study, ""
        self.regions: list[str] = []
        self.notes: list[Note] = []
        self.paths: list[Path] = []

    @cached_property
    def _lines(self) -> list[ChainEnergy]:
        ran = (outcome for outcome in self if outcome.outlook)
        return [ChainEnergy(label, list(steps)) for label, steps in groupby(ran, lambda o: o.label)]

    @cached_property
    def months(self) -> list[Month]:
        """The months from the first that some chain forecast to the last that has scenarios."""
        held = [month for line in self._lines for month in (*line.months, line.fan_month)]
        return [min(held) + n for n in range(max(held) - min(held) + 1)] if held else []

    @cached_property
    def common(self) -> list[Month]:
        """The months that every chain forecast."""
        return [m for m in self.months if all(m in line.months for line in self._lines)]

    @cached_property
    def ranked(self) -> list[ChainEnergy]:
        """The chains from the wettest to the driest: over the common months, or else their own."""

        def wetness(line: ChainEnergy) -> float:
            mean = line.over(self.common or list(line.months))
            return float((mean.mwmed if self.common else np.nan_to_num(mean.percent))[-1])

        return sorted(self._lines, key=wetness, reverse=True)
