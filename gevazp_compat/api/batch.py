"""Many forecasts against one deck, whose model and leaves are prepared once; and their summary."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path

from gevazp_compat.analysis.energy.batch import Batch, Outcome, basin_flows
from gevazp_compat.analysis.energy.inflow import InflowEnergy, inflow_energy
from gevazp_compat.analysis.energy.outlook import figures
from gevazp_compat.api.run import write
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.files.folder import Folder, is_folder
from gevazp_compat.files.staging import staged
from gevazp_compat.files.text import readable
from gevazp_compat.formats.error_file import marking_failure
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.formats.noise_file import Noise
from gevazp_compat.generation.plan import Plan, prepare_from
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.pages.batch import (
    PAGE,
    SUMMARY,
    WORKBOOK,
    encode_page,
    encode_summary,
    encode_workbook,
)
from gevazp_compat.reports.pages.language import Language
from gevazp_compat.study.energy import energy_model_of
from gevazp_compat.study.forecast import with_forecast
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
            raise InputError(f"{path}: no forecast file in this folder")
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
    reports: bool,
    progress: Progress,
) -> Batch:
    """Write each forecast's run under its name. One that fails does not stop the others."""
    model, outcomes = None, []
    sample: InflowEnergy | None = None
    try:
        model = energy_model_of(study)
        notes = model.notes
    except InputError as error:
        notes = (f"warning: the summary has no inflow energy: {error}",)
    taken: dict[str, object] = dict.fromkeys((SUMMARY, WORKBOOK, PAGE), "the summary")
    for path, name in forecasts.items():
        try:
            if (owner := taken.setdefault(name.casefold(), path)) is not path:
                raise InputError(f"{path}: {out / name} is already the output of {owner}")
            with marking_failure(out / name):
                scenarios = Scenarios.of(with_forecast(study, path), plan)
                write(scenarios, out / name, reports=reports)
        except GevazpError as error:
            outcomes.append(Outcome(path, readable(str(error)), name=readable(name)))
        else:
            sample = inflow_energy(model, scenarios.tree) if model else None
            energy = figures(sample).mwmed if sample else None
            flows, warnings = basin_flows(scenarios).tobytes(), scenarios.forecast_notes
            outcomes.append(Outcome(path, "", flows, warnings, readable(name), energy))
        progress("forecasts", len(outcomes), len(forecasts))
    if not find_spec("openpyxl"):
        notes += (f"{WORKBOOK} is not written: it needs openpyxl, of the 'xlsx' extra",)
    return Batch(study, outcomes, sample, notes)


def write_summaries(result: Batch, out: Path, brazilian: bool, language: Language) -> list[Path]:
    inputs = [*result.study.inputs, *(outcome.forecast for outcome in result.outcomes)]
    with staged(out, inputs) as outputs:
        outputs.write(SUMMARY, encode_summary(result, brazilian))
        outputs.write(PAGE, encode_page(result, language))
        if find_spec("openpyxl"):
            outputs.write(WORKBOOK, encode_workbook(result, out / WORKBOOK, language))
    return outputs.paths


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
    progress: Progress = no_progress,
) -> list[Outcome]:
    """Run forecast files, or folders of them, as ``gevazp batch`` does; one outcome for each."""
    files = forecast_files(
        [forecasts] if isinstance(forecasts, str | Path) else forecasts, Path(out)
    )
    language = Language.chosen(lang)
    plan = prepare_from(study, seed, emulate, noise, cache, progress)
    result = run_batch(study, plan, files, Path(out), reports, progress)
    write_summaries(result, Path(out), brazilian, language)
    return result.outcomes
