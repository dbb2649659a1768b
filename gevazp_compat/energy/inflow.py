"""The natural inflow energy of each record of a ``VAZOES.RVx``, and of its months."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.energy.decomp import EnergyModel, Region
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree


class Energies(NamedTuple):
    """Both in MWmed, as [record, region]."""

    mwmed: Floats
    mlt: Floats

    @property
    def percent(self) -> Floats:
        """Of the long-term mean; NaN where there is none."""
        return 100 * self.mwmed / np.where(self.mlt > 0, self.mlt, np.nan)

    def mean(self, weights: Floats) -> "Energies":
        return Energies(*((weights @ part)[None] / weights.sum() for part in self))


@dataclass(frozen=True, eq=False)
class InflowEnergy:
    model: EnergyModel
    blocks: dict[str, Energies]
    """``past``, ``observed``, ``weeks``, ``leaves`` and ``month``, each from its oldest record."""
    weights: Floats
    """Of the first stochastic month's leaves, with which ``leaves`` starts."""

    @property
    def regions(self) -> tuple[Region, ...]:
        return self.model.regions

    @property
    def notes(self) -> tuple[str, ...]:
        return self.model.notes

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.model.inputs


def _stack(parts: list[Energies]) -> Energies:
    return Energies(*map(np.vstack, zip(*parts, strict=True)))


def _at_stage(model: EnergyModel, records: Ints, stage: int, after: int) -> Energies:
    """Of records of the month that is so many ``after`` the forecast's."""
    mwmed = records @ model.weights[stage].T
    mlt = model.long_term[stage, :, (model.weeks.month + after).index]
    return Energies(mwmed, np.broadcast_to(mlt, mwmed.shape))


def weekly_energy(model: EnergyModel, records: Ints) -> tuple[Energies, Energies]:
    """Of all the first month's weeks, and of the month. Observed weeks take the first stage."""
    weeks = model.weeks
    stages = np.maximum(np.arange(len(records)) - weeks.observed, 0)
    weekly = Energies(
        np.einsum("wrs,ws->wr", model.weights[stages], records),
        model.long_term[stages, :, weeks.month.index],
    )
    return weekly, weekly.mean(weeks.days(weeks.month.days))


def inflow_energy(model: EnergyModel, tree: Tree) -> InflowEnergy:
    observed, ahead = len(tree.observed_weeks), len(tree.coupling_weeks)
    weekly, month = weekly_energy(model, np.vstack([tree.observed_weeks, tree.coupling_weeks]))
    leaves = [
        _at_stage(model, tree.coupling[nodes], ahead + n, n + 1)
        for n, nodes in enumerate(tree.stage_nodes)
    ]
    past = [(model.weeks.month + n).index for n in range(-PAST_MONTHS, 0)]
    blocks = {
        "past": Energies(tree.past_months @ model.weights[0].T, model.long_term[0][:, past].T),
        "observed": Energies(*(part[:observed] for part in weekly)),
        "weeks": Energies(*(part[observed:] for part in weekly)),
        "leaves": _stack(leaves),
        "month": _stack([month, *(part.mean(tree.weights(n)) for n, part in enumerate(leaves))]),
    }
    return InflowEnergy(model, blocks, tree.weights(0))
