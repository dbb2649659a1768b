"""What an official file shows of two unpublished inputs: ``modif.dat`` and the rules."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.formats.gevazp.modif import Modifications
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.recovery.official_tree import coupling_totals
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.formula import parse_formula
from gevazp_compat.study.notes import Note, remark

_BRAZIL = Path(__file__).with_name("brazil.toml")


def lateral_stations(tree: Tree, cascade: Cascade) -> Modifications:
    """A natural column that is no plant's is a lateral station, or the total of a plant on one.

    ``cascade`` is the dadger's alone.
    """
    columns = np.flatnonzero(tree.natural.any(axis=0) | tree.natural_weeks.any(axis=0)) + 1
    extra = sorted(set(columns.tolist()) - set(cascade.stations.tolist()))
    lateral = {p.code: (p.station, p.artificial) for p in cascade.plants if p.artificial in extra}
    extra = [column for column in extra if column not in {total for _, total in lateral.values()}]
    lagged = [
        plant
        for plant, above in zip(cascade.plants, cascade.above, strict=True)
        if plant.code not in lateral and any(cascade.plants[up].travel_days for up in above)
    ]
    if len(extra) == len(lagged) == 1:
        lateral[lagged[0].code] = extra.pop(), lagged[0].station
    if extra:
        raise InputError(
            plural(
                "it has flows at station {extra}, which is of no plant of the dadger",
                "it has flows at stations {extra}, which are of no plant of the dadger",
                extra=listing(extra),
            )
        )
    return Modifications(lateral=lateral)


def with_null_plants(
    modif: Modifications, tree: Tree, cascade: Cascade, history: Floats
) -> Modifications:
    """A null plant has no scenarios, although its history has an incremental."""
    own, null = cascade.own_incrementals(history), set()
    for row, plant in enumerate(cascade.plants):
        # An NW mark moves water in the natural block, so there the coupling block tells.
        near = [plant, *(cascade.plants[up] for up in cascade.above[row])]
        leaves = (
            tree.coupling
            if any(p.nw for p in near) and not any(p.artificial for p in near)
            else tree.natural
        )
        hidden = plant.nw and leaves is tree.natural
        if plant.dry or (own[row].any() and not hidden and not leaves[:, plant.station - 1].any()):
            null.add(plant.code)
    return replace(modif, null=null)


def _shown(tree: Tree, cascade: Cascade) -> dict[int, Floats]:
    """Return the file's coupling totals [row, record] of each calendar month, from 0."""
    first = Month(tree.year, tree.month)
    parts = [(first + (n - PAST_MONTHS), tree.past_months[n : n + 1]) for n in range(PAST_MONTHS)]
    parts += [(first, tree.observed_weeks), (first, tree.coupling_weeks)]
    parts += [(first + (n + 1), tree.coupling[nodes]) for n, nodes in enumerate(tree.stage_nodes)]
    return {
        index: coupling_totals(
            cascade, np.vstack([r for month, r in parts if month.index == index])
        )
        for index in range(12)
    }


def _monthly(entry: dict[str, Any], tree: Tree, cascade: Cascade, notes: list[Note]) -> list[float]:
    """The usual values, each moved as little as the file's flows demand."""
    bounds = [parse_formula(entry[side]) for side in ("at_least", "at_most") if side in entry]
    stations, values = cascade.coupling_stations.tolist(), list(entry["usual"])
    if not bounds or not all(bound.stations <= set(stations) for bound in bounds):
        return values
    unsure = []
    for month, totals in _shown(tree, cascade).items():
        flows = dict(zip(stations, totals, strict=True))
        least, most = (bound.evaluate(flows.__getitem__) for bound in bounds)
        exact = least[least == most]
        if len(exact):
            values[month] = round(float(np.median(exact)))
        else:
            values[month] = round(float(np.clip(values[month], least.max(), most.min())))
            unsure.append(month + 1)
    text = msg(
        "{title}, January to December: {flows} m3/s",
        title=msg(entry["title"]),
        flows=listing(values),
    )
    if unsure:
        text += plural(
            "; the file only bounds month {months}",
            "; the file only bounds months {months}",
            months=listing(unsure),
        )
    notes.append(remark("monthly-rule", text))
    return values


def brazilian_rules(tree: Tree, cascade: Cascade, notes: list[Note]) -> list[tuple[int, int, str]]:
    """Station, month (0 for all) and formula of the package's rules, as they held for this file."""
    system = tomllib.loads(_BRAZIL.read_text("utf-8"))
    monthly = {
        name: _monthly(entry, tree, cascade, notes) for name, entry in system["monthly"].items()
    }
    rules = []
    for station, text in system["rules"].items():
        formulas = [
            text.format(**system["terms"], **{name: values[m] for name, values in monthly.items()})
            for m in range(12)
        ]
        by_month = dict(enumerate(formulas, 1)) if len(set(formulas)) > 1 else {0: formulas[0]}
        rules += [(int(station), month, formula) for month, formula in by_month.items()]
    return rules
