"""Flows of a forecast, or of a history's new months, that are valid but more likely a slip."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.study.notes import Note, warning

_LOW_FLOW, _IMMATERIAL, _SIZEABLE_FLOW = 5, 10, 20
_BEYOND_RECORD = 5
"""A flood week can be a few times the wettest month on record, but hardly this many."""
_WETTER, _DRIER, _SHARE_OUT_OF_SEASON = 1.5, 2.5, 0.12
"""Half of a drought is still a forecast that someone may try, so the dry side has more room."""
_LOST_IN_A_FORECAST, _LOST_IN_TRAVEL, _LOST_IN_A_HISTORY = 0.06, 0.3, 0.3
"""ONS's newest months are preliminary, and in them a river can seem to lose a sixth."""

_REVISED = 0.06
"""From one revision to the next, ONS revises an observed week by under 5% of its water."""


def _slips(forecast: Floats, extremes: Extremes) -> Iterator[Note]:
    stations, record = extremes.cascade.stations, extremes.highest.max(axis=1)
    never_dry = extremes.lowest.min(axis=1) > _LOW_FLOW
    if zeros := stations[(forecast == 0).any(axis=1) & never_dry].tolist():
        yield warning(
            "zero-week",
            plural(
                "the forecast has a week of zero flow at station {zeros}",
                "the forecast has a week of zero flow at stations {zeros}",
                zeros=listing(zeros),
            ),
            stations=zeros,
        )
    floods = np.argwhere(forecast > _BEYOND_RECORD * np.maximum(record, _LOW_FLOW)[:, None])
    places = [
        msg(
            "station {station}, week {week} ({flow:.0f} m3/s, where its record month is "
            "{record:.0f})",
            station=stations[row],
            week=week + 1,
            flow=forecast[row, week],
            record=record[row],
        )
        for row, week in floods
    ]
    if places:
        yield warning(
            "beyond-record",
            msg("the forecast is far above the record at {places}", places=listing(places, 6)),
            stations=stations[floods[:, 0]],
        )


def _losses(month: Floats, extremes: Extremes, share: float) -> dict[int, str]:
    """Word, by row, each station that has much less water than reaches it from upstream.

    A station may lose that ``share`` of it, beyond what its history shows.
    """
    cascade = extremes.cascade
    own = cascade.own_incrementals(month)
    arriving, slack = month - own, np.full(len(own), share)
    slack[list(cascade.lateral_rows)] = max(share, _LOST_IN_TRAVEL)
    floor = _WETTER * extremes.lowest_incremental - slack * arriving - _IMMATERIAL
    return {
        row: plural(
            "{name} (station {station}) has {flow:.0f} m3/s, and receives {arriving:.0f} from "
            "station {upstream}",
            "{name} (station {station}) has {flow:.0f} m3/s, and receives {arriving:.0f} from "
            "stations {upstream}",
            name=cascade.rows[row].name,
            station=cascade.stations[row],
            flow=month[row],
            arriving=arriving[row],
            upstream=listing(cascade.stations[list(cascade.above[row])]),
        )
        for row in np.flatnonzero(own < floor).tolist()
    }


def _lost_water(month: Floats, extremes: Extremes) -> Iterator[Note]:
    """Weeks are too rough for this, since water takes days to arrive; their month is not."""
    if losses := _losses(month, extremes, _LOST_IN_A_FORECAST):
        text = msg(
            "the forecast's river does not add up: {places}; a change at one station must be "
            "carried downstream, as 'gevazp scale --station' does",
            places=listing(losses.values(), 3),
        )
        yield warning("lost-water", text, stations=extremes.cascade.stations[list(losses)])


def _out_of_season(month: Floats, when: Month, extremes: Extremes) -> dict[str, Any] | None:
    """Count the stations far outside what their calendar month has seen, if they are many."""
    sizeable = (extremes.mean.mean(axis=1) > _SIZEABLE_FLOW) & ~np.isnan(month)
    above = np.sum(sizeable & (month > _WETTER * extremes.highest[:, when.index]))
    below = np.sum(sizeable & (month < extremes.lowest[:, when.index] / _DRIER))
    if above + below <= max(_SHARE_OUT_OF_SEASON * sizeable.sum(), 1):
        return None
    return {"month": when, "count": sizeable.sum(), "above": above, "below": below}


