"""The natural inflow energy of parallel series: month by month, their mean and their quantiles."""

from collections.abc import Iterable

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.result import QUANTILES, Energies, InflowEnergy, quantiles_of, stacked
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Weeks
from gevazp_compat.study.study import Study

Part = tuple[int, int, Floats]
"""A month counted from 0, the index of the first series, and incrementals as [row, series]."""


def each_series(study: Study, model: EnergyModel, parts: Iterable[Part]) -> Floats:
    """MWmed as [month, region, series], for as many months as the parts have."""
    shape = len(study.months), len(model.regions), study.openings[0]
    if np.prod(shape) > limits.VALUES_IN_MEMORY:
        raise InputError(
            msg(
                "{folder}: {size:,} values of energy are over the limit of {limit:,} held in "
                "memory; ask for fewer series or years",
                folder=study.place,
                size=int(np.prod(shape)),
                limit=limits.VALUES_IN_MEMORY,
            )
        )
    energy, months = np.empty(shape, np.float32), 0
    for month, first, flows in parts:
        if 0 <= month < len(energy):
            energy[month, :, first : first + flows.shape[1]] = model.weights[month] @ flows
            months = month + 1
    return energy[:months]


def series_energy(study: Study, model: EnergyModel, parts: Iterable[Part]) -> InflowEnergy:
    """Turn the series into energy, and keep each month's mean and quantiles."""
    energy, count = each_series(study, model, parts), study.openings[0]
    months = study.months[: len(energy)]
    mlt = np.array([model.long_term[n][:, month.index] for n, month in enumerate(months)])
    means = Energies(energy.mean(axis=2, dtype=float), mlt)
    equal = np.full(count, 1 / count)
    quantiles = [
        quantiles_of(values, equal, usual) for values, usual in zip(energy, mlt, strict=True)
    ]
    past = nothing = means[:0]
    if study.past is not None:
        flows = study.cascade.own_incrementals(study.past).T
        past = model.energy(flows, 0, [study.start + n for n in range(-12, 0)])
    return InflowEnergy(
        model.regions,
        Weeks(study.start, 0),
        past=past,
        weeks=nothing,
        months=means,
        quantiles={name: stacked([each[name] for each in quantiles]) for name in QUANTILES},
        leaves=nothing,
        productivity=model.productivity,
        notes=model.notes,
    )
