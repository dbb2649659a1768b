"""Moments of generated flows, gathered block by block so that long runs need no memory."""

from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.generation.generator import Block
from gevazp_compat.generation.scenarios import Scenarios, TreeScenarios
from gevazp_compat.stochastic.blas import one_thread


class Moments:
    """Weighted means, deviations and correlations of some series; zero before any is added."""

    def __init__(self, series: int) -> None:
        self._weight = np.zeros(())
        self._sums = np.zeros(series)
        self._products = np.zeros((series, series))

    def add(self, values: Floats, weights: Floats | None = None) -> "Moments":
        """Take in ``values[series, draw]``."""
        weighted = values if weights is None else values * weights
        self._weight += values.shape[1] if weights is None else weights.sum()
        self._sums += weighted.sum(axis=1)
        with one_thread():
            self._products += weighted @ values.T
        return self

    @property
    def mean(self) -> Floats:
        """The mean of each series."""
        return divide(self._sums, self._weight)

    @property
    def deviation(self) -> Floats:
        """The deviation of each series; zero where it is only rounding."""
        variance = divide(np.diag(self._products), self._weight) - self.mean**2
        return np.sqrt(np.where(variance > 1e-12 * self.mean**2, variance, 0))

    @property
    def correlation(self) -> Floats:
        """The correlation of each series with each."""
        if not self._weight:
            return self._products
        covariance = self._products / self._weight - np.outer(self.mean, self.mean)
        return divide(covariance, np.outer(self.deviation, self.deviation)).clip(-1, 1)


class Seasons(NamedTuple):
    """Moments of each calendar month, then of the yearly means: thirteen in all."""

    moments: tuple[Moments, ...]

    @classmethod
    def empty(cls, series: int) -> "Seasons":
        """Start with no value, for so many series."""
        return cls(tuple(Moments(series) for _ in range(13)))

    @classmethod
    def of(cls, history: Floats) -> "Seasons":
        """Take the moments of a history, [series, year, month]."""
        samples = [*history.transpose(2, 0, 1), history.mean(axis=2)]
        return cls(tuple(Moments(len(history)).add(np.ascontiguousarray(s)) for s in samples))

    def table(self, name: str) -> Floats:
        """Stack the ``mean``, ``deviation`` or ``correlation`` of the thirteen on a last axis."""
        return np.stack([getattr(moments, name) for moments in self.moments], axis=-1)


class GeneratedSeasons:
    """Of the modelled series, and of the totals. Only whole calendar years give yearly means."""

    def __init__(self, scenarios: Scenarios) -> None:
        study = scenarios.study
        self.series = Seasons.empty(len(scenarios.plan.model.plants))
        self.totals = Seasons.empty(len(study.cascade.rows))
        self._weights = scenarios.weights() if isinstance(scenarios, TreeScenarios) else None
        self._year: list[Floats] = []
        self._reported = study.reported_totals

    def add(self, block: Block) -> None:
        """Take in a block."""
        if block.stage < 0:
            return
        if block.month.month == 1:
            self._year = [np.zeros((1, 1)), np.zeros((1, 1))]
        elif block.stage == 0:
            self._year = []
        weight, year = self._weights[block.stage] if self._weights else None, self._year
        pairs = (self.series, block.values), (self.totals, self._reported(block.totals))
        for index, (seasons, values) in enumerate(pairs):
            seasons.moments[block.month.index].add(values, weight)
            if year:
                children = values.shape[1] // year[index].shape[1]
                year[index] = np.repeat(year[index], children, axis=1) + values / 12
                if block.month.month == 12:
                    seasons.moments[12].add(year[index], weight)
