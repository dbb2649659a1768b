"""Many forecasts against one deck: the runs, then their summary."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from gevazp_compat.api.run import write
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.noise_file import Noise
from gevazp_compat.generation.batch import SUMMARY, Outcome, forecast_files, run_each
from gevazp_compat.generation.plan import Plan, prepare_from
from gevazp_compat.generation.versions import DEFAULT_VERSION
from gevazp_compat.reports.pages.batch import encode_summary
from gevazp_compat.study.study import Study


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
    cache: bool | None = None,
    reports: bool = False,
    progress: Progress = no_progress,
) -> list[Outcome]:
    """Run forecast files, or folders of them, as ``gevazp batch`` does; one outcome for each."""
    files = forecast_files([forecasts] if isinstance(forecasts, str) else forecasts)
    plan = prepare_from(study, seed, emulate, noise, cache, progress)
    return write_batch(study, plan, files, Path(out), reports, progress)
