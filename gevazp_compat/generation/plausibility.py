"""Warnings of scenarios that follow GEVAZP's method and are still not to be trusted."""

from collections.abc import Iterator, Sequence

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.generation.generator import Block, as_past, law_of
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.river.travel import totalise
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.study.notes import Note, warning
from gevazp_compat.study.study import Study, TreeStudy

_FAR_WIDER = 3.0
_BIAS, _NARROW, _WIDE = 0.03, 0.9, 1.25
_ENOUGH_CENTROIDS = 100


class TotalsWatch:
    """Gathers, block by block, how often each total is negative and how widely it spreads."""

    def __init__(self, study: Study, extremes: Extremes) -> None:
        self._study, self._extremes = study, extremes
        self._months = np.zeros(12)
        rows = len(study.cascade.rows)
        self._negative, self._variances = np.zeros(rows), np.zeros((rows, 12))

    def add(self, block: Block, weights: Floats | None = None) -> None:
        """Take in a block, whose scenarios count equally unless they have ``weights``."""
        totals, month = block.totals, block.month.index
        weights = np.full(totals.shape[1], 1 / totals.shape[1]) if weights is None else weights
        low = totals.min(axis=1) < -0.5
        self._negative[low] += (totals[low] < -0.5) @ weights
        self._variances[:, month] += (
            np.einsum("rn,rn,n->r", totals, totals, weights)
            - np.einsum("rn,n->r", totals, weights) ** 2
        )
        self._months[month] += 1

    @property
    def notes(self) -> list[Note]:
        """The warnings of what was gathered."""
        rows, extremes = self._study.cascade.rows, self._extremes
        least, usual = extremes.lowest.min(axis=1), extremes.deviation
        share = np.where(least >= 0, self._negative, 0) / self._months.sum()
        spread = np.sqrt(np.maximum(divide(self._variances, self._months), 0)) / np.maximum(
            usual, 1
        )
        widest = spread.max(axis=1)
        negative = [
            msg("{name} ({share:.2g}% of the time)", name=rows[r].name, share=100 * share[r])
            for r in np.argsort(-share, kind="stable")
            if share[r]
        ]
        wide = [
            msg(
                "{name} ({widest:.1f} times in month {month})",
                name=rows[r].name,
                widest=widest[r],
                month=spread[r].argmax() + 1,
            )
            for r in np.argsort(-widest, kind="stable")
            if widest[r] > _FAR_WIDER
        ]
        notes: list[Note] = []
        if negative:
            notes.append(
                warning(
                    "negative-totals",
                    msg(
                        "totals go negative, as the history's never do, at {plants}",
                        plants=listing(negative, 40),
                    ),
                )
            )
        if wide:
            notes.append(
                warning(
                    "wide-totals",
                    msg(
                        "totals have a deviation far beyond the history's at {plants}",
                        plants=listing(wide, 40),
                    ),
                )
            )
        return notes


def openings_notes(
    study: TreeStudy, model: Model, blocks: Sequence[Block], weights: Sequence[Floats]
) -> Iterator[Note]:
    """Where the leaves of a month miss the model's mean or spread, at the median plant."""
    options, drawn = study.options, study.drawn_stages
    many = all(study.openings[stage] >= _ENOUGH_CENTROIDS for stage in drawn)
    if options.matched or (many and options.aggregation == "noise" and options.centroid):
        return

    past = as_past(model, study.trend)
    for block, weight in zip(blocks, weights, strict=True):
        month = block.month.index
        count = study.openings[block.stage]
        found = (block.values @ weight)[:, None]
        # The model is linear, so its mean follows from the mean of its past.
        expected = law_of(block.month, study, model, past).mean if block.stage in drawn else found
        past = [*past[1:], expected]
        own = model.series.own_incrementals(np.hstack([found, past[-1]]), month)
        leaves, true = totalise(study.cascade, own).T
        varying = block.law.deviation > 1e-9
        if block.stage not in drawn or not varying.any() or not (true > 1).any():
            continue
        shape = *block.law.scale.shape, count
        deviation = weighted_moments(
            block.values.reshape(shape), block.probabilities.reshape(shape[1:])
        )[1]
        mean = np.median(leaves[true > 1] / true[true > 1])
        spread = np.median(deviation[varying] / block.law.deviation[varying])
        if abs(mean - 1) > _BIAS or not _NARROW < spread < _WIDE:
            remedy = "--sampling matched"
            if options.aggregation == "flows":
                remedy += msg(", with aggregation on noise,")
            yield warning(
                "few-openings",
                plural(
                    "with {n} opening in {month}, the median plant's mean is {mean:.2f} "
                    "times the model's, and its deviation {spread:.2f} times; {remedy} would "
                    "give the model's mean (one opening has no spread)",
                    "with {n} openings in {month}, the median plant's mean is {mean:.2f} "
                    "times the model's, and its deviation {spread:.2f} times; {remedy} would "
                    "give the model's mean and, as far as so few leaves can, its deviation",
                    count,
                    month=block.month,
                    mean=mean,
                    spread=spread,
                    remedy=remedy,
                ),
                month=block.month,
            )
