"""From a forecast file to the weekly totals of a study's rows, checked to belong there."""

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.forecasts.dates import columns_for, name_notes
from gevazp_compat.forecasts.doubts import flow_notes
from gevazp_compat.formats.gevazp.prevs import ForecastFile, ForecastRow, scan_forecast
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import WEEK, Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.notes import Note, warning

PAST_WEEKS = 5
_SUMMED = {44: (34, 43)}
"""GEVAZP adds up this station when the forecast leaves it out."""


class Forecast(NamedTuple):
    """A forecast's file, cut to the weeks of a study."""

    path: Path
    totals: Floats
    """[row, week]"""
    rows: dict[int, ForecastRow]
    """Every station of the file, in the study or not."""
    notes: list[Note]

    def applied_to(self, deck: DecompDeck, extremes: Extremes | None = None) -> DecompStudy:
        """Return the study of this forecast, with the doubts that the deck's history raises."""
        doubts = flow_notes(self.totals, deck.own_forecast, deck.weeks, extremes or deck.extremes)
        return deck.with_totals(
            self.totals,
            forecast_notes=(*self.notes, *doubts),
            station_forecast=self.rows,
            inputs=(*deck.inputs, self.path.absolute()),
        )


def layout_notes(file: ForecastFile) -> list[Note]:
    """Warn of the columns of numbers that are not read as weeks."""
    path, left_out = file.flows.path, file.flows.left_out
    if not left_out:
        return []
    text = plural(
        "{path}: column {left_out} is not a week, and is left out",
        "{path}: columns {left_out} are not weeks, and are left out",
        path=path,
        left_out=listing(map(file.flows.column_name, left_out)),
    )
    return [warning("column-left-out", text, path=path)]


def station_weeks(rows: dict[int, ForecastRow], station: int, count: int) -> list[float]:
    """Return a station's flows in so many weeks, or refuse a missing or negative one."""
    if station not in rows:
        parts = [station_weeks(rows, part, count) for part in _SUMMED[station]]
        return [sum(week) for week in zip(*parts, strict=True)]
    row = rows[station]
    flows = [flow for flow in row.flows[:count] if flow is not None]
    if len(flows) < count:
        week = row.flows.index(None) + 1
        raise InputError(
            msg(
                "{place}: station {station} lacks week {week} of {count}",
                place=row.place,
                station=station,
                week=week,
                count=count,
            )
        )
    if min(flows) < 0:
        place = msg(
            "{place}: station {station}, week {week}",
            place=row.place,
            station=station,
            week=flows.index(min(flows)) + 1,
        )
        raise InputError(
            msg("{place}: a total flow cannot be negative ({flow:g})", place=place, flow=min(flows))
        )
    if count == 1 and set(row.flows) - {None, 0, flows[0]}:
        raise InputError(
            msg(
                "{place}: station {station} has weekly flows, but the month has no weeks",
                place=row.place,
                station=station,
            )
        )
    return flows


def _totals(
    file: ForecastFile, cascade: Cascade, starts: list[date], length: int, wanted: list[int]
) -> Forecast:
    """Rows that are not ``wanted`` stay zero."""
    path, count, problems = file.flows.path, len(starts), Problems()
    columns = file.numbered_weeks or columns_for(file.flows, starts, length)
    # A month with no weeks looks at them all, to refuse a weekly forecast.
    rows, faulty = file.weeks(columns[:count] if count > 1 else columns)
    used = {cascade.rows[index].station for index in wanted}
    used |= {part for station in used - rows.keys() for part in _SUMMED.get(station, ())}
    problems.add(*(fault for station, fault in faulty.items() if station in used))
    if len(columns) < count:
        raise InputError(
            plural(
                "{path}: it has {n} week, and the deck needs {needed}",
                "{path}: it has {n} weeks, and the deck needs {needed}",
                len(columns),
                path=path,
                needed=count,
            )
        )
    totals = np.zeros((len(cascade.rows), count))
    missing = []
    for index in wanted:
        plant = cascade.rows[index]
        if plant.station in rows or set(_SUMMED.get(plant.station, [plant.station])) <= rows.keys():
            with problems.gather():
                totals[index] = station_weeks(rows, plant.station, count)
        elif plant.station not in faulty:
            missing.append(f"{plant.station} ({plant.name})")
    if missing:
        problems.add(
            plural(
                "{path}: no forecast for station {missing}",
                "{path}: no forecast for stations {missing}",
                path=path,
                missing=listing(missing),
            )
        )
    problems.raise_any()
    if wanted and (empty := np.flatnonzero(~totals.any(axis=0)) + 1).size:
        raise InputError(
            plural(
                "{path}: week {empty} of {count} is missing: every flow is zero",
                "{path}: weeks {empty} of {count} are missing: every flow is zero",
                path=path,
                empty=listing(empty),
                count=count,
            )
        )
    return Forecast(path, totals, rows, layout_notes(file))


def cut_to(file: ForecastFile, cascade: Cascade, weeks: Weeks) -> Forecast:
    """Take a study's stations and weeks out of a file."""
    wet = [index for index, row in enumerate(cascade.rows) if not row.dry]
    return _totals(file, cascade, weeks.starts, weeks.length, wet)


def read_weeks(path: Path, cascade: Cascade, weeks: Weeks, by_name: bool) -> Forecast:
    """Read a forecast for those weeks. ``by_name`` also checks what its name says."""
    notes = name_notes(path, weeks) if by_name else []
    forecast = cut_to(scan_forecast(path), cascade, weeks)
    return forecast._replace(notes=notes + forecast.notes)


def past_week_totals(path: Path, cascade: Cascade, month: Month, notes: list[Note]) -> Floats:
    """Only the plants just upstream of a lateral station are needed."""
    above = [up for row in cascade.lateral_rows for up in cascade.above[row]]
    wanted = [up for up in above if cascade.plants[up].travel_days and not cascade.plants[up].dry]
    starts = [month.first_saturday + timedelta(WEEK * week) for week in range(-PAST_WEEKS, 0)]
    forecast = _totals(scan_forecast(path), cascade, starts, WEEK, wanted)
    notes += forecast.notes
    return forecast.totals


def under_forecast(deck: DecompDeck, path: Path, ignore_name: bool) -> DecompStudy:
    """Read a forecast's file, and return the deck's study under it."""
    if deck.gives_first_month:
        raise InputError(
            msg(
                "{path}: this prospective study gives its first month, and takes no forecast",
                path=path,
            )
        )
    return read_weeks(path, deck.cascade, deck.weeks, not ignore_name).applied_to(deck)
