"""A model against its history: long unconditioned series, the battery, and the verdict."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.analysis.adherence import backward
from gevazp_compat.analysis.adherence.aspects import Aspect, aspects
from gevazp_compat.analysis.adherence.battery import SeriesAdherence, adherence
from gevazp_compat.analysis.adherence.droughts import FEWEST_PATHS
from gevazp_compat.analysis.adherence.exploration import Exploration
from gevazp_compat.analysis.adherence.model_tables import OrderComparison
from gevazp_compat.analysis.adherence.totals import TotalAdherence, total_adherence
from gevazp_compat.analysis.adherence.travel_time import LateralTests, lateral_tests
from gevazp_compat.analysis.findings import (
    Finding,
    not_applicable,
    ratio_test,
    rejection_limit,
)
from gevazp_compat.arrays import Floats, Ints, Progress, share_of
from gevazp_compat.generation.flows import Paths
from gevazp_compat.generation.generator import Block
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.scenarios import SeriesScenarios
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Plant
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Study

SERIES, YEARS = 2000, 20
LONG_SERIES = 200
_TOTALS_SERIES = 100

ADVISORY = (
    *(f"{moment} by {scope}" for moment in ("mean", "deviation") for scope in ("month", "period")),
    *backward.TESTS,
)
"""Shown, but kept out of the verdict. Those of moments assume normal values, and fail a true model
of skewed ones far too often: moments are judged by the size of their errors instead."""
MEAN_ERROR, DEVIATION_ERROR = 0.05, 0.15


@dataclass(frozen=True, eq=False)
class ModelValidation:
    """One model's tests, and the verdict that follows from them."""

    name: str
    orders: Ints
    """[series, month]"""
    series: list[SeriesAdherence]
    laterals: list[LateralTests]
    totals: list[TotalAdherence]
    """Empty for series with no cascade."""

    @property
    def aspects(self) -> list[Aspect]:
        """What is reproduced, in the terms that a planner asks in."""
        return aspects(self.series, [self.failures(s) for s in range(len(self.series))])

    @property
    def doubtful_totals(self) -> list[TotalAdherence]:
        """Those that go negative or have a moment far off, the largest first."""
        doubtful = (
            t
            for t in self.totals
            if t.negative > 1e-3
            or (t.largest_error("mean") or 0) > 2 * MEAN_ERROR
            or (t.largest_error("deviation") or 0) > 2 * DEVIATION_ERROR
        )
        return sorted(doubtful, key=lambda total: -total.history.mean.mean())

    @property
    def test_names(self) -> list[str]:
        """The tests that each series has."""
        return list(self.series[0].tests)

    def failures(self, series: int) -> list[str]:
        """What counts against a series: tests over their limit, and moments that are far off."""
        result = self.series[series]
        failed = [n for n, family in result.tests.items() if family.failed and n not in ADVISORY]
        bounds = {"mean": MEAN_ERROR, "deviation": DEVIATION_ERROR}
        return failed + [m for m, bound in bounds.items() if (result.largest_error(m) or 0) > bound]

    def failing(self, test: str) -> tuple[int, int]:
        """How many series are over the test's limit, and to how many it applies."""
        verdicts = [result.tests[test].failed for result in self.series]
        return verdicts.count(True), len(verdicts) - verdicts.count(None)

    def mean_rejections(self, test: str) -> float:
        """Return how often a test rejects, on average over the series."""
        return float(np.mean([result.tests[test].rejections for result in self.series]))

    @property
    def weak_tests(self) -> list[str]:
        """Tests that more series fail than chance explains, the most failed first."""
        counts = {name: self.failing(name) for name in self.test_names if name not in ADVISORY}
        weak = [name for name, (bad, total) in counts.items() if bad > rejection_limit(total)]
        return sorted(weak, key=lambda name: -counts[name][0])

    @property
    def tested_series(self) -> list[int]:
        """The series to which some test applies."""
        return [
            s for s, result in enumerate(self.series) if any(f.tests for f in result.tests.values())
        ]

    @property
    def far_off(self) -> list[int]:
        """Series with a monthly mean or deviation far from the history's."""
        return [s for s in self.tested_series if {"mean", "deviation"} & set(self.failures(s))]

    @property
    def adheres(self) -> bool | None:
        """The verdict; None when no test applies."""
        return not (self.weak_tests or self.far_off) if self.tested_series else None

    @property
    def worst_first(self) -> list[int]:
        """The series, from the one that fails most."""

        def badness(series: int) -> tuple[int, float]:
            families = (f for n, f in self.series[series].tests.items() if n not in ADVISORY)
            return len(self.failures(series)), sum(f.rejections / max(f.tests, 1) for f in families)

        return sorted(range(len(self.series)), key=badness, reverse=True)

    @property
    def yearly_autocorrelation(self) -> Finding:
        """The series' tests as one, judged by the worst."""
        findings = [result.tests["yearly autocorrelation"].findings[0] for result in self.series]
        known = [(f.p_value, f.statistic) for f in findings if f.p_value is not None]
        if not known:
            return not_applicable(msg("every series is constant"))
        return Finding(min(known)[1], 1 - (1 - min(known)[0]) ** len(known))


