"""Many forecasts against one deck, whose model and leaves are prepared once."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.error_file import marking_failure
from gevazp_compat.generation.data_files import expected_totals
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.forecast import with_forecast
from gevazp_compat.study.study import Study

SUMMARY = "summary.csv"
_CLUTTER = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Outcome:
    """What became of one forecast."""

    forecast: Path
    error: str = ""
    """Empty for a forecast that ran."""
    flows: tuple[float, ...] = ()
    """Expected natural inflow in m3/s, in the order of ``summary_columns``."""
    warnings: tuple[str, ...] = ()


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


def _basins(study: Study) -> list[int]:
    return sorted({plant.basin for plant in study.cascade.plants})


def summary_columns(study: Study) -> list[tuple[Month, int]]:
    """(month, basin): the forecast's month first, then the stochastic ones."""
    return [
        (month, basin) for month in (study.first_month, *study.months) for basin in _basins(study)
    ]


def basin_flows(scenarios: Scenarios) -> tuple[float, ...]:
    """The sum of the incrementals of each basin's plants."""
    study = scenarios.study
    assert study.trend is not None
    totals = np.column_stack([study.trend[:, -1], expected_totals(scenarios)])
    own = study.cascade.own_incrementals(totals)[: len(study.cascade.plants)]
    basins = np.array([plant.basin for plant in study.cascade.plants])
    by_basin = [own[basins == basin].sum(axis=0) for basin in _basins(study)]
    return tuple(np.transpose(by_basin).ravel().tolist())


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
