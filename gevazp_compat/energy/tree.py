"""The inflow energy of a ``VAZOES.RVx``."""

import numpy as np

from gevazp_compat.arrays import Ints
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.result import (
    QUANTILES,
    Energies,
    InflowEnergy,
    mean_of,
    quantiles_of,
    stacked,
)
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.river.calendar import Weeks


def weekly_energy(model: EnergyModel, weeks: Weeks, records: Ints) -> tuple[Energies, Energies]:
    """Return that of each week's coupling record, and the month's: their mean by days.

    Observed weeks take the plants of the first stage.
    """
    weekly = stacked(
        [
            model.energy(record[None], max(week - weeks.observed, 0), [weeks.month])
            for week, record in enumerate(records)
        ]
    )
    return weekly, mean_of(weekly, weeks.days(weeks.month.days))


def tree_energy(model: EnergyModel, weeks: Weeks, tree: Tree) -> InflowEnergy:
    """Turn every record into energy, each with the plants of its stage."""
    records = np.vstack([tree.observed_weeks, tree.coupling_weeks])
    weekly, month = weekly_energy(model, weeks, records)
    leaves, means, quantiles = [], [month], []
    for n, nodes in enumerate(tree.stage_nodes):
        stage, weights = len(tree.coupling_weeks) + n, tree.weights(n)
        leaves.append(model.energy(tree.coupling[nodes], stage, [weeks.month + (n + 1)]))
        means.append(mean_of(leaves[-1], weights))
        quantiles.append(quantiles_of(leaves[-1].mwmed.T, weights, means[-1].mlt))
    return InflowEnergy(
        model.regions,
        weeks,
        past=model.energy(tree.past_months, 0, [weeks.month + n for n in range(-PAST_MONTHS, 0)]),
        weeks=weekly,
        months=stacked(means),
        quantiles={name: stacked([each[name] for each in quantiles]) for name in QUANTILES},
        leaves=stacked(leaves),
        productivity=model.productivity,
        notes=model.notes,
    )


def mean_energy(model: EnergyModel, weeks: Weeks, tree: Tree) -> Energies:
    """Return only the forecast's month and the next one's mean, which is quicker."""
    records = np.vstack([tree.observed_weeks, tree.coupling_weeks])
    weights = tree.weights(0)
    mean = weights @ tree.coupling[tree.stage_nodes[0]] / weights.sum()
    following = model.energy(mean[None], len(tree.coupling_weeks), [weeks.month + 1])
    return stacked([weekly_energy(model, weeks, records)[1], following])
