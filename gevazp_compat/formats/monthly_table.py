"""A table of flows read as months: a history, a trend, or series that stand alone."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.flow_table import FlowTable, read_flow_table
from gevazp_compat.files.tables.periods import Period
from gevazp_compat.files.tables.sheet import TableFile
from gevazp_compat.files.tables.table import Table
from gevazp_compat.messages import msg


class MonthlyTable(NamedTuple):
    """Series that stand alone, with no gap."""

    names: list[str]
    year: int
    month: int
    """With ``year``, the date of the first value. Zero in a table of years."""
    values: Floats
    """[series, month]"""


def _month_of(period: Period) -> Period:
    return Period(period.year, period.month or period.number)


def by_month(flows: FlowTable, whole: bool = False) -> FlowTable:
    """Its periods are months, with or without their years. Days become their month's mean.

    ``whole`` rounds that mean. A month that the days only begin or end is left out.
    """
    if unnamed := [column for column in flows.layout.left_out if not flows.table.header[column]]:
        raise InputError(
            msg(
                "{path}: column {unnamed} has values, and no name",
                path=flows.path,
                unnamed=flows.column_name(unnamed[0]),
            )
        )
    flows.refuse(flows.faults)
    order = sorted(range(len(flows.periods)), key=lambda n: _month_of(flows.periods[n]))
    months = {m: list(days) for m, days in groupby(order, lambda n: _month_of(flows.periods[n]))}
    if max(month.month for month in months) > 12:
        raise InputError(
            msg("{path}: the months must be numbered 1 to 12, or named or dated", path=flows.path)
        )
    if len(months) == len(order):
        values = flows.values[:, order]
    else:
        from calendar import monthrange

        for month, days in list(months.items()):
            if len(days) != monthrange(month.year or 2001, month.month or 1)[1]:
                if month not in (min(months), max(months)) or len(months) == 1:
                    place = flows.place(0, days[-1])
                    raise InputError(
                        msg(
                            "{place}: {month} is given twice, or lacks some of its days",
                            place=place,
                            month=month,
                        )
                    )
                del months[month]
        values = np.column_stack([flows.values[:, days].mean(axis=1) for days in months.values()])
        values = round_half_away(values) if whole else values
    lines = flows.lines[:, [days[0] for days in months.values()]]
    return flows._replace(periods=list(months), values=values, lines=lines)


def refuse_blanks(flows: FlowTable, late_start: bool = False) -> None:
    """Refuse a table that has an empty cell. With ``late_start``, a series may lack whole years."""
    blank = np.isnan(flows.values)
    if late_start:
        first = blank.argmin(axis=1, keepdims=True)
        blank &= (first < 12) | (np.arange(len(flows.periods)) > first)
    flows.refuse_where(blank, msg("the value is missing"))


def refuse_gaps(flows: FlowTable) -> None:
    """No month, or no year of a table of years, may be missing."""
    places = [12 * p.year + p.month if p.month else p.year for p in flows.periods]
    for gap in np.flatnonzero(np.diff(places) != 1)[:1] + 1:
        raise InputError(
            msg(
                "{place}: {periods} follows a missing month or year",
                place=flows.place(0, gap),
                periods=flows.periods[gap],
            )
        )


def calendar_months(flows: FlowTable) -> Floats:
    """Return [series, calendar month], from a table that has each of the twelve once."""
    months = [period.month for period in flows.periods]
    if sorted(months) != list(range(1, 13)):
        raise InputError(
            msg("{path}: twelve months are needed: 1 to 12, or jan to dec", path=flows.path)
        )
    refuse_blanks(flows)
    return flows.values[:, np.argsort(months)]


def _no_header(source: TableFile) -> Table:
    raise InputError(
        msg(
            "{path}: no header row with 'year' and 'month' (or 'date'), then a column for each "
            "series",
            path=source.path,
        )
    )


def read_monthly_table(path: Path, apart: bool = False) -> MonthlyTable:
    """Read series of months.

    Series that are each taken ``apart`` may have a value for each year, and may start late. They
    are NaN until then.
    """
    flows = by_month(read_flow_table(TableFile(path), True, _no_header))
    first = flows.periods[0]
    if not first.year or not (first.month or apart):
        _no_header(TableFile(path))
    if len(flows.labels) > limits.TABLE_SERIES:
        raise InputError(
            msg(
                "{path}: {count} series; from 1 to {limit} are taken",
                path=path,
                count=len(flows.labels),
                limit=limits.TABLE_SERIES,
            )
        )
    refuse_gaps(flows)
    refuse_blanks(flows, late_start=apart)
    return MonthlyTable(flows.labels, first.year, first.month, flows.values)
