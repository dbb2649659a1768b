"""From the records of a deck to its cascade and its rules."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from gevazp_compat.errors import InputError, Problems, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import Dadger, PlantRecord
from gevazp_compat.formats.decomp.hidr import Registered
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.gevazp.modif import Modifications
from gevazp_compat.formats.gevazp.regras import read_rules
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION, Cascade, Plant, connect
from gevazp_compat.river.formula import parse_formula
from gevazp_compat.river.rules import Rule, RuleBook


def _decomp_plant(
    record: PlantRecord, entry: Registered, dadger: Dadger, modif: Modifications
) -> Plant:
    code = record.code
    lateral, station = modif.lateral.get(code, (0, dadger.stations.get(code, entry.station)))
    if station < 1:
        raise InputError(
            msg(
                "{place}: plant {code} has no station in the registry or in an AC record",
                place=record.place,
                code=code,
            )
        )
    return Plant(
        code=code,
        name=entry.name,
        station=station,
        downstream=dadger.downstream.get(code, entry.downstream),
        basin=record.basin,
        null=code in modif.null or station == ZERO_STATION,
        dry=station == ZERO_STATION,
        nw=record.nw,
        artificial=0 if lateral else dadger.artificial.get(code, 0),
        lateral=lateral,
        lag_rule=dadger.block.lag_rule,
        travel_days=dadger.travel_hours.get(code, 0) / 24,
    )


def _check_columns(cascade: Cascade, place: Path) -> None:
    """DECOMP finds a plant's flow by its station, so two plants cannot share one."""
    problems = Problems()
    for stations in (cascade.stations, cascade.coupling_stations):
        owners: dict[int, Plant] = {}
        for station, plant in zip(stations.tolist(), cascade.rows, strict=True):
            owner = owners.setdefault(station, plant)
            if owner is not plant and station != ZERO_STATION and not (owner.null or plant.null):
                problems.add(
                    msg(
                        "{place}: plants {code} and {other} share station {station}",
                        place=place,
                        code=owner.code,
                        other=plant.code,
                        station=station,
                    )
                )
    problems.raise_any()


def decomp_cascade(
    dadger: Dadger, registry: dict[int, Registered], modif: Modifications
) -> Cascade:
    """Link the dadger's plants, as the registry and the ``AC`` records say."""
    problems = Problems()
    records = (
        sorted(dadger.plants, key=lambda r: r.code) if dadger.block.sort_plants else dadger.plants
    )
    plants = []
    for record in records:
        with problems.gather():
            if record.code not in registry:
                raise InputError(
                    msg(
                        "{place}: the registry has no plant {code}",
                        place=record.place,
                        code=record.code,
                    )
                )
            plants.append(_decomp_plant(record, registry[record.code], dadger, modif))
    problems.raise_any()
    below = {code: entry.downstream for code, entry in registry.items()} | dadger.downstream
    with blame(str(dadger.path)):
        cascade = connect(plants, lambda code: below.get(code, 0))
    _check_columns(cascade, dadger.path)
    return _checked(cascade, dadger.path)


def listed_cascade(rows: Sequence[PlantRow], path: Path, keep_order: bool = False) -> Cascade:
    """Link the plants of GEVAZP's configuration, or of NEWAVE's."""
    below: dict[int, int] = {}
    problems = Problems()
    for row in rows:
        if row.code in below:
            problems.add(
                msg("{place}: plant {code} is given twice", place=row.place, code=row.code)
            )
        below[row.code] = row.downstream
    for row in rows:
        if row.downstream and row.downstream not in below:
            problems.add(
                msg(
                    "{place}: the downstream plant, {downstream}, is not in the file",
                    place=row.place,
                    downstream=row.downstream,
                )
            )
    problems.raise_any()
    plants = [
        Plant(
            code=row.code,
            name=row.name,
            station=row.station,
            downstream=row.downstream,
            basin=row.basin,
            null=row.status == "PN" or row.station == ZERO_STATION,
            dry=row.station == ZERO_STATION,
            artificial=0 if row.lateral else row.artificial,
            lateral=row.lateral,
            lag_rule=row.lag_rule,
            travel_days=row.travel_hours / 24,
            reduce_order=not (row.keep_order or keep_order),
        )
        for row in rows
        if row.status != "NC"
    ]
    with blame(str(path)):
        cascade = connect(plants, below.__getitem__)
    return _checked(cascade, path)


def _checked(cascade: Cascade, path: Path) -> Cascade:
    if all(plant.null for plant in cascade.plants):
        raise InputError(msg("{path}: no plant to model", path=path))
    return cascade


def rule_book(folder: Folder, name: str, first: Month) -> RuleBook:
    """Read and parse the rules. Their sets count from the year of ``first``."""
    path = folder.need(
        name,
        msg(
            "the rules of the artificial stations; CCEE does not publish them, so copy the file "
            "from ONS's GEVAZP package of that month, or let 'gevazp import' write one"
        ),
    )
    file = read_rules(path)
    problems = Problems()
    rules: dict[tuple[int, int, int], Rule] = {}
    parse = cache(parse_formula)  # Many months repeat a formula.
    for record in file.rules:
        with problems.gather(), blame(record.place):
            key = record.station, record.month, record.rule_set
            rule = Rule(*key, parse(record.formula), record.place)
            if rules.setdefault(key, rule)._replace(place=rule.place) != rule:
                raise InputError(
                    msg(
                        "station {station} has two different rules for one month",
                        station=record.station,
                    )
                )
    problems.raise_any()
    return RuleBook(tuple(rules.values()), file.sets, first.year, str(path))
