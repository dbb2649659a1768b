"""What each forecast of a batch comes to, in a few figures."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.generation.data_files import expected_totals
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study

SUMMARY = "summary.csv"


@dataclass(frozen=True)
class Outcome:
    """What became of one forecast."""

    forecast: Path
    error: str = ""
    """Empty for a forecast that ran."""
    flows: tuple[float, ...] = ()
    """Expected natural inflow in m3/s, in the order of ``summary_columns``."""
    warnings: tuple[str, ...] = ()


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
