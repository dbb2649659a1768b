"""Many forecasts against one deck: the runs, then their summary."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from gevazp_compat.analysis.batch import SUMMARY, Outcome, basin_flows
from gevazp_compat.api.run import write
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.error_file import marking_failure
from gevazp_compat.formats.noise_file import Noise
from gevazp_compat.generation.plan import Plan, prepare_from
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.pages.batch import encode_summary
from gevazp_compat.study.forecast import with_forecast
from gevazp_compat.study.study import Study

_CLUTTER = ("thumbs.db", "desktop.ini")


def forecast_files(paths: Iterable[str | Path]) -> list[Path]:
    """The files given, and those in the folders given, each once."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        found = [path]
        if path.is_dir():
            names = (n for n in Folder(path).names() if n[0] != "." and n.lower() not in _CLUTTER)
            found = [path / name for name in names if (path / name).is_file()]
            if not found:
                raise InputError(f"{path}: no forecast file in this folder")
        for file in found:
            files.setdefault(file.parent.resolve() / file.name, file)
    return list(files.values())


def run_each(
    study: Study,
    plan: Plan,
    forecasts: Iterable[Path],
    out: Path,
    write: Callable[[Scenarios, Path], object],
) -> Iterator[Outcome]:
    """Write each forecast's run under its file's name. One that fails does not stop the others."""
    taken: dict[str, object] = {SUMMARY: "the summary"}
    for path in forecasts:
        try:
            owner = taken.setdefault(path.name.casefold(), path)
            if owner is not path:
                raise InputError(f"{path}: {out / path.name} is already the output of {owner}")
            with marking_failure(out / path.name):
                scenarios = Scenarios.of(with_forecast(study, path), plan)
                write(scenarios, out / path.name)
        except GevazpError as error:
            yield Outcome(path, str(error))
        else:
            yield Outcome(path, "", basin_flows(scenarios), scenarios.forecast_notes)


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
    emulate: str | None = None,
    noise: Noise | str | Path | None = None,
    cache: bool | None = None,
    reports: bool = False,
    progress: Progress = no_progress,
) -> list[Outcome]:
    """Run forecast files, or folders of them, as ``gevazp batch`` does; one outcome for each."""
    files = forecast_files([forecasts] if isinstance(forecasts, str) else forecasts)
    plan = prepare_from(study, seed, emulate, noise, cache, progress)
    return write_batch(study, plan, files, Path(out), reports, progress)
