"""A chained study: one deck, moved on through the revisions and months of each rain model."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from gevazp_compat.api.batch import energy_if_known, forecast_files
from gevazp_compat.api.results_folder import Results, results_folder
from gevazp_compat.api.run import stage
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks import chain_deck
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.batch import basin_flows
from gevazp_compat.energy.chain import Chains, StepOutcome
from gevazp_compat.energy.decomp import EnergyModel
from gevazp_compat.energy.inflow import inflow_energy
from gevazp_compat.energy.outlook import figures, regions_shown
from gevazp_compat.errors import GevazpError
from gevazp_compat.files.staging import Outputs
from gevazp_compat.files.tables.sheet import choosing
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.chain import Chain, Past, check_movable, in_revision, moved
from gevazp_compat.forecasts.chain_files import SortedFiles, Step, sort_files
from gevazp_compat.forecasts.newave_trend import newave_trend
from gevazp_compat.formats.beside_history import station_names_in
from gevazp_compat.formats.gevazp.prevs import encode_forecast
from gevazp_compat.formats.gevazp.vazpast import TrendFile, encode_trend
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import Plan, prepare_from
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import Language, changed, listing, msg, plural
from gevazp_compat.reports.pages import chain as summaries
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study

TREND = "vazpast.dat"


def sorted_forecasts(study: Study, paths: Iterable[str | Path], out: Path) -> SortedFiles:
    check_movable(study)
    return sort_files(forecast_files(paths, out), study)


@dataclass(eq=False)
class _Runner:
    deck: Study
    prepare: Callable[[Study], Plan]
    energy: EnergyModel | None
    reports: bool
    decks: bool
    notes: dict[str, None] = field(default_factory=dict)
    _prepared: tuple[Study, Plan] | None = None
    _moved: tuple[object, Past, Study, Plan] | None = None

    @cached_property
    def _names(self) -> dict[int, str]:
        return station_names_in(self.deck.folder)

    def plan_for(self, study: Study) -> tuple[Study, Plan]:
        """The chains share a month's plan, unless their own estimates have entered the fit."""
        if self._prepared:
            last, plan = self._prepared
            if last.first_month == study.first_month and np.array_equal(
                last.history, study.history
            ):
                return replace(study, history=last.history), plan
        self._prepared = study, (plan := self.prepare(study))
        self.notes |= dict.fromkeys((plan.source.note, *plan.notes))
        return self._prepared

    def _month(self, chain: Chain, step: Step) -> tuple[Past, Study, Plan]:
        """The revisions of a month share its past."""
        month, year = step.weeks.month, chain.last_year(step)
        if self._moved is None or self._moved[0] != (chain, month, year):
            past = chain.past(month)
            study = moved(self.deck, month, year, past.history)
            self._moved = (chain, month, year), past, *self.plan_for(study)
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
            self.notes[note] = None
        return newave_trend(past.recent, month, self._names)

    def run(self, chain: Chain, step: Step, first: bool, outputs: Outputs) -> StepOutcome:
        """``first`` says that no step of this chain and month has been written."""
        forecast, weeks = chain.forecast(step), step.weeks
        past, study, plan = self._month(chain, step)
        trend = self._trend(past, weeks.month) if first or study.trend_file else None
        study = in_revision(study, weeks, own=weeks == self.deck.weeks)
        study = forecast.applied_to(replace(study, trend_file=study.trend_file and trend))
        scenarios = Scenarios.of(study, plan)
        stage(scenarios, outputs, self.reports)
        rows = {station: row.flows for station, row in forecast.rows.items()}
        outputs.write(f"prevs.rv{weeks.observed}", encode_forecast(rows))
        if trend and (first or self.decks):
            outputs.write(TREND, encode_trend(trend))
        for name, data in (
            chain_deck.deck_files(study, str(plan.version)).items() if self.decks else ()
        ):
            outputs.write(name, data)
        found = (
            figures(inflow_energy(self.energy.moved(weeks), scenarios.tree))
            if self.energy
            else None
        )
        return StepOutcome(
            step.path,
            packed_flows=basin_flows(scenarios).tobytes(),
            warnings=(
                *(n for n in study.notes if n not in self.deck.notes),
                *scenarios.forecast_notes,
            ),
            energy=found.mwmed if found else None,
            doubts=study.forecast_notes,
            estimated=past.estimated,
            mlt=found.mlt if found else None,
        )


