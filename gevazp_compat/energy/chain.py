"""What the steps of each chain come to, along time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.energy.batch import Outcome
from gevazp_compat.energy.outlook import SummaryModel
from gevazp_compat.energy.result import Energies, mean_of, stacked
from gevazp_compat.energy.tree import weekly_energy
from gevazp_compat.errors import InputError
from gevazp_compat.forecasts.timeline import EndedMonth, MonthOfWeeks, Timeline
from gevazp_compat.generation.decomp_tree import coupling_records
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
        The months of its past that came, at some station or all, from weeks and not the history.
    from_deck : tuple of date
        The first days of the weeks, its own or of its past, that rest on the deck's own forecast.
    """

    label: str = ""
    weeks: Weeks | None = None
    estimated: tuple[Month, ...] = ()
    from_deck: tuple[date, ...] = ()

    @property
    def mlt(self) -> Floats | None:
        """The long-term mean of each figure of ``energy``."""
        return self.outlook.figures.mlt if self.outlook else None


class Figure(NamedTuple):
    """The energy of a week or a month of a chain, and where its flows came from."""

    energy: Energies
    """[region]"""
    basins: Energies
    """[part of a basin]"""
    source: Literal["forecast", "estimate", "history"]
    """An estimate is a forecast that stood for a month in the past of later steps."""
    from_deck: bool = False
    """Whether the deck's own forecast gave some of its days."""


@dataclass(frozen=True, eq=False)
class ChainEnergy:
    """One chain's timeline as inflow energy, up to the last of its steps that ran."""

    label: str
    steps: Sequence[StepOutcome]
    """Those that ran."""
    weeks: dict[tuple[date, date], Figure]
    """By first and last day. A month with no weeks is one long week."""
    months: dict[Month, Figure]
    fan: Energies
    """The last step's scenarios: their mean, then their quantiles."""
    fan_by_basin: Energies
    """The mean of those scenarios."""

    @property
    def fan_month(self) -> Month:
        """The month of the last step's scenarios."""
        return max(self.months) + 1

    @cached_property
    def own_months(self) -> list[Month]:
        """The months in which it has a step."""
        return sorted({step.weeks.month for step in self.steps if step.weeks})

    @cached_property
    def doubts(self) -> dict[Note, StepOutcome]:
        """Each warning about its flows, with the first step that has it."""
        first: dict[Note, StepOutcome] = {}
        for step in self.steps:
            for note in step.doubts:
                first.setdefault(note, step)
        return first

    def over(self, months: Sequence[Month]) -> Energies:
        """Return the mean of those months, as [region]."""
        days = np.array([float(month.days) for month in months])
        return mean_of(stacked([self.months[month].energy for month in months]), days)

    def basins_in(self, month: Month) -> Energies | None:
        """Return each basin's energy in a month, if the chain reaches that month."""
        if month == self.fan_month:
            return self.fan_by_basin
        return self.months[month].basins if month in self.months else None


def _records(deck: DecompDeck, flows: Floats, month: Month, run_in: Month) -> Ints:
    """Turn flows [station - 1, period] into records, as a step in the month ``run_in`` does."""
    study = replace(deck, rules=deck.rules.starting_in(run_in.year))
    return coupling_records(study, deck.cascade.totals_of(flows), month)


def _weeks_shown(timeline: Timeline, month: Month, ran: set[str]) -> MonthOfWeeks | None:
    """Where a faulty step spoils a month's weeks, fall back on its steps that ran."""
    steps = [step for step in timeline.by_month.get(month, ()) if step.name in ran]
    if not steps:
        return None
    try:
        return timeline.weeks(month)
    except InputError:
        return timeline.only(steps).weeks(month)


def _of_weeks(
    deck: DecompDeck, shown: MonthOfWeeks, models: SummaryModel
) -> tuple[dict[tuple[date, date], Figure], Figure]:
    """Return the figures of a month's weeks, and of their mean by days."""
    calendar = shown.calendar
    records = _records(deck, shown.flows, calendar.month, calendar.month)
    (weekly, mean), (weekly_basins, mean_basins) = (
        weekly_energy(model, calendar, records) for model in models.moved(deck.weeks, calendar)
    )
    weeks = {
        (week.start, week.start + timedelta(calendar.length - 1)): Figure(
            weekly[n], weekly_basins[n], "forecast", week.from_deck
        )
        for n, week in enumerate(shown.weeks)
    }
    return weeks, Figure(mean, mean_basins, "forecast", bool(shown.from_deck))


def _of_ended(deck: DecompDeck, month: Month, ended: EndedMonth, models: SummaryModel) -> Figure:
    """Return a month's figure as the next month's steps have it, in their past."""
    record = _records(deck, ended.flows[:, None], month, month + 1)
    following = models.moved(deck.weeks, Weeks.of(month + 1))
    energy, basins = (model.energy(record, 0, [month])[0] for model in following)
    if ended.estimate is None:
        return Figure(energy, basins, "history")
    return Figure(energy, basins, "estimate", bool(ended.estimate.from_deck))


def chain_energy(
    timeline: Timeline, steps: Sequence[StepOutcome], models: SummaryModel
) -> ChainEnergy | None:
    """Read the energy off a timeline. A month that has ended is the past that the next one used."""
    ran = [(step.weeks, step.outlook, step) for step in steps if step.weeks and step.outlook]
    if not ran:
        return None
    deck, (last, outlook, _) = timeline.deck, ran[-1]
    names = {step.name.rpartition("/")[2] for *_, step in ran}
    weeks: dict[tuple[date, date], Figure] = {}
    months: dict[Month, Figure] = {}
    for month in (deck.first_month + n for n in range(last.month - deck.first_month + 1)):
        ended = timeline.ended(month) if month < last.month else None
        if shown := (ended and ended.estimate) or _weeks_shown(timeline, month, names):
            of_month, months[month] = _of_weeks(deck, shown, models)
            weeks |= of_month
        if ended:
            months[month] = _of_ended(deck, month, ended, models)
    fan = stacked([outlook.next_month, *outlook.quantiles.values()])
    steps = [step for *_, step in ran]
    return ChainEnergy(timeline.label, steps, weeks, months, fan, outlook.basins[1])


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
    basins : list of str
        The parts of basins.
    productivity : str
        Whose way the energy follows.
    lines : list of ChainEnergy
        Each chain's energy along time.
    notes : list of Note
        What concerns the model and the summaries.
    paths : list of Path
        The summaries.
    """

    def __init__(self, study: DecompDeck) -> None:
        self.study, self.version = study, ""
        self.regions: list[str] = []
        self.basins: list[str] = []
        self.productivity = ""
        self.lines: list[ChainEnergy] = []
        self.notes: list[Note] = []
        self.paths: list[Path] = []

    @cached_property
    def months(self) -> list[Month]:
        """The months from the deck's to the last that has scenarios."""
        held = [month for line in self.lines for month in (*line.months, line.fan_month)]
        return [min(held) + n for n in range(max(held) - min(held) + 1)] if held else []

    @cached_property
    def common(self) -> list[Month]:
        """The months in which every chain has a step."""
        return [m for m in self.months if all(m in line.own_months for line in self.lines)]

    @cached_property
    def ranked(self) -> list[ChainEnergy]:
        """The chains from the wettest to the driest: over the common months, or else their own."""

        def wetness(line: ChainEnergy) -> float:
            mean = line.over(self.common or line.own_months)
            return float((mean.mwmed if self.common else np.nan_to_num(mean.percent))[-1])

        return sorted(self.lines, key=wetness, reverse=True)
