"""Scenarios: a study with its plan, and the flows that they give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.decomp_tree import decomp_tree
from gevazp_compat.generation.generator import Block, walk, with_given_first_month
from gevazp_compat.generation.notes import matching_note
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.plausibility import TotalsWatch, openings_notes
from gevazp_compat.messages import msg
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
    if quantity.startswith("artificial"):
        totals = study.rules.coupling_totals(cascade, totals, month)
        return totals if quantity == "artificial_total" else cascade.coupling_incrementals(totals)
    return totals if quantity == "total" else cascade.own_incrementals(totals)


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
        series, count, months = self.values.shape
        if block.stage >= 0 and block.first < count:
            kept = self._of(block)[:, : count - block.first]
            if not series:
                self.values = np.empty((len(kept), months, count), np.float32).swapaxes(1, 2)
            self.values[:, block.first : block.first + kept.shape[1], block.stage] = kept


@dataclass(frozen=True, eq=False)
class Scenarios:
    """What a study generates. A tree is held in memory; parallel series are generated as read."""

    study: Study
    plan: Plan
    _watched: list[TotalsWatch] = field(default_factory=list, init=False, repr=False)
    """Of parallel series, once their first few thousand have been walked to the end."""

    @classmethod
    def of(cls, study: Study, plan: Plan) -> "Scenarios":
        scenarios = cls(with_given_first_month(study, plan.model), plan)
        try:
            if study.kind != "parallel":
                _ = scenarios.tree if plan.can_overflow and study.weeks else scenarios._held
        except InputError:
            if not plan.can_overflow:
                raise
            return cls.of(study, plan.with_bounded_noise())
        return scenarios

    @cached_property
    def _held(self) -> list[Block]:
        return list(walk(self.study, self.plan))

    def blocks(self) -> Iterator[Block]:
        return self._watching() if self.study.kind == "parallel" else iter(self._held)

    def _watching(self) -> Iterator[Block]:
        watch = TotalsWatch(self.study)
        for block in walk(self.study, self.plan):
            if block.stage >= 0 and not self._watched:
                watch.add(block)
                self._watched.extend([watch] * (block.stage == len(self.study.openings) - 1))
            yield block

    def _doubts(self) -> list[str]:
        """Parallel series that have not been read yet are generated for this, and dropped."""
        if self.study.kind == "parallel":
            blocks = self.blocks()
            while not self._watched:
                next(blocks)
            return self._watched[0].notes
        watch, weights = TotalsWatch(self.study), self.weights()
        for block, weight in zip(self._held, weights, strict=True):
            watch.add(block, weight)
        return [*watch.notes, *openings_notes(self.study, self.plan.model, self._held, weights)]

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings, and the choices that a user should know of."""
        return (*self.study.notes, self.plan.source.note, *self.plan.notes, *self.forecast_notes)

    @property
    def forecast_notes(self) -> tuple[str, ...]:
        """Those of ``notes`` that another forecast could change."""
        model, leaves = self.plan.model, self.plan.leaves
        matched = self._held if self.study.options.matched else []
        faults = (
            matching_note(model, b.month, b.law, b.values, leaves[b.stage].probabilities)
            for b in matched
            if b.stage in leaves
        )
        bounded = self.plan.bounded * (
            msg(
                "warning: with 2 openings GEVAZP's scale factor would make the flows overflow, so "
                "it was bounded: these are NOT GEVAZP's numbers"
            )
        )
        return tuple(filter(None, (*self.study.forecast_notes, bounded, *self._doubts(), *faults)))

    @cached_property
    def tree(self) -> Tree:
        """The ``VAZOES.RVx`` of a DECOMP study."""
        if self.study.kind != "decomp":
            raise GevazpError(msg("only a DECOMP study has a VAZOES.RVx"))
        return decomp_tree(self.study, self._held, self.plan.version)

    def flows(self, quantity: str = "total") -> list[Floats]:
        """For each stochastic month, unrounded m3/s as [plant, scenario]; lateral stations last."""
        size = sum(self.study.nodes) * len(self.study.cascade.rows)
        if size > limits.VALUES_IN_MEMORY:
            raise GevazpError(
                msg(
                    "{size:,} flows are over the limit of {limit:,} held in memory; write them to "
                    "disk",
                    size=size,
                    limit=limits.VALUES_IN_MEMORY,
                )
            )
        months = [np.empty((len(self.study.cascade.rows), count)) for count in self.study.nodes]
        for block in self.blocks():
            if block.stage >= 0:
                flows = quantity_of(self.study, block.totals, block.month, quantity)
                months[block.stage][:, block.first : block.first + flows.shape[1]] = flows
        return list(months)

    def incrementals(self) -> Iterator[tuple[int, int, Floats]]:
        """Of each block: its stage, its first scenario, and [plant, scenario] as generated."""
        for block in self.blocks():
            own = self.plan.model.series.own_incrementals(block.values, block.month.index)
            yield block.stage, block.first, own

    def paths(
        self, count: int, of: Callable[[Block], Floats] = lambda block: block.values
    ) -> Floats:
        """The first parallel series in single precision, as [series, path, month].

        ``of`` picks what to keep of each block: by default, the modelled series.
        """
        kept = Paths(self.study, count, of)
        for block in takewhile(lambda block: block.first < count, self.blocks()):
            kept.add(block)
        return kept.values

    def weights(self) -> list[Floats]:
        """For each stochastic month, the unconditional probability of each scenario."""
        if self.study.kind == "parallel":
            return [np.full(count, 1 / count) for count in self.study.nodes]
        weights: list[Floats] = [np.ones(1)]
        for block, openings in zip(self._held, self.study.openings, strict=True):
            weights.append(np.repeat(weights[-1], openings) * block.probabilities)
        return weights[1:]

    def to_frame(self, quantity: str = "total") -> "pd.DataFrame":
        """A row for each (year, month, scenario, probability) and a column for each station."""
        import pandas as pd

        artificial = quantity.startswith("artificial")
        frame = flows_frame(self.study, self.study.months, self.flows(quantity), artificial)
        weights = pd.Index(np.concatenate(self.weights()), name="probability")
        return frame.set_index(weights, append=True)
