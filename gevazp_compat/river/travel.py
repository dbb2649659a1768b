"""Totals along the river, and the linear lag rule for water that takes days to arrive.

Under the rule (CEPEL, report 23954/2016, equation 4) a plant with a lateral station takes

    total = lateral + sum over upstream plants of (earlier + (1 - d / days) * their total)

where d is the travel time and ``earlier`` is what left upstream in the d days before the stage,
spread over the stage's days.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.river.calendar import WEEK
from gevazp_compat.river.cascade import Cascade


class Lag(NamedTuple):
    """The days of a stage, and the water that is on its way as it starts."""

    days: float
    volume: Callable[[int, float], Floats]
    """Sum of a row's daily flows over so many days before the stage."""


def after_month(previous: Floats, days: float) -> Lag:
    """The lag of a stage that follows a month whose totals are ``previous``."""
    return Lag(days, lambda row, travel: travel * previous[row])


def _volume(weeks: Floats, older: Floats, start: float, end: float) -> Floats:
    """Sum of daily flows from ``start`` to ``end`` days before the end of ``weeks``."""
    newest = WEEK * np.arange(len(weeks))[::-1]
    days = np.clip(end - newest, 0, WEEK) - np.clip(start - newest, 0, WEEK)
    volume: Floats = (weeks * days).sum() + older * (end - start - days.sum())
    return volume


def after_weeks(weeks: Floats, older: Floats, days: float) -> Lag:
    """The lag of a stage that follows ``weeks[row, week]``; ``older`` is the flow before them."""
    return Lag(days, lambda row, travel: _volume(weeks[row], older[row], 0, travel))


def lagged_rows(cascade: Cascade) -> list[int]:
    """Return the rows of the plants under the lag rule."""
    return [row for row in cascade.lateral_rows if cascade.plants[row].lag_rule]


def _accumulate(
    cascade: Cascade, own: Floats, lagged: Sequence[int], arriving: Callable[[int, Floats], Floats]
) -> Floats:
    totals = own.copy()
    for row in cascade.flow_order:
        if cascade.plants[row].dry:
            totals[row] = 0
        elif row in lagged:
            totals[row] = own[cascade.lateral_rows[row]]
            for upstream in cascade.above[row]:
                totals[row] += arriving(upstream, totals[upstream])
        else:
            for upstream in cascade.above[row]:
                totals[row] += totals[upstream]
    return totals


def totalise(
    cascade: Cascade, own: Floats, lag: Lag | None = None, exempt: Sequence[int] = ()
) -> Floats:
    """Totals from own incrementals, in m3/s.

    With no ``lag``, and at the ``exempt`` rows, water arrives at once.
    """

    if lag is None:
        return _accumulate(cascade, own, (), lambda _, total: total)

    def arriving(row: int, total: Floats) -> Floats:
        travel = cascade.plants[row].travel_days
        return lag.volume(row, travel) / lag.days + (1 - travel / lag.days) * total

    lagged = [row for row in lagged_rows(cascade) if row not in exempt]
    return _accumulate(cascade, own, lagged, arriving)


def lag_weeks(cascade: Cascade, weeks: Floats, past_weeks: Floats) -> Floats:
    """Weekly totals, [row, week], with upstream flows shifted by their travel time.

    Plants further down keep their own incrementals. The oldest past week stands for earlier days.
    """

    def arriving(row: int, total: Floats) -> Floats:
        travel, known = cascade.plants[row].travel_days, past_weeks.shape[1]
        flows = np.concatenate([past_weeks[row], total])
        spans = (flows[: known + week + 1] for week in range(len(total)))
        return np.array([_volume(span, flows[0], travel, travel + WEEK) for span in spans]) / WEEK

    return _accumulate(cascade, cascade.own_incrementals(weeks), lagged_rows(cascade), arriving)


def lag_months(cascade: Cascade, months: Floats, days: Sequence[int]) -> Floats:
    """Monthly totals, [row, month], under the rule. The first month stands for the one before."""

    def arriving(row: int, total: Floats) -> Floats:
        late = cascade.plants[row].travel_days / np.array(days)
        flows: Floats = late * np.concatenate([total[:1], total[:-1]]) + (1 - late) * total
        return flows

    return _accumulate(cascade, cascade.own_incrementals(months), lagged_rows(cascade), arriving)
