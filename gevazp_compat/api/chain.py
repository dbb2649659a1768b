"""A chained study: one deck, moved on through the revisions and months of each rain model."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.api.arguments import AnyDeck, description_of, notify_of, study_and_choices
from gevazp_compat.api.batch import energy_if_known
from gevazp_compat.api.results_folder import Results, results_folder
from gevazp_compat.api.run import stage
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks import chain_deck
from gevazp_compat.energy.batch import basin_flows
from gevazp_compat.energy.chain import ChainEnergy, Chains, StepOutcome, chain_energy
from gevazp_compat.energy.model import Basis
from gevazp_compat.energy.outlook import SummaryModel
from gevazp_compat.errors import GevazpError
from gevazp_compat.files.staging import Outputs
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.chain import in_revision, last_fitted_year, movable, moved
from gevazp_compat.forecasts.chain_files import SortedFiles, Step, sort_files
from gevazp_compat.forecasts.finding import forecast_files
from gevazp_compat.forecasts.newave_trend import newave_trend
from gevazp_compat.forecasts.timeline import Past, Timeline, own_forecast
from gevazp_compat.formats.gevazp.prevs import encode_forecast
from gevazp_compat.formats.gevazp.vazpast import TrendFile, encode_trend
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import Plan, prepare
from gevazp_compat.generation.scenarios import decomp_scenarios
from gevazp_compat.messages import listing, msg, plural, transformed
from gevazp_compat.reports.pages.chain import chain_page
from gevazp_compat.reports.tables.chain import chain_summary, chain_workbook
from gevazp_compat.reports.terminal.chain import understood_lines
from gevazp_compat.reports.wording import page_language
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, Notify, no_notice, remark, warning
from gevazp_compat.study.study import Study

TREND = "vazpast.dat"


def _no_last_week(study: DecompDeck) -> list[Note]:
    text = msg("this step has no weeks, so --last-week had none to use")
    is_idle = study.options.last_week and not study.weeks.split
    return [warning("no-last-week", text, month=study.first_month)] if is_idle else []


@dataclass(eq=False)
class _Runner:
    deck: DecompDeck
    prepare: Callable[[Study], Plan]
    energy: SummaryModel | None
    reports: bool
    decks: bool
    notes: dict[Note, None] = field(default_factory=dict)
    _prepared: tuple[DecompDeck, Plan] | None = None
    _moved: tuple[object, Past, DecompDeck, Plan] | None = None

    def plan_for(self, study: DecompDeck) -> tuple[DecompDeck, Plan]:
        """The chains share a month's plan, unless their own estimates have entered the fit."""
        if self._prepared:
            last, plan = self._prepared
            if last.first_month == study.first_month and np.array_equal(
                last.history, study.history
            ):
                return replace(study, history=last.history), plan
        self._prepared = study, (plan := self.prepare(study))
        self.notes |= dict.fromkeys(plan.notes)
        return self._prepared

    def _month(self, timeline: Timeline, step: Step) -> tuple[Past, DecompDeck, Plan]:
        """The revisions of a month share its past."""
        so_far = timeline.steps[: timeline.steps.index(step) + 1]
        month, year = step.weeks.month, last_fitted_year(self.deck, (s.weeks for s in so_far))
        if self._moved is None or self._moved[0] != (timeline, month, year):
            past = timeline.past(month)
            study = moved(self.deck, month, year, past.history)
            self._moved = (timeline, month, year), past, *self.plan_for(study)
        return self._moved[1:]

    def _trend(self, past: Past, month: Month) -> TrendFile:
        if unknown := (np.flatnonzero(np.isnan(past.recent).any(axis=0)) + 1).tolist():
            note = plural(
                "{name} lacks station {stations}, which is in no forecast and has no rule",
                "{name} lacks stations {stations}, which are in no forecast and have no rule",
                len(unknown),
                name=TREND,
                stations=listing(unknown),
            )
            self.notes[remark("trend-lacks", note, stations=unknown)] = None
        return newave_trend(past.recent, month, self.deck.directory.stations)

    def run(self, timeline: Timeline, step: Step, first: bool, outputs: Outputs) -> StepOutcome:
        """Run a step. ``first`` says that no step of this chain and month has been written."""
        (forecast, from_deck), weeks = timeline.forecast(step), step.weeks
        past, study, plan = self._month(timeline, step)
        trend = self._trend(past, weeks.month) if first or study.trend_file else None
        study = in_revision(study, weeks, own=weeks == self.deck.weeks)
        study = replace(study, trend_file=study.trend_file and trend)
        scenarios = decomp_scenarios(forecast.applied_to(study, plan.extremes), plan)
        stage(scenarios, outputs, self.reports)
        outputs.write(f"prevs.rv{weeks.observed}", encode_forecast(forecast.weekly.rows))
        if trend and (first or self.decks):
            outputs.write(TREND, encode_trend(trend))
        for name, data in (
            chain_deck.deck_files(study, str(plan.version)).items() if self.decks else ()
        ):
            outputs.write(name, data)
        outlook = None
        if self.energy:
            outlook = self.energy.moved(self.deck.weeks, weeks).outlook(weeks, scenarios.tree)
        return StepOutcome(
            step.path,
            packed_flows=basin_flows(scenarios).tobytes(),
            warnings=(
                *(n for n in study.notes if n not in self.deck.notes),
                *past.notes,
                *scenarios.forecast_notes,
                *_no_last_week(study),
            ),
            outlook=outlook,
            doubts=(*past.notes, *scenarios.study.forecast_notes),
            estimated=past.estimated,
            from_deck=tuple(dict.fromkeys((*past.from_deck, *from_deck))),
        )


