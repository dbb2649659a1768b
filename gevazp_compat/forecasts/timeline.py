"""A chain's one timeline: for each week and month its flows, their source and their warnings.

Each step's past, each step cut from a table, ``vazpast.dat`` and the summaries are all read off it,
so they cannot disagree.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.forecasts.chain_files import Step
from gevazp_compat.forecasts.doubts import flow_notes
from gevazp_compat.forecasts.newave_trend import whole_record
from gevazp_compat.forecasts.weekly import Forecast, checked_totals, flows_at, read_weeks
from gevazp_compat.formats.gevazp.prevs import WEEKS, WeeklyFlows, spell
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.history import History, partly_filled
from gevazp_compat.study.notes import Note, warning


class Week(NamedTuple):
    """One week's flows, or those of a month that has no weeks."""

    start: date
    flows: Floats
    """[station], NaN where there is none."""
    path: Path
    """The file that gave them."""
    from_deck: bool
    """Whether the deck's own forecast gave them, or some of their days."""
    notes: Sequence[Note]


class MonthOfWeeks(NamedTuple):
    """The weeks that touch a month."""

    calendar: Weeks
    weeks: list[Week]

    @property
    def flows(self) -> Floats:
        """[station, week]"""
        return np.column_stack([week.flows for week in self.weeks])

    @property
    def from_deck(self) -> list[date]:
        """The first days of the weeks that rest on the deck's own forecast."""
        return [week.start for week in self.weeks if week.from_deck]

    @property
    def notes(self) -> list[Note]:
        """The warnings about the files that gave the weeks."""
        return list(dict.fromkeys(note for week in self.weeks for note in week.notes))


class EndedMonth(NamedTuple):
    """A month as the past of later steps."""

    flows: Floats
    """[station - 1], NaN where it could not be estimated."""
    estimate: MonthOfWeeks | None = None
    """The weeks that stood for it where the history has no flow; None if it has them all."""
    notes: Sequence[Note] = ()


class Past(NamedTuple):
    """What a chain knows as a month starts."""

    history: History
    recent: Floats
    """[12, station - 1]: the months just before. NaN marks what could not be estimated."""
    estimated: tuple[Month, ...]
    from_deck: tuple[date, ...]
    notes: tuple[Note, ...]


def own_forecast(deck: DecompDeck) -> Forecast | str:
    """Read the deck's own forecast, or say why it has none. A chain may well not need it."""
    try:
        path = Folder(deck.place).need(deck.records.dadger.block.forecast, msg("the forecast"))
        return read_weeks(path, deck.cascade, deck.weeks, deck.directory, by_name=False)
    except InputError as error:
        return error.problems[0]


def _as_written(weekly: WeeklyFlows, cascade: Cascade, count: int, notes: list[Note]) -> Forecast:
    """Keep no more decimals than a ``prevs`` holds, so that the step's own gives the same run."""
    flows, fractions = weekly.flows.copy(), weekly.flows % 1 > 0
    flows[fractions] = [float(spell(flow)) for flow in flows[fractions].tolist()]
    written = weekly._replace(flows=flows)
    return Forecast(
        written, checked_totals(written, {}, cascade, cascade.wet, np.ones(count, bool)), notes
    )


