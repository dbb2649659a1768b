"""A NEWAVE deck's plants, month by month, as the weights that turn flows into inflow energy."""

from collections.abc import Sequence, Set
from dataclasses import replace
from pathlib import Path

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
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import PlantRecord
from gevazp_compat.formats.decomp.dadger_energy import Change
from gevazp_compat.formats.decomp.hidr import Registry, read_registry
from gevazp_compat.formats.newave.changes import read_changes, read_expansion
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION
from gevazp_compat.river.energy import EnergyPlant, energy_matrix, plant_yields
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark

_DECIMALS = 4
"""NEWAVE rounds the productivity of a plant that is no reservoir to so many."""


def _first_yields(study: NewaveStudy, path: Path | None) -> dict[int, int]:
    """Return, by plant, the month from which it yields, counted from the study's first."""

    machines, starts = read_expansion(path) if path else {}, {}
    for row in study.plant_rows:
        year, month, first = machines.get(row.code, (9999, 1, False))
        # A plant that exists may only be gaining more machines.
        if first or row.status == "NE":
            starts[row.code] = Month(year, month) - study.start
    return starts


def _plants(
    study: NewaveStudy, registry: Registry, changed: Changed, idle: Set[int]
) -> dict[int, EnergyPlant]:
    """Return the plants of one month."""
    plants = {}
    for row, plant in enumerate(study.cascade.plants):
        yields = not plant.fictitious and plant.code not in idle
        productivity = productivity_of(plant.code, registry, changed) if yields else 0.0
        is_reservoir = registry.turbines[plant.code].is_reservoir
        plants[plant.code] = EnergyPlant(
            # Plants may share a station, so their rows stand for stations, clear of the zero one.
            column=ZERO_STATION + 1 + row,
            downstream=plant.downstream,
            energy_downstream=None,
            ree=plant.basin,
            productivity=productivity if is_reservoir else round(productivity, _DECIMALS),
            reservoir=is_reservoir,
            passing=False,
        )
    return plants


def _weights(
    plants: dict[int, EnergyPlant], rees: Sequence[int], basins: bool
) -> tuple[Floats, Yields]:
    """Return the weights [REE, plant's row], and for the basins those of each plant."""
    width = ZERO_STATION + len(plants)
    yields = plant_yields(plants, width) if basins else {}
    by_plant = {key: weights[ZERO_STATION:] for key, weights in yields.items()}
    return energy_matrix(plants, rees, width)[:, ZERO_STATION:], by_plant


def _plant_changes(
    study: NewaveStudy, folder: Folder, registry: Registry
) -> tuple[list[Change], list[Note]]:
    """Read ``modif.dat``, for the plants whose flag in ``confhd.dat`` lets it change them."""
    name = study.names.changes
    if not (path := folder.find(name)):
        text = msg("the deck has no {name}, so the plants are those of hidr.dat", name=name)
        return [], [remark("no-plant-changes", text)]
    changes = read_changes(path, registry)
    unmodified = {row.code for row in study.plant_rows if not row.modified}
    if not (ignored := sorted(unmodified & {change.plant for change in changes})):
        return changes, []
    text = plural(
        "{name} does not change plant {plants}, whose flag in confhd.dat is 0",
        "{name} does not change plants {plants}, whose flags in confhd.dat are 0",
        name=name,
        plants=listing(ignored),
    )
    kept = [change for change in changes if change.plant not in unmodified]
    return kept, [remark("unmodified-plants", text)]


def newave_model(study: NewaveStudy, basis: Basis = USUAL_BASIS) -> EnergyModel:
    """Build the model of a NEWAVE deck. Its stages are the months."""
    if basis.productivity == "ons":
        raise study.error(msg("--productivity ons needs a DECOMP deck; a NEWAVE deck has its own"))
    folder = Folder(study.place)
    registry = read_registry(folder.need("hidr.dat", msg("the plant registry")))
    check_registered([plant.code for plant in study.cascade.plants], registry)
    rows = (row for row in study.plant_rows if row.status != "NC")
    rees = rees_of(folder, [PlantRecord(row.code, row.basin, False, row.place) for row in rows])
    regions, to_regions = regions_of(rees, {})
    changes, notes = _plant_changes(study, folder, registry)
    starts = _first_yields(study, folder.find(study.names.expansion))
    if unbuilt := listing(code for code, start in starts.items() if start >= len(study.months)):
        text = msg("no machine of plant {plant} enters within the study", plant=unbuilt)
        notes.append(remark("unbuilt-plants", text))
    means = study.cascade.own_incrementals(study.history.mean(axis=1))
    # Many months have the same plants, and share their matrices.
    distinct: dict[object, tuple[Floats, Floats, Yields]] = {}
    stages = []
    for month in range(len(study.months)):
        changed = in_force(changes, study.start, (month, 1))
        idle = frozenset(code for code, start in starts.items() if start > month)
        if (key := (tuple(changed.items()), idle)) not in distinct:
            plants = _plants(study, registry, changed, idle)
            by_ree, by_plant = _weights(plants, list(rees), basis.basins)
            check_usable(by_ree, registry)
            weights = to_regions @ by_ree
            distinct[key] = weights, weights @ means, by_plant
        stages.append(distinct[key])
    by_month, long_term, yields = zip(*stages, strict=True)
    model = EnergyModel(regions, by_month, long_term, tuple(notes), (), "newave")
    if basis.basins:
        # The deck cuts a river where it passes into another REE, and the registry does not.
        below = {code: plant.downstream for code, plant in registry.items()}
        basins = basins_of(folder, registry, list(plants), below, rees, yields)
        model = model.with_basins(basins, [means] * len(stages))
    return replace(model, inputs=tuple(folder.used))
