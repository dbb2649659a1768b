"""A DECOMP study, moved on by the calendar through the steps of one chain."""

from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from gevazp_compat.arrays import Flags, Floats
from gevazp_compat.errors import InputError
from gevazp_compat.forecasts.chain_files import Step
from gevazp_compat.forecasts.doubts import suspect_zeros
from gevazp_compat.forecasts.newave_trend import whole_record
from gevazp_compat.forecasts.weekly import Forecast, station_weeks
from gevazp_compat.formats.gevazp.prevs import spell
from gevazp_compat.messages import arranged, msg
from gevazp_compat.river.calendar import USUAL_OPENINGS, Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.history import History
from gevazp_compat.study.study import Study


def movable(deck: Study) -> DecompDeck:
    """Return the deck itself, or refuse one that the calendar alone cannot move on."""
    if not isinstance(deck, DecompDeck):
        raise InputError(msg("{folder}: only a DECOMP deck can start a chain", folder=deck.place))
    block = deck.records.dadger.block
    obstacles = (
        (block.prospective, 18, msg("a prospective study cannot start a chain")),
        (len(deck.openings) > 1, 5, msg("a tree of several months cannot start a chain")),
        (deck.past_weeks is not None, 1, msg("a deck with a past-weeks file cannot start a chain")),
    )
    if faults := [
        arranged("{}: {}", block.place(line), why) for holds, line, why in obstacles if holds
    ]:
        raise InputError(*faults)
    return deck


def as_written(forecast: Forecast, cascade: Cascade, count: int) -> Forecast:
    """Keep no more decimals than a ``prevs`` holds, so that the step's own gives the same run."""
    if not any(flow and flow % 1 for row in forecast.rows.values() for flow in row.flows):
        return forecast
    rows = {
        station: row._replace(flows=tuple(f and float(spell(f)) for f in row.flows))
        for station, row in forecast.rows.items()
    }
    totals = np.zeros_like(forecast.totals)
    for station, row in cascade.wet_rows:
        totals[row] = station_weeks(rows, station, count)
    return forecast._replace(rows=rows, totals=totals)


@dataclass(frozen=True, eq=False)
class Past:
    """What a chain knows as a month starts."""

    history: History
    recent: Floats
    """[12, station - 1]: the months just before. NaN marks what could not be estimated."""
    estimated: tuple[Month, ...]


