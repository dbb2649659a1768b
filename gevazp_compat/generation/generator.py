"""The one generator: it walks a study month by month, each branch conditioned on its own path."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.generation import sampling
from gevazp_compat.generation.model import Model
from gevazp_compat.generation.plan import Plan
from gevazp_compat.messages import msg
from gevazp_compat.river import travel
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.model.correlation import Mixer
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.study import Prospect, SeriesStudy, Study, TreeStudy

PATHS_AT_ONCE = 4000
WARM_UP_MONTHS = 120
_ABSURD = 2e9
_LAG_MONTHS = 3
"""The lag rule looks back, so totals start so many months before any is given out."""

Sampler = Callable[[Mixer, Law, int], sampling.Openings]
"""Gives the openings of a stage, from its correlations and the law of each node."""


class Block(NamedTuple):
    """The scenarios of one month, or a run of them when parallel series are many."""

    stage: int
    """From 0. The months before an unconditioned run, its initial conditions, are negative."""
    month: Month
    first: int
    """The index of the first scenario."""
    values: Floats
    """[series, scenario]"""
    totals: Floats
    """[row, scenario]"""
    probabilities: Floats
    """[scenario], given its parent."""
    law: Law


def initial_months(study: Study) -> int:
    """How many months of its initial conditions an unconditioned run gives."""
    return study.options.max_order if study.past is None else 0


def _given(
    study: Study, prospect: Prospect, model: Model, month: Month, law: Law, lag: travel.Lag
) -> tuple[Floats, Floats]:
    """The series' values and the totals of a prospective month, which has one scenario."""
    own = model.series.own_incrementals(law.mean, month.index)
    own[prospect.given, 0] = prospect.own[prospect.given, month - prospect.first_month]
    values = model.series.values(travel.totalise(study.cascade, own))
    return values, travel.totalise(study.cascade, own, lag, np.flatnonzero(prospect.given).tolist())


def as_past(model: Model, totals: Floats) -> list[Floats]:
    """Turn totals [row, month] into the model's past: [series, 1] for each month."""
    values = model.series.values(totals)
    values = np.maximum(values, 0) if model.rules.floored_trend else values
    return [month[:, None] for month in values.T]


def last_week_before(month: Month, study: Study, model: Model) -> Floats | None:
    """Return the series' last seven days before a month, if ``--last-week`` applies to it."""
    if not (study.options.last_week and isinstance(study, DecompStudy)):
        return None
    if month != study.start or not study.weeks.split:
        return None
    return as_past(model, study.weeks.last_days_mean(study.forecast)[:, None])[0]


def law_of(month: Month, study: Study, model: Model, past: list[Floats]) -> Law:
    """Return the law of one of a study's months, given the twelve before it."""
    return model.par.law(month.index, past, last_week_before(month, study, model))


def with_given_first_month(deck: DecompDeck, model: Model) -> DecompStudy:
    """Return the study whose forecast is the prospective scenario of its first month."""
    prospect, first = deck.prospect, deck.first_month
    if prospect is None or not prospect.covers(first):
        raise InputError(msg("{folder}: the study has no forecast yet", folder=deck.place))
    law = model.par.law(first.index, as_past(model, deck.past))
    lag = travel.after_month(deck.past[:, -1:], first.days)
    return deck.with_totals(_given(deck, prospect, model, first, law, lag)[1])


def _check_finite(study: Study, model: Model, values: Floats, month: Month) -> None:
    if not (values.min() > -_ABSURD and values.max() < _ABSURD):
        plant = model.plants[int(np.argmin((np.abs(values) < _ABSURD).all(axis=1)))]
        raise InputError(
            msg(
                "{folder}: the flows of station {station} ({name}) blow up in {month}: its "
                "history is too short or too odd for this order",
                folder=study.place,
                station=plant.station,
                name=plant.name,
                month=month,
            )
        )


def _draw(study: Study, model: Model, sample: Sampler, law: Law, stage: int) -> sampling.Openings:
    month = study.start + stage
    mixer = sampling.mixer_for(study, model, month.index, law)
    with np.errstate(over="ignore", invalid="ignore"):
        openings = sample(mixer, law, stage)
    _check_finite(study, model, openings.values.reshape(len(openings.values), -1), month)
    model.par.floor(openings.values)
    if model.rules.newave:
        openings.values.round(2, out=openings.values)
    return openings


def _lag(study: Study, trend: Floats, previous: Floats | None, month: Month) -> travel.Lag:
    """Return the water on its way: from the month before, or at the start from the trend."""
    if previous is not None:
        return travel.after_month(previous, month.days)
    if month == study.start:
        return study.first_lag(trend)
    return travel.after_month(trend[:, -1], month.days)


def _walk(study: Study, model: Model, sample: Sampler, first: int = 0) -> Iterator[Block]:
    """Each month's law follows from the twelve before it, along the scenario's own path."""
    trend, earliest, first_given_out = study.trend, 0, -initial_months(study)
    if trend is None:
        trend = np.roll(study.history.mean(axis=1), -study.start.index, axis=1)
        earliest = -WARM_UP_MONTHS
    past, previous = as_past(model, trend), None
    for stage in range(earliest, len(study.openings)):
        month = study.start + stage
        law = law_of(month, study, model, past)
        if study.prospect and study.prospect.covers(month):
            lag = _lag(study, trend, previous, month)
            values, totals = _given(study, study.prospect, model, month, law, lag)
            probabilities: Floats = np.ones(1)
        else:
            openings = _draw(study, model, sample, law, stage)
            values = openings.values.reshape(len(openings.values), -1)
            if stage < first_given_out - _LAG_MONTHS:
                past = [*past[1:], values]
                continue
            # The openings of a parent share its late water, so they have an axis of their own.
            by_parent = openings.values.shape[1:]
            lag = _lag(study, trend, None if previous is None else previous[..., None], month)
            own = model.series.own_incrementals(values, month.index).reshape(-1, *by_parent)
            totals = travel.totalise(study.cascade, own, lag).reshape(len(own), -1)
            probabilities = np.broadcast_to(openings.probabilities, by_parent).ravel()
        past, previous = [*past[1:], values], totals
        if stage >= first_given_out:
            yield Block(stage, month, first, values, totals, probabilities, law)


def walk_tree(study: TreeStudy, plan: Plan) -> Iterator[Block]:
    """Generate a tree: a block for each month."""
    return _walk(study, plan.model, partial(sampling.branch, study, plan))


def walk_series(study: SeriesStudy, plan: Plan) -> Iterator[Block]:
    """Generate parallel series, 4,000 at a time through all their months."""
    count = study.openings[0]
    for first in range(0, count, PATHS_AT_ONCE):
        streams, paths = plan.streams(first // PATHS_AT_ONCE), min(PATHS_AT_ONCE, count - first)
        sample = partial(sampling.along_paths, plan, streams, paths)
        yield from _walk(study, plan.model, sample, first)
