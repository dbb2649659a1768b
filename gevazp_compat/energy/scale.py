"""Scaling a forecast until its month has a given share of the long-term mean energy.

Each submarket's incrementals of the weeks ahead take one factor. Water from one submarket also
generates in the next, whose energy therefore moves, unless its own factor is asked to hold it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from gevazp_compat.arrays import Flags, Floats, round_half_away
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.tree import weekly_energy
from gevazp_compat.errors import InputError
from gevazp_compat.generation.decomp_tree import coupling_weeks
from gevazp_compat.messages import msg
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.travel import totalise
from gevazp_compat.study.decomp import DecompStudy

LARGEST_FACTOR = 20.0
_CLOSE, _REACHED = 0.02, 0.25
"""In percentage points: where the search stops, and what whole flows must be able to reach."""
_NUDGE = 0.05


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
    hold: bool = False
    """Whether the submarkets with no target keep their energy, and not their rivers' flows."""
    rivers: Mapping[int, float] = field(default_factory=dict)
    """By row: factors that hold in place of the submarket's."""

    def forecast(self, factors: Floats) -> Floats:
        """Totals [row, week], under a factor for each submarket."""
        study, cascade, first = self.study, self.study.cascade, self.study.weeks.observed
        by_code = dict(zip((s.code for s in self.model.submarkets), factors.tolist(), strict=True))
        by_ree = {r.code: by_code[r.submarket] for r in self.model.regions if r.level == "ree"}
        by_row = [
            [self.rivers.get(row, by_ree.get(plant.basin, 1.0))]
            for row, plant in enumerate(cascade.rows)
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

    def percentages(self, factors: Floats) -> Floats:
        """Return each submarket's energy in the month, as a percentage of its long-term mean."""
        records = coupling_weeks(replace(self.study, forecast=self.forecast(factors)))
        return weekly_energy(self.model, self.study.weeks, records)[1].percent[: len(factors)]

    def _search(self, wanted: Floats, free: Flags) -> tuple[Floats, bool]:
        """Return the factors that Newton's method finds, and whether they reach what is wanted."""
        factors = np.ones(len(wanted))
        tried: list[tuple[float, Floats]] = []
        for _ in range(12):
            here = self.percentages(factors)[free]
            gap = wanted[free] - here
            tried.append((float(np.abs(gap).max()), factors))
            if tried[-1][0] < _CLOSE:
                break
            nudges = _NUDGE * np.eye(len(wanted))[free]
            slopes = [self.percentages(factors + nudge)[free] - here for nudge in nudges]
            step = np.zeros(len(wanted))
            step[free] = np.linalg.lstsq(np.transpose(slopes) / _NUDGE, gap, rcond=None)[0]
            factors = np.clip(factors + np.where(np.abs(step) > 1e-4, step, 0), 0, LARGEST_FACTOR)
        error, best = min(tried, key=lambda pair: pair[0])
        return best, error < _REACHED

    def factors(self, targets: Mapping[int, float]) -> Floats:
        """Reach targets given by a submarket's place, or refuse and name the nearest."""
        now = self.percentages(np.ones(len(self.model.submarkets)))
        free = np.array([self.hold or n in targets for n in range(len(now))])
        if not targets:
            return np.ones(len(now))
        if not np.isfinite(now[free]).all():
            raise InputError(msg("a submarket has no long-term mean to scale against"))
        wanted = np.array([targets.get(n, own) for n, own in enumerate(now)])
        factors, reached = self._search(wanted, free)
        if reached:
            return factors
        # Give way where a factor is at its limit, if that is enough, and otherwise everywhere.
        start = np.where((factors == 0) | (factors == LARGEST_FACTOR), now, wanted)
        low, high = start if self._search(start, free)[1] else now, wanted
        for _ in range(16):
            middle = (low + high) / 2
            low, high = (middle, high) if self._search(middle, free)[1] else (low, middle)
        nearest = np.where(
            low == wanted, low, np.where(low < wanted, np.floor(10 * low), np.ceil(10 * low)) / 10
        )
        asked, near = (
            ",".join(f"{self.model.submarkets[n].name}={v[n]:g}" for n in targets)
            for v in (wanted, nearest)
        )
        raise InputError(
            msg(
                "{asked} cannot be reached by scaling the weeks ahead; the nearest that can is "
                "{near}",
                asked=asked,
                near=near,
            )
        )
