"""The natural inflow energy (ENA) of a deck's scenarios, by submarket and equivalent reservoir."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from gevazp_compat.analysis.energy.inflow import InflowEnergy, inflow_energy
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.dadger import read_dadger
from gevazp_compat.formats.vazoes_rv import Tree, read_tree
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.pages.energy import energy_sheet
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.control import decomp_list, newave_files, read_control
from gevazp_compat.study.energy import energy_model, energy_model_of
from gevazp_compat.study.load import load
from gevazp_compat.study.request import Request
from gevazp_compat.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


def _noted(result: InflowEnergy, notes: tuple[str, ...], inputs: tuple[Path, ...]) -> InflowEnergy:
    model = result.model
    return replace(
        result, model=replace(model, notes=(*notes, *model.notes), inputs=(*inputs, *model.inputs))
    )


def of_scenarios(scenarios: Scenarios) -> InflowEnergy:
    result = inflow_energy(energy_model_of(scenarios.study), scenarios.tree)
    return _noted(
        result,
        ("the scenarios were generated, and not written", *scenarios.notes),
        scenarios.study.inputs,
    )


def _weeks(tree: Tree, path: Path, dadger: Path) -> Weeks:
    """A dadger's changes are dated by its own stages, so the file must have those."""
    block = read_dadger(dadger).block
    found = tree.year, tree.month, len(tree.natural_weeks), len(tree.observed_weeks)
    if found != (block.year, block.first_month, max(block.weeks_ahead, 1), block.weeks_observed):
        raise InputError(
            f"{path}: its month or its weeks are not those of {dadger}; run the deck again"
        )
    with blame(str(path)):
        return Weeks(Month(tree.year, tree.month), found[2], found[3], tree.extra_days)


def of_file(deck: Path, request: Request) -> InflowEnergy | None:
    """Of the deck's own ``VAZOES.RVx``; None if it has none. No history or forecast is needed."""
    folder = Folder(deck)
    if newave_files(folder):
        raise InputError(f"{deck}: this is a NEWAVE deck, and inflow energy needs a DECOMP deck")
    listed = decomp_list(folder, read_control(folder, request.revision).names.decomp_list)
    if not (path := folder.find(listed.tree)):
        return None
    dadger, tree = folder.need(listed.dadger, "DECOMP's general data"), read_tree(path)
    model = energy_model(
        dadger,
        folder.need(listed.registry, "the plant registry"),
        _weeks(tree, path, dadger),
        len(tree.openings),
        tree.width,
        lambda: load(deck, replace(request, forecast_later=True)),
    )
    return _noted(
        inflow_energy(model, tree), (f"the scenarios are those of {path}",), tuple(folder.used)
    )


def energy(
    deck: Scenarios | Study | str | Path,
    *,
    revision: str | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> "pd.DataFrame":
    """A row for each record and region, with the columns of ``gevazp energy -o``.

    A folder gives the energy of its ``VAZOES.RVx``, which is generated if there is none. The
    frame's ``attrs["notes"]`` has what the command prints.
    """
    import pandas as pd

    request = Request(revision=revision)
    result = of_file(Path(deck), request) if isinstance(deck, str | Path) else None
    if result is None:
        study = load(Path(deck), request) if isinstance(deck, str | Path) else deck
        result = of_scenarios(
            study
            if isinstance(study, Scenarios)
            else generate(study, cache=cache, progress=progress)
        )
    header, rows = energy_sheet(result, None)
    frame = pd.DataFrame(list(rows), columns=list(header))
    frame.attrs["notes"] = result.model.notes
    return frame
