"""A model against its history: long unconditioned series, the battery, and the verdict."""

from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.analysis.adherence.battery import SeriesAdherence, adherence
from gevazp_compat.analysis.adherence.lateral import (
    Interval,
    correlation_interval,
    direction_interval,
    slope_interval,
)
from gevazp_compat.analysis.adherence.model_tables import OrderComparison
from gevazp_compat.analysis.findings import Family, Finding, not_applicable, rejection_limit
from gevazp_compat.arrays import Floats, Ints, Progress
from gevazp_compat.generation.generator import Block
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.river.cascade import Plant
from gevazp_compat.study.study import Study

SERIES, YEARS = 2000, 20
LONG_SERIES = 200
_DIRECTION_SERIES = 10

ADVISORY = (
    *(f"{moment} by {scope}" for moment in ("mean", "deviation") for scope in ("month", "period")),
    "run length variance",
    "run sum variance",
)
"""Shown, but kept out of the verdict: they assume normal values, and fail a true model of skewed
ones far too often. Moments are judged by the size of their errors instead."""
MEAN_ERROR, DEVIATION_ERROR = 0.05, 0.15


@dataclass(frozen=True)
class LateralTests:
    plant: Plant
    correlation: list[Interval]
    """For each month, between the lateral station and the plant's total."""
    slope: list[Interval]
    direction: Interval
    """Between the lateral station and the plant's incremental."""


@dataclass(frozen=True, eq=False)
class ModelValidation:
    name: str
    orders: Ints
    """[series, month]"""
    series: list[SeriesAdherence]
    laterals: list[LateralTests]

    @property
    def test_names(self) -> list[str]:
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
        return float(np.mean([result.tests[test].rejections for result in self.series]))

    @property
    def weak_tests(self) -> list[str]:
        """Tests that more series fail than chance explains, the most failed first."""
        counts = {name: self.failing(name) for name in self.test_names if name not in ADVISORY}
        weak = [name for name, (bad, total) in counts.items() if bad > rejection_limit(total)]
        return sorted(weak, key=lambda name: -counts[name][0])

    @property
    def tested_series(self) -> list[int]:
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
            return not_applicable("every series is constant")
        return Finding(min(known)[1], 1 - (1 - min(known)[0]) ** len(known))


@dataclass(frozen=True, eq=False)
class Validation:
    study: Study
    plants: tuple[Plant, ...]
    """Of each series."""
    models: list[ModelValidation]
    """The study's model, then the one set against it."""
    criteria: OrderComparison
    draw: float
    notes: tuple[str, ...]

    def p_value_ratio(self, series: int, test: str) -> float | None:
        """The first model's p-values over the second's, as a median: above 1 favours the first."""
        if len(self.models) < 2:
            return None
        families: list[Family] = [model.series[series].tests[test] for model in self.models]
        pairs = zip(families[0].findings, families[1].findings, strict=True)
        ratios = [
            max(a.p_value, 1e-12) / max(b.p_value, 1e-12)
            for a, b in pairs
            if a.p_value is not None and b.p_value is not None
        ]
        return float(np.median(ratios)) if ratios else None


def _lateral_rows(study: Study, totals: Floats) -> Floats:
    """For each lateral station in turn: its flow, its plant's total and its plant's incremental."""
    own = study.cascade.own_incrementals(totals)
    pairs = study.cascade.lateral_rows.items()
    return np.array(
        [flow for plant, row in pairs for flow in (totals[row], totals[plant], own[plant])]
    )


def _laterals(study: Study, generated: Floats, seed: int) -> list[LateralTests]:
    history = _lateral_rows(study, study.history)
    results = []
    for index, row in enumerate(study.cascade.lateral_rows):
        past, new = history[3 * index : 3 * index + 3], generated[3 * index : 3 * index + 3]
        months = [(past[:2, :, m], new[:2, :, m::12].reshape(2, -1)) for m in range(12)]
        results.append(
            LateralTests(
                study.cascade.plants[row],
                [correlation_interval(*month, seed) for month in months],
                [slope_interval(*month) for month in months],
                direction_interval(past[::2].reshape(2, -1), new[::2, :_DIRECTION_SERIES]),
            )
        )
    return results


def validate_model(study: Study, plan: Plan, draw: float, progress: Progress) -> ModelValidation:
    count = len(plan.model.plants)

    def paths(run: Study, run_plan: Plan, task: str, laterals: bool) -> Floats:
        def keep(block: Block) -> Floats:
            progress(task, block.stage + 1, len(run.openings))
            if not (laterals and run.cascade.lateral_rows):
                return block.values
            return np.vstack([block.values, _lateral_rows(run, block.totals)])

        return Scenarios.of(run, run_plan).paths(run.openings[0], keep)

    long_study = study.as_parallel(
        min(LONG_SERIES, study.openings[0]), study.history.shape[1], False
    )
    long = paths(long_study, replace(plan, seed=plan.seed + 1), "generating long series", True)
    short = paths(study, plan, "generating", False)
    return ModelValidation(
        study.options.model_name,
        plan.model.par.order,
        adherence(plan.model.history, short, long[:count], draw=draw, progress=progress),
        _laterals(study, long[count:], plan.seed),
    )
