"""The natural inflow energy (ENA) of a deck's scenarios, by submarket and equivalent reservoir."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gevazp_compat.analysis.comparison.trees import TOLERANCE
from gevazp_compat.api.arguments import AnyDeck, study_of
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.control import newave_files, open_deck, read_control
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.decomp import decomp_model, decomp_model_of
from gevazp_compat.energy.model import Basis, EnergyModel
from gevazp_compat.energy.newave import newave_model
from gevazp_compat.energy.result import InflowEnergy
from gevazp_compat.energy.series import series_energy
from gevazp_compat.energy.tree import tree_energy
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, is_file, is_folder
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.forecasts.dates import calendar_notes
from gevazp_compat.formats.decomp.dadger import Dadger
from gevazp_compat.formats.decomp.vazoes_rv import Tree, read_tree
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.decomp_tree import coupling_weeks, natural_weeks
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import Language, msg
from gevazp_compat.recovery.flow_files import read_newave_flows, shape_notes
from gevazp_compat.reports.pages.energy import PAGES, series_page
from gevazp_compat.reports.tables.energy import energy_table
from gevazp_compat.reports.terminal.run import describe_study, describe_weeks
from gevazp_compat.reports.wording import page_language
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


_GENERATED = remark("generated", msg("the scenarios were generated, and not written"))
_READING_OPTIONS = ("revision", "sheet", "ignore_name", "series", "years", "unconditioned")
"""Those of ``load_deck`` that may say how to read a file. The others ask for another run."""


class _Job(NamedTuple):
    """What is asked for, whichever kind of deck it is."""

    generate: Callable[[Study], Scenarios]
    basis: Basis


class _Computed(NamedTuple):
    energy: InflowEnergy
    inputs: tuple[Path, ...]
    series: NewaveStudy | None = None
    """The study, if the energy is of its parallel series."""


def _source_note(path: Path) -> Note:
    return remark("read-from", msg("the scenarios are those of {path}", path=path), path=path)


def _of_series(study: NewaveStudy, job: _Job, file: Path | None) -> _Computed:
    model = newave_model(study, job.basis)
    if file:
        flows = read_newave_flows(file, study)
        notes = _source_note(file), *study.notes, *shape_notes(file, flows, study)
        study = replace(study, openings=flows.study.openings)
        energy = series_energy(study, model, ((n, 0, f) for n, f in enumerate(flows.values)))
    else:
        scenarios = job.generate(study)
        energy = series_energy(study, model, scenarios.incrementals())
        notes = _GENERATED, *scenarios.notes
    energy = replace(energy, description=describe_study(study), notes=(*notes, *energy.notes))
    return _Computed(energy, (*study.inputs, *model.inputs), study)


def _of_tree(
    model: EnergyModel, weeks: Weeks, tree: Tree, notes: Iterable[Note], inputs: Iterable[Path]
) -> _Computed:
    energy = tree_energy(model, weeks, tree)
    energy = replace(energy, description=describe_weeks(weeks), notes=(*notes, *energy.notes))
    return _Computed(energy, (*inputs, *model.inputs))


def _of_study(study: Study, job: _Job, file: Path | None, notes: Iterable[Note] = ()) -> _Computed:
    if isinstance(study, NewaveStudy):
        return _of_series(study, job, file)
    model = decomp_model_of(study, job.basis)
    if not isinstance(study, DecompDeck):
        raise _not_newave(study.place)
    if file:
        tree = read_tree(file)
        _weeks(tree, file, study.records.dadger)
        return _of_tree(model, study.weeks, tree, [_source_note(file)], study.inputs)
    scenarios = job.generate(study)
    notes = *notes, _GENERATED, *scenarios.notes
    return _of_tree(model, study.weeks, scenarios.tree, notes, study.inputs)


def _not_newave(deck: Path) -> InputError:
    return InputError(
        msg("{deck}: only a NEWAVE deck's energy is that of parallel series", deck=deck)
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


def _has_the_weeks(tree: Tree, study: DecompStudy) -> bool:
    """Observed weeks behind a rule may be estimates, so coupling flows have a tolerance."""
    if tree.width != study.width:
        return False
    gaps = coupling_weeks(study) - np.vstack([tree.observed_weeks, tree.coupling_weeks])
    return (
        np.array_equal(natural_weeks(study), tree.natural_weeks) and np.abs(gaps).max() <= TOLERANCE
    )


def _trees_in(folder: Folder) -> list[Path]:
    paths = [folder.path / name for name in folder.names()]
    return [path for path in paths if kind_of_name(path) == "tree"]


def _only_tree(run: Path) -> Path:
    """Find the ``VAZOES.RVx`` in the folder of one run of a batch, or one step of a chain."""
    if len(trees := _trees_in(Folder(run))) != 1:
        raise InputError(
            msg(
                "{path}: with --deck, this must be a VAZOES.RVx, or a folder that holds just one",
                path=run,
            )
        )
    return trees[0]


def _refuse_results(folder: Folder) -> None:
    """What ``batch`` and ``chain`` write has scenarios, but not the plants."""
    if any(name.lower().startswith(("dadger", "caso.dat")) for name in folder.names()):
        return
    if _trees_in(folder):
        text = msg(
            "{path}: it holds scenarios, and no deck; give that with --deck", path=folder.path
        )
        raise InputError(text)
    if folder.has("summary.csv"):
        raise InputError(
            msg(
                "{path}: it holds many runs, whose energy is in summary.csv; for one in detail, "
                "give its folder, and the deck with --deck",
                path=folder.path,
            )
        )


def _of_folder(deck: Path, request: Request, job: _Job, file: Path | None, anew: bool) -> _Computed:
    """Take the ``file``, or the deck's own ``VAZOES.RVx``, which needs no history."""
    if newave_files(folder := open_deck(deck)):
        return _of_study(load(deck, request), job, file)
    if request.parallel:
        raise _not_newave(deck)
    _refuse_results(folder)
    files = DecompFiles(folder, read_control(folder, request.revision))
    path = None if anew else file or folder.find(files.listed.tree)
    if path is None:
        return _of_study(load(deck, request, files), job, None)
    tree, study, notes = read_tree(path), None, [_source_note(path)]
    weeks = _weeks(tree, path, files.dadger)
    if not file and folder.has(files.dadger.block.forecast):
        try:
            study = load(deck, request, files)
        except InputError as error:
            text = msg("it could not be checked against the forecast: {error}", error=error)
            notes.append(warning("unchecked-tree", text, path=path))
    if isinstance(study, DecompStudy) and not _has_the_weeks(tree, study):
        text = msg(
            "the weeks of {path} are not those of the deck's forecast, so it is not used", path=path
        )
        return _of_study(study, job, None, [warning("stale-tree", text, path=path)])
    if study:
        notes += [*study.notes, *study.forecast_notes]
    else:
        notes += calendar_notes(weeks, files.dadger.block.place(7), files.dadger.start)
    model = decomp_model(
        folder.path,
        files.records,
        weeks,
        len(tree.openings),
        tree.width,
        lambda: study or load(deck, replace(request, forecast_later=True), files),
        job.basis,
    )
    return _of_tree(model, weeks, tree, notes, folder.used)


