"""Many forecasts against one deck, whose model and leaves are prepared once; and their summary."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from gevazp_compat.api.results_folder import results_folder
from gevazp_compat.api.run import stage
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.energy.batch import Batch, Outcome, basin_flows
from gevazp_compat.energy.decomp import EnergyModel, energy_model_of
from gevazp_compat.energy.inflow import InflowEnergy, inflow_energy
from gevazp_compat.energy.outlook import figures
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.files.folder import Folder, is_folder
from gevazp_compat.files.staging import Outputs
from gevazp_compat.files.tables.sheet import choosing
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.weekly import with_forecast
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import Plan, prepare_from
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import Language, changed, msg
from gevazp_compat.reports.pages.batch import encode_page, encode_summary, encode_workbook
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.study.study import Study

_CLUTTER = ("thumbs.db", "desktop.ini")


def _walk(folder: Path, out: Path, depth: int = 0) -> Iterator[Path]:
    """Below the top, files named as GEVAZP's other inputs or outputs are passed over."""
    opened = Folder(folder)
    for name in opened.names():
        path = opened.path / name
        if name[0] == "." or name.startswith("~$") or name.lower() in _CLUTTER:
            continue
        if is_folder(path):
            if depth < 8 and path.resolve() != out.resolve():
                yield from _walk(path, out, depth + 1)
        elif not depth or (
            kind_of_name(path) in (None, "forecast", "table") and not name.startswith("summary.")
        ):
            yield path


def forecast_files(paths: Iterable[str | Path], out: Path) -> dict[Path, str]:
    """The files given, and those under the folders and zips given, each once and with its name.

    A name is the path from the folder given. Where two are alike, both take more of their paths.
    """
    depths: dict[Path, tuple[Path, int]] = {}
    for path in map(Path, paths):
        root, found = (
            (Folder(path).path, list(_walk(path, out)))
            if is_folder(path)
            else (path.parent, [path])
        )
        if not found:
            raise InputError(msg("{path}: no forecast file in this folder", path=path))
        for file in found:
            depths.setdefault(
                file.parent.resolve() / file.name, (file, len(file.relative_to(root).parts))
            )
    while True:
        names = {full: "/".join(full.parts[1:][-depth:]) for full, (_, depth) in depths.items()}
        counts = Counter(name.casefold() for name in names.values())
        alike = [
            f for f, n in names.items() if counts[n.casefold()] > 1 and depths[f][1] < len(f.parts)
        ]
        if not alike:
            return {depths[full][0]: name for full, name in names.items()}
        depths |= {full: (depths[full][0], depths[full][1] + 1) for full in alike}


def run_batch(
    study: Study,
    plan: Plan,
    forecasts: Mapping[Path, str],
    out: Path,
    *,
    reports: bool,
    ignore_name: bool,
    brazilian: bool,
    language: Language,
    progress: Progress,
) -> tuple[Batch, list[Path]]:
    """Write each forecast's run under its name, then the summaries, whose paths are returned."""
    (model, notes), outcomes = energy_if_known(study), list[Outcome]()
    sample: InflowEnergy | None = None

    def run(path: Path, outputs: Outputs) -> Scenarios:
        scenarios = Scenarios.of(with_forecast(study, path, ignore_name=ignore_name), plan)
        stage(scenarios, outputs, reports)
        return scenarios

    own = re.escape(study.files.tree)
    with results_folder(out, (*study.inputs, *forecasts), "forecast", own) as results:
        for path, name in forecasts.items():
            ran = results.attempt(name, partial(run, path))
            if isinstance(ran, GevazpError):
                outcomes.append(Outcome(path, changed(str(ran), readable), name=readable(name)))
            else:
                sample = inflow_energy(model, ran.tree) if model else None
                energy = figures(sample).mwmed if sample else None
                flows, doubts = basin_flows(ran).tobytes(), ran.study.forecast_notes
                outcomes.append(
                    Outcome(path, "", flows, ran.forecast_notes, readable(name), energy, doubts)
                )
            progress(msg("forecasts"), len(outcomes), len(forecasts))
        results.close_runs()
        result = Batch(study, outcomes, sample, (*notes, *results.notes), str(plan.version))
        return result, results.summarise(
            encode_summary(result, brazilian),
            encode_page(result, language),
            lambda path: encode_workbook(result, path, language),
        )


def energy_if_known(study: Study) -> tuple[EnergyModel | None, tuple[str, ...]]:
    try:
        model = energy_model_of(study)
    except InputError as error:
        return None, (msg("warning: the summary has no inflow energy: {error}", error=error),)
    return model, model.notes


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
    brazilian: bool = False,
    lang: str | None = None,
    ignore_name: bool = False,
    sheet: str | Iterable[str] | None = None,
    progress: Progress = no_progress,
) -> list[Outcome]:
    """Run forecast files, or folders of them, as ``gevazp batch`` does; one outcome for each."""
    files = forecast_files(
        [forecasts] if isinstance(forecasts, str | Path) else forecasts, Path(out)
    )
    language = page_language(lang)
    plan = prepare_from(study, seed, emulate, noise, cache, progress)
    with choosing(sheet):
        result, _ = run_batch(
            study,
            plan,
            files,
            Path(out),
            reports=reports,
            ignore_name=ignore_name,
            brazilian=brazilian,
            language=language,
            progress=progress,
        )
    return result.outcomes
