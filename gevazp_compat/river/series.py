"""Which series get a model, and how their values become every plant's incremental."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.river.cascade import Cascade, rounds_of


class Series(NamedTuple):
    """The total of one row less the totals of others."""

    row: int
    upstream: tuple[int, ...] = ()

    def of(self, totals: Floats) -> Floats:
        """Compute its values from totals, [row, ...]."""
        flows: Floats = totals[self.row] - sum(totals[row] for row in self.upstream)
        return flows


@dataclass(frozen=True, eq=False)
class SeriesMap:
    """The modelled series, lateral stations last, and the way back from them to the plants."""

    series: tuple[Series, ...]
    guides: tuple[tuple[int, ...], ...]
    """For each lateral series, the series whose noise conditions its own."""
    source: Ints
    """[row]: the series that is its own incremental, where every plant is modelled."""
    share: Floats
    """[month, row]: the part of that series, or of its principal's flow, that a row takes."""
    mixing: Floats | None = None
    """With satellites: [month, row, series], the weights that give each own incremental."""
    principal_of: Mapping[int, int] = field(default_factory=dict)
    """For the row of each satellite, its principal's."""

    @property
    def plant_series(self) -> int:
        """How many series are not lateral."""
        return len(self.series) - len(self.guides)

    @cached_property
    def _rounds(self) -> list[Ints]:
        return rounds_of(tuple(series.upstream for series in self.series))

    def values(self, totals: Floats) -> Floats:
        """Compute [series, ...] from totals, [row, ...]."""
        own = totals[[series.row for series in self.series]]
        upstream = np.zeros_like(own)
        for series, rows in self._rounds:
            upstream[series] += totals[rows]
        return own - upstream

    def own_incrementals(self, values: Floats, month: int) -> Floats:
        """Turn [series, scenario] into [row, scenario], in a calendar month counted from 0."""
        if self.mixing is not None:
            return np.asarray(np.einsum("rs,sn->rn", self.mixing[month], values))
        own = values[self.source]
        own *= self.share[month][:, None]
        return own


def lateral_series(cascade: Cascade, history: Floats) -> dict[int, Series]:
    """Return them by the row of their plant. A station that is zero throughout gets no model."""
    rows = cascade.lateral_rows.items()
    return {owner: Series(row) for owner, row in rows if history[row].any()}


def every_plant(cascade: Cascade, history: Floats) -> SeriesMap:
    """A series for each distinct own incremental that is not zero throughout."""
    source = np.zeros(len(cascade.rows), int)
    share = np.zeros((12, len(cascade.rows)))
    series: list[Series] = []
    seen: dict[tuple[int, ...], int] = {}

    def feed(row: int, index: int) -> None:
        source[row], share[:, row] = index, 1

    for row, plant in enumerate(cascade.plants):
        candidate = Series(row, cascade.nearest_above(row, lambda _: True))
        if plant.null or plant.dry or not candidate.of(history).any():
            continue
        # NEWAVE's fictitious plants repeat the incrementals of real ones.
        key = (plant.station, *sorted(cascade.stations[list(candidate.upstream)].tolist()))
        if seen.setdefault(key, len(series)) == len(series):
            series.append(candidate)
        feed(row, seen[key])
    guides = []
    for owner, lateral in lateral_series(cascade, history).items():
        feed(lateral.row, len(series))
        series.append(lateral)
        guides.append((int(source[owner]),) if share[0, owner] else ())
    return SeriesMap(tuple(series), tuple(guides), source, share)


def every_real_plant(cascade: Cascade) -> SeriesMap:
    """NEWAVE's series: even those that are always zero, but no fictitious plant's."""
    plants = cascade.plants
    real = {p.station: row for row, p in reversed(list(enumerate(plants))) if not p.fictitious}
    twins = [real.get(p.station, row) if p.fictitious else row for row, p in enumerate(plants)]
    rows = sorted(set(twins))
    series = (
        Series(row, () if plants[row].dry else cascade.nearest_above(row, lambda _: True))
        for row in rows
    )
    return SeriesMap(tuple(series), (), np.searchsorted(rows, twins), np.ones((12, len(plants))))
