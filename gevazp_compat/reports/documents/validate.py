"""A validation as plain data, for ``--json`` and for its page."""

from dataclasses import asdict

import numpy as np

from gevazp_compat.analysis.adherence.aspects import flow_shares
from gevazp_compat.analysis.adherence.battery import PERIOD_PATHS, QUANTILES, SeriesAdherence
from gevazp_compat.analysis.adherence.droughts import CURVE_LEVELS
from gevazp_compat.analysis.adherence.exploration import PASTS
from gevazp_compat.analysis.adherence.lateral import Interval
from gevazp_compat.analysis.adherence.single_tests import deviation_limits
from gevazp_compat.analysis.adherence.totals import TotalAdherence
from gevazp_compat.analysis.adherence.travel_time import PairTests
from gevazp_compat.analysis.adherence.validate import ADVISORY, ModelValidation, Validation
from gevazp_compat.analysis.findings import Family
from gevazp_compat.messages import listing, msg
from gevazp_compat.reports.documents.plain import Document, plain
from gevazp_compat.reports.documents.validate_words import stem
from gevazp_compat.river.cascade import Plant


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


def _named(plant: Plant) -> Document:
    return {"station": plant.station, "name": plant.name}


def _pair(pair: PairTests) -> Document:
    return {
        "plants": list(map(_named, pair.plants)),
        "correlation": list(map(_interval, pair.correlation)),
        "slope": list(map(_interval, pair.slope)),
        "scatters": plain(pair.scatters, 4),
    }


def _total(total: TotalAdherence) -> Document:
    return _named(total.plant) | {
        "mean_flow": total.history.mean.mean(),
        "negative_share": total.negative,
        "mean_error": total.largest_error("mean"),
        "deviation_error": total.largest_error("deviation"),
        "tests": {name: _family(family) for name, family in total.tests.items()},
        **{
            side: plain({"mean": p.mean, "deviation": p.deviation}, 4)
            for side, p in (("history", total.history), ("generated", total.generated))
        },
    }


def _worst_pairs(result: SeriesAdherence, plants: tuple[Plant, ...]) -> Document:
    """Name each test's worst pair. Its ``place`` is the month, period or year, from 1."""
    found = {name: result.worst_pair(name) for name in result.tests if "cross" in name}
    return {
        name: _named(plants[worst[1].worst])
        | {"place": worst[0] + 1, "history": worst[1].history, "generated": worst[1].generated}
        for name, worst in found.items()
        if worst
    }


def _adherence(result: SeriesAdherence, plants: tuple[Plant, ...]) -> Document:
    charted = [
        f"{kind}{moment} by period"
        for kind in ("", "backward ")
        for moment in ("mean", "deviation")
    ]
    return {
        "worst_pairs": _worst_pairs(result, plants),
        "statistics": {
            n: plain([f.statistic for f in result.tests[n].findings], 3) for n in charted
        },
        "correlogram_band": plain(result.correlogram_band, 2),
        "correlations": {
            name: plain(found, 3) | {"others": [plants[s].name for s in found.others]}
            for name, found in result.correlations.items()
        },
        "mean_error": result.largest_error("mean"),
        "deviation_error": result.largest_error("deviation"),
        "tests": {name: _family(family) for name, family in result.tests.items()},
        "history": plain(vars(result.history), 4),
        "generated": plain(vars(result.generated), 4),
        "droughts": asdict(result.droughts),
    }


def _model(model: ModelValidation, plants: tuple[Plant, ...]) -> Document:
    tests = {
        name: dict(zip(("series_failing", "series_tested"), model.failing(name), strict=True))
        | {"mean_rejections": model.mean_rejections(name), "in_verdict": name not in ADVISORY}
        for name in model.test_names
    }
    return {
        "name": model.name,
        "adheres": model.adheres,
        "aspects": [
            vars(a) | {"reproduced": a.reproduced, "largest": [plants[s].name for s in a.largest]}
            for a in model.aspects
        ],
        "totals": list(map(_total, model.totals)),
        "doubtful_totals": [model.totals.index(total) for total in model.doubtful_totals],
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
                "pairs": list(map(_pair, lateral.pairs)),
                "implied_by_lag_rule": plain(lateral.implied, 4),
            }
            for lateral in model.laterals
        ],
    }


def verdict(model: Document) -> str:
    """Word a model's verdict."""
    counts = msg(
        "{series_with_no_failure} of {series_tested} series fail no test",
        series_with_no_failure=model["series_with_no_failure"],
        series_tested=model["series_tested"],
    )
    if model["adheres"] is None:
        return msg("{name}: not applicable, as every series is constant", name=model["name"])
    if model["adheres"]:
        return msg(
            "{name} adheres to the history: {counts}, and the failures are within chance",
            name=model["name"],
            counts=counts,
        )
    weak = {name.partition(" by ")[0]: None for name in model["weak_tests"]}
    faults = [stem(test) for test in weak]
    if model["series_with_moments_off"]:
        faults.append(msg("monthly moments"))
    return msg(
        "{name} departs from the history in {faults}; {counts}",
        name=model["name"],
        faults=listing(faults, 4),
        counts=counts,
    )


def validation_document(result: Validation) -> Document:
    """The series come worst first."""
    study, first = result.study, result.models[0]
    models = [_model(model, result.plants) for model in result.models]
    shares = flow_shares(first.series)
    ratios = [{n: result.ratio_test(s, n) for n in first.test_names} for s in range(len(shares))]
    series = [
        {
            "station": result.plants[s].station,
            "name": result.plants[s].name,
            "orders_by_criterion": [result.criteria.criterion_1[s], result.criteria.criterion_2[s]],
            "flow_share": shares[s],
            "orders_identified": [
                result.identified.criterion_1[s],
                result.identified.criterion_2[s],
            ],
            "exploration": plain(result.explorations[s], 4),
            "ratio_p_values": {name: ratio.p_value for name, ratio in ratios[s].items()},
            "models": [
                {"orders": model.orders[s], "failures": model.failures(s)}
                | _adherence(model.series[s], result.plants)
                for model in result.models
            ],
            "p_value_ratios": {name: ratio.statistic for name, ratio in ratios[s].items()},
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
                "mean_orders_identified": [
                    result.identified.criterion_1.mean(),
                    result.identified.criterion_2.mean(),
                ],
                "months_that_differ": result.criteria.differing,
            },
            "unit": "m3/s"
            if study.has_cascade
            else "MWmed"
            if "engnat" in study.title.lower()
            else "",
            "limits": {
                "deviation": deviation_limits(min(PERIOD_PATHS, study.openings[0])),
                "partial_autocorrelation": 1.96 / np.sqrt(study.history.shape[1]),
            },
            "correlation_errors": {
                "month": result.correlation_month.month,
                "pasts": PASTS,
                "rms": result.correlation_errors,
            },
            "quantile_levels": QUANTILES,
            "run_levels": CURVE_LEVELS,
            "models": models,
            "series": series,
        }
    )
    return document
