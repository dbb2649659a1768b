"""Plants and the way their water runs.

Flow arrays have a *row* for each plant, in the configuration's order, then one for each lateral
station. Further axes (months, weeks, scenarios) are free.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.messages import joined, msg

ZERO_STATION = 300
Links = tuple[tuple[int, ...], ...]
"""For each plant, the rows of some others."""


class Plant(NamedTuple):
    """A plant, or a lateral station, with what the method needs of it."""

    code: int
    name: str
    station: int
    downstream: int = 0
    basin: int = 0
    null: bool = False
    """It has no model, and no incremental in stochastic months."""
    dry: bool = False
    """It sits on the zero station: its natural flow is zero, whatever lies upstream."""
    nw: bool = False
    artificial: int = 0
    lateral: int = 0
    lag_rule: bool = True
    travel_days: float = 0.0
    reduce_order: bool = True

    @property
    def fictitious(self) -> bool:
        """NEWAVE's copy of a plant, which carries its water into another REE."""
        return self.name.upper().startswith("FICT")


def rounds_of(above: Links) -> list[Ints]:
    """Pair each row with its first row upstream, then with its second, each round as [2, link]."""
    return [
        np.array([(row, ups[rank]) for row, ups in enumerate(above) if rank < len(ups)]).T
        for rank in range(max(map(len, above), default=0))
    ]


class Subtraction(NamedTuple):
    """A way from totals to incrementals: which rows each row loses, and which end as zero."""

    rounds: list[Ints]
    zero: Ints

    def applied_to(self, totals: Floats) -> Floats:
        """Return the incrementals of totals [row, ...]."""
        flows = totals.copy()
        for rows, others in self.rounds:
            flows[rows] -= totals[others]
        flows[self.zero] = 0
        return flows


