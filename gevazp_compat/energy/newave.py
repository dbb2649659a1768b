"""A NEWAVE deck's plants, month by month, as the weights that turn flows into inflow energy."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.decomp import (
    Region,
    check_usable,
    in_force,
    productivity_of,
    rees_of,
    regions_of,
)
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import PlantRecord
from gevazp_compat.formats.decomp.hidr import read_registry
from gevazp_compat.formats.newave.changes import read_changes, read_expansion
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION
from gevazp_compat.river.energy import EnergyPlant, energy_matrix
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class SeriesEnergyModel:
    regions: tuple[Region, ...]
    weights: list[Floats]
    """For each month, [region, plant's row]: MWmed for each m3/s of incremental."""
    notes: tuple[str, ...]
    inputs: tuple[Path, ...]


def _first_yields(study: Study, path: Path | None) -> dict[int, int]:
    """By plant, the month from which it yields, counted from the study's first."""
    assert study.newave is not None
    machines, starts = read_expansion(path) if path else {}, {}
    for row in study.newave.rows:
        year, month, first = machines.get(row.code, (9999, 1, False))
        # A plant that exists may only be gaining more machines.
        if first or row.status == "NE":
            starts[row.code] = Month(year, month) - study.start
    return starts


def series_energy_model(study: Study) -> SeriesEnergyModel:
    assert study.newave is not None
    folder, names, plants = Folder(study.folder), study.newave.names, study.cascade.plants
    registry_path = folder.need("hidr.dat", msg("the plant registry"))
    registry = read_registry(registry_path)
    if absent := listing(plant.code for plant in plants if plant.code not in registry):
        raise InputError(
            msg("{path}: the registry has no plant {plant}", path=registry_path, plant=absent)
        )
    rows = (row for row in study.newave.rows if row.status != "NC")
    rees = rees_of(folder, [PlantRecord(row.code, row.basin, False, row.place) for row in rows])
    regions, to_regions = regions_of(rees, {})
    modif, expansion = folder.find(names.changes), folder.find(names.expansion)
    changes = read_changes(modif, registry) if modif else []
    starts, notes = _first_yields(study, expansion), []
    if not modif:
        notes.append(
            msg("the deck has no {name}, so the plants are those of hidr.dat", name=names.changes)
        )
    if unbuilt := listing(code for code, start in starts.items() if start >= len(study.months)):
        notes.append(msg("no machine of plant {plant} enters within the study", plant=unbuilt))

    @cache
    def matrix(
        changed: tuple[tuple[tuple[int, str, int], float], ...], idle: frozenset[int]
    ) -> Floats:
        # Plants may share a station, so their rows stand for stations, clear of the zero one.
        values = dict(changed)
        stage = {
            plant.code: EnergyPlant(
                column=ZERO_STATION + 1 + row,
                downstream=plant.downstream,
                energy_downstream=None,
                ree=plant.basin,
                productivity=productivity_of(plant.code, registry, values)
                * (not plant.fictitious and plant.code not in idle),
                reservoir=registry.turbines[plant.code].is_reservoir,
                passing=False,
            )
            for row, plant in enumerate(plants)
        }
        by_ree = energy_matrix(stage, list(rees), ZERO_STATION + len(plants))[:, ZERO_STATION:]
        check_usable(by_ree, registry_path)
        return to_regions @ by_ree

    weights = [
        matrix(
            tuple(in_force(changes, study.start, (month, 1)).items()),
            frozenset(code for code, start in starts.items() if start > month),
        )
        for month in range(len(study.months))
    ]
    return SeriesEnergyModel(regions, weights, tuple(notes), tuple(folder.used))
