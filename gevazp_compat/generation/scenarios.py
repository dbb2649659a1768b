"""Scenarios: a study with its plan, and the flows that they give."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import GevazpError, InputError
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.decomp_tree import decomp_tree
from gevazp_compat.generation.flows import Paths, flows_frame, quantity_of
from gevazp_compat.generation.generator import Block, walk_series, walk_tree, with_given_first_month
from gevazp_compat.generation.model_notes import matching_notes
from gevazp_compat.generation.newave_evidence import as_newaves
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.plausibility import TotalsWatch, openings_notes
from gevazp_compat.messages import msg
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, warning
from gevazp_compat.study.study import SeriesStudy, Study, TreeStudy

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


class Scenarios(ABC):
    """What a study generates. ``generate`` makes it.

    A tree is held in memory. Parallel series are generated again each time that they are read.

    Parameters
    ----------
    study : Study
        The study, with its forecast if it takes one.
    plan : Plan
        Its fitted model and its noise.
    """

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self.plan = study, plan

    @abstractmethod
    def blocks(self) -> Iterator[Block]:
        """Return the scenarios month by month, as the generator gives them."""

    @abstractmethod
    def weights(self) -> list[Floats]:
        """Return the unconditional probability of each scenario.

        Returns
        -------
        list of ndarray
            An array for each stochastic month.
        """

    @abstractmethod
    def _doubts(self) -> Iterable[Note]:
        """Return the warnings about the generated flows."""

    @property
    def notes(self) -> tuple[Note, ...]:
        """The warnings, and the choices that a user should know of."""
        return (*self.study.notes, *self.plan.notes, *self.forecast_notes)

    @property
    def forecast_notes(self) -> tuple[Note, ...]:
        """Those of ``notes`` that another forecast could change."""
        return (*self.study.forecast_notes, *self._doubts())

    @property
    def tree(self) -> Tree:
        """The ``VAZOES.RVx`` of a DECOMP study. Any other study raises ``GevazpError``."""
        raise GevazpError(msg("only a DECOMP study has a VAZOES.RVx"))

    def flows(self, quantity: str = "total") -> list[Floats]:
        """Return the unrounded flows.

        Parameters
        ----------
        quantity : {"total", "incremental", "artificial_total", "artificial_incremental"}
            The artificial ones have each plant's artificial station in place of its own.

        Returns
        -------
        list of ndarray
            For each stochastic month, m3/s as [plant, scenario], lateral stations last.
        """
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
        """Yield each block's stage, its first scenario, and [plant, scenario] as generated."""
        for block in self.blocks():
            own = self.plan.model.series.own_incrementals(block.values, block.month.index)
            yield block.stage, block.first, own

    def paths(
        self, count: int, of: Callable[[Block], Floats] = lambda block: block.values
    ) -> Floats:
        """Return the first parallel series in single precision, as [series, path, month].

        Parameters
        ----------
        count : int
            How many paths.
        of : callable, optional
            Picks what to keep of each block: by default, the modelled series.
        """
        kept = Paths(self.study, count, of)
        for block in takewhile(lambda block: block.first < count, self.blocks()):
            kept.add(block)
        return kept.values

    def to_frame(self, quantity: str = "total") -> "pd.DataFrame":
        """Return the unrounded flows as a table.

        Parameters
        ----------
        quantity : str
            As in ``flows``.

        Returns
        -------
        DataFrame
            In m3/s, with a row for each (year, month, scenario, probability) and a column for
            each station.
        """
        import pandas as pd

        artificial = quantity.startswith("artificial")
        frame = flows_frame(self.study, self.study.months, self.flows(quantity), artificial)
        weights = pd.Index(np.concatenate(self.weights()), name="probability")
        return frame.set_index(weights, append=True)