def flow_notes(
    forecast: Floats, own: Floats | None, weeks: Weeks, extremes: Extremes
) -> Iterator[Note]:
    """Yield each doubt. Both forecasts are totals as [row, week], and ``own`` is the deck's."""
    month = weeks.month_mean(forecast)
    yield from _slips(forecast, extremes)
    yield from _lost_water(month, extremes)
    if counts := _out_of_season(month, weeks.month, extremes):
        text = msg(
            "the forecast does not look like {month}: of {count} stations, it puts {above} far "
            "above and {below} far below all that this calendar month has seen; it may be another "
            "month's, or not in m3/s",
            **counts,
        )
        yield warning("out-of-season", text, month=weeks.month)
    if own is not None and (known := own[:, : weeks.observed]).any():
        gap = np.abs(forecast[:, : weeks.observed] - known).sum() / known.sum()
        if gap > _REVISED:
            yield (
                warning(
                    "observed-weeks",
                    msg(
                        "the forecast's observed weeks differ by {gap:.0%} from those of the "
                        "deck's own; it may be an earlier revision's",
                        gap=gap,
                    ),
                    month=weeks.month,
                )
            )


def off_the_record(
    months: Mapping[Month, Floats], extremes: Extremes, path: Path
) -> Iterator[Note]:
    """Doubt a history's new months, each as totals by row. A zero is a gap, which others tell."""
    lowest, highest = extremes.lowest.min(axis=1), extremes.highest.max(axis=1)
    floor = np.where(lowest > _SIZEABLE_FLOW, lowest / _BEYOND_RECORD, np.minimum(lowest, 0))
    ceiling = _BEYOND_RECORD * np.maximum(highest, _LOW_FLOW)
    stations, places = [], []
    for when, totals in months.items():
        given = np.where(totals == 0, np.nan, totals)
        if counts := _out_of_season(given, when, extremes):
            text = msg(
                "{path}: of {count} stations, {month} has {above} far above and {below} far below "
                "all that this calendar month has seen; it may be another month, or not in m3/s",
                path=path,
                **counts,
            )
            yield warning("out-of-season", text, path, when)
        for row in np.flatnonzero((given < floor) | (given > ceiling)).tolist():
            stations.append(extremes.cascade.stations[row])
            places.append(
                msg(
                    "station {station} in {month} ({flow:.0f} m3/s, where its months run from "
                    "{lowest:.0f} to {highest:.0f})",
                    station=stations[-1],
                    month=when,
                    flow=totals[row],
                    lowest=lowest[row],
                    highest=highest[row],
                )
            )
    if places:
        text = msg("{path}: far from the record is {places}", path=path, places=listing(places, 6))
        yield warning("beyond-record", text, path, stations=stations)


def lost_in_months(
    months: Mapping[Month, Floats], extremes: Extremes, path: Path
) -> Iterator[Note]:
    """Doubt a history's new months in which a river loses water on its way down."""
    for when, totals in months.items():
        losses = _losses(totals, extremes, _LOST_IN_A_HISTORY)
        if losses := {row: text for row, text in losses.items() if totals[row]}:
            text = msg(
                "{path}: in {month}, a river does not add up: {places}",
                path=path,
                month=when,
                places=listing(losses.values(), 3),
            )
            yield warning("lost-water", text, path, when, extremes.cascade.stations[list(losses)])


def suspect_zeros(fitted: Floats, past: Floats, cascade: Cascade, first: Month) -> list[Note]:
    """Warn of a station that is zero in the ``past`` although it never was in the fitted years."""
    never_dry = fitted.min(axis=(1, 2)) > 0
    rows, months = np.nonzero((past == 0) & never_dry[:, None])
    if not len(rows):
        return []
    places = (
        msg("{station} in {month}", station=cascade.stations[row], month=first + int(month - 12))
        for row, month in zip(rows, months, strict=True)
    )
    text = plural(
        "the trend has zero flow at station {found}; its month may be only partly filled",
        "the trend has zero flow at stations {found}; a month may be only partly filled",
        found=listing(places, 6),
    )
    return [warning("zero-trend", text, stations=cascade.stations[rows])]
