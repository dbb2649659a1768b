"""A few lines on what a file holds, for each kind of file."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.formats.decomp.dadger import Dadger
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.gevazp.prevs import ForecastRow
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import arranged, listing, msg
from gevazp_compat.recovery.flow_files import Flows
from gevazp_compat.recovery.official_tree import FACT_NAMES, Header
from gevazp_compat.reports.terminal.field_names import SWITCHES, fields_of
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.history import partly_filled

Facts = dict[str, object]


def _counted(items: Iterable[object]) -> str:
    found = list(items)
    return arranged("{} ({})", len(found), listing(found, 12)) if found else "0"


def _span(first: object, last: object) -> str:
    return msg("{first} to {last}", first=first, last=last)


def _range(values: Floats) -> str:
    return _span(*(arranged("{:.5f}", value) for value in (values.min(), values.max())))


def history_facts(flows: Ints, first_year: int) -> Facts:
    """Describe a flow history."""
    origin, held = Month(first_year, 1), np.flatnonzero(flows.any(axis=1))
    gaps = partly_filled(flows, int(held.max(initial=0)) - 11)
    facts: Facts = {
        msg("stations in a record"): flows.shape[1],
        msg("stations with flows"): _counted(np.flatnonzero(flows.any(axis=0)) + 1),
        msg("months"): f"{len(flows)}, " + _span(origin, origin + (len(flows) - 1)),
        msg("last month with flows"): origin + int(held[-1]) if len(held) else msg("none"),
    }
    if gaps:
        facts[msg("partly filled months")] = listing(origin + index for index in gaps)
    return facts


def _tree(tree: Tree) -> Facts:
    header = Header.of(tree)._asdict() | {
        "weeks_ahead": tree.weeks_ahead,
        "openings": " x ".join(map(str, tree.openings)),
        "plants": _counted(tree.plants),
        "nw_plants": _counted(tree.nw_plants),
    }
    return {FACT_NAMES[fact]: value for fact, value in header.items()} | {
        msg("probabilities"): _range(tree.probabilities),
        msg("GEVAZP version"): Version(tree.version),
    }


def _noise(noise: Noise) -> Facts:
    return {
        msg("first stochastic month"): Month(noise.year, noise.month),
        msg("leaves"): listing(noise.openings),
        msg("series"): _counted(noise.stations),
        msg("history"): "{}-{}".format(*noise.history_years),
    }


def _forecast(rows: dict[int, ForecastRow]) -> Facts:
    weeks = zip(*rows.values(), strict=True)
    return {msg("stations"): _counted(rows), msg("weeks with flows"): sum(map(any, weeks))}


def _dadger(dadger: Dadger) -> Facts:
    return {
        msg("plants"): _counted(plant.code for plant in dadger.plants),
        msg("artificial stations"): _counted(dadger.artificial.values()),
        msg("travel times"): listing(
            msg("plant {code}: {hours} h", code=code, hours=h)
            for code, h in dadger.travel_hours.items()
        ),
    } | fields_of(dadger.block)


def _plants(rows: list[PlantRow]) -> Facts:
    return {
        msg("plants"): _counted(row.name for row in rows),
        msg("basins"): _counted(sorted({r.basin for r in rows})),
    }


def _flows(flows: Flows) -> Facts:
    return {
        msg("months"): f"{len(flows.months)}, " + _span(flows.months[0], flows.months[-1]),
        msg("plants and lateral stations"): len(flows.values[0]),
        msg("scenarios in the last month"): flows.values[-1].shape[1],
    }


def _report(lines: list[str]) -> Facts:
    titles = (" ".join(line.split()) for line in lines if re.match(r" {5}[A-Z]{4}[^,]*$", line))
    pages = sum(line[:1] == "\f" for line in lines)
    return {
        msg("lines"): len(lines),
        msg("pages"): pages,
        msg("tables"): listing(dict.fromkeys(titles), 6),
    }


def _names(names: dict[int, str]) -> Facts:
    return {str(number): name for number, name in names.items()}


FACTS: dict[str, Callable[[Any], Facts]] = {
    "table": lambda table: {msg("rows"): len(table.rows), msg("columns"): _counted(table.header)},
    "report": _report,
    "page": lambda text: {msg("title"): "".join(re.findall("<title>(.*?)</title>", text)[:1])},
    "error": lambda text: {msg("message"): text.strip()},
    "noise": _noise,
    "settings": lambda version: {msg("GEVAZP version"): version},
    "means": lambda means: {
        msg("months"): msg("January to December"),
        msg("stations"): _counted(np.flatnonzero(means.any(axis=0)) + 1),
    },
    "tree": _tree,
    "flows": _flows,
    "stations": lambda stations: {
        msg("records"): len(stations),
        msg("stations in use"): _counted(
            n for n, s in enumerate(stations, 1) if s.name or s.last_year
        ),
        msg("years"): _counted(
            sorted({f"{s.first_year}-{s.last_year}" for s in stations if s.last_year})
        ),
    },
    "registry": lambda plants: {
        msg("records"): len(plants),
        msg("plants"): _counted(plant.name for plant in plants.values() if plant.name),
    },
    "forecast": _forecast,
    "trend": lambda trend: {
        msg("stations"): _counted(trend.rows),
        msg("made for"): Month(*trend.start) if trend.start else msg("no stated month"),
    },
    "probabilities": lambda p: {
        msg("nodes"): len(p),
        msg("probabilities"): _range(p),
    },
    "past flows": lambda past: {
        msg("stations"): _counted(np.flatnonzero(past.totals.any(axis=0)) + 1)
    },
    "energy": lambda pair: {
        msg("reservoirs"): _counted(pair[0].values()),
        msg("months"): pair[1].shape[1],
    },
    "dadger": _dadger,
    "modifications": lambda modif: {
        msg("null plants"): _counted(sorted(modif.null)),
        msg("lateral stations"): _counted(
            msg("{station} of plant {code}", station=s, code=code)
            for code, (s, _) in modif.lateral.items()
        ),
    },
    "rules": lambda file: {
        msg("rules"): len(file.rules),
        msg("stations"): _counted(sorted({rule.station for rule in file.rules})),
    },
    "general": fields_of,
    "file list": fields_of,
    "case": lambda name: {msg("list"): name},
    "decomp list": fields_of,
    "configuration": _plants,
    "newave plants": _plants,
    "newave general": fields_of,
    "basins": _names,
    "basin list": lambda listed: {msg("basins"): _counted(dict.fromkeys(listed.values()))},
    "reservoirs": _names,
    "prospect": lambda file: (
        {msg("first month given"): SWITCHES[file.includes_first_month]}
        | {
            f"REE {n}": arranged("MLT {:g}%", c.percentage) if c.kind == "MLT" else c.kind
            for n, c in file.choices.items()
        }
    ),
}
