"""The least and the most that a history holds: what a forecast or a scenario is judged by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.river.cascade import Cascade


@dataclass(frozen=True, eq=False)
class Extremes:
    """Each is computed once, however many forecasts are run."""

    cascade: Cascade
    history: Floats
    """Totals as [row, year, month]."""

    @cached_property
    def lowest(self) -> Floats:
        """The lowest total of each [row, calendar month]."""
        return np.asarray(self.history.min(axis=1))

    @cached_property
    def highest(self) -> Floats:
        """The highest total of each [row, calendar month]."""
        return np.asarray(self.history.max(axis=1))

    @cached_property
    def mean(self) -> Floats:
        """The mean of each [row, calendar month]."""
        return np.asarray(self.history.mean(axis=1))

    @cached_property
    def deviation(self) -> Floats:
        """The deviation of each [row, calendar month]."""
        return np.asarray(self.history.std(axis=1))

    @cached_property
    def lowest_incremental(self) -> Floats:
        """The lowest incremental of each row, or zero if it has no negative one."""
        return np.asarray(self.cascade.own_incrementals(self.history).min(axis=(1, 2), initial=0))
