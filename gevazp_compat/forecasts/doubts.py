"""Flows of a forecast that are valid, but more likely a slip. A trader may mean them."""

from collections.abc import Iterator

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


def _lost_water(month: Floats, extremes: Extremes) -> Iterator[Note]:
    """Weeks are too rough for this, since water takes days to arrive; their month is not."""
    cascade = extremes.cascade
    own = cascade.own_incrementals(month)
    arriving, slack = month - own, np.full(len(own), 0.06)
    slack[list(cascade.lateral_rows)] = 0.3
    floor = _WETTER * extremes.lowest_incremental - slack * arriving - _IMMATERIAL
    places = [
        plural(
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
        for row in np.flatnonzero(own < floor)
    ]
    if places:
        yield (
            warning(
                "lost-water",
                msg(
                    "the forecast's river does not add up: {places}; a change at one station "
                    "must be carried downstream, as 'gevazp scale --station' does",
                    places=listing(places, 3),
                ),
                stations=cascade.stations[own < floor],
            )
        )


def _out_of_season(month: Floats, weeks: Weeks, extremes: Extremes) -> Iterator[Note]:
    index, sizeable = weeks.month.index, extremes.mean.mean(axis=1) > _SIZEABLE_FLOW
    above = np.sum(sizeable & (month > _WETTER * extremes.highest[:, index]))
    below = np.sum(sizeable & (month < extremes.lowest[:, index] / _DRIER))
    if above + below > max(_SHARE_OUT_OF_SEASON * sizeable.sum(), 1):
        yield (
            warning(
                "out-of-season",
                msg(
                    "the forecast does not look like {month}: of {count} stations, it puts "
                    "{above} far above and {below} far below all that this calendar month has "
                    "seen; it may be another month's, or not in m3/s",
                    month=weeks.month,
                    count=sizeable.sum(),
                    above=above,
                    below=below,
                ),
                month=weeks.month,
            )
        )


def flow_notes(
    forecast: Floats, own: Floats | None, weeks: Weeks, extremes: Extremes
) -> Iterator[Note]:
    """Yield each doubt. Both forecasts are totals as [row, week], and ``own`` is the deck's."""
    month = weeks.month_mean(forecast)
    yield from _slips(forecast, extremes)
    yield from _lost_water(month, extremes)
    yield from _out_of_season(month, weeks, extremes)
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
