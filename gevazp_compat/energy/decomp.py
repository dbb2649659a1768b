"""A DECOMP deck's plants, stage by stage, as the weights that turn flows into inflow energy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import Dadger, PlantRecord
from gevazp_compat.formats.decomp.dadger_energy import Change, EnergyRecords, parse_energy_records
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.formats.gevazp.basins import read_reservoirs, read_submarkets
from gevazp_compat.formats.gevazp.vazoes import read_means
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river import energy
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.energy import EnergyPlant
from gevazp_compat.study.study import Study

_SUBMARKETS = {1: "SE", 2: "S", 3: "NE", 4: "N"}
_REES = {
    1: ("SUDESTE", 1),
    2: ("SUL", 2),
    3: ("NORDESTE", 3),
    4: ("NORTE", 4),
    5: ("ITAIPU", 1),
    6: ("MADEIRA", 1),
    7: ("TPIRES", 1),
    8: ("BMONTE", 4),
    9: ("MAN-AP", 4),
    10: ("PARANA", 1),
    11: ("IGUACU", 2),
    12: ("PRNPANEMA", 1),
}
"""The dadger neither names the REEs nor places them. A ``ree.dat`` in the deck replaces this."""


@dataclass(frozen=True)
class Region:
    level: str
    """``submarket`` or ``ree``."""
    code: int
    name: str


@dataclass(frozen=True, eq=False)
class EnergyModel:
    """The stages are the weeks ahead, then the stochastic months."""

    weeks: Weeks
    regions: tuple[Region, ...]
    """The submarkets, then the REEs."""
    submarket_of: dict[int, int]
    """By REE."""
    weights: Floats
    """[stage, region, station - 1]: MWmed for each m3/s of coupling incremental."""
    long_term: Floats
    """[stage, region, calendar month]: the long-term mean (MLT) in MWmed; NaN if unknown."""
    notes: tuple[str, ...]
    inputs: tuple[Path, ...]

    @property
    def submarkets(self) -> list[Region]:
        return [region for region in self.regions if region.level == "submarket"]

    def moved(self, weeks: Weeks) -> "EnergyModel":
        """For a later revision of the same plants. Past the deck's stages, its last one holds."""
        ahead, last = max(weeks.ahead, 1), len(self.weights) - 1
        stages = np.full(ahead + 1, last)
        if weeks.month == self.weeks.month:
            stages[:-1] = np.clip(
                np.arange(ahead) + weeks.observed - self.weeks.observed, 0, last - 1
            )
        return replace(
            self, weeks=weeks, weights=self.weights[stages], long_term=self.long_term[stages]
        )


def _date(change: Change, first: Month) -> tuple[int, int]:
    """Months after the first, and the week. An undated change comes before all."""
    if not change.month:
        return -100_000, 0
    after = (
        Month(change.year, change.month) - first
        if change.year
        else (change.month - first.month) % 12
    )
    return after, max(change.week, 1)


Changed = dict[tuple[int, str, int], float]
"""The values in force, by plant, keyword and term."""


def in_force(changes: list[Change], first: Month, stage: tuple[int, int]) -> Changed:
    """The later date wins, and then the later line."""
    dated = sorted(changes, key=lambda change: _date(change, first))
    return {(c.plant, c.keyword, c.term): c.value for c in dated if _date(c, first) <= stage}


def productivity_of(code: int, registry: Registry, changed: Changed) -> float:
    def value(keyword: str, usual: float, term: int = 0) -> float:
        return changed.get((code, keyword, term), usual)

    t = registry.turbines[code]
    least = value("VOLMIN", t.least_volume)
    stored = least + energy.STORAGE * (value("VOLMAX", t.greatest_volume) - least)
    return energy.productivity(
        value("PROESP", t.specific),
        [value("COTVOL", a, term) for term, a in enumerate(t.level, start=1)],
        stored if t.is_reservoir else t.reference_volume,
        value("JUSMED", t.tailrace),
        value("PERHID", t.loss),
        value("TIPERH", t.loss_type) == 1,
    )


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


def rees_of(folder: Folder, plants: Sequence[PlantRecord]) -> dict[int, tuple[str, int]]:
    """The name and submarket of each REE that has a plant."""
    known, source = (
        _REES,
        msg("the Brazilian system's twelve; a ree.dat in the deck can list others"),
    )
    if path := folder.find("ree.dat"):
        submarkets, source = (
            read_submarkets(path),
            msg("those to which {path} gives a submarket", path=path),
        )
        known = {
            n: (name, submarkets[n]) for n, name in read_reservoirs(path).items() if submarkets[n]
        }
    for plant in plants:
        if plant.basin not in known and (plant.basin or not plant.nw):
            raise InputError(
                msg(
                    "{place}: REE {basin} is unknown: it is not among {source}",
                    place=plant.place,
                    basin=plant.basin,
                    source=source,
                )
            )
    return {n: known[n] for n in sorted({plant.basin for plant in plants} & known.keys())}