def _outcomes(chains: list[Chain], runner: _Runner, results: Results) -> Iterator[StepOutcome]:
    """Month by month, so that only one model is held at a time."""
    months = [(chain, chain.by_month) for chain in chains]
    for month in sorted({month for _, steps in months for month in steps}):
        for chain, steps in months:
            first = True
            for step in steps.get(month, ()):
                name = f"{chain.label}/{step.name}"
                ran = results.attempt(name, partial(runner.run, chain, step, first))
                if isinstance(ran, GevazpError):
                    ran = StepOutcome(step.path, changed(str(ran), readable))
                first &= bool(ran.error)
                yield replace(ran, name=name, label=chain.label, weeks=step.weeks)


def run_chains(
    study: Study,
    files: SortedFiles,
    out: Path,
    prepare: Callable[[Study], Plan],
    *,
    reports: bool,
    decks: bool,
    brazilian: bool,
    language: Language,
    progress: Progress,
) -> tuple[Chains, list[Path]]:
    """Write each step's folder, then the summaries, whose paths are returned."""
    energy, notes = energy_if_known(study)
    runner = _Runner(study, prepare, energy, reports, decks)
    # A fault of the flags is told once, and not by every step.
    version = runner.plan_for(study)[1].version
    chains = [Chain(study, label, steps) for label, steps in files.chains.items()]
    steps = [step for chain in chains for step in chain.steps]
    inputs = *study.inputs, *files.refused, *(step.path for step in steps)
    outcomes = []
    with results_folder(out, inputs, "step", rf"prevs\.rv\d|{TREND}|{chain_deck.FILES}") as results:
        for outcome in _outcomes(chains, runner, results):
            outcomes.append(outcome)
            progress(msg("steps"), len(outcomes), len(steps))
        results.close_runs()
        outcomes.sort(key=lambda outcome: outcome.label.casefold())
        outcomes += [StepOutcome(p, changed(why, readable)) for p, why in files.refused.items()]
        result = Chains(
            study,
            outcomes,
            regions_shown(energy) if energy else [],
            (*runner.notes, *notes, *results.notes),
            str(version),
        )
        return result, results.summarise(
            summaries.encode_summary(result, brazilian),
            summaries.encode_page(result, language),
            lambda path: summaries.encode_workbook(result, path, language),
        )


def chain(
    study: Study | str | Path,
    forecasts: Iterable[str | Path],
    out: str | Path,
    *,
    decks: bool = False,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    reports: bool = False,
    brazilian: bool = False,
    lang: str | None = None,
    sheet: str | Iterable[str] | None = None,
    progress: Progress = no_progress,
) -> list[StepOutcome]:
    """Run chains of forecasts from a study or a deck's folder, as ``gevazp chain`` does.

    There is an outcome for each step, chain by chain, and then one for each file that fits none.
    """
    language = page_language(lang)
    paths = [forecasts] if isinstance(forecasts, str | Path) else forecasts
    with choosing(sheet):
        deck = (
            study if isinstance(study, Study) else load(Path(study), Request(forecast_later=True))
        )
        result, _ = run_chains(
            deck,
            sorted_forecasts(deck, paths, Path(out)),
            Path(out),
            lambda step: prepare_from(step, seed, emulate, noise, cache, progress),
            reports=reports,
            decks=decks,
            brazilian=brazilian,
            language=language,
            progress=progress,
        )
    return result.outcomes
