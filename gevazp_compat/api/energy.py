"""The natural inflow energy (ENA) of a deck's scenarios, by submarket and equivalent reservoir."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gevazp_compat.analysis.comparison.trees import TOLERANCE
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.control import newave_files, open_deck, read_control
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.decomp import energy_model, energy_model_of
from gevazp_compat.energy.inflow import InflowEnergy, inflow_energy
from gevazp_compat.energy.newave import series_energy_model
from gevazp_compat.energy.series import SeriesEnergy, series_energy
from gevazp_compat.errors import InputError, blame
from gevazp_compat.forecasts.dates import calendar_notes
from gevazp_compat.formats.decomp.dadger import Dadger
from gevazp_compat.formats.decomp.vazoes_rv import Tree, read_tree
from gevazp_compat.generation.decomp_tree import coupling_weeks, natural_weeks
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import msg
from gevazp_compat.recovery.flow_files import read_newave_flows
from gevazp_compat.reports.pages.energy import energy_sheet
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


_GENERATED = msg("the scenarios were generated, and not written")


def _noted(result: InflowEnergy, notes: tuple[str, ...], inputs: tuple[Path, ...]) -> InflowEnergy:
    model = result.model
    return replace(
        result, model=replace(model, notes=(*notes, *model.notes), inputs=(*inputs, *model.inputs))
    )


def _of_series(study: Study, run: Callable[[Study], Scenarios], given: Path | None) -> SeriesEnergy:
    model = series_energy_model(study)
    if given:
        months = read_newave_flows(given, study).values
        result = series_energy(study, model, ((n, 0, flows) for n, flows in enumerate(months)))
        notes = [msg("the scenarios are those of {path}", path=given), *study.notes]
    else:
        scenarios = run(study)
        result = series_energy(study, model, scenarios.incrementals())
        notes = [_GENERATED, *scenarios.notes]
    inputs = *study.inputs, *result.inputs, *filter(None, [given])
    return replace(result, notes=(*notes, *result.notes), inputs=inputs)


def of_scenarios(scenarios: Scenarios) -> InflowEnergy:
    result = inflow_energy(energy_model_of(scenarios.study), scenarios.tree)
    return _noted(
        result,
        (_GENERATED, *scenarios.notes),
        scenarios.study.inputs,
    )


def _weeks(tree: Tree, path: Path, dadger: Dadger) -> Weeks:
    """A dadger's changes are dated by its own stages, so the file must have those."""
    block = dadger.block
    found = tree.year, tree.month, len(tree.natural_weeks), len(tree.observed_weeks)
    if found != (block.year, block.first_month, max(block.weeks_ahead, 1), block.weeks_observed):
        raise InputError(
            msg(
                "{path}: its month or its weeks are not those of {dadger}; run the deck again",
                path=path,
                dadger=dadger.path,
            )
        )
    with blame(str(path)):
        return Weeks(Month(tree.year, tree.month), found[2], found[3], tree.extra_days)


def _has_the_weeks(tree: Tree, study: Study) -> bool:
    """Observed weeks behind a rule may be estimates, so coupling flows have a tolerance."""
    if tree.width != study.width:
        return False
    gaps = coupling_weeks(study) - np.vstack([tree.observed_weeks, tree.coupling_weeks])
    return (
        np.array_equal(natural_weeks(study), tree.natural_weeks) and np.abs(gaps).max() <= TOLERANCE
    )


def energy_of(
    deck: Path,
    request: Request,
    run: Callable[[Study], Scenarios],
    given: Path | None = None,
    anew: bool = False,
) -> InflowEnergy | SeriesEnergy:
    """Of the ``given`` file, or of the deck's own ``VAZOES.RVx``, which needs no history.

    The deck is run if asked ``anew``, if it has no such file, or if that is not its forecast's.
    A NEWAVE deck is always run, unless its ``vazaos.dat`` is given.
    """
    if newave_files(folder := open_deck(deck)):
        return _of_series(load(deck, request), run, given)
    if request.parallel:
        raise InputError(
            msg("{deck}: only a NEWAVE deck's energy is that of parallel series", deck=deck)
        )
    files = DecompFiles(folder, read_control(folder, request.revision))
    path = None if anew else given or folder.find(files.listed.tree)
    if path is None:
        return of_scenarios(run(load(deck, request, files)))
    tree, study = read_tree(path), None
    notes: list[str] = [msg("the scenarios are those of {path}", path=path)]
    weeks = _weeks(tree, path, files.dadger)
    if not given and folder.has(files.dadger.block.forecast):
        try:
            study = load(deck, request, files)
        except InputError as error:
            notes.append(
                msg("warning: it could not be checked against the forecast: {error}", error=error)
            )
    if study and study.forecast is not None and not _has_the_weeks(tree, study):
        note = msg(
            "warning: the weeks of {path} are not those of the deck's forecast, so it is not used",
            path=path,
        )
        return _noted(of_scenarios(run(study)), (note,), (path,))
    if study:
        notes += [*study.notes, *study.forecast_notes]
    else:
        notes += calendar_notes(weeks, files.dadger.block.place(7), files.dadger.start)
    model = energy_model(
        files,
        weeks,
        len(tree.openings),
        tree.width,
        lambda: study or load(deck, replace(request, forecast_later=True), files),
    )
    return _noted(inflow_energy(model, tree), tuple(notes), (path,))


def energy(
    deck: Scenarios | Study | str | Path,
    *,
    tree: str | Path | None = None,
    revision: str | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> "pd.DataFrame":
    """A row for each record and region, with the columns of ``gevazp energy -o``.

    A folder gives the energy of its ``VAZOES.RVx``, or of the file ``tree``. It is generated if
    there is none, or if it is not that of the deck's forecast. The frame's ``attrs["notes"]``
    has what the command prints.
    """
    import pandas as pd

    run = partial(generate, cache=cache, progress=progress)
    if isinstance(deck, str | Path):
        result = energy_of(Path(deck), Request(revision), run, Path(tree) if tree else None)
    elif tree:
        raise InputError(msg("{tree}: a file's energy needs the deck's folder", tree=tree))
    elif (study := deck.study if isinstance(deck, Scenarios) else deck).newave:
        result = _of_series(
            study, lambda _: deck if isinstance(deck, Scenarios) else run(deck), None
        )
    else:
        result = of_scenarios(deck if isinstance(deck, Scenarios) else run(deck))
    header, rows = energy_sheet(result, None)
    frame = pd.DataFrame(list(rows), columns=list(header))
    frame.attrs["notes"] = result.notes
    return frame
