"""The months before a study, from the editable trend file."""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.vazpast import TrendFile, TrendRow
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.stochastic.model.correlation import correlation_matrix
from gevazp_compat.stochastic.model.moments import standardise
from gevazp_compat.study.notes import Note, warning


def by_calendar_month(rows: dict[int, TrendRow], cascade: Cascade, path: Path) -> Floats:
    """Totals as [row, calendar month], from rows laid out as the trend file's."""
    wanted = sorted({row.station for row in cascade.rows if not row.dry})
    if missing := [station for station in wanted if station not in rows]:
        raise InputError(
            plural(
                "{path}: no flows for station {missing}",
                "{path}: no flows for stations {missing}",
                path=path,
                missing=listing(missing),
            )
        )
    if negative := [station for station in wanted if min(rows[station].flows) < 0]:
        raise InputError(
            plural(
                "{path}: a total flow is negative at station {negative}",
                "{path}: a total flow is negative at stations {negative}",
                path=path,
                negative=listing(negative),
            )
        )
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
    return trend._replace(rows=rows)


def past_from_trend(
    trend: TrendFile, path: Path, cascade: Cascade, first: Month, notes: list[Note]
) -> Floats:
    """The twelve months before ``first``, oldest first, from the editable trend file."""
    if trend.start and trend.start != (first.year, first.month):
        notes.append(
            warning(
                "trend-month",
                msg(
                    "{path} was made for {month}, and the study starts in {first}",
                    path=path,
                    month=Month(*trend.start),
                    first=first,
                ),
                path=path,
            )
        )
    return np.roll(by_calendar_month(trend.rows, cascade, path), -first.index, axis=1)
