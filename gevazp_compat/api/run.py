"""The main job in three calls: load a deck, generate, write."""

from collections.abc import Iterable
from pathlib import Path

from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.files.folder import on_disk
from gevazp_compat.files.staging import Outputs, staged
from gevazp_compat.files.tables.sheet import choosing
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import prepare_from
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.study.study import Study


def load_deck(
    path: str | Path = ".",
    *,
    revision: str | None = None,
    forecast: str | Path | None = None,
    history: str | Path | None = None,
    series: int | None = None,
    years: int | None = None,
    unconditioned: bool = False,
    last_year: int | None = None,
    max_order: int | None = None,
    model: str | None = None,
    satellite_threshold: float | None = None,
    order_criterion: int = 1,
    compensate_correlation: bool = False,
    compensation: str | None = None,
    sampling: str = "gevazp",
    log_flows: bool = False,
    ignore_name: bool = False,
    sheet: str | Iterable[str] | None = None,
) -> Study:
    """Read and check a deck's folder, an ``engnat.dat`` or a table of monthly series.

    The arguments are the flags of ``gevazp run``; None leaves a choice to the deck. An
    ``InputError`` lists every problem found.
    """
    request = Request(
        revision=revision,
        forecast=None if forecast is None else Path(forecast),
        history=None if history is None else Path(history),
        series=series,
        years=years,
        unconditioned=unconditioned,
        last_year=last_year,
        max_order=max_order,
        model=model,
        satellite_threshold=satellite_threshold,
        order_criterion=order_criterion,
        compensate_correlation=compensate_correlation,
        compensation=compensation,
        sampling=sampling,
        log_flows=log_flows,
        ignore_name=ignore_name,
    )
    with choosing(sheet):
        return load(Path(path), request)


def generate(
    study: Study,
    *,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> Scenarios:
    """Fit the model and generate, with GEVAZP's noise unless ``seed`` or ``noise`` is given.

    ``emulate`` is a version of GEVAZP: by default an imported deck's own, or else the latest.
    ``cache=True`` keeps the fit and the clustering on disk. By default only the clusterings that
    come with the package are used, and ``cache=False`` ignores those too.
    """
    return Scenarios.of(study, prepare_from(study, seed, emulate, noise, cache, progress))


def write(
    scenarios: Scenarios,
    folder: str | Path | None = None,
    *,
    reports: bool = False,
    progress: Progress = no_progress,
) -> list[Path]:
    """Write a run's files, all or none, to ``folder`` or beside the deck; return their paths.

    A DECOMP study writes its ``VAZOES.RVx``, and other studies their binary flow files. With
    ``reports``, everything that GEVAZP would write for the deck is written too.
    """
    study = scenarios.study
    with staged(on_disk(study.folder) if folder is None else Path(folder), study.inputs) as outputs:
        stage(scenarios, outputs, reports, progress)
        outputs.lead_with(study.files.tree if study.kind == "decomp" else study.files.totals)
    return outputs.paths


def stage(
    scenarios: Scenarios, outputs: Outputs, reports: bool, progress: Progress = no_progress
) -> None:
    study = scenarios.study
    if study.kind == "decomp":
        outputs.write(study.files.tree, encode_tree(scenarios.tree))
    # The rest is imported on demand: most runs write that file alone, hundreds of times.
    if reports:
        from gevazp_compat.reports.legacy.selection import write_with_reports

        write_with_reports(scenarios, outputs, progress)
    elif study.kind != "decomp" or study.files.forecast or study.files.trend:
        from gevazp_compat.generation.data_files import write_data

        write_data(scenarios, outputs, progress, flows=study.kind != "decomp")
