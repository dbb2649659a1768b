"""The flow history of a deck: which years are fitted, and the months of the trend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError, listing
from gevazp_compat.formats.postos import Station
from gevazp_compat.formats.vazpast import TrendFile, TrendRow, read_trend
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.stochastic.correlation import correlation_matrix
from gevazp_compat.stochastic.moments import standardise


@dataclass(frozen=True, eq=False)
class History:
    path: Path
    first_year: int
    flows: Ints
    """[month, station - 1]"""

    @property
    def width(self) -> int:
        return int(self.flows.shape[1])

    def months(self, cascade: Cascade, first: Month, count: int, use: str) -> Floats:
        """Totals as [row, month]. Months not yet observed hold zeros, and are refused."""
        for row in cascade.rows:
            if not 1 <= row.station <= self.width or row.artificial > self.width:
                raise InputError(
                    f"{self.path}: it holds stations 1 to {self.width}, but plant {row.code} "
                    f"({row.name}) is on station {max(row.station, row.artificial)}"
                )
        start = first - Month(self.first_year, 1)
        held = set(np.flatnonzero(self.flows.any(axis=1)).tolist())
        missing = [n for n in range(start, start + count) if n not in held]
        if missing:
            months = listing((Month(self.first_year, 1) + n for n in missing), 6)
            raise InputError(f"{self.path}: the history does not hold {months}, needed for {use}")
        return cascade.totals_of(self.flows[start : start + count].T)

    def fitted(self, cascade: Cascade, years: range) -> Floats:
        """Totals as [row, year, month]."""
        check_length(years, str(self.path))
        use = f"the fit on {years[0]}-{years[-1]}"
        totals = self.months(cascade, Month(years[0], 1), 12 * len(years), use)
        return totals.reshape(-1, len(years), 12)


def check_length(years: range, place: str) -> None:
    if len(years) < limits.FEWEST_YEARS:
        raise InputError(
            f"{place}: the history is too short: {len(years)} whole years to fit "
            f"(from {years.start} to {years.stop - 1}), where {limits.FEWEST_YEARS} are needed"
        )


def fitted_stations(cascade: Cascade) -> set[int]:
    """The stations that enter some modelled series."""
    rows = [row for row, plant in enumerate(cascade.rows) if not plant.null]
    rows += [up for row in rows if row < len(cascade.plants) for up in cascade.above[row]]
    return {cascade.rows[row].station for row in rows if not cascade.rows[row].dry}


def common_years(wanted: set[int], stations: Sequence[Station], path: Path) -> range:
    """The years that all the wanted stations have on record."""
    spans = {n: stations[n - 1] if 1 <= n <= len(stations) else Station() for n in sorted(wanted)}
    blank = [n for n, span in spans.items() if not 0 < span.first_year <= span.last_year <= 9999]
    if blank:
        raise InputError(f"{path}: no years of record for station {listing(blank)}")
    first = max((span.first_year for span in spans.values()), default=1)
    return range(first, min((span.last_year for span in spans.values()), default=9999) + 1)


def cut(years: range, last_year: int | None) -> range:
    return years if last_year is None else range(years.start, min(years.stop, last_year + 1))


def by_calendar_month(rows: dict[int, TrendRow], cascade: Cascade, path: Path) -> Floats:
    """Totals as [row, calendar month], from rows laid out as the trend file's."""
    wanted = sorted({row.station for row in cascade.rows if not row.dry})
    if missing := [station for station in wanted if station not in rows]:
        raise InputError(f"{path}: no flows for station {listing(missing)}")
    if negative := [station for station in wanted if min(rows[station].flows) < 0]:
        raise InputError(f"{path}: a total flow is negative at station {listing(negative)}")
    return np.array([(0.0,) * 12 if row.dry else rows[row.station].flows for row in cascade.rows])


def estimate_missing(
    trend: TrendFile, wanted: set[int], cascade: Cascade, fitted: Floats
) -> TrendFile:
    """Give each wanted station the share of its mean that its most alike neighbour has."""
    stations, means = cascade.stations.tolist(), fitted.mean(axis=1)
    alike = correlation_matrix(standardise(fitted)[0].reshape(len(fitted), -1))
    known = [
        row for row, station in enumerate(stations) if station in trend.rows and means[row].all()
    ]
    rows = dict(trend.rows)
    for row in (stations.index(station) for station in wanted if known):
        twin = max(known, key=alike[row].__getitem__)
        flows = np.array(trend.rows[stations[twin]].flows) * means[row] / means[twin]
        rows[stations[row]] = TrendRow("", tuple(flows))
    return replace(trend, rows=rows)


def past_from_file(path: Path, cascade: Cascade, first: Month, notes: list[str]) -> Floats:
    return past_from_trend(read_trend(path), path, cascade, first, notes)


def past_from_trend(
    trend: TrendFile, path: Path, cascade: Cascade, first: Month, notes: list[str]
) -> Floats:
    """The twelve months before ``first``, oldest first, from the editable trend file."""
    if trend.start and trend.start != (first.year, first.month):
        notes.append(
            f"warning: {path} was made for {Month(*trend.start)}, and the study starts in {first}"
        )
    return np.roll(by_calendar_month(trend.rows, cascade, path), -first.index, axis=1)


def suspect_zeros(study_history: Floats, past: Floats, cascade: Cascade, first: Month) -> list[str]:
    """Warn of a station that is zero in the trend although it never was in the history."""
    never = study_history.min(axis=(1, 2)) > 0
    rows, months = np.nonzero((past == 0) & never[:, None])
    found = (
        f"{cascade.stations[r]} in {first + int(m - 12)}" for r, m in zip(rows, months, strict=True)
    )
    return [f"warning: the trend has zero flow at station {listing(found, 6)}"] if len(rows) else []