@dataclass(frozen=True, eq=False)
class Cascade:
    """Plants that are linked by their ``downstream`` codes."""

    plants: tuple[Plant, ...]

    def __post_init__(self) -> None:
        _ = self.flow_order

    @cached_property
    def below(self) -> tuple[int | None, ...]:
        """The row of the plant downstream of each plant."""
        rows = {plant.code: row for row, plant in enumerate(self.plants)}
        return tuple(rows.get(plant.downstream) for plant in self.plants)

    @cached_property
    def above(self) -> Links:
        """The rows of the plants just upstream of each plant."""
        above: list[list[int]] = [[] for _ in self.plants]
        for row, below in enumerate(self.below):
            if below is not None:
                above[below].append(row)
        return tuple(map(tuple, above))

    @cached_property
    def flow_order(self) -> tuple[int, ...]:
        """Rows of the plants, each after all those upstream."""
        try:
            return tuple(TopologicalSorter(dict(enumerate(self.above))).static_order())
        except CycleError as error:
            raise _loop(self.plants[row].code for row in error.args[1]) from None

    @cached_property
    def lateral_rows(self) -> dict[int, int]:
        """The row of each lateral station, by the row of its plant."""
        owners = (row for row, plant in enumerate(self.plants) if plant.lateral)
        return {owner: row for row, owner in enumerate(owners, start=len(self.plants))}

    @cached_property
    def rows(self) -> tuple[Plant, ...]:
        """The plants, then each lateral station as a plant linked to nothing."""
        owners = (self.plants[row] for row in self.lateral_rows)
        return self.plants + tuple(
            Plant(p.code, f"{p.name[:10]}_L", p.lateral, basin=p.basin, reduce_order=p.reduce_order)
            for p in owners
        )

    @cached_property
    def stations(self) -> Ints:
        """The station of each row."""
        return np.array([row.station for row in self.rows])

    @cached_property
    def coupling_stations(self) -> Ints:
        """The artificial station of each row that has one, and otherwise its own."""
        return np.array([row.artificial or row.station for row in self.rows])

    def stations_of(self, artificial: bool) -> Ints:
        """What labels the rows of the artificial quantities, or of the natural ones."""
        return self.coupling_stations if artificial else self.stations

    @cached_property
    def null(self) -> Flags:
        """Whether each row is a null plant."""
        return np.array([plant.null for plant in self.rows])

    @cached_property
    def wet(self) -> list[int]:
        """The rows that are not dry, which are those that a forecast must give."""
        return [row for row, plant in enumerate(self.rows) if not plant.dry]

    @property
    def wet_rows(self) -> list[tuple[int, int]]:
        """(station, row) of those that are not dry, by station: what a forecast file lists."""
        return sorted((self.rows[row].station, row) for row in self.wet)

    def totals_of(self, by_station: Floats | Ints) -> Floats:
        """Our rows out of an array that has one for each station, from station 1."""
        totals = by_station[self.stations - 1].astype(float)
        totals[[row.dry for row in self.rows]] = 0
        return totals

    def with_water_at_dry_plants(self, totals: Floats) -> Floats:
        """Give each dry plant the sum of the totals just upstream, and change no other plant."""
        dry = [row for row in self.flow_order if self.plants[row].dry and self.above[row]]
        filled = totals.copy() if dry else totals
        for row in dry:
            filled[row] = filled[list(self.above[row])].sum(axis=0)
        return filled

    def nearest_above(self, row: int, wanted: Callable[[int], bool]) -> tuple[int, ...]:
        """The first wanted plant up each tributary. No water comes through a dry plant."""
        found, waiting = [], list(self.above[row])
        while waiting:
            upstream = waiting.pop()
            if self.plants[upstream].dry:
                continue
            if wanted(upstream):
                found.append(upstream)
            else:
                waiting += self.above[upstream]
        return tuple(sorted(found))

    @cached_property
    def _own(self) -> Subtraction:
        return Subtraction(rounds_of(self.above), np.flatnonzero([p.dry for p in self.plants]))

    def own_incrementals(self, totals: Floats) -> Floats:
        """Each total less the totals just upstream: what is fitted and generated."""
        return self._own.applied_to(totals)

    @cached_property
    def dispatched_above(self) -> Links:
        """The rows of the nearest plants upstream that are not marked NW."""
        rows = range(len(self.plants))
        return tuple(self.nearest_above(row, lambda up: not self.plants[up].nw) for row in rows)

    @cached_property
    def _natural(self) -> Subtraction:
        zero = np.flatnonzero([plant.dry or plant.nw for plant in self.plants])
        return Subtraction(rounds_of(self.dispatched_above), zero)

    def natural_incrementals(self, totals: Floats) -> Floats:
        """Subtract as DECOMP's dispatch does: an NW plant's water goes to the plant below."""
        return self._natural.applied_to(totals)

    @cached_property
    def _coupling(self) -> Subtraction:
        zero = np.flatnonzero([plant.dry and not plant.artificial for plant in self.plants])
        return Subtraction(rounds_of(self.above), zero)

    def coupling_incrementals(self, coupling_totals: Floats) -> Floats:
        """Subtract totals in which each artificial station has replaced its plant's own."""
        return self._coupling.applied_to(coupling_totals)


def _loop(codes: Iterable[int]) -> InputError:
    return InputError(msg("the cascade has a loop: plants {loop}", loop=joined(" -> ", codes)))


def connect(plants: Sequence[Plant], downstream_of: Callable[[int], int]) -> Cascade:
    """Link each plant to the first plant downstream that is in the study."""
    codes: Collection[int] = {plant.code for plant in plants}

    def first_in_study(plant: Plant) -> int:
        path = [plant.code, plant.downstream]
        while path[-1] and path[-1] not in codes:
            path.append(downstream_of(path[-1]))
            if path[-1] in path[1:-1]:
                raise _loop(path)
        return path[-1]

    return Cascade(tuple(plant._replace(downstream=first_in_study(plant)) for plant in plants))
