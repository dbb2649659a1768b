"""What the steps of each chain come to, along time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.batch import Outcome
from gevazp_compat.energy.inflow import Energies
from gevazp_compat.energy.outlook import Outlook
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.study import Study


@dataclass(frozen=True, slots=True)
class StepOutcome(Outcome):
    """What became of one step. Its ``name`` is its folder; a file that fits no step has none."""

    label: str = ""
    weeks: Weeks | None = None
    estimated: tuple[Month, ...] = ()
    """The months of its past that came from the chain's own forecasts."""
    mlt: Floats | None = field(default=None, compare=False, repr=False)
    """The long-term mean of each figure of ``energy``."""

    def figures(self, records: int | slice) -> Energies:
        assert self.energy is not None and self.mlt is not None
        return Energies(self.energy[records], self.mlt[records])


@dataclass(frozen=True, eq=False)
class Timeline:
    """One chain's steps that ran. Each week and month is taken from the last that forecast it."""

    label: str
    steps: Sequence[StepOutcome]

    def _each(self) -> list[tuple[StepOutcome, Weeks, Outlook]]:
        return [(s, s.weeks, Outlook(s.weeks.count)) for s in self.steps if s.weeks]

    @cached_property
    def weeks(self) -> dict[tuple[date, date], Energies]:
        """By first and last day. A month with no weeks is one long week."""
        return {
            (start, start + timedelta(weeks.length - 1)): step.figures(n)
            for step, weeks, _ in self._each()
            for n, start in enumerate(weeks.starts)
        }

    @cached_property
    def months(self) -> dict[Month, Energies]:
        return {weeks.month: step.figures(at.month) for step, weeks, at in self._each()}

    @property
    def fan_month(self) -> Month:
        return max(self.months) + 1

    @property
    def fan(self) -> Energies:
        """The last step's scenarios: their mean, then their quantiles."""
        step, _, at = self._each()[-1]
        return step.figures(slice(at.next_month, at.fan.stop))

    @property
    def estimated(self) -> set[Month]:
        return {month for step in self.steps for month in step.estimated}

    @property
    def warned(self) -> list[StepOutcome]:
        return [step for step in self.steps if step.doubts]

    def over(self, months: Sequence[Month]) -> Energies:
        """The mean of those months."""
        parts = map(np.array, zip(*(self.months[month] for month in months), strict=True))
        return Energies(*parts).mean(np.array([float(month.days) for month in months]))


@dataclass(frozen=True, eq=False)
class Chains:
    study: Study
    outcomes: list[StepOutcome]
    regions: list[str]
    """The submarkets and the system; none if the energy is unknown."""
    notes: tuple[str, ...]
    version: str

    @cached_property
    def _timelines(self) -> list[Timeline]:
        ran = (outcome for outcome in self.outcomes if outcome.energy is not None)
        return [Timeline(label, list(steps)) for label, steps in groupby(ran, lambda o: o.label)]

    @cached_property
    def months(self) -> list[Month]:
        """From the first that some chain forecast to the last that has scenarios."""
        held = [m for line in self._timelines for m in (*line.months, line.fan_month)]
        return [min(held) + n for n in range(max(held) - min(held) + 1)] if held else []

    @cached_property
    def common(self) -> list[Month]:
        """The months that every chain forecast."""
        return [m for m in self.months if all(m in line.months for line in self._timelines)]

    @cached_property
    def ranked(self) -> list[Timeline]:
        """From the wettest to the driest: over the common months, or else each over its own."""

        def wetness(line: Timeline) -> float:
            mean = line.over(self.common or list(line.months))
            return float((mean.mwmed if self.common else np.nan_to_num(mean.percent))[0, -1])

        return sorted(self._timelines, key=wetness, reverse=True)
