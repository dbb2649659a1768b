"""Results as plain data: what ``--json`` prints, and what the pages draw."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from gevazp_compat.analysis.adherence.battery import QUANTILES, SeriesAdherence
from gevazp_compat.analysis.adherence.droughts import CURVE_LEVELS
from gevazp_compat.analysis.adherence.lateral import Interval
from gevazp_compat.analysis.adherence.validate import ADVISORY, ModelValidation, Validation
from gevazp_compat.analysis.findings import Family
from gevazp_compat.analysis.stationarity.level_tests import TESTS
from gevazp_compat.analysis.stationarity.ranking import Ranked
from gevazp_compat.errors import listing

Document = dict[str, Any]


def plain(value: Any, digits: int = 6) -> Any:
    """JSON's types only, with so many significant digits; null for what does not exist."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return float(f"{value:.{digits}g}") if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: plain(item, digits) for key, item in value.items()}
    return [plain(item, digits) for item in value] if isinstance(value, list | tuple) else value


def _family(family: Family) -> Document:
    return {
        "tests": family.tests,
        "rejections": family.rejections,
        "limit": family.limit,
        "failed": family.failed,
        "reason": family.reason,
        "p_values": plain([finding.p_value for finding in family.findings], 3),
    }


def _interval(interval: Interval) -> Document:
    return asdict(interval) | {"rejected": interval.rejected}


def _adherence(result: SeriesAdherence) -> Document:
    return {
        "mean_error": result.largest_error("mean"),
        "deviation_error": result.largest_error("deviation"),
        "tests": {name: _family(family) for name, family in result.tests.items()},
        "history": plain(vars(result.history), 4),
        "generated": plain(vars(result.generated), 4),
        "droughts": asdict(result.droughts),
    }


def _model(model: ModelValidation) -> Document:
    tests = {
        name: dict(zip(("series_failing", "series_tested"), model.failing(name), strict=True))
        | {"mean_rejections": model.mean_rejections(name), "in_verdict": name not in ADVISORY}
        for name in model.test_names
    }
    return {
        "name": model.name,
        "adheres": model.adheres,
        "weak_tests": model.weak_tests,
        "series_with_no_failure": sum(not model.failures(s) for s in model.tested_series),
        "series_tested": len(model.tested_series),
        "series_with_moments_off": len(model.far_off),
        "tests": tests,
        "yearly_autocorrelation": asdict(model.yearly_autocorrelation),
        "lateral_stations": [
            {
                "plant": lateral.plant.name,
                "station": lateral.plant.lateral,
                "correlation": [_interval(month) for month in lateral.correlation],
                "slope": [_interval(month) for month in lateral.slope],
                "same_direction": _interval(lateral.direction),
            }
            for lateral in model.laterals
        ],
    }


def verdict(model: Document) -> str:
    counts = f"{model['series_with_no_failure']} of {model['series_tested']} series fail no test"
    if model["adheres"] is None:
        return f"{model['name']}: not applicable, as every series is constant"
    if model["adheres"]:
        return (
            f"{model['name']} adheres to the history: {counts}, and the failures are within chance"
        )
    weak = {name.partition(" by ")[0]: None for name in model["weak_tests"]}
    faults = [*weak, *["monthly moments"] * bool(model["series_with_moments_off"])]
    return f"{model['name']} departs from the history in {listing(faults, 4)}; {counts}"


def validation_document(result: Validation) -> Document:
    """The series come worst first."""
    study, first = result.study, result.models[0]
    models = [_model(model) for model in result.models]
    series = [
        {
            "station": result.plants[s].station,
            "name": result.plants[s].name,
            "orders_by_criterion": [result.criteria.criterion_1[s], result.criteria.criterion_2[s]],
            "models": [
                {"orders": model.orders[s], "failures": model.failures(s)}
                | _adherence(model.series[s])
                for model in result.models
            ],
            "p_value_ratios": {name: result.p_value_ratio(s, name) for name in first.test_names},
        }
        for s in first.worst_first
    ]
    document: Document = plain(
        {
            "format": "gevazp-compat validation",
            "format_version": 1,
            "title": study.title,
            "verdicts": [verdict(model) for model in models],
            "history_years": [study.first_year, study.last_year],
            "generated": {"series": study.openings[0], "years": len(study.openings) // 12},
            "draw": result.draw,
            "notes": result.notes,
            "order_criteria": {
                "used": study.options.order_criterion,
                "mean_orders": [
                    result.criteria.criterion_1.mean(),
                    result.criteria.criterion_2.mean(),
                ],
                "months_that_differ": result.criteria.differing,
            },
            "quantile_levels": QUANTILES,
            "run_levels": CURVE_LEVELS,
            "models": models,
            "series": series,
        }
    )
    return document


def _ranked(result: Ranked) -> Document:
    tests = result.tests
    years = tests.first_year + np.arange(len(tests.values))
    return {
        "station": result.record.number,
        "name": result.record.name,
        "first_year": tests.first_year,
        "yearly_means": tests.values,
        "autoregression": tests.autoregression,
        "tests": {
            name: asdict(test)
            | {"rejected": test.rejected, "fitted": test.change and test.change.at(years)}
            for name, test in ((name, getattr(tests, name)) for name in TESTS)
        },
        "variance": asdict(result.variance),
    }


def stationarity_document(title: str, results: Sequence[Ranked], simulations: int) -> Document:
    document: Document = plain(
        {
            "format": "gevazp-compat stationarity",
            "format_version": 1,
            "title": title,
            "simulations": simulations,
            "stations": [_ranked(result) for result in results],
        },
        digits=8,
    )
    return document