def _check_target(out: Path, deck: Scenarios | AnyDeck) -> None:
    if out.suffix.lower() in SUFFIXES:
        return
    if isinstance(deck, str | Path):
        has_page = newave_files(open_deck(Path(deck))) is not None
    else:
        has_page = isinstance(deck.study if isinstance(deck, Scenarios) else deck, NewaveStudy)
    if not (has_page and out.suffix.lower() in PAGES):
        raise InputError(
            msg(
                "{path}: the table must be a .csv or an .xlsx; only a NEWAVE deck has an "
                ".html page",
                path=out,
            )
        )


def _write(computed: _Computed, out: Path, brazilian: bool, language: Language) -> None:
    if computed.series and out.suffix.lower() in PAGES:
        data = series_page(computed.energy, computed.series, language)
    else:
        data = energy_table(computed.energy, out, brazilian, language)
    write_file(out, data, computed.inputs)


def asks_for_another_run(choices: Mapping[str, Any]) -> bool:
    """Tell whether some keyword of ``load_deck`` or ``generate`` would change the scenarios."""
    return any(
        value != getattr(Request, name, None)
        for name, value in choices.items()
        if value is not None and name not in (*_READING_OPTIONS, "cache")
    )


def inflow_energy(
    deck: Scenarios | AnyDeck = ".",
    *,
    tree: str | Path | None = None,
    productivity: str = "decomp",
    basins: bool = False,
    anew: bool | None = None,
    out: str | Path | None = None,
    brazilian: bool = False,
    lang: str | None = None,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> InflowEnergy:
    """Compute the natural inflow energy (ENA) of a DECOMP or NEWAVE deck.

    Parameters
    ----------
    deck : Scenarios, Study, str or Path, default "."
        A DECOMP deck's folder gives the energy of its ``VAZOES.RVx``. The scenarios are generated
        if there is none, or if it is not that of the deck's forecast; and for a study or a NEWAVE
        deck, always. The path of a ``VAZOES.RVx`` stands for ``tree``, with the deck beside it.
    tree : str or Path, optional
        A ``VAZOES.RVx`` or a ``vazaos.dat`` whose scenarios to take, or the folder of one run of
        a batch or a chain.
    productivity : {"decomp", "ons"}, default "decomp"
        DECOMP's way follows the water levels that the dadger dates. ONS's leaves the dated records
        out, and gives the figures that ONS publishes.
    basins : bool, default False
        Add the river basins to the regions.
    anew : bool, optional
        Whether to generate although the deck has its file. By default it does if an option asks
        for other scenarios, as ``seed`` and ``forecast`` do.
    out : str or Path, optional
        Write every figure to this CSV or workbook. Of a NEWAVE deck, an ``.html`` gives a page.
    brazilian, lang : optional
        As in ``batch``.
    seed, emulate, noise, cache, progress : optional
        As in ``generate``.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    InflowEnergy
        The energy in MWmed and its long-term mean, by period and region.

    Raises
    ------
    InputError
        If the deck is faulty, or has no data for energy.
    """
    file = None if tree is None else Path(tree)
    if file and is_folder(file):
        file = _only_tree(file)
    if isinstance(deck, str | Path) and is_file(Path(deck)) and not is_folder(Path(deck)):
        file, deck = Path(deck), Path(deck).parent
    if anew is None:
        anew = asks_for_another_run(options | {"seed": seed, "emulate": emulate, "noise": noise})
    if file and anew:
        raise InputError(
            msg(
                "{given}: a file's scenarios cannot be run in another way; give its deck",
                given=file,
            )
        )
    if out is not None:
        _check_target(Path(out), deck)

    def generated(study: Study) -> Scenarios:
        if isinstance(deck, Scenarios) and not anew:
            return deck
        return generate(
            study, seed=seed, emulate=emulate, noise=noise, cache=cache, progress=progress
        )

    job = _Job(generated, Basis.of(productivity, basins))
    if isinstance(deck, str | Path):
        computed = _of_folder(Path(deck), Request.of(**options), job, file, anew)
    else:
        study = study_of(deck.study if isinstance(deck, Scenarios) else deck, options)
        computed = _of_study(study, job, file)
    if out is not None:
        computed = computed._replace(inputs=(*computed.inputs, *filter(None, [file])))
        _write(computed, Path(out), brazilian, page_language(lang))
    return computed.energy


def energy(
    deck: Scenarios | AnyDeck,
    *,
    tree: str | Path | None = None,
    revision: str | None = None,
    productivity: str = "decomp",
    basins: bool = False,
    cache: bool | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> "pd.DataFrame":
    """Compute the natural inflow energy (ENA) of a deck, as a table.

    Parameters
    ----------
    deck, tree, productivity, basins, cache, progress
        As in ``inflow_energy``.
    revision : str, optional
        The DECOMP list to take, such as ``"rv1"``.
    **options
        Any other keyword of ``inflow_energy``.

    Returns
    -------
    DataFrame
        A row for each record and region, with the columns of ``gevazp energy -o``. Its
        ``attrs["notes"]`` has what the command prints.
    """
    options |= {"tree": tree, "revision": revision, "cache": cache, "progress": progress}
    return inflow_energy(deck, productivity=productivity, basins=basins, **options).to_frame()