@dataclass(frozen=True, eq=False)
class Validation:
    """A deck's model against its history. ``validate`` makes it.

    Attributes
    ----------
    study : Study
        The long series that were generated.
    plants : tuple of Plant
        The plant of each modelled series.
    models : list of ModelValidation
        The study's model, then the one set against it. Each has ``adheres`` and ``weak_tests``.
    criteria, identified : OrderComparison
        The orders under each criterion: in the end, and before any is reduced.
    draw : float
        The share of the mean flow that was drawn in the critical period.
    notes : tuple of Note
        What to keep in mind.
    explorations : list of Exploration
        The history of each series.
    correlation_month : Month
        The month of ``correlation_errors``.
    correlation_errors : dict of str to list of float
        By method of compensation, the RMS error of the flows' correlations after a usual past,
        and after two dry ones.
    """

    study: Study
    plants: tuple[Plant, ...]
    models: list[ModelValidation]
    criteria: OrderComparison
    draw: float
    notes: tuple[Note, ...]
    identified: OrderComparison
    explorations: list[Exploration]
    correlation_month: Month
    correlation_errors: dict[str, list[float]]

    def ratio_test(self, series: int, test: str) -> Finding:
        """Test the first model's p-values over the second's. A mean above 1 favours the first.

        Parameters
        ----------
        series : int
            Counted from 0.
        test : str
            Its name, such as ``"correlogram by month"``.
        """
        if len(self.models) < 2:
            return not_applicable(msg("there is one model"))
        return ratio_test(*(model.series[series].tests[test] for model in self.models))

    def p_value_ratio(self, series: int, test: str) -> float | None:
        """Return the mean that ``ratio_test`` tests.

        Parameters
        ----------
        series, test
            As there.
        """
        return self.ratio_test(series, test).statistic


def validate_model(study: Study, plan: Plan, draw: float, progress: Progress) -> ModelValidation:
    """Generate and test one model. ``progress`` is told of one task, which only rises."""
    count, rows = len(plan.model.plants), study.cascade.rows

    def paths(
        run: Study, seed: int, watch: Callable[[Block], None], shares: tuple[float, float]
    ) -> Floats:
        report, series = share_of(progress, msg("validating"), *shares), run.openings[0]

        def keep(block: Block) -> Floats:
            watch(block)
            months = len(run.openings)
            report(
                "",
                block.first * months + block.values.shape[1] * (block.stage + 1),
                series * months,
            )
            return block.values

        return SeriesScenarios(run, replace(plan, seed=seed)).paths(series, keep)

    size = int(np.clip(study.openings[0], FEWEST_PATHS, LONG_SERIES))
    long_study = study.as_parallel(size, study.history.shape[1], False)
    kept = Paths(long_study, _TOTALS_SERIES if study.has_cascade else 0, lambda block: block.totals)
    long = paths(long_study, plan.seed + 1, kept.add, (0, 0.15))
    wet = [row for row, plant in enumerate(rows) if study.has_cascade and not plant.dry]
    totals = [total_adherence(rows[row], study.history[row], kept.values[row]) for row in wet]
    laterals = lateral_tests(study, kept.values, plan.seed) if wet else []
    del kept
    openings = backward.Backward(study, plan)
    short = paths(study, plan.seed, openings.add, (0.2, 0.45))
    series = adherence(
        plan.model.history,
        short,
        long,
        draw=draw,
        progress=share_of(progress, msg("validating"), 0.5, 1),
    )
    for s in range(count):
        series[s].tests.update(openings.tests(s))
    return ModelValidation(study.options.model_name, plan.model.par.order, series, laterals, totals)
