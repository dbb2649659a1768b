"""The main job in three calls: load a deck, generate, write."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.formats.atomic import staged, write_file
from gevazp_compat.formats.noise_file import Noise, read_noise
from gevazp_compat.formats.vazoes_rv import encode_tree
from gevazp_compat.reports.batch_summary import encode_summary
from gevazp_compat.study.batch import SUMMARY, Outcome, forecast_files, run_each
from gevazp_compat.study.cache import Cache
from gevazp_compat.study.load import load
from gevazp_compat.study.outputs import flow_bytes, write_flows, write_next_inputs
from gevazp_compat.study.plan import Plan, prepare
from gevazp_compat.study.request import Request
from gevazp_compat.study.scenarios import Scenarios
from gevazp_compat.study.study import Study
from gevazp_compat.study.versions import DEFAULT_VERSION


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
    sampling: str = "gevazp",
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
        sampling=sampling,
    )
    return load(Path(path), request)


def _plan(
    study: Study,
    seed: int | None,
    emulate: str,
    noise: Noise | str | Path | None,
    cache: bool,
    progress: Progress,
) -> Plan:
    stored = read_noise(noise) if isinstance(noise, str | Path) else noise
    return prepare(study, seed, emulate, stored, Cache.of_user() if cache else None, progress)


def generate(
    study: Study,
    *,
    seed: int | None = None,
    emulate: str = DEFAULT_VERSION,
    noise: Noise | str | Path | None = None,
    cache: bool = False,
    progress: Progress = no_progress,
) -> Scenarios:
    """Fit the model and generate. With ``cache``, the fit and the clustering are kept on disk."""
    return Scenarios.of(study, _plan(study, seed, emulate, noise, cache, progress))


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
    with_flows = reports or study.kind != "decomp"
    with staged(study.folder if folder is None else Path(folder), study.inputs) as outputs:
        if reports:
            # Imported here, so that a run with no reports does not pay for them.
            from gevazp_compat.reports.legacy import report_bytes, write_reports
        if with_flows:
            outputs.reserve(flow_bytes(study) + (report_bytes(study) if reports else 0))
        if study.kind == "decomp":
            outputs.write(study.files.tree, encode_tree(scenarios.tree))
        write_next_inputs(scenarios, outputs)
        if with_flows:
            write_flows(scenarios, outputs, progress)
        if reports:
            write_reports(scenarios, outputs, progress)
    return outputs.paths


def write_batch(
    study: Study,
    plan: Plan,
    forecasts: Sequence[Path],
    out: Path,
    reports: bool,
    progress: Progress,
) -> list[Outcome]:
    """``batch``, with the plan already made."""
    outcomes = []
    for outcome in run_each(study, plan, forecasts, out, partial(write, reports=reports)):
        outcomes.append(outcome)
        progress("forecasts", len(outcomes), len(forecasts))
    write_file(out / SUMMARY, encode_summary(study, outcomes), [*study.inputs, *forecasts])
    return outcomes


def batch(
    study: Study,
    forecasts: Iterable[str | Path],
    out: str | Path,
    *,
    seed: int | None = None,
    emulate: str = DEFAULT_VERSION,
    noise: Noise | str | Path | None = None,
    cache: bool = False,
    reports: bool = False,
    progress: Progress = no_progress,
) -> list[Outcome]:
    """Run forecast files, or folders of them, as ``gevazp batch`` does; one outcome for each."""
    files = forecast_files([forecasts] if isinstance(forecasts, str) else forecasts)
    plan = _plan(study, seed, emulate, noise, cache, progress)
    return write_batch(study, plan, files, Path(out), reports, progress)
