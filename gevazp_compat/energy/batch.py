"""What each forecast of a batch comes to, in a few figures."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.inflow import Energies, InflowEnergy
from gevazp_compat.energy.outlook import Outlook, figures
from gevazp_compat.generation.data_files import expected_totals
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one forecast. A batch holds thousands, so each is kept small."""

    forecast: Path
    error: str = ""
    """Empty for a forecast that ran."""
    packed_flows: bytes = field(default=b"", repr=False)
    warnings: tuple[str, ...] = ()
    name: str = ""
    """The forecast's file name, with as much of its path as tells it from the others."""
    energy: Floats | None = field(default=None, compare=False)
    """Inflow energy in MWmed: a row for each week, the month, the next month's mean and its 10, 25,
    75 and 90% quantiles; a column for each submarket, and their sum."""
    doubts: tuple[str, ...] = ()
    """Those of ``warnings`` that are about the forecast itself."""

    @property
    def flows(self) -> tuple[float, ...]:
        """Expected natural inflow in m3/s, in the order of ``summary_columns``."""
        return tuple(np.frombuffer(self.packed_flows).tolist())


@dataclass(frozen=True, eq=False)
class Batch:
    study: Study
    outcomes: list[Outcome]
    sample: InflowEnergy | None
    """Any one forecast's: its past and its long-term means are those of all."""
    notes: tuple[str, ...]
    version: str
    """Of GEVAZP."""

    @cached_property
    def ranked(self) -> list[tuple[Outcome, Energies]]:
        """The forecasts that ran, from the wettest month of the whole system to the driest."""
        if self.sample is None:
            return []
        mlt, month = figures(self.sample).mlt, Outlook(self.sample.model.weeks.count).month
        pairs = [(o, Energies(o.energy, mlt)) for o in self.outcomes if o.energy is not None]
        return sorted(pairs, key=lambda pair: -pair[1].mwmed[month, -1])


def _basins(study: Study) -> list[int]:
    return sorted({plant.basin for plant in study.cascade.plants})


def summary_columns(study: Study) -> list[tuple[Month, int]]:
    """(month, basin): the forecast's month first, then the stochastic ones."""
    return [
        (month, basin) for month in (study.first_month, *study.months) for basin in _basins(study)
    ]


def basin_flows(scenarios: Scenarios) -> Floats:
    """The sum of the incrementals of each basin's plants."""
    study = scenarios.study
    assert study.trend is not None
    totals = np.column_stack([study.trend[:, -1], expected_totals(scenarios)])
    own = study.cascade.own_incrementals(totals)[: len(study.cascade.plants)]
    basins = np.array([plant.basin for plant in study.cascade.plants])
    by_basin = [own[basins == basin].sum(axis=0) for basin in _basins(study)]
    return np.transpose(by_basin).ravel()
