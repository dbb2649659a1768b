"""A few lines on what a file holds, for each kind of file."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from gevazp_compat.arrays import Ints
from gevazp_compat.errors import listing
from gevazp_compat.formats.config import PlantRow
from gevazp_compat.formats.dadger import Dadger
from gevazp_compat.formats.noise_file import Noise
from gevazp_compat.formats.prevs import ForecastRow
from gevazp_compat.formats.vazoes_rv import Tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.recovery.flow_files import Flows
from gevazp_compat.recovery.official_tree import header_facts
from gevazp_compat.river.calendar import Month

Facts = dict[str, object]


def _counted(items: Iterable[object]) -> str:
    found = list(items)
    return f"{len(found)}" + f" ({listing(found, 12)})" * bool(found)


def _fields(record: Any) -> Facts:
    return {name.replace("_", " "): value for name, value in record._asdict().items()}


def history_facts(flows: Ints, first_year: int) -> Facts:
    origin, held = Month(first_year, 1), np.flatnonzero(flows.any(axis=1))
    return {
        "stations in a record": flows.shape[1],
        "stations with flows": _counted(np.flatnonzero(flows.any(axis=0)) + 1),
        "months": f"{len(flows)}, {origin} to {origin + (len(flows) - 1)}",
        "last month with flows": origin + int(held[-1]) if len(held) else "none",
    }


def _tree(tree: Tree) -> Facts:
    return header_facts(tree) | {
        "weeks ahead": tree.weeks_ahead,
        "openings": " x ".join(map(str, tree.openings)),
        "plants": _counted(tree.plants),
        "NW plants": _counted(tree.nw_plants),
        "probabilities": f"{tree.probabilities.min():.5f} to {tree.probabilities.max():.5f}",
        "GEVAZP version": Version(tree.version),
    }


def _noise(noise: Noise) -> Facts:
    return {
        "first stochastic month": Month(noise.year, noise.month),
        "leaves": listing(noise.openings),
        "series": _counted(noise.stations),
        "history": "{}-{}".format(*noise.history_years),
    }


def _forecast(rows: dict[int, ForecastRow]) -> Facts:
    weeks = zip(*(row.flows for row in rows.values()), strict=True)
    return {"stations": _counted(rows), "weeks with flows": sum(map(any, weeks))}


def _dadger(dadger: Dadger) -> Facts:
    settings = _fields(dadger.block)
    del settings["places"]
    return {
        "plants": _counted(plant.code for plant in dadger.plants),
        "artificial stations": _counted(dadger.artificial.values()),
        "travel times": listing(f"plant {code}: {h} h" for code, h in dadger.travel_hours.items()),
    } | settings


def _plants(rows: list[PlantRow]) -> Facts:
    return {
        "plants": _counted(row.name for row in rows),
        "basins": _counted(sorted({r.basin for r in rows})),
    }


def _flows(flows: Flows) -> Facts:
    return {
        "months": f"{len(flows.months)}, {flows.months[0]} to {flows.months[-1]}",
        "plants and lateral stations": len(flows.values[0]),
        "scenarios in the last month": flows.values[-1].shape[1],
    }


def _report(lines: list[str]) -> Facts:
    titles = (" ".join(line.split()) for line in lines if re.match(r" {5}[A-Z]{4}[^,]*$", line))
    pages = sum(line[:1] == "\f" for line in lines)
    return {"lines": len(lines), "pages": pages, "tables": listing(dict.fromkeys(titles), 6)}


def _names(names: dict[int, str]) -> Facts:
    return {str(number): name for number, name in names.items()}


FACTS: dict[str, Callable[[Any], Facts]] = {
    "table": lambda table: {"rows": len(table.rows), "columns": _counted(table.header)},
    "report": _report,
    "page": lambda text: {"title": "".join(re.findall("<title>(.*?)</title>", text)[:1])},
    "error": lambda text: {"message": text.strip()},
    "noise": _noise,
    "settings": lambda version: {"GEVAZP version": version},
    "means": lambda means: {
        "months": "January to December",
        "stations": _counted(np.flatnonzero(means.any(axis=0)) + 1),
    },
    "tree": _tree,
    "flows": _flows,
    "stations": lambda stations: {
        "records": len(stations),
        "stations in use": _counted(n for n, s in enumerate(stations, 1) if s.name or s.last_year),
        "years": _counted(
            sorted({f"{s.first_year}-{s.last_year}" for s in stations if s.last_year})
        ),
    },
    "registry": lambda plants: {
        "records": len(plants),
        "plants": _counted(plant.name for plant in plants.values() if plant.name),
    },
    "forecast": _forecast,
    "trend": lambda trend: {
        "stations": _counted(trend.rows),
        "made for": Month(*trend.start) if trend.start else "no stated month",
    },
    "probabilities": lambda p: {
        "nodes": len(p),
        "probabilities": f"{p.min():.5f} to {p.max():.5f}",
    },
    "past flows": lambda past: {"stations": _counted(np.flatnonzero(past.totals.any(axis=0)) + 1)},
    "energy": lambda pair: {"reservoirs": _counted(pair[0].values()), "months": pair[1].shape[1]},
    "dadger": _dadger,
    "modifications": lambda modif: {
        "null plants": _counted(sorted(modif.null)),
        "lateral stations": _counted(
            f"{s} of plant {code}" for code, (s, _) in modif.lateral.items()
        ),
    },
    "rules": lambda file: {
        "rules": len(file.rules),
        "stations": _counted(sorted({rule.station for rule in file.rules})),
    },
    "general": _fields,
    "file list": _fields,
    "case": lambda name: {"list": name},
    "decomp list": _fields,
    "configuration": _plants,
    "newave plants": _plants,
    "newave general": _fields,
    "basins": _names,
    "reservoirs": _names,
    "prospect": lambda file: (
        {"first month given": file.includes_first_month}
        | {
            f"REE {n}": c.kind + f" {c.percentage:g}%" * (c.kind == "MLT")
            for n, c in file.choices.items()
        }
    ),
}
