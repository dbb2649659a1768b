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
        """[row, calendar month], as are the next three."""
        return np.asarray(self.history.min(axis=1))

    @cached_property
    def highest(self) -> Floats:
        return np.asarray(self.history.max(axis=1))

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(self.history.mean(axis=1))

    @cached_property
    def deviation(self) -> Floats:
        return np.asarray(self.history.std(axis=1))

    @cached_property
    def lowest_incremental(self) -> Floats:
        """[row], and never above zero."""
        return np.asarray(self.cascade.own_incrementals(self.history).min(axis=(1, 2), initial=0))