def regions_of(
    rees: dict[int, tuple[str, int]], names: dict[int, str]
) -> tuple[tuple[Region, ...], Floats]:
    """The submarkets and then the REEs, and the matrix [region, REE] that adds them up."""
    codes = sorted({submarket for _, submarket in rees.values()})
    regions = [Region("submarket", n, names.get(n) or _SUBMARKETS.get(n, str(n))) for n in codes]
    regions += [Region("ree", code, name) for code, (name, _) in rees.items()]
    sums = [[submarket == code for _, submarket in rees.values()] for code in codes]
    return tuple(regions), np.vstack([sums, np.eye(len(rees))])


def check_usable(weights: Floats, registry: Path) -> None:
    if not (weights.any() and np.isfinite(weights).all()):
        raise InputError(
            msg(
                "{path}: it has no usable plant data for energy (productivities and levels)",
                path=registry,
            )
        )


def history_means(study: Study) -> Floats:
    """[calendar month, station - 1]: the mean coupling totals of the fitted years."""
    means = np.zeros((12, study.width))
    for month in (study.first_month + n for n in range(-11, 1)):
        totals = study.rules.coupling_totals(study.cascade, study.history[..., month.index], month)
        means[month.index, study.cascade.coupling_stations - 1] = totals.mean(axis=1)
    return means


def energy_model(
    files: DecompFiles,
    weeks: Weeks,
    months: int,
    width: int,
    study: Callable[[], Study],
) -> EnergyModel:
    """``study`` is called only if the deck has no ``mlt.dat``: its history gives the MLT."""
    folder, dadger, registry = files.folder, files.dadger, files.registry
    dadger_path, registry_path = dadger.path, files.registry_path
    records, rees, notes = parse_energy_records(files.lines), rees_of(folder, dadger.plants), []
    if absent := listing(plant.code for plant in dadger.plants if plant.code not in registry):
        raise InputError(
            msg("{path}: the registry has no plant {plant}", path=registry_path, plant=absent)
        )
    if path := folder.find("mlt.dat"):
        means = np.pad(read_means(path), ((0, 0), (0, width)))[:, :width].astype(float)
    else:
        try:
            means = history_means(study())
            notes.append(
                msg("the deck has no mlt.dat, so the MLT is the mean of the fitted history")
            )
        except InputError:
            means = np.full((12, width), np.nan)
            notes.append(
                msg(
                    "warning: the MLT is unknown: the deck has no mlt.dat, and its history cannot "
                    "be read"
                )
            )
    regions, to_regions = regions_of(rees, records.submarkets)
    stages = [(0, week + 1) for week in range(max(weeks.ahead, 1))] + [
        (m + 1, 9) for m in range(months)
    ]
    weights, long_term = [], []
    for stage in stages:
        plants = _plants(dadger, registry, records, in_force(records.changes, weeks.month, stage))
        if odd := listing(p.code for p in dadger.plants if not 1 <= plants[p.code].column <= width):
            raise InputError(
                plural(
                    "{dadger_path}: plant {odd} has no station from 1 to {width}",
                    "{dadger_path}: plants {odd} have no station from 1 to {width}",
                    dadger_path=dadger_path,
                    odd=odd,
                    width=width,
                )
            )
        with blame(str(dadger_path)):
            weights.append(to_regions @ energy.energy_matrix(plants, list(rees), width))
        long_term.append(weights[-1] @ energy.incrementals(plants, means).T)
    check_usable(np.array(weights), registry_path)
    submarket_of = {code: submarket for code, (_, submarket) in rees.items()}

    return EnergyModel(
        weeks,
        regions,
        submarket_of,
        np.array(weights),
        np.array(long_term),
        tuple(notes),
        tuple(folder.used),
    )


def energy_model_of(study: Study) -> EnergyModel:
    """A DECOMP deck that was made into parallel series has no weeks, and takes its first stage."""
    if study.deck is None:
        raise InputError(msg("{folder}: inflow energy needs a DECOMP deck", folder=study.folder))
    weeks, months = (
        (study.weeks, len(study.openings)) if study.weeks else (Weeks(study.start + -1, 0), 0)
    )
    return energy_model(study.deck, weeks, months, study.width, lambda: study)