@dataclass(eq=False)
class Chain:
    """One rain model's steps, from a deck."""

    deck: DecompDeck
    label: str
    steps: list[Step]
    _read: dict[Step, Forecast] = field(default_factory=dict)
    _estimates: dict[Month, Floats] = field(default_factory=dict)

    @property
    def by_month(self) -> dict[Month, list[Step]]:
        """Its steps, month by month."""
        return {m: list(steps) for m, steps in groupby(self.steps, lambda step: step.weeks.month)}

    def forecast(self, step: Step) -> Forecast:
        """The last two are kept, which are those that estimate a month."""
        if step not in self._read:
            cascade = self.deck.cascade
            forecast = as_written(step.forecast(cascade), cascade, step.weeks.count)
            self._read = dict([*self._read.items(), (step, forecast)][-2:])
        return self._read[step]

    def _weekly(self, step: Step, ended: Month) -> Floats:
        """Return a step's forecast as [station - 1, week], NaN where it has none."""
        try:
            forecast = self.forecast(step)
        except InputError:
            raise InputError(
                msg(
                    "chain {label}: {month} has ended, and cannot be estimated, because the "
                    "forecast of step {step} is faulty",
                    label=self.label,
                    month=ended,
                    step=step.name,
                )
            ) from None
        weekly = np.full((self.deck.width, step.weeks.count), np.nan)
        for station, row in forecast.rows.items():
            weekly[station - 1 : station] = np.array(row.flows[: step.weeks.count], float)
        for station, index in self.deck.cascade.wet_rows:
            weekly[station - 1] = forecast.totals[index]
        return weekly

    def _estimate(self, month: Month, usual: Flags) -> Floats:
        """The last revision's weeks by their days, the shared week from the next revision 0."""
        record, months = self.deck.record, self.by_month

        if month not in months:
            raise InputError(
                msg(
                    "chain {label}: {month} has ended, and neither the history, {path}, nor a "
                    "forecast of this chain holds it",
                    label=self.label,
                    month=month,
                    path=record.path,
                )
            )
        last, following = months[month][-1], months.get(month + 1, [])[:1]
        weekly = self._weekly(last, month)
        for step in following:
            if last.weeks.extra_days and step.weeks.split and not step.weeks.observed:
                shared = self._weekly(step, month)[:, 0]
                weekly[:, -1] = np.where(np.isnan(shared), weekly[:, -1], shared)
        means = weekly @ last.weeks.days(month.days) / month.days
        cascade, rules = self.deck.cascade, self.deck.rules.starting_in(month.year)
        natural = [station for station, _ in cascade.wet_rows]
        # A forecast may carry artificial stations too, but DECOMP takes those from the rules.
        ruled = {rule.station for rule in rules.rules} - set(natural)
        given = {n: f for n, f in enumerate(means.tolist(), 1) if f >= 0 and n not in ruled}
        return whole_record(given, rules, month, usual | np.isin(range(1, len(usual) + 1), natural))

    def past(self, month: Month) -> Past:
        """Return what the chain knows as a month starts."""
        deck, record = self.deck, self.deck.record

        origin = Month(record.first_year, 1)
        start, end = deck.first_month - origin, month - origin
        spare = (0, max(-(-end // 12) * 12 - len(record.flows), 0)), (0, 0)
        flows = np.pad(record.flows, spare)
        given = None if record.given is None else np.pad(record.given, spare)
        recent = flows[start - 12 : end].astype(float)
        for station, row in deck.trend_file.rows.items() if deck.trend_file else ():
            recent[:12, station - 1 : station].T[:] = np.roll(row.flows, -deck.first_month.index)
        estimated = [origin + n for n in range(start, end) if not flows[n].any()]
        for ended in estimated:
            if ended not in self._estimates:
                self._estimates[ended] = self._estimate(ended, np.any(recent[:12], axis=0))
            recent[12 + (ended - deck.first_month)] = self._estimates[ended]
            flows[ended - origin] = np.nan_to_num(self._estimates[ended])
            if given is not None:
                given[ended - origin] = True
        return Past(record._replace(flows=flows, given=given), recent[-12:], tuple(estimated))

    def last_year(self, step: Step) -> int:
        """The fit gains a year each January, but a month with no weeks leaves it as it was."""
        steps = self.steps[: self.steps.index(step) + 1]
        years = [s.weeks.month.year - self.deck.first_month.year for s in steps if s.weeks.split]
        return self.deck.last_year + max(years, default=0)


def moved(deck: DecompDeck, month: Month, last_year: int, history: History) -> DecompDeck:
    """The deck in another month, before it is given a revision."""
    cascade, past, later = deck.cascade, deck.past, month - deck.first_month
    if not later:
        return deck

    ended = history.months(cascade, deck.first_month, later, msg("the trend"))
    fitted = deck.history
    if last_year != deck.last_year:
        fitted = history.fitted(cascade, range(deck.first_year, last_year + 1))
    past = np.hstack([past, ended])[:, -12:]
    return replace(
        deck,
        first_month=month,
        openings=(USUAL_OPENINGS[month.index],),
        history=fitted,
        past=past,
        record=history,
        rules=deck.rules.starting_in(month.year),
        notes=tuple(suspect_zeros(fitted, past, cascade, month)),
    )


def in_revision(study: DecompDeck, weeks: Weeks, own: bool) -> DecompDeck:
    """Only the deck's ``own`` revision has observed weeks with which to compare a forecast's."""
    name = f"rv{weeks.observed}"
    return replace(
        study,
        weeks=weeks,
        own_forecast=study.own_forecast if own else None,
        files=replace(study.files, tree=f"vazoes.{name}", decomp_list=name),
    )
