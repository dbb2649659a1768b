"""The one generator: it walks a study month by month, each branch conditioned on its own path."""

from collections.abc import Iterator
from dataclasses import replace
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
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.study.study import Prospect, Study

PATHS_AT_ONCE = 4000
WARM_UP_MONTHS = 120
_ABSURD = 2e9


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
    values = model.series.values(totals)
    values = np.maximum(values, 0) if model.rules.floored_trend else values
    return [month[:, None] for month in values.T]


def with_given_first_month(study: Study, model: Model) -> Study:
    """The study, with a forecast that is the prospective scenario of its first month."""
    prospect, first = study.prospect, study.first_month
    if prospect is None or study.past is None or not prospect.covers(first):
        return study
    law = model.par.law(first.index, as_past(model, study.past))
    lag = travel.after_month(study.past[:, -1:], first.days)
    return replace(study, forecast=_given(study, prospect, model, first, law, lag)[1])


def weekly_totals(study: Study) -> Floats:
    """The forecast, under the lag rule if the deck gives the weeks before it."""
    assert study.forecast is not None and study.weeks is not None and study.past is not None
    if study.past_weeks is None:
        return study.forecast
    if study.weeks.split:
        return travel.lag_weeks(study.cascade, study.forecast, study.past_weeks)
    days = study.first_month.days
    lag = travel.after_weeks(study.past_weeks, study.past_weeks[:, 0], days)
    own = study.cascade.own_incrementals(study.forecast)
    return travel.totalise(study.cascade, own, lag)


def _first_lag(study: Study, trend: Floats, month: Month) -> travel.Lag:
    if study.weeks is None or not study.weeks.split:
        return travel.after_month(trend[:, -1], month.days)
    return travel.after_weeks(
        weekly_totals(study), trend[:, -2], month.days - study.weeks.extra_days
    )


def _check_finite(study: Study, model: Model, values: Floats, month: Month) -> None:
    if not (values.min() > -_ABSURD and values.max() < _ABSURD):
        plant = model.plants[int(np.argmin((np.abs(values) < _ABSURD).all(axis=1)))]
        raise InputError(
            msg(
                "{folder}: the flows of station {station} ({name}) blow up in {month}: its "
                "history is too short or too odd for this order",
                folder=study.folder,
                station=plant.station,
                name=plant.name,
                month=month,
            )
        )


def _walk(study: Study, plan: Plan, first: int, paths: int) -> Iterator[Block]:
    model, cascade, trend = plan.model, study.cascade, study.trend
    earliest = 0
    if trend is None:
        earliest = -WARM_UP_MONTHS
        trend = np.roll(study.history.mean(axis=1), -study.start.index, axis=1)
    past, previous = as_past(model, trend), None
    streams = plan.streams(first // PATHS_AT_ONCE) if paths else None
    for stage in range(earliest, len(study.openings)):
        month = study.start + stage
        law = model.par.law(month.index, past)
        lag = _first_lag(study, trend, month) if previous is None else None
        if study.prospect and study.prospect.covers(month):
            lag = lag or travel.after_month(np.asarray(previous), month.days)
            values, totals = _given(study, study.prospect, model, month, law, lag)
            probabilities: Floats = np.ones(1)
        else:
            mixer = sampling.mixer_for(study, model, month.index, law)
            with np.errstate(over="ignore", invalid="ignore"):
                openings = (
                    sampling.along_paths(plan, mixer, law, streams, paths)
                    if streams
                    else sampling.branch(study, plan, mixer, law, stage)
                )
            shape = openings.values.shape
            values = openings.values.reshape(shape[0], -1)
            _check_finite(study, model, values, month)
            model.par.floor(values)
            if model.rules.newave:
                values.round(2, out=values)
            # The lag rule looks back, so totals start a few months before any is given out.
            if stage < -initial_months(study) - 3:
                past = [*past[1:], values]
                continue
            own = model.series.own_incrementals(values, month.index).reshape(-1, *shape[1:])
            lag = lag or travel.after_month(np.asarray(previous)[..., None], month.days)
            totals = travel.totalise(cascade, own, lag).reshape(len(own), -1)
            probabilities = np.broadcast_to(openings.probabilities, shape[1:]).ravel()
        past, previous = [*past[1:], values], totals
        if stage >= -initial_months(study):
            yield Block(stage, month, first, values, totals, probabilities, law)


def walk(study: Study, plan: Plan) -> Iterator[Block]:
    """Every block of the study. Parallel series come 4,000 at a time, through all their months."""
    if study.kind != "parallel":
        yield from _walk(study, plan, 0, 0)
        return
    count = study.openings[0]
    for first in range(0, count, PATHS_AT_ONCE):
        yield from _walk(study, plan, first, min(PATHS_AT_ONCE, count - first))
