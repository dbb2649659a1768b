"""What a table with dates holds of each month of a chain."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.periods import Period
from gevazp_compat.forecasts.dates import (
    Columns,
    dated_columns,
    dated_days,
    is_daily,
    names_a_week,
)
from gevazp_compat.forecasts.weekly import Forecast, checked_totals, layout_notes
from gevazp_compat.formats.gevazp.prevs import ForecastFile
from gevazp_compat.messages import listing, plural
from gevazp_compat.river.calendar import SATURDAY, WEEK, Month, Weeks
from gevazp_compat.river.cascade import Cascade


class Cover(NamedTuple):
    """Where a table has the weeks of one month."""

    weeks: Weeks
    columns: Columns
    days: list[int]
    """How many days of each week it holds. They are the last ones."""
    missing: tuple[date, ...] = ()
    """The days that it lacks between its first and its last."""


class TableMonth(NamedTuple):
    """A table's flows in one month."""

    forecast: Forecast
    """Each week is the mean of the days that are held."""
    days: list[int]


def weeks_of_step(deck: Weeks, month: Month, revision: int | None) -> Weeks:
    """Return a revision's weeks, or for None a whole month. The deck's own stay as they are."""
    if revision is None or not deck.split:
        return Weeks(month, 0)
    return deck if (month, revision) == (deck.month, deck.observed) else Weeks.of(month, revision)


def _each_day(dates: dict[date, int], weeks: Weeks) -> dict[date, int]:
    """Return the period that holds each day, if the table is of days or of operating weeks."""
    if is_daily(list(dates)):
        return dates
    gaps = [(later - day).days for day, later in pairwise(dates)]
    if not (weeks.split and 2 * sum(gap <= WEEK for gap in gaps) > len(gaps)):
        return {}
    saturdays = {day - timedelta((day.weekday() - SATURDAY) % WEEK): day for day in dates}
    if len(saturdays) < len(dates) or not all(map(names_a_week, dates)):
        return {}
    return {
        start + timedelta(n): dates[day] for start, day in saturdays.items() for n in range(WEEK)
    }


def _cover_by_days(places: dict[date, int], weeks: Weeks, deck: Weeks) -> Cover | None:
    """A month counts if the deck's own forecast has each week that the table lacks, or part of."""
    first, last = min(places), max(places)
    columns, days, missing = Columns(), list[int](), list[date]()
    for number, start in enumerate(weeks.starts):
        span = [day for n in range(weeks.length) if (day := start + timedelta(n)) >= first]
        gaps = [day for day in span if day not in places]
        is_observed = weeks.month == deck.month and number < deck.observed
        if gaps and (is_observed or span[-1] > last):
            span, gaps = [], []
        if len(span) < weeks.length and start not in deck.starts:
            return None
        columns.append(sorted({places[day] for day in span if day in places}))
        days.append(len(span))
        missing += gaps
    if not any(days[weeks.observed : weeks.last_revision + 1]):
        return None
    return Cover(weeks, columns, days, tuple(missing))


def _cover(periods: Sequence[Period], weeks: Weeks, deck: Weeks) -> Cover | None:
    if places := _each_day(dated_days(periods, weeks.starts[0]), weeks):
        return _cover_by_days(places, weeks, deck)
    for form in (weeks, Weeks(weeks.month, 0)):
        if columns := dated_columns(periods, form.starts, form.length):
            return Cover(form, columns, [form.length] * form.count)
    return None


def months_covered(periods: Sequence[Period], deck: Weeks) -> Iterator[Cover]:
    """Yield each month that a table can run, with the weeks of its first step."""
    last_year, found = max(period.year for period in periods), False
    count = Month(last_year, 12) - deck.month + 1 if last_year else 12
    for month in (deck.month + n for n in range(min(count, limits.CHAIN_MONTHS))):
        weeks = weeks_of_step(deck, month, deck.observed if month == deck.month else 0)
        if cover := _cover(periods, weeks, deck):
            found = True
            yield cover
        elif found and not last_year:
            return  # With no years, the same dates would fit again a year later.


def table_month(file: ForecastFile, cover: Cover, cascade: Cascade) -> TableMonth:
    """Cut a month out of a table, or refuse what is wrong in it."""
    if cover.missing:
        raise InputError(
            plural(
                "{path}: it lacks the day {days}, which {month} needs",
                "{path}: it lacks the days {days}, which {month} needs",
                path=file.flows.path,
                days=listing(cover.missing, WEEK),
                month=cover.weeks.month,
            )
        )
    weekly, faults = file.weeks(cover.columns)
    totals = checked_totals(weekly, faults, cascade, cascade.wet, np.array(cover.days) > 0)
    return TableMonth(Forecast(weekly.without(faults), totals, layout_notes(file)), cover.days)
