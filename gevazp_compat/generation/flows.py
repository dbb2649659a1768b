"""Generated flows in the forms that their readers want."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.generation.generator import Block
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


QUANTITIES = ("total", "incremental", "artificial_total", "artificial_incremental")


def quantity_of(study: Study, totals: Floats, month: Month, quantity: str) -> Floats:
    """One of ``QUANTITIES``, from the natural totals of a month."""
    if quantity not in QUANTITIES:
        raise ValueError(f"quantity must be one of {', '.join(QUANTITIES)}, not {quantity!r}")
    cascade = study.cascade
    if quantity == "incremental":
        return cascade.own_incrementals(totals)
    if quantity == "artificial_incremental":
        return cascade.coupling_incrementals(study.rules.coupling_totals(cascade, totals, month))
    is_generated = month >= study.start or study.past is None
    reported = study.reported_totals(totals) if is_generated else totals
    if quantity == "total":
        return reported
    coupling = study.rules.coupling_totals(cascade, totals, month)
    unruled = [
        row for row, plant in enumerate(cascade.plants) if plant.dry and not plant.artificial
    ]
    coupling[unruled] = reported[unruled]
    return coupling


def flows_frame(
    study: Study, months: list[Month], flows: list[Floats], artificial: bool
) -> "pd.DataFrame":
    """A row for each (year, month, scenario) of ``flows[month][row, scenario]``."""
    import pandas as pd

    counts = [month.shape[1] for month in flows]
    index = pd.MultiIndex.from_arrays(
        [
            np.repeat([month.year for month in months], counts),
            np.repeat([month.month for month in months], counts),
            np.concatenate([np.arange(1, count + 1) for count in counts]),
        ],
        names=["year", "month", "scenario"],
    )
    stations = study.cascade.stations_of(artificial)
    return pd.DataFrame(np.hstack(flows).T, index=index, columns=pd.Index(stations, name="station"))


class Paths:
    """Keeps the first parallel series, as ``values[series, path, month]``, from their blocks."""

    def __init__(self, study: Study, count: int, of: Callable[[Block], Floats]) -> None:
        self._of = of
        self.values = np.empty((0, min(count, study.openings[0]), len(study.openings)), np.float32)

    def add(self, block: Block) -> None:
        """Take in a block."""
        series, count, months = self.values.shape
        if block.stage >= 0 and block.first < count:
            kept = self._of(block)[:, : count - block.first]
            if not series:
                self.values = np.empty((len(kept), months, count), np.float32).swapaxes(1, 2)
            self.values[:, block.first : block.first + kept.shape[1], block.stage] = kept