class Timeline:
    """One rain model's flows, from the deck's month on.

    Parameters
    ----------
    deck : DecompDeck
        The deck that the chain starts from.
    own : Forecast or str
        What ``own_forecast`` gives for that deck.
    label : str
        The chain's name.
    steps : iterable of Step
        Its steps, in order.
    """

    def __init__(
        self, deck: DecompDeck, own: Forecast | str, label: str, steps: Iterable[Step]
    ) -> None:
        self.deck, self._own, self.label, self.steps = deck, own, label, list(steps)
        months = groupby(self.steps, lambda step: step.weeks.month)
        self.by_month = {month: list(found) for month, found in months}
        self._read: dict[Step, Forecast] = {}
        self._ended: dict[Month, EndedMonth] = {}

    def only(self, steps: Iterable[Step]) -> "Timeline":
        """Return the timeline of some of its steps."""
        return Timeline(self.deck, self._own, self.label, steps)

    def forecast(self, step: Step) -> tuple[Forecast, list[date]]:
        """Return a step's forecast, and the first days of its weeks that rest on the deck's own."""
        if step.table is None:
            return self._named(step), []
        table, count = step.table.forecast.weekly, step.weeks.count
        month = self.weeks(step.weeks.month, table.stations)
        flows = np.pad(month.flows, ((0, 0), (0, WEEKS - count)), constant_values=np.nan)
        weekly = table._replace(flows=flows)
        return _as_written(weekly, self.deck.cascade, count, month.notes), month.from_deck

    def _named(self, step: Step) -> Forecast:
        """Read a named file. The last two are kept, which are those that a month's end needs."""
        if step.fault:
            raise InputError(step.fault)
        if step not in self._read:
            cascade, weeks, own = self.deck.cascade, step.weeks, self.deck.weeks
            forecast = read_weeks(step.path, cascade, weeks, self.deck.directory, by_name=False)
            if self._is_older(step):
                text = msg(
                    "{path} is of revision {revision}, older than the deck's revision {own}",
                    path=step.path,
                    revision=weeks.observed,
                    own=own.observed,
                )
                forecast.notes.append(warning("older-revision", text, step.path, weeks.month))
            if (forecast.weekly.flows % 1 > 0).any():
                forecast = _as_written(forecast.weekly, cascade, weeks.count, forecast.notes)
            self._read = dict([*self._read.items(), (step, forecast)][-2:])
        return self._read[step]

    def _is_older(self, step: Step) -> bool:
        weeks, own = step.weeks, self.deck.weeks
        return weeks.split and weeks.month == own.month and weeks.observed < own.observed

    def weeks(self, month: Month, stations: Sequence[int] = ()) -> MonthOfWeeks:
        """Return a month's weeks at some stations, which by default are 1, 2, 3 and so on."""
        stations = stations or range(1, self.deck.width + 1)
        steps = self.by_month.get(month, [])
        calendar = steps[-1].weeks if steps else self.deck.weeks
        alike = [step for step in steps if step.weeks.count == calendar.count]
        weeks = [self._week(calendar, n, alike, stations) for n in range(calendar.count)]
        return MonthOfWeeks(calendar, weeks)

    def _week(
        self, calendar: Weeks, number: int, steps: list[Step], stations: Sequence[int]
    ) -> Week:
        """Take a week from the first source that holds it. ``steps`` are those of its month."""
        start = calendar.starts[number]
        named = [step for step in steps if step.table is None]
        holding = named or [step for step in steps if step.table and step.table.days[number]]
        step = holding[-1] if holding else None
        is_observed = calendar.month == self.deck.first_month and number < self.deck.weeks.observed
        if step and is_observed and isinstance(self._own, Forecast):
            in_part = step.table is not None and step.table.days[number] < calendar.length
            step = None if in_part or self._is_older(step) else step
        sharing = self._sharing(calendar, steps) if number == calendar.count - 1 else None
        if sharing is None:
            return self._of_step(step, start, stations)
        shared = self._of_step(sharing, start, stations)
        if step is None:
            return shared
        # A station that the study does not use may be in one of the two files alone.
        fallback = self._of_step(step, start, stations).flows
        return shared._replace(flows=np.where(np.isnan(shared.flows), fallback, shared.flows))

    def _sharing(self, calendar: Weeks, steps: list[Step]) -> Step | None:
        """Find the next month's revision 0, if it shares this month's last week in another file."""
        for step in self.by_month.get(calendar.month + 1, [])[:1]:
            shares_it = step.weeks.split and step.weeks.starts[0] == calendar.starts[-1]
            holds_it = step.table is None or step.table.days[0]
            same_file = {own.path for own in steps} == {step.path}
            if shares_it and holds_it and not step.weeks.observed and not same_file:
                return step
        return None

    def _of_step(self, step: Step | None, start: date, stations: Sequence[int]) -> Week:
        """Take a week from a step's file, or with no step from the deck's own forecast."""
        if step is None:
            return self._of_deck(start, stations)
        number, length = step.weeks.starts.index(start), step.weeks.length
        forecast = step.table.forecast if step.table else self._named(step)
        days = step.table.days[number] if step.table else length
        flows = flows_at(forecast.weekly, stations)[:, number]
        if days == length:
            return Week(start, flows, step.path, False, forecast.notes)
        earlier = self._of_deck(start, stations)
        mean = ((length - days) * earlier.flows + days * flows) / length
        return Week(start, mean.round(2), step.path, True, [*forecast.notes, *earlier.notes])

    def _of_deck(self, start: date, stations: Sequence[int]) -> Week:
        own, starts = self._own, self.deck.weeks.starts
        if isinstance(own, str) or start not in starts:
            raise InputError(
                msg(
                    "the days from {start} on are in none of the chain's files, and the deck's own "
                    "forecast cannot give them: {cause}",
                    start=start,
                    cause=own if isinstance(own, str) else msg("it has other weeks"),
                )
            )
        flows = flows_at(own.weekly, stations)[:, starts.index(start)]
        return Week(start, flows, own.weekly.path, True, own.notes)

    def ended(self, month: Month) -> EndedMonth:
        """Return a month that has ended: station by station the history's, or else its weeks'."""
        if month not in self._ended:
            record, index = self.deck.record, month - Month(self.deck.record.first_year, 1)
            held = record.flows[index : index + 1].sum(axis=0).astype(float)
            lacking = self._lacking(index) if held.any() else []
            is_whole = held.any() and not lacking
            self._ended[month] = (
                EndedMonth(held) if is_whole else self._estimated(month, held, lacking)
            )
        return self._ended[month]

    def _lacking(self, index: int) -> list[int]:
        """List the study's stations at which a month of the history has no flow."""
        record, cascade = self.deck.record, self.deck.cascade
        stations = set(cascade.stations[cascade.wet].tolist())
        first = self.deck.first_month - Month(record.first_year, 1)
        gap = partly_filled(record.flows[: index + 1], first, stations).get(index)
        blank = (
            record.given is not None and not record.given[index, [n - 1 for n in stations]].all()
        )
        return sorted(n for n in stations if not record.flows[index, n - 1]) if gap or blank else []

    def _weeks_of_ended(self, month: Month, lacking: list[int]) -> MonthOfWeeks:
        has_none = month not in self.by_month and month != self.deck.first_month
        names = {"label": self.label, "month": month, "path": self.deck.record.path}
        if has_none and lacking:
            raise InputError(
                plural(
                    "chain {label}: {month} has ended, and neither the history, {path}, nor a "
                    "forecast of this chain holds it at station {stations}",
                    "chain {label}: {month} has ended, and neither the history, {path}, nor a "
                    "forecast of this chain holds it at stations {stations}",
                    **names,
                    stations=listing(lacking, 6),
                )
            )
        if has_none:
            raise InputError(
                msg(
                    "chain {label}: {month} has ended, and neither the history, {path}, nor a "
                    "forecast of this chain holds it",
                    **names,
                )
            )
        try:
            return self.weeks(month)
        except InputError as error:
            raise InputError(
                msg(
                    "chain {label}: {month} has ended, and cannot be estimated: {cause}",
                    label=self.label,
                    month=month,
                    cause=error.problems[0],
                )
            ) from None

    def _estimated(self, month: Month, held: Floats, lacking: list[int]) -> EndedMonth:
        """Weigh the weeks by their days, where ``held``, the history's record, is zero."""
        deck, estimate = self.deck, self._weeks_of_ended(month, lacking)
        weekly = np.where(held[:, None] != 0, held[:, None], estimate.flows)
        means = np.where(held != 0, held, weekly @ estimate.calendar.days(month.days) / month.days)
        natural, rules = deck.cascade.stations[deck.cascade.wet], deck.rules.starting_in(month.year)
        # A forecast may carry artificial stations too, but DECOMP takes those from the rules.
        ruled = {rule.station for rule in rules.rules} - set(natural.tolist())
        given = {n: f for n, f in enumerate(means.tolist(), 1) if f >= 0 and n not in ruled}
        usual = np.count_nonzero(self._before_the_deck(), axis=0) > 0
        usual[natural - 1] = True
        flows = np.where(held != 0, held, whole_record(given, rules, month, usual))
        own = deck.own_forecast if estimate.calendar == deck.weeks else None
        doubts = flow_notes(deck.cascade.totals_of(weekly), own, estimate.calendar, deck.extremes)
        notes = [_inherited(note, month) for note in (*estimate.notes, *doubts)]
        if lacking:
            notes.insert(0, _partly_filled_note(deck.record.path, month, lacking))
        return EndedMonth(flows, estimate, notes)

    def _before_the_deck(self) -> Floats:
        """Return the twelve months before the deck's, as [month, station - 1]."""
        deck = self.deck
        start = deck.first_month - Month(deck.record.first_year, 1)
        months = np.zeros((12, deck.width))
        held = deck.record.flows[max(start - 12, 0) : start]
        months[: len(held)] = held
        for station, row in deck.trend_file.rows.items() if deck.trend_file else ():
            months[:, station - 1 : station].T[:] = np.roll(row.flows, -deck.first_month.index)
        return months

    def past(self, month: Month) -> Past:
        """Return what the chain knows as a month starts."""
        deck, record = self.deck, self.deck.record
        origin = Month(record.first_year, 1)
        months = [deck.first_month + n for n in range(month - deck.first_month)]
        ended = {each: self.ended(each) for each in months}
        spare = (0, max(-(-(month - origin) // 12) * 12 - len(record.flows), 0)), (0, 0)
        flows = np.pad(record.flows, spare)
        given = None if record.given is None else np.pad(record.given, spare)
        estimates = {each: found.estimate for each, found in ended.items() if found.estimate}
        for each in estimates:
            flows[each - origin] = np.nan_to_num(ended[each].flows)
            if given is not None:
                given[each - origin] = True
        return Past(
            record._replace(flows=flows, given=given),
            np.vstack([self._before_the_deck(), *(found.flows for found in ended.values())])[-12:],
            tuple(estimates),
            tuple(day for estimate in estimates.values() for day in estimate.from_deck),
            tuple(note for found in ended.values() for note in found.notes),
        )


def _inherited(note: Note, month: Month) -> Note:
    text = msg("in {month}, the past of later steps, {text}", month=month, text=note.text)
    return Note(note.level, note.code, text, note.path, month, note.stations)


def _partly_filled_note(path: Path, month: Month, lacking: list[int]) -> Note:
    text = plural(
        "{path} has {month} only partly filled, so station {stations} was estimated from its weeks",
        "{path} has {month} only partly filled, so stations {stations} were estimated from its "
        "weeks",
        path=path,
        month=month,
        stations=listing(lacking, 6),
    )
    return warning("partial-month", text, path, month, lacking)
