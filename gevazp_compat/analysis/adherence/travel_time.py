"""A plant with a lateral station against that station and the plants upstream.

After sections 5 and 5.1 of CEPEL's report 23954/2016.
"""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.adherence.lateral import (
    Interval,
    correlation_interval,
    direction_interval,
    slope_and_correlation,
    slope_interval,
)
from gevazp_compat.arrays import Floats
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.river.travel import lag_months
from gevazp_compat.study.study import Study

_DIRECTION_SERIES, _POINTS = 10, 150


@dataclass(frozen=True, eq=False)
class Scatter:
    """Some pairs of flows, and the regression of the second on the first over all of them."""

    points: Floats
    """[2, point]"""
    slope: float
    intercept: float
    r_squared: float

    @classmethod
    def of(cls, pairs: Floats) -> "Scatter":
        """Fit the line to ``pairs[2, n]``, and keep some of the points."""
        x, y = pairs
        slope, r = map(float, slope_and_correlation(x, y))
        return cls(
            pairs[:, :: -(-len(x) // _POINTS)], slope, float(y.mean() - slope * x.mean()), r**2
        )


@dataclass(frozen=True)
class PairTests:
    """Two totals, month by month."""

    plants: tuple[Plant, Plant]
    correlation: list[Interval]
    slope: list[Interval]
    scatters: list[tuple[Scatter, Scatter]]
    """Of the history, and of the generated series."""


@dataclass(frozen=True)
class LateralTests:
    """All the tests of one plant that has a lateral station."""

    plant: Plant
    correlation: list[Interval]
    """For each month, between the lateral station and the plant's total."""
    slope: list[Interval]
    direction: Interval
    """Between the lateral station and the plant's incremental."""
    pairs: list[PairTests]
    """That same pair; then the lateral station, and the plant, with each plant just upstream."""
    implied: tuple[Scatter, Scatter]
    """The lateral flow against the one that the lag rule implies from the totals."""


def _pair(cascade: Cascade, rows: list[int], past: Floats, new: Floats, seed: int) -> PairTests:
    months = [
        (past[rows, :, m], new[rows, :, m::12].reshape(2, -1).astype(float)) for m in range(12)
    ]
    return PairTests(
        (cascade.rows[rows[0]], cascade.rows[rows[1]]),
        [correlation_interval(*month, seed) for month in months],
        [slope_interval(*month) for month in months],
        [(Scatter.of(history), Scatter.of(generated)) for history, generated in months],
    )


def lateral_tests(study: Study, generated: Floats, seed: int) -> list[LateralTests]:
    """Test each such plant on ``generated`` totals, [row, path, month] from a January."""
    cascade, history, results = study.cascade, study.history, []
    samples = history.reshape(len(history), 1, -1), generated[:, :_DIRECTION_SERIES].astype(float)
    own = [cascade.own_incrementals(sample) for sample in samples]
    for row, side in cascade.lateral_rows.items():
        above = [up for up in cascade.above[row] if not cascade.plants[up].dry]
        rows = [[side, row], *([up, below] for up in above for below in (side, row))]
        pairs = [_pair(cascade, pair, history, generated, seed) for pair in rows]
        direction = direction_interval(
            *(np.array([s[side], o[row]]) for s, o in zip(samples, own, strict=True))
        )
        implied = []
        for totals, first in zip(
            (s[:, 0] for s in samples), (Month(study.first_year, 1), study.start), strict=True
        ):
            by_rule = lag_months(
                cascade, totals, [(first + n).days for n in range(totals.shape[1])]
            )
            implied.append(
                Scatter.of(
                    np.array([totals[side], totals[side] + totals[row] - by_rule[row]])[:, 1:]
                )
            )
        results.append(
            LateralTests(
                cascade.plants[row],
                pairs[0].correlation,
                pairs[0].slope,
                direction,
                pairs,
                (implied[0], implied[1]),
            )
        )
    return results
