"""NEWAVE's trend: twelve months of a history, with the artificial stations that it reads."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.vazpast import TrendFile, TrendRow
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION
from gevazp_compat.river.formula import parse_formula
from gevazp_compat.river.rules import RuleBook


@cache
def _system() -> dict[str, Any]:
    system = tomllib.loads(Path(__file__).with_name("newave_stations.toml").read_text("utf-8"))
    return system | {"rules": {int(n): parse_formula(text) for n, text in system["rules"].items()}}


def whole_record(given: Mapping[int, float], rules: RuleBook, month: Month, usual: Flags) -> Floats:
    """Return a month's flows as a history would hold them, [station - 1]; NaN if unknown.

    ``usual`` marks the stations that the history has been filling. The others stay zero.
    """
    system = _system()
    flows = {station: np.array(flow) for station, flow in given.items()}
    read = flows | {station: np.array(0.0) for station in (*system["left_out"], ZERO_STATION)}

    def flow_of(station: int) -> Floats:
        if station not in read:
            read[station] = np.array(np.nan)  # which also ends a loop of rules
            formula = system["rules"].get(station)
            with suppress(InputError):
                formula = rules.rule(station, month).formula
            if formula:
                read[station] = formula.evaluate(flow_of)
        return read[station]

    record = np.zeros(len(usual))
    for station in (np.flatnonzero(usual) + 1).tolist():
        record[station - 1] = flows[station] if station in flows else flow_of(station)
    return np.where(np.abs(record) <= limits.FLOW, round_half_away(record), np.nan)


def newave_trend(months: Floats, start: Month, names: Mapping[int, str]) -> TrendFile:
    """Lay out the [12, station - 1] before ``start``, but for stations with an unknown month."""
    by_month = np.roll(months, start.index, axis=0).T
    known = np.isfinite(by_month.sum(axis=1))
    rows = {
        station: TrendRow(names.get(station, ""), tuple(flows))
        for station, flows in enumerate(by_month.tolist(), start=1)
        if (any(flows) or station in _system()["zero"]) and known[station - 1]
    }
    return TrendFile(rows, (start.year, start.month))
