"""A DECOMP deck's plants, stage by stage, as the weights that turn flows into inflow energy."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.basins import Yields, basins_of
from gevazp_compat.energy.model import USUAL_BASIS, Basis, EnergyModel
from gevazp_compat.energy.productivity import (
    Changed,
    check_registered,
    check_usable,
    in_force,
    productivity_of,
)
from gevazp_compat.energy.regions import rees_of, regions_of
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import Dadger
from gevazp_compat.formats.decomp.dadger_energy import EnergyRecords, parse_energy_records
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.formats.gevazp.vazoes import read_means
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river import energy
from gevazp_compat.river.calendar import Weeks
from gevazp_compat.river.energy import EnergyPlant
from gevazp_compat.study.decomp import DecompDeck, DecompRecords, DecompSeries
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study

_AFTER_THE_WEEKS = 9
"""A whole month's stage takes the changes of any week of that month."""


class _Stage(NamedTuple):
    changed: Changed
    plants: dict[int, EnergyPlant]
    weights: Floats
    means: Floats
    """The long-term mean incrementals, as [station - 1, calendar month]."""
    yields: Yields


def _plants(
    dadger: Dadger, registry: Registry, records: EnergyRecords, changed: Changed
) -> dict[int, EnergyPlant]:
    listed = {plant.code: plant for plant in dadger.plants}

    def plant(code: int) -> EnergyPlant:
        def value(keyword: str, usual: int) -> int:
            return int(changed.get((code, keyword, 0), usual))

        record, link = listed.get(code), changed.get((code, "JUSENA", 0))
        return EnergyPlant(
            column=value("NPOSNW", 0) or value("NUMPOS", registry[code].station),
            downstream=value("NUMJUS", registry[code].downstream),
            energy_downstream=None if link is None else int(link),
            ree=record.basin if record else None,
            productivity=0.0 if record and record.nw else productivity_of(code, registry, changed),
            reservoir=registry.turbines[code].is_reservoir,
            passing=code in records.passing,
        )

    return {code: plant(code) for code in registry}


def history_means(study: Study) -> Floats:
    """Return the mean coupling totals of the fitted years, as [calendar month, station - 1]."""
    means = np.zeros((12, study.width))
    for month in (study.first_month + n for n in range(-11, 1)):
        totals = study.rules.coupling_totals(study.cascade, study.history[..., month.index], month)
        means[month.index, study.cascade.coupling_stations - 1] = totals.mean(axis=1)
    return means


def _means(folder: Folder, width: int, study: Callable[[], Study]) -> tuple[Floats, list[Note]]:
    """Return the long-term mean totals, as [calendar month, station - 1]."""
    if path := folder.find("mlt.dat"):
        return np.pad(read_means(path), ((0, 0), (0, width)))[:, :width].astype(float), []
    try:
        means = history_means(study())
    except InputError:
        text = msg("the MLT is unknown: the deck has no mlt.dat, and its history cannot be read")
        return np.full((12, width), np.nan), [warning("unknown-mlt", text)]
    text = msg("the deck has no mlt.dat, so the MLT is the mean of the fitted history")
    return means, [remark("mlt-from-history", text)]


def _check_stations(dadger: Dadger, plants: Mapping[int, EnergyPlant], width: int) -> None:
    if odd := listing(p.code for p in dadger.plants if not 1 <= plants[p.code].column <= width):
        raise InputError(
            plural(
                "{dadger_path}: plant {odd} has no station from 1 to {width}",
                "{dadger_path}: plants {odd} have no station from 1 to {width}",
                dadger_path=dadger.path,
                odd=odd,
                width=width,
            )
        )


def decomp_model(
    path: Path,
    deck: DecompRecords,
    weeks: Weeks,
    months: int,
    width: int,
    study: Callable[[], Study],
    basis: Basis = USUAL_BASIS,
) -> EnergyModel:
    """Build the model of the deck in a folder. Its stages are the weeks ahead, then the months.

    ``study`` is called only if the deck has no ``mlt.dat``: its history then gives the MLT.
    """
    folder, dadger, registry = Folder(path), deck.dadger, deck.registry
    records, rees = parse_energy_records(deck.lines), rees_of(folder, dadger.plants)
    codes = [plant.code for plant in dadger.plants]
    check_registered(codes, registry)
    means, notes = _means(folder, width, study)
    regions, to_regions = regions_of(rees, records.submarkets)
    changes = [c for c in records.changes if basis.productivity == "decomp" or not c.month]
    dates = [(0, week + 1) for week in range(max(weeks.ahead, 1))]
    dates += [(month + 1, _AFTER_THE_WEEKS) for month in range(months)]
    stages: list[_Stage] = []
    for changed in (in_force(changes, weeks.month, date) for date in dates):
        if stages and changed == stages[-1].changed:
            stages.append(stages[-1])
            continue
        plants = _plants(dadger, registry, records, changed)
        _check_stations(dadger, plants, width)
        with blame(str(dadger.path)):
            weights = to_regions @ energy.energy_matrix(plants, list(rees), width)
        yields = energy.plant_yields(plants, width) if basis.basins else {}
        stages.append(
            _Stage(changed, plants, weights, energy.incrementals(plants, means).T, yields)
        )
    by_stage = [stage.weights for stage in stages]
    check_usable(np.array(by_stage), registry)
    long_term = [stage.weights @ stage.means for stage in stages]
    model = EnergyModel(regions, by_stage, long_term, tuple(notes), (), basis.productivity)
    if basis.basins:
        below = {code: plant.next_for_energy for code, plant in stages[0].plants.items()}
        basins = basins_of(folder, registry, codes, below, rees, [s.yields for s in stages])
        model = model.with_basins(basins, [stage.means for stage in stages])
    return replace(model, inputs=tuple(folder.used))


def decomp_model_of(study: Study, basis: Basis = USUAL_BASIS) -> EnergyModel:
    """Build a study's. A DECOMP deck that was made into parallel series takes its first stage."""
    if isinstance(study, DecompDeck):
        weeks, months = study.weeks, len(study.openings)
    elif isinstance(study, DecompSeries):
        weeks, months = Weeks(study.deck_month, 0), 0
    else:
        raise InputError(msg("{folder}: inflow energy needs a DECOMP deck", folder=study.place))
    return decomp_model(
        study.place, study.records, weeks, months, study.width, lambda: study, basis
    )


def moved_model(model: EnergyModel, own: Weeks, weeks: Weeks) -> EnergyModel:
    """Move a deck's model to a later revision. Past the deck's ``own`` stages, its last holds."""
    ahead, last = max(weeks.ahead, 1), len(model.weights) - 1
    stages = np.full(ahead + 1, last)
    if weeks.month == own.month:
        stages[:-1] = np.clip(np.arange(ahead) + weeks.observed - own.observed, 0, last - 1)
    return replace(
        model,
        weights=[model.weights[stage] for stage in stages],
        long_term=[model.long_term[stage] for stage in stages],
    )
