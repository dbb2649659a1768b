"""Whether a forecast is for a study's weeks: by the dates that head it, and by its name."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.flow_table import FlowTable
from gevazp_compat.files.tables.periods import Period
from gevazp_compat.forecasts.names import read_name
from gevazp_compat.messages import joined, msg, plural
from gevazp_compat.river.calendar import SATURDAY, WEEK, Month, Weeks
from gevazp_compat.study.notes import Note, warning

Columns = list[list[int]]
"""For each week, the periods of the file whose mean it is."""


def dated_days(periods: Sequence[Period], near: date) -> dict[date, int]:
    """The place of each dated period. A date with no year takes the nearest."""
    days = {}
    for place, period in enumerate(periods):
        dates = []
        for year in range(near.year - 1, near.year + 2) if period.day else ():
            with suppress(ValueError):
                dates.append(period.date(year))
        if dates:
            days[min(dates, key=lambda day: abs(day - near))] = place
    return dict(sorted(days.items()))


def is_daily(days: Sequence[date]) -> bool:
    """A week may be dated by the first of its month, and so lie one day from the next."""
    return 2 * sum((later - day).days == 1 for day, later in pairwise(days)) > len(days) - 1


def names_a_week(day: date) -> bool:
    """Tell whether a day is a Saturday or a Friday, or starts or ends its month."""
    return day.weekday() in (SATURDAY, SATURDAY - 1) or 1 in (day.day, (day + timedelta(1)).day)


def _month_columns(
    periods: Sequence[Period], starts: Sequence[date], length: int
) -> Columns | None:
    """Read a table with no days, which can still have a year and a month beside its weeks."""
    last = starts[0] + timedelta(WEEK - 1)
    columns = [
        [place]
        for place, period in enumerate(periods)
        if period.month == last.month and period.year in (0, last.year)
    ]
    weekly = any(period.number for period in periods)
    if len(columns) < len(starts) or weekly != (length == WEEK):
        return None
    return columns[: len(starts)]


def dated_columns(
    periods: Sequence[Period], starts: Sequence[date], length: int = WEEK
) -> Columns | None:
    """Find the weeks, or the one month, with those first days; None unless all are covered."""
    days = dated_days(periods, starts[0])
    if not days:
        return _month_columns(periods, starts, length)
    spans = [[day + timedelta(n) for n in range(length)] for day in starts]
    held = [[day for day in span if day in days] for span in spans]
    if is_daily(list(days)):
        fits = held == spans
    elif length == WEEK:
        fits = all(len(dates) == 1 and names_a_week(dates[0]) for dates in held)
    else:
        fits = len(held[0]) == 1 and all((b - a).days > WEEK for a, b in pairwise(days))
    return [[days[day] for day in dates] for dates in held] if fits else None


def columns_for(flows: FlowTable, starts: Sequence[date], length: int) -> Columns:
    """Find those weeks in a dated table, or refuse it and say which dates it needs."""
    if columns := dated_columns(flows.periods, starts, length):
        return columns
    days = list(dated_days(flows.periods, starts[0]))
    first, last = (days[0], days[-1]) if days else (flows.periods[0], flows.periods[-1])
    count = len(flows.periods)
    has = (
        plural("{n} day", "{n} days", count)
        if days and is_daily(days)
        else plural("{n} date", "{n} dates", count)
    )
    needs = (
        msg("the weeks that start on {starts}", starts=joined(", ", starts))
        if length == WEEK
        else msg("the month")
    )
    raise InputError(
        msg(
            "{path}: it has {has}, from {first} to {last}, and the deck needs {needs}, or every "
            "day from {start} to {end}",
            path=flows.path,
            has=has,
            first=first,
            last=last,
            needs=needs,
            start=starts[0],
            end=starts[-1] + timedelta(length - 1),
        )
    )


def name_notes(path: Path, weeks: Weeks) -> list[Note]:
    """Refuse a name of another month. One of another revision only warns."""
    name, month = read_name(path), weeks.month
    if name.month and (name.year or month.year, name.month) != (month.year, month.month):
        named = (
            Month(name.year, name.month) if name.year else msg("month {month}", month=name.month)
        )
        raise InputError(
            msg(
                "{path}: its name says that it is for {named}, and the deck is for {month}; "
                "'gevazp chain' runs the coming months, and --ignore-name runs it here all the "
                "same",
                path=path,
                named=named,
                month=month,
            )
        )
    if weeks.split and name.whole_month:
        return [
            warning(
                "named-revision",
                msg(
                    "{path} is named as a whole month's forecast, and the deck has weeks",
                    path=path,
                ),
                path=path,
            )
        ]
    if weeks.split and name.revision not in (None, weeks.observed):
        return [
            warning(
                "named-revision",
                msg(
                    "{path} is named for revision {revision}, and the deck is revision "
                    "{observed}, which decides the weeks that count as observed",
                    path=path,
                    revision=name.revision,
                    observed=weeks.observed,
                ),
                path=path,
            )
        ]
    return []


def calendar_notes(weeks: Weeks, place: str, start: tuple[str, date] | None) -> list[Note]:
    """Where the dadger's block, or its ``DT`` record, departs from the calendar."""
    usual, notes = Weeks.of(weeks.month), list[Note]()
    if weeks.split and (weeks.count, weeks.extra_days) != (usual.count, usual.extra_days):
        notes.append(
            warning(
                "odd-calendar",
                msg(
                    "{place}: the block has {count} weeks, the last with {extra_days} "
                    "of the next month, where the calendar gives {month} {usual_count} weeks and "
                    "{usual_days}; it runs as written",
                    place=place,
                    count=weeks.count,
                    extra_days=plural("{n} day", "{n} days", weeks.extra_days),
                    month=weeks.month,
                    usual_count=usual.count,
                    usual_days=plural("{n} day", "{n} days", usual.extra_days),
                ),
                month=weeks.month,
            )
        )
    expected = weeks.starts[weeks.observed]
    if start and start[1] != expected and (weeks.split or start[1] != usual.starts[0]):
        notes.append(
            warning(
                "odd-start",
                msg(
                    "{place}: the DT record says {date}, where the calendar starts revision "
                    "{observed} of {month} on {expected}; the block is followed",
                    place=start[0],
                    date=start[1],
                    observed=weeks.observed,
                    month=weeks.month,
                    expected=expected,
                ),
                month=weeks.month,
            )
        )
    return notes
