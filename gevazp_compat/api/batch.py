"""Many forecasts against one deck, whose model and leaves are prepared once; and their summary."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gevazp_compat.api.arguments import AnyDeck, description_of, notify_of, study_and_choices
from gevazp_compat.api.results_folder import results_folder
from gevazp_compat.api.run import stage
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.load import as_decomp
from gevazp_compat.energy.batch import Batch, Outcome, basin_flows, reservoir_names
from gevazp_compat.energy.decomp import decomp_model_of
from gevazp_compat.energy.model import Basis
from gevazp_compat.energy.outlook import SummaryModel
from gevazp_compat.energy.tree import tree_energy
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.files.staging import Outputs
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.finding import forecast_files
from gevazp_compat.forecasts.weekly import under_forecast
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import prepare
from gevazp_compat.generation.scenarios import decomp_scenarios
from gevazp_compat.messages import msg, transformed
from gevazp_compat.reports.pages.batch import batch_page
from gevazp_compat.reports.tables.batch import batch_summary, batch_workbook
from gevazp_compat.reports.wording import page_language
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, Notify, no_notice, warning


def energy_if_known(deck: DecompDeck, basis: Basis) -> tuple[SummaryModel | None, tuple[Note, ...]]:
    """Build the models behind a summary. A deck that has none still runs, with a warning."""
    try:
        model = decomp_model_of(deck, basis)
    except InputError as error:
        text = msg("the summary has no inflow energy: {error}", error=error)
        return None, (warning("no-energy", text),)
    return SummaryModel.of(model), model.notes


def batch(
    study: AnyDeck,
    forecasts: Iterable[str | Path],
    out: str | Path,
    *,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    productivity: str = "decomp",
    reports: bool = False,
    brazilian: bool = False,
    lang: str | None = None,
    ignore_name: bool = False,
    sheet: str | Iterable[str] | None = None,
    progress: Progress = no_progress,
    notify: Notify = no_notice,
    **options: Any,
) -> Batch:
    """Run many forecasts against one DECOMP deck, which is fitted and clustered once.

    Parameters
    ----------
    study : Study, str or Path
        The deck, which need not have a forecast of its own, or its study.
    forecasts : iterable of str or Path
        Forecast files, or folders or archives of them.
    out : str or Path
        The folder that gets a subfolder for each forecast, and the summaries.
    seed, emulate, noise, cache : optional
        As in ``generate``.
    productivity : {"decomp", "ons"}, default "decomp"
        As in ``inflow_energy``.
    reports : bool, default False
        Write each run's reports too.
    brazilian : bool, default False
        Write the CSV with semicolons and decimal commas.
    lang : {"en", "pt"}, optional
        The language of the page and the workbook: by default ``GEVAZP_LANG``'s, or the locale's.
    ignore_name : bool, default False
        Run the forecasts that are named for another month too.
    sheet : str or iterable of str, optional
        The sheet to read, of each workbook that has several.
    progress : callable, optional
        As in ``generate``.
    notify : callable, optional
        Called with each ``Note`` about the deck, before the forecasts are run.
    **options
        The keywords of ``load_deck``, if ``study`` is a path.

    Returns
    -------
    Batch
        A list with an ``Outcome`` for each forecast. A bad one has an ``error``, and does not stop
        the others.

    Raises
    ------
    InputError, OutputError
        If the deck is faulty, or the folder cannot be written.
    """
    language, basis = page_language(lang), Basis.of(productivity, basins=True)
    with only_sheets(sheet):
        files, passed_over = forecast_files(forecasts, Path(out))
        study, choices = study_and_choices(
            study, options, seed, emulate, noise, cache, forecast_later=True
        )
    deck = as_decomp(study)
    notify(description_of(deck))
    plan = prepare(deck, choices, progress)
    notify_of((*deck.notes, *plan.notes, *passed_over), notify)
    model, notes = energy_if_known(deck, basis)
    result = Batch(deck, str(plan.version))
    result.basins = model.basin_names if model else []
    result.reservoirs = reservoir_names(deck)

    def run(path: Path, outputs: Outputs) -> Outcome:
        with only_sheets(sheet):
            scenarios = decomp_scenarios(under_forecast(deck, path, ignore_name), plan)
        stage(scenarios, outputs, reports)
        outlook = None
        if model:
            result.sample = result.sample or tree_energy(model.main, deck.weeks, scenarios.tree)
            outlook = model.outlook(
                deck.weeks, scenarios.tree, result[-1].outlook if result else None
            )
        return Outcome(
            path,
            packed_flows=basin_flows(scenarios).tobytes(),
            warnings=scenarios.forecast_notes,
            outlook=outlook,
            doubts=scenarios.study.forecast_notes,
        )

    inputs, own = (*deck.inputs, *files), re.escape(deck.files.tree)
    with results_folder(Path(out), inputs, "forecast", own) as folder:
        for path, name in files.items():
            outcome = folder.attempt(name, partial(run, path))
            if isinstance(outcome, GevazpError):
                outcome = Outcome(path, transformed(str(outcome), readable))
            result.append(replace(outcome, name=readable(name)))
            progress(msg("forecasts"), len(result), len(files))
        folder.close_runs()
        result.notes = [*notes, *folder.notes]
        result.paths = folder.summarise(
            partial(batch_summary, result, brazilian),
            partial(batch_page, result, language),
            partial(batch_workbook, result, language),
        )
    return result
