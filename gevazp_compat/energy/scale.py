"""Scaling a forecast until its month has a given share of the long-term mean energy.

The incrementals of the weeks ahead take one factor in each area that has a target. Water from one
area also generates in the next, whose energy therefore moves, unless a factor is asked to hold it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gevazp_compat.arrays import Flags, Floats, round_half_away
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.regions import SYSTEM
from gevazp_compat.energy.result import Energies
from gevazp_compat.energy.targets import Area
from gevazp_compat.energy.tree import weekly_energy
from gevazp_compat.errors import InputError
from gevazp_compat.generation.decomp_tree import coupling_weeks
from gevazp_compat.messages import msg
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.river.travel import totalise
from gevazp_compat.study.decomp import DecompStudy

LARGEST_FACTOR = 20.0
_CLOSE, _REACHED = 0.02, 0.25
"""In percentage points: where the search stops, and what whole flows must be able to reach."""
_NUDGE, _SMALL_AREA_NUDGE = 0.05, 0.5
"""The change of a factor that measures its effect. Whole flows hide a small one in a small area."""
_NARROWEST_FIRST = ("basin", "ree", "submarket", "system")


def river_factors(cascade: Cascade, percentages: Mapping[int, float]) -> dict[int, float]:
    """Return the factor of each row at and above the stations that are to change."""
    factors: dict[int, float] = {}
    for station, percentage in percentages.items():
        waiting = [row for number, row in cascade.wet_rows if number == station]
        if not waiting:
            raise InputError(msg("no plant of the deck is on station {station}", station=station))
        river = set()
        while waiting:
            river.add(row := waiting.pop())
            if row < len(cascade.plants):
                waiting += cascade.nearest_above(row, lambda _: True)
                waiting += [cascade.lateral_rows[row]] if row in cascade.lateral_rows else []
        if river & factors.keys():
            raise InputError(
                msg(
                    "station {station} lies above or below another that is to change",
                    station=station,
                )
            )
        if percentage > 100 * LARGEST_FACTOR:
            raise InputError(
                msg(
                    "station {station}: {percentage:g}% is over the limit of {largest_factor:.0%}",
                    station=station,
                    percentage=percentage,
                    largest_factor=LARGEST_FACTOR,
                )
            )
        factors |= dict.fromkeys(river, percentage / 100)
    return factors


@dataclass(frozen=True, eq=False)
class Scaler:
    """Finds the factors that take a forecast to its targets."""

    study: DecompStudy
    model: EnergyModel
    areas: Sequence[Area]
    """Those that take a factor. Where they overlap, a plant takes that of the narrowest."""
    rivers: Mapping[int, float] = field(default_factory=dict)
    """By row: factors that hold in place of the area's."""

    @cached_property
    def _owners(self) -> list[int | None]:
        """For each row, the place of its area."""
        model = self.model
        submarkets = {region.code: region.name for region in model.submarkets}
        rees = {region.code: region for region in model.regions if region.level == "ree"}

        def owner(plant: Plant) -> int | None:
            names = {"basin": model.basin_of.get(plant.code, "")}
            if ree := rees.get(plant.basin):
                names |= {"ree": ree.name, "submarket": submarkets[ree.submarket], "system": SYSTEM}
            around = (Area(level, names.get(level, "")) for level in _NARROWEST_FIRST)
            return next((self.areas.index(area) for area in around if area in self.areas), None)

        return [owner(plant) for plant in self.study.cascade.rows]

    @cached_property
    def _is_small(self) -> Flags:
        return np.array([area.level in ("basin", "ree") for area in self.areas])

    @cached_property
    def _tolerance(self) -> Floats:
        """Flows are whole, so a small area cannot come closer than half of one m3/s is worth."""
        model, month = self.model, self.study.first_month.index
        worth = [
            model.weights[0][columns].sum(axis=0).max() / model.long_term[0][columns, month].sum()
            for columns in (area.columns(model) for area in self.areas)
        ]
        return np.where(self._is_small, np.maximum(_REACHED, 50 * np.array(worth)), _REACHED)

    def forecast(self, factors: Floats) -> Floats:
        """Totals [row, week], under a factor for each area."""
        study, cascade, first = self.study, self.study.cascade, self.study.weeks.observed
        by_row = [
            [self.rivers.get(row, 1.0 if owner is None else float(factors[owner]))]
            for row, owner in enumerate(self._owners)
        ]
        ahead = study.forecast[:, first:]
        own = cascade.own_incrementals(ahead) * by_row
        for plant, lateral in cascade.lateral_rows.items():
            # A lateral station that changes alone is still part of its plant's flow.
            own[plant] += ahead[lateral] * (by_row[lateral][0] - by_row[plant][0])
        scaled = totalise(cascade, own)
        whole = np.where(
            np.abs(scaled - ahead) < 1e-9, ahead, round_half_away(np.maximum(scaled, 0))
        )
        return np.hstack([study.forecast[:, :first], whole])

    def percentages(self, factors: Floats, areas: Sequence[Area] | None = None) -> Floats:
        """Return the month's energy in % of its long-term mean, in our areas or in others."""
        records = coupling_weeks(replace(self.study, forecast=self.forecast(factors)))
        month = weekly_energy(self.model, self.study.weeks, records)[1]
        parts = [month[area.columns(self.model)] for area in areas or self.areas]
        return Energies(*np.transpose([(p.mwmed.sum(), p.mlt.sum()) for p in parts])).percent

    def _search(self, wanted: Floats) -> tuple[Floats, bool]:
        """Return the factors that Newton's method finds, and whether they reach what is wanted."""
        factors = np.ones(len(wanted))
        tried: list[tuple[float, Floats]] = []
        nudges = np.where(self._is_small, _SMALL_AREA_NUDGE, _NUDGE)
        for _ in range(12):
            here = self.percentages(factors)
            gap = wanted - here
            tried.append((float(np.abs(gap / self._tolerance).max()), factors))
            if np.abs(gap).max() < _CLOSE:
                break
            changes = [self.percentages(factors + nudge) - here for nudge in np.diag(nudges)]
            step = np.linalg.lstsq(np.transpose(changes) / nudges, gap, rcond=None)[0]
            factors = np.clip(factors + np.where(np.abs(step) > 1e-4, step, 0), 0, LARGEST_FACTOR)
        error, best = min(tried, key=lambda pair: pair[0])
        return best, error < 1

    def factors(self, targets: Mapping[Area, float]) -> Floats:
        """Reach the targets, or refuse and name the nearest. An area with none keeps its energy."""
        if not targets:
            return np.ones(len(self.areas))
        now = self.percentages(np.ones(len(self.areas)))
        for area in (a for a, share in zip(self.areas, now, strict=True) if not np.isfinite(share)):
            raise InputError(msg("{name} has no long-term mean to scale against", name=area.name))
        wanted = np.array(
            [targets.get(area, own) for area, own in zip(self.areas, now, strict=True)]
        )
        factors, reached = self._search(wanted)
        if reached:
            return factors
        # Give way where a factor is at its limit, if that is enough, and otherwise everywhere.
        start = np.where((factors == 0) | (factors == LARGEST_FACTOR), now, wanted)
        low, high = start if self._search(start)[1] else now, wanted
        for _ in range(16):
            middle = (low + high) / 2
            low, high = (middle, high) if self._search(middle)[1] else (low, middle)
        nearest = np.where(
            low == wanted, low, np.where(low < wanted, np.floor(10 * low), np.ceil(10 * low)) / 10
        )
        asked, near = (
            ",".join(f"{area.name}={values[self.areas.index(area)]:g}" for area in targets)
            for values in (wanted, nearest)
        )
        raise InputError(
            msg(
                "{asked} cannot be reached by scaling the weeks ahead; the nearest that can is "
                "{near}",
                asked=asked,
                near=near,
            )
        )
