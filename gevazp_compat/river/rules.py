"""Artificial stations: which rule holds in a month, and the coupling totals that follow."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION, Cascade
from gevazp_compat.river.formula import Formula, single


class Rule(NamedTuple):
    """The formula of an artificial station, and when it holds."""

    station: int
    month: int
    """0 stands for every month."""
    rule_set: int
    """0 stands for every set."""
    formula: Formula
    place: str


class _InForce(NamedTuple):
    """A month's rules, and where their flows come from and go among a cascade's rows."""

    rules: list[Rule]
    read: dict[int, int]
    """The row of each natural station that they read."""
    read_again: set[int]
    """Every station that they read, the artificial ones included."""
    ruled: dict[int, int]
    """For the row of each plant with an artificial station, the place of its rule."""


@lru_cache(maxsize=4)
def _in_order(graph: tuple[tuple[int, tuple[int, ...]], ...]) -> list[int]:
    """Remembered, because the months' rules mostly read the same stations."""
    return list(TopologicalSorter(dict(graph)).static_order())


@dataclass(frozen=True, eq=False)
class RuleBook:
    """All the rules of a deck."""

    rules: tuple[Rule, ...] = ()
    sets: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """A station's rule set in study year 1, 2 ...; the last one listed stays in force."""
    first_year: int = 0
    source: str = ""
    _resolved: dict[tuple[Cascade, Month], _InForce] = field(
        default_factory=dict, init=False, repr=False
    )

    @cached_property
    def _by_station(self) -> dict[int, dict[tuple[int, int], Rule]]:
        index: dict[int, dict[tuple[int, int], Rule]] = {}
        for rule in self.rules:
            index.setdefault(rule.station, {})[rule.month, rule.rule_set] = rule
        return index

    def starting_in(self, year: int) -> "RuleBook":
        """Return the book of a study of another year, from which the rule sets then count."""
        return replace(self, first_year=year) if self.sets and year != self.first_year else self

    def rule(self, station: int, month: Month) -> Rule:
        """Return a station's rule in a month. The month's own wins over that of every month."""
        rules = self._by_station.get(station, {})
        sets = self.sets.get(station) or (1,)
        chosen = sets[min(max(month.year - self.first_year, 0), len(sets) - 1)]
        for key in ((month.month, chosen), (month.month, 0), (0, chosen), (0, 0)):
            if key in rules:
                return rules[key]
        raise InputError(
            msg(
                "{source}: artificial station {station} has no rule for month {month} (rule set "
                "{chosen})",
                source=self.source,
                station=station,
                month=month.month,
                chosen=chosen,
            )
        )

    def in_force(self, cascade: Cascade, month: Month) -> list[Rule]:
        """The rules that the plants need, each after those that it reads."""
        return self._in_force(cascade, month).rules

    def _in_force(self, cascade: Cascade, month: Month) -> _InForce:
        if (cascade, month) not in self._resolved:
            rules = self._resolve(cascade, month)
            read = {station for rule in rules for station in rule.formula.stations}
            places = {rule.station: place for place, rule in enumerate(rules)}
            self._resolved[cascade, month] = _InForce(
                rules,
                {p.station: row for row, p in enumerate(cascade.rows) if p.station in read},
                read,
                {row: places[p.artificial] for row, p in enumerate(cascade.plants) if p.artificial},
            )
        return self._resolved[cascade, month]

    def _resolve(self, cascade: Cascade, month: Month) -> list[Rule]:
        rules: dict[int, Rule] = {}
        waiting = [plant.artificial for plant in cascade.plants if plant.artificial]
        if lacking := listing(sorted(set(waiting) - self._by_station.keys()), 99):
            raise InputError(
                plural(
                    "{source}: artificial station {lacking} has no rule",
                    "{source}: artificial stations {lacking} have no rule",
                    source=self.source,
                    lacking=lacking,
                )
            )
        while waiting:
            station = waiting.pop()
            if station not in rules:
                rules[station] = self.rule(station, month)
                waiting += rules[station].formula.stations & self._by_station.keys()
        graph = tuple((n, tuple(rule.formula.stations & rules.keys())) for n, rule in rules.items())
        try:
            return [rules[station] for station in _in_order(graph)]
        except CycleError as error:
            loop = error.args[1][::-1]
            path = " -> ".join(map(str, loop))
            place = rules[loop[0]].place
            raise InputError(
                msg("{place}: the rules have a loop: stations {path}", place=place, path=path)
            ) from None

    def check(self, cascade: Cascade, months: Iterable[Month]) -> None:
        """Refuse rules that cannot be evaluated on the study's own stations."""
        known = {*cascade.stations.tolist(), *self._by_station, ZERO_STATION}
        unknown = {
            msg(
                "{place}: VAZ({station}) is neither a station of the study nor a rule's",
                place=rule.place,
                station=station,
            ): None
            for month in months
            for rule in self.in_force(cascade, month)
            for station in sorted(rule.formula.stations - known)
        }
        if unknown:
            raise InputError(*unknown)

    def coupling_totals(self, cascade: Cascade, totals: Floats, month: Month) -> Floats:
        """Return ``totals``, with each plant that has an artificial station given that one's."""
        rules, read, read_again, places = self._in_force(cascade, month)
        if not rules:
            return totals.copy()
        flows = {ZERO_STATION: np.zeros(totals.shape[1:])}
        flows |= zip(read, single(totals[list(read.values())]), strict=True)
        ruled = np.empty((len(rules), *totals.shape[1:]))
        with np.errstate(all="ignore"):
            for n, rule in enumerate(rules):
                ruled[n] = rule.formula.run(flows.__getitem__)
                if rule.station in read_again:
                    flows[rule.station] = single(ruled[n])
        for n in np.argwhere(~(np.abs(ruled) <= 10 * limits.FLOW))[:1, 0]:
            raise InputError(
                msg(
                    "{place}: in {month} the rule of station {station} divides by zero or gives "
                    "an absurd flow",
                    place=rules[n].place,
                    month=month,
                    station=rules[n].station,
                )
            )
        coupling = totals.copy()
        coupling[list(places)] = ruled[list(places.values())]
        return coupling