def _outcomes(chains: list[Timeline], runner: _Runner, results: Results) -> Iterator[StepOutcome]:
    """Month by month, so that only one model is held at a time."""
    for month in sorted({month for timeline in chains for month in timeline.by_month}):
        for timeline in chains:
            first = True
            for step in timeline.by_month.get(month, ()):
                name = f"{timeline.label}/{step.name}"
                ran = results.attempt(name, partial(runner.run, timeline, step, first))
                if isinstance(ran, GevazpError):
                    ran = StepOutcome(step.path, transformed(str(ran), readable))
                first &= bool(ran.error)
                yield replace(ran, name=name, label=timeline.label, weeks=step.weeks)


def _lines(
    chains: list[Timeline], outcomes: list[StepOutcome], model: SummaryModel
) -> list[ChainEnergy]:
    """``outcomes`` are those of the steps, chain by chain."""
    steps = {label: list(found) for label, found in groupby(outcomes, lambda step: step.label)}
    lines = (chain_energy(timeline, steps[timeline.label], model) for timeline in chains)
    return [line for line in lines if line]


def _stale_levels(deck: DecompDeck, files: SortedFiles, productivity: str) -> tuple[Note, ...]:
    """Warn where DECOMP's way is taken past the last stage that the deck dates."""
    last = max(steps[-1].weeks.month for steps in files.chains.values())
    if productivity != "decomp" or last == deck.first_month:
        return ()
    text = msg(
        "the deck's water levels end with {month}, and the chains go further, so the later "
        "energy keeps that month's levels; --productivity ons gives all months one basis",
        month=deck.start,
    )
    return (warning("stale-levels", text, month=deck.start),)


def chain(
    study: AnyDeck,
    forecasts: Iterable[str | Path],
    out: str | Path,
    *,
    decks: bool = False,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    productivity: str = "ons",
    reports: bool = False,
    brazilian: bool = False,
    lang: str | None = None,
    sheet: str | Iterable[str] | None = None,
    progress: Progress = no_progress,
    notify: Notify = no_notice,
    **options: Any,
) -> Chains:
    """Run the coming revisions and months of one DECOMP deck, for each rain model.

    Parameters
    ----------
    study : Study, str or Path
        The deck that every chain starts from, or its study.
    forecasts : iterable of str or Path
        Forecast files, or folders or archives of them. They are sorted into chains by their
        names, or by the dates in a table.
    out : str or Path
        The folder that gets a subfolder for each chain and step, and the summaries.
    decks : bool, default False
        Leave a complete GEVAZP deck in each step.
    seed, emulate, noise, cache : optional
        As in ``generate``.
    productivity : {"ons", "decomp"}, default "ons"
        As in ``inflow_energy``. ONS's way gives months far apart one basis.
    reports, brazilian, lang, sheet, progress : optional
        As in ``batch``.
    notify : callable, optional
        Called with each ``Note`` about the deck and the files, before the steps are run.
    **options
        The keywords of ``load_deck``, if ``study`` is a path.

    Returns
    -------
    Chains
        A list with a ``StepOutcome`` for each step, chain by chain, and then one for each file
        that fits none.

    Raises
    ------
    InputError, OutputError
        If the deck is faulty or cannot start a chain, or the folder cannot be written.
    """
    language, basis = page_language(lang), Basis.of(productivity, basins=True)
    with only_sheets(sheet):
        study, choices = study_and_choices(
            study, options, seed, emulate, noise, cache, forecast_later=True
        )
        deck = movable(study)
        found = forecast_files(forecasts, Path(out))
        files = sort_files(found.names, deck)
        understood = (remark("chains", line) for line in understood_lines(files, decks))
        notify_of(
            (description_of(deck), *deck.notes, *understood, *found.notes, *files.notes), notify
        )
        result = Chains(deck)
        refused = [StepOutcome(p, transformed(why, readable)) for p, why in files.refused.items()]

        if not files.chains:
            result += refused
            return result
        energy, notes = energy_if_known(deck, basis)
        runner = _Runner(
            deck, lambda step: prepare(step, choices, progress), energy, reports, decks
        )
        # A fault of the flags is told once, and not by every step.
        result.version = str(runner.plan_for(deck)[1].version)
        if energy:
            result.regions = [region.name for region in energy.main.regions]
            result.basins, result.productivity = energy.basin_names, productivity
            notes += _stale_levels(deck, files, productivity)
        own = own_forecast(deck)
        chains = [Timeline(deck, own, label, steps) for label, steps in files.chains.items()]
        count = sum(map(len, files.chains.values()))
        of_a_step = rf"prevs\.rv\d|{TREND}|{chain_deck.FILES}"
        with results_folder(Path(out), (*deck.inputs, *found.names), "step", of_a_step) as folder:
            for outcome in _outcomes(chains, runner, folder):
                result.append(outcome)
                progress(msg("steps"), len(result), count)
            folder.close_runs()
            result.sort(key=lambda outcome: outcome.label.casefold())
            result.lines = _lines(chains, result, energy) if energy else []
            result += refused
            result.notes = [*runner.notes, *notes, *folder.notes]
            result.paths = folder.summarise(
                partial(chain_summary, result, brazilian),
                partial(chain_page, result, language),
                partial(chain_workbook, result, language),
            )
    return result
