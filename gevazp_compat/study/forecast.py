"""From a forecast file to the weekly totals of a study's rows."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError, Problems, listing
from gevazp_compat.formats.prevs import ForecastFile, ForecastRow, scan_forecast
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.study import Study

PAST_WEEKS = 5
_SUMMED = {44: (34, 43)}
"""GEVAZP adds up this station when the forecast leaves it out."""


def _weekly(rows: dict[int, ForecastRow], station: int, count: int) -> list[float]:
    if station not in rows:
        parts = [_weekly(rows, part, count) for part in _SUMMED[station]]
        return [sum(week) for week in zip(*parts, strict=True)]
    row = rows[station]
    flows = [flow for flow in row.flows[:count] if flow is not None]
    if len(flows) < count:
        week = row.flows.index(None) + 1
        raise InputError(f"{row.place}: station {station} lacks week {week} of {count}")
    if min(flows) < 0:
        place = f"{row.place}: station {station}, week {flows.index(min(flows)) + 1}"
        raise InputError(f"{place}: a total flow cannot be negative ({min(flows):g})")
    if count == 1 and set(row.flows) - {None, 0, flows[0]}:
        raise InputError(
            f"{row.place}: station {station} has weekly flows, but the month has no weeks"
        )
    return flows


def _totals(
    path: Path, cascade: Cascade, count: int, wanted: list[int]
) -> tuple[Floats, ForecastFile]:
    """[row, week]; rows that are not ``wanted`` stay zero."""
    problems = Problems()
    file, used = scan_forecast(path), {cascade.rows[index].station for index in wanted}
    rows, faulty = file.rows, {station for station, _ in file.faults}
    used |= {part for station in used - rows.keys() for part in _SUMMED.get(station, ())}
    problems.add(*(fault for station, fault in file.faults if station is None or station in used))
    totals = np.zeros((len(cascade.rows), count))
    missing = []
    for index in wanted:
        plant = cascade.rows[index]
        if plant.station in rows or set(_SUMMED.get(plant.station, [plant.station])) <= rows.keys():
            totals[index] = problems.attempt(_weekly, rows, plant.station, count) or 0
        elif plant.station not in faulty:
            missing.append(f"{plant.station} ({plant.name})")
    if missing:
        problems.add(f"{path}: no forecast for station {listing(missing)}")
    problems.raise_any()
    if wanted and (empty := np.flatnonzero(~totals.any(axis=0)) + 1).size:
        raise InputError(f"{path}: week {listing(empty)} of {count} is missing: every flow is zero")
    return totals, file


def forecast_totals(path: Path, cascade: Cascade, count: int) -> tuple[Floats, ForecastFile]:
    wet = [index for index, row in enumerate(cascade.rows) if not row.dry]
    return _totals(path, cascade, count, wet)


def past_week_totals(path: Path, cascade: Cascade, notes: list[str]) -> Floats:
    """Only the plants just upstream of a lateral station are needed."""
    above = [up for row in cascade.lateral_rows for up in cascade.above[row]]
    wanted = [up for up in above if cascade.plants[up].travel_days and not cascade.plants[up].dry]
    totals, file = _totals(path, cascade, PAST_WEEKS, wanted)
    notes += file.notes
    return totals


def with_forecast(study: Study, path: str | Path) -> Study:
    """The same DECOMP study under another forecast file."""
    path = Path(path)
    if study.weeks is None:
        raise InputError(f"{path}: only a DECOMP study takes a forecast")
    if study.prospect and study.prospect.covers(study.first_month):
        raise InputError(
            f"{path}: this prospective study gives its first month, and takes no forecast"
        )
    totals, file = forecast_totals(path, study.cascade, study.weeks.count)
    return replace(
        study,
        forecast=totals,
        forecast_notes=tuple(file.notes),
        station_forecast=file.rows,
        inputs=(*study.inputs, path),
    )
