"""The natural inflow energy of parallel series: month by month, their mean and their quantiles."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.energy.decomp import Region
from gevazp_compat.energy.inflow import Energies
from gevazp_compat.energy.newave import SeriesEnergyModel
from gevazp_compat.energy.outlook import SYSTEM
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.model.moments import percentiles
from gevazp_compat.study.study import Study

QUANTILES = {"p10": 0.1, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p90": 0.9}

Part = tuple[int, int, Floats]
"""A month counted from 0, the index of the first series, and incrementals as [row, series]."""


@dataclass(frozen=True, eq=False)
class SeriesEnergy:
    study: Study
    regions: tuple[Region, ...]
    blocks: dict[str, Energies]
    """``past``, ``month`` (the mean) and the quantiles. The last column is the whole system."""
    notes: tuple[str, ...]
    inputs: tuple[Path, ...]

    def shown(self, rees: bool) -> dict[int, str]:
        """The columns of the submarkets and the system, then of the REEs if asked for."""
        named = [(n, region) for n, region in enumerate(self.regions)]
        columns = {n: region.name for n, region in named if region.level == "submarket"}
        return columns | {-1: SYSTEM} | {n: region.name for n, region in named if rees}


def _with_system(model: SeriesEnergyModel, month: int) -> Floats:
    weights = model.weights[month]
    submarkets = [region.level == "submarket" for region in model.regions]
    return np.vstack([weights, weights[submarkets].sum(axis=0)])


def each_series(study: Study, model: SeriesEnergyModel, parts: Iterable[Part]) -> Floats:
    """MWmed as [month, region, series], for as many months as the parts have."""
    shape = len(study.months), len(model.regions) + 1, study.openings[0]
    if np.prod(shape) > limits.VALUES_IN_MEMORY:
        raise InputError(
            msg(
                "{folder}: {size:,} values of energy are over the limit of {limit:,} held in "
                "memory; ask for fewer series or years",
                folder=study.folder,
                size=int(np.prod(shape)),
                limit=limits.VALUES_IN_MEMORY,
            )
        )
    energy, months = np.empty(shape, np.float32), 0
    for month, first, flows in parts:
        if 0 <= month < len(energy):
            energy[month, :, first : first + flows.shape[1]] = _with_system(model, month) @ flows
            months = month + 1
    return energy[:months]


def series_energy(study: Study, model: SeriesEnergyModel, parts: Iterable[Part]) -> SeriesEnergy:
    energy, count = each_series(study, model, parts), study.openings[0]
    means = study.cascade.own_incrementals(study.history.mean(axis=1))
    mlt = np.array([_with_system(model, n) @ means[:, m.index] for n, m in enumerate(study.months)])
    blocks, mlt = {}, mlt[: len(energy)]
    if study.past is not None:
        usual = np.roll(means, -study.start.index, axis=1)
        flows = study.cascade.own_incrementals(study.past), usual
        blocks["past"] = Energies(*((_with_system(model, 0) @ part).T for part in flows))
    blocks["month"] = Energies(energy.mean(axis=2, dtype=float), mlt)
    equal = np.full(count, 1 / count)
    levels = np.array([percentiles(month, equal, list(QUANTILES.values())) for month in energy])
    for n, name in enumerate(QUANTILES):
        blocks[name] = Energies(levels[..., n].astype(float), mlt)
    return SeriesEnergy(study, model.regions, blocks, model.notes, model.inputs)