class SeriesScenarios(Scenarios):
    """Parallel series, which may be too many to hold."""

    study: SeriesStudy
    _warnings: list[Note] | None = None
    """Known once the first few thousand series have been walked to their end."""

    def blocks(self) -> Iterator[Block]:
        """Generate the series again."""
        watch = TotalsWatch(self.study, self.plan.extremes)
        for block in walk_series(self.study, self.plan):
            if block.stage >= 0 and self._warnings is None:
                watch.add(block)
                if block.stage == len(self.study.openings) - 1:
                    self._warnings = [self._explained(note) for note in watch.notes]
            yield block

    def _explained(self, note: Note) -> Note:
        if isinstance(self.study, NewaveStudy) and self.plan.model.rules.newave:
            return as_newaves(note, self.study)
        return note

    def weights(self) -> list[Floats]:
        """Return equal probabilities."""
        return [np.full(count, 1 / count) for count in self.study.nodes]

    def _doubts(self) -> list[Note]:
        """Series that have not been read yet are generated for this, and dropped."""
        blocks = self.blocks()
        while self._warnings is None:
            next(blocks)
        return self._warnings


class TreeScenarios(Scenarios):
    """A tree, generated at once."""

    study: TreeStudy

    def __init__(self, study: TreeStudy, plan: Plan) -> None:
        super().__init__(study, plan)
        self._blocks = list(walk_tree(study, plan))

    def blocks(self) -> Iterator[Block]:
        """Return each month's block."""
        return iter(self._blocks)

    def weights(self) -> list[Floats]:
        """Multiply the probabilities along each path."""
        weights: list[Floats] = [np.ones(1)]
        for block, openings in zip(self._blocks, self.study.openings, strict=True):
            weights.append(np.repeat(weights[-1], openings) * block.probabilities)
        return weights[1:]

    def expected_totals(self) -> Floats:
        """Return the mean of each month's scenarios, as [row, stochastic month]."""
        months = zip(self._blocks, self.weights(), strict=True)
        return np.column_stack([(block.totals * weights).sum(axis=1) for block, weights in months])

    def _doubts(self) -> Iterator[Note]:
        study, plan, weights = self.study, self.plan, self.weights()
        if plan.bounded:
            text = msg(
                "with 2 openings GEVAZP's scale factor would make the flows overflow, so "
                "it was bounded: these are NOT GEVAZP's numbers"
            )
            yield warning("bounded-noise", text)
        watch = TotalsWatch(study, plan.extremes)
        for block, weight in zip(self._blocks, weights, strict=True):
            watch.add(block, weight)
        yield from watch.notes
        yield from openings_notes(study, plan.model, self._blocks, weights)
        for block in self._blocks:
            if study.options.matched and (leaves := plan.leaves.get(block.stage)):
                yield from matching_notes(
                    plan.model, block.month, block.law, block.values, leaves.probabilities
                )


class DecompScenarios(TreeScenarios):
    """A DECOMP study's tree, which is also laid out as its ``VAZOES.RVx``."""

    study: DecompStudy

    def __init__(self, study: DecompStudy, plan: Plan) -> None:
        super().__init__(study, plan)
        self._tree = decomp_tree(study, self._blocks, plan.version)

    @property
    def tree(self) -> Tree:
        """The ``VAZOES.RVx``."""
        return self._tree


def decomp_scenarios(deck: DecompDeck, plan: Plan) -> DecompScenarios:
    """Generate a DECOMP study. A prospective one may bring its own first month."""
    study = deck if isinstance(deck, DecompStudy) else with_given_first_month(deck, plan.model)
    return _within_bounds(partial(DecompScenarios, study), plan)


def scenarios_of(study: Study, plan: Plan) -> Scenarios:
    """Generate a study of any kind."""
    if isinstance(study, DecompDeck):
        return decomp_scenarios(study, plan)
    if isinstance(study, TreeStudy):
        return _within_bounds(partial(TreeScenarios, study), plan)
    return SeriesScenarios(study, plan)


def _within_bounds(generate: Callable[[Plan], T], plan: Plan) -> T:
    """Where GEVAZP's factor for two openings makes the flows overflow, retry with it bounded."""
    try:
        return generate(plan)
    except InputError:
        if not plan.can_overflow:
            raise
        return generate(plan.with_bounded_noise())
