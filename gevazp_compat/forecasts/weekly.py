"""From a forecast file to the weekly totals of a study's rows, checked to belong there."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Flags, Floats
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.folder import is_folder
from gevazp_compat.forecasts.dates import columns_for, name_notes
from gevazp_compat.forecasts.doubts import flow_notes
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.prevs import ForecastFile, WeeklyFlows, scan_forecast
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

    weekly: WeeklyFlows
    """Every station of the file, in the study or not."""
    totals: Floats
    """[row, week]"""
    notes: list[Note]

    def applied_to(self, deck: DecompDeck, extremes: Extremes | None = None) -> DecompStudy:
        """Return the study of this forecast, with the doubts that the deck's history raises."""
        doubts = flow_notes(self.totals, deck.own_forecast, deck.weeks, extremes or deck.extremes)
        return deck.with_totals(
            self.totals,
            forecast_notes=(*self.notes, *doubts),
            station_forecast=self.weekly,
            inputs=(*deck.inputs, self.weekly.path.absolute()),
        )


def layout_notes(file: ForecastFile) -> list[Note]:
    """Warn of the columns of numbers that are not read as weeks."""
    path, left_out = file.flows.path, file.flows.layout.left_out
    if not left_out:
        return []
    text = plural(
        "{path}: column {left_out} is not a week, and is left out",
        "{path}: columns {left_out} are not weeks, and are left out",
        path=path,
        left_out=listing(map(file.flows.column_name, left_out)),
    )
    return [warning("column-left-out", text, path=path)]


def _sources(weekly: WeeklyFlows, station: int) -> tuple[int, ...]:
    """Name the stations of the file that give a station's flows."""
    return _SUMMED[station] if station in _SUMMED and station not in weekly.stations else (station,)


def flows_at(weekly: WeeklyFlows, stations: Sequence[int]) -> Floats:
    """Return [station, week], NaN where the forecast gives no flow."""
    flows = weekly.at(stations)
    for station in _SUMMED:
        flows[np.equal(stations, station)] = weekly.at(_sources(weekly, station)).sum(axis=0)
    return flows


def _unfit_flows(weekly: WeeklyFlows, stations: set[int], held: Flags) -> Iterator[str]:
    """Word the first fault of each of those stations, in the weeks that are ``held``."""
    count, flows = len(held), weekly.flows[:, : len(held)]
    lacking, negative = np.isnan(flows) & held, flows < 0
    others = np.nan_to_num(weekly.flows[:, 1:])
    is_weekly = (count == 1) & ((others != 0) & (others != flows[:, :1])).any(axis=1)
    for n in np.flatnonzero(lacking.any(axis=1) | negative.any(axis=1) | is_weekly).tolist():
        if (station := weekly.stations[n]) not in stations:
            continue
        if lacking[n].any():
            week = int(lacking[n].argmax())
            yield msg(
                "{place}: station {station} lacks week {week} of {count}",
                place=weekly.place(station, week),
                station=station,
                week=week + 1,
                count=count,
            )
        elif negative[n].any():
            week = int(np.nanargmin(flows[n]))
            yield msg(
                "{place}: station {station}, week {week}: a total flow cannot be negative "
                "({flow:g})",
                place=weekly.place(station, week),
                station=station,
                week=week + 1,
                flow=flows[n, week],
            )
        else:
            yield msg(
                "{place}: station {station} has weekly flows, but the month has no weeks",
                place=weekly.place(station, 0),
                station=station,
            )


def checked_totals(
    weekly: WeeklyFlows, faults: Mapping[int, str], cascade: Cascade, wanted: list[int], held: Flags
) -> Floats:
    """Return [row, week], or refuse what is wrong in the ``wanted`` rows and the ``held`` weeks.

    ``faults`` are those that the reader found, by station. Rows that are not wanted stay zero.
    """
    path, stations, present = weekly.path, cascade.stations[wanted].tolist(), set(weekly.stations)
    used = {part for station in _SUMMED.keys() & stations for part in _sources(weekly, station)}
    used |= set(stations) - _SUMMED.keys()
    problems = Problems()
    problems.add(*(fault for station, fault in faults.items() if station in used))
    problems.add(*_unfit_flows(weekly, used - faults.keys(), held))
    if used - present:
        plants = (cascade.rows[row] for row in wanted)
        missing = [p for p in plants if not present.issuperset(_sources(weekly, p.station))]
        problems.add(
            plural(
                "{path}: no forecast for station {missing}",
                "{path}: no forecast for stations {missing}",
                path=path,
                missing=listing(f"{plant.station} ({plant.name})" for plant in missing),
            )
        )
    problems.raise_any()
    totals = np.zeros((len(cascade.rows), len(held)))
    totals[wanted] = flows_at(weekly, stations)[:, : len(held)]
    if wanted and (empty := np.flatnonzero(held & ~totals.any(axis=0)) + 1).size:
        raise InputError(
            plural(
                "{path}: week {empty} of {count} is missing: every flow is zero",
                "{path}: weeks {empty} of {count} are missing: every flow is zero",
                path=path,
                empty=listing(empty),
                count=len(held),
            )
        )
    return totals


def _cut(
    file: ForecastFile, cascade: Cascade, starts: list[date], length: int, wanted: list[int]
) -> Forecast:
    """Take the weeks that start on those days."""
    count = len(starts)
    columns = file.numbered_weeks or columns_for(file.flows, starts, length)
    if len(columns) < count:
        raise InputError(
            plural(
                "{path}: it has {n} week, and the deck needs {needed}",
                "{path}: it has {n} weeks, and the deck needs {needed}",
                len(columns),
                path=file.flows.path,
                needed=count,
            )
        )
    # A month with no weeks looks at them all, to refuse a weekly forecast.
    weekly, faults = file.weeks(columns[:count] if count > 1 else columns)
    totals = checked_totals(weekly, faults, cascade, wanted, np.ones(count, bool))
    return Forecast(weekly.without(faults), totals, layout_notes(file))


def read_weeks(
    path: Path, cascade: Cascade, weeks: Weeks, directory: Directory, by_name: bool
) -> Forecast:
    """Read a forecast, or an archive of one. ``by_name`` also checks what its name says."""
    if is_folder(path):
        # Imported on demand, as it imports the reader of every kind of file.
        from gevazp_compat.forecasts.finding import only_forecast

        path = only_forecast(path)
    notes = name_notes(path, weeks) if by_name else []
    forecast = _cut(
        scan_forecast(path, directory), cascade, weeks.starts, weeks.length, cascade.wet
    )
    return forecast._replace(notes=notes + forecast.notes)


def past_week_totals(path: Path, cascade: Cascade, month: Month, notes: list[Note]) -> Floats:
    """Only the plants just upstream of a lateral station are needed."""
    above = [up for row in cascade.lateral_rows for up in cascade.above[row]]
    wanted = [up for up in above if cascade.plants[up].travel_days and not cascade.plants[up].dry]
    starts = [month.first_saturday + timedelta(WEEK * week) for week in range(-PAST_WEEKS, 0)]
    forecast = _cut(scan_forecast(path), cascade, starts, WEEK, wanted)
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
    return read_weeks(path, deck.cascade, deck.weeks, deck.directory, not ignore_name).applied_to(
        deck
    )
