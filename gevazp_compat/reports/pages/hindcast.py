"""A hindcast as plain data, for ``--json`` and for its page."""

import re

from gevazp_compat.analysis.skill.hindcast import DRAWS, Candidate, Hindcast
from gevazp_compat.analysis.skill.scores import Scores
from gevazp_compat.messages import arranged, changed, joined, msg
from gevazp_compat.reports.pages.documents import Document, plain


def _scores(scores: Scores) -> Document:
    """Each pair has the model's figure, then that of the deck's own."""
    return {
        "crps_change": scores.crps_change,
        "interval": scores.interval,
        "crps": scores.crps.mean(axis=(1, 2, 3)),
        "coverage": scores.coverage,
        "bias": scores.bias,
    }


def _each(scores: Scores) -> list[Document]:
    return [
        {"name": name, "mean": scores.observed[..., s].mean()} | _scores(scores.take([s]))
        for s, name in enumerate(scores.names)
    ]


def _flags(model: Candidate, own: Candidate) -> str:
    """What tells the model from the deck's own, as the flags that ask for it."""
    a, b = model.options, own.options
    flags = {
        f"--model {'par-a' if a.annual_term else 'par'}": a.annual_term != b.annual_term,
        f"--max-order {a.max_order}": a.max_order != b.max_order,
        "--order-criterion 2": a.order_criterion != b.order_criterion and not a.log_flows,
        f"--satellite-threshold {a.satellite_threshold:g}": a.every_plant != b.every_plant
        or a.satellite_threshold != b.satellite_threshold,
        "--compensate-correlation": a.compensate_correlation != b.compensate_correlation,
        "--log-flows": a.log_flows != b.log_flows,
        f"--fit-years {model.fit_years}": model.fit_years,
        f"--last-year {model.last_year}": model.last_year,
    }
    return " ".join(flag for flag, given in flags.items() if given)


def trial_words(document: Document) -> str:
    """The model on trial in words, from the flags that tell it from the deck's own."""
    given = dict(re.findall(r"--([a-z-]+) ?([0-9.]*)", document["flags"]))
    words = {
        "log-flows": msg("of the flows' logarithms"),
        "max-order": msg("up to order {order}", order=given.get("max-order")),
        "order-criterion": msg("with orders that stop at the first lag that is not significant"),
        "satellite-threshold": msg(
            "with satellites from a correlation of {threshold}",
            threshold=float(given.get("satellite-threshold", 0)),
        ),
        "compensate-correlation": msg("with correlations corrected for the lognormal"),
        "fit-years": msg("fitted on the last {count} years", count=given.get("fit-years")),
        "last-year": msg("fitted up to {year}", year=given.get("last-year")),
    }
    traits = joined(", ", (text for flag, text in words.items() if flag in given))
    return changed(arranged("{} {}", document["models"][0].removeprefix("log "), traits), str.strip)


def hindcast_document(result: Hindcast) -> Document:
    plants, energy = result.plants, result.energy
    submarkets = _each(energy) if energy else []
    for s, submarket in enumerate(submarkets):
        assert energy is not None
        submarket["observed"] = plain(energy.observed[..., s].ravel(), 5)
        submarket["forecasts"] = plain(energy.forecast[..., s].reshape(2, -1), 5)
    document: Document = plain(
        {
            "format": "gevazp-compat hindcast",
            "format_version": 1,
            "title": f"{result.years[0]}-{result.years[-1]}",
            "years": list(result.years),
            "draws": DRAWS,
            "models": [candidate.options.model_name for candidate in result.candidates],
            "flags": _flags(*result.candidates),
            "unit": "m3/s" if result.study.has_cascade else "",
            **_scores(plants),
            "crps_change_by_year": plants.change_by_year,
            "plants": [
                {"station": n} | p for n, p in zip(result.stations, _each(plants), strict=True)
            ],
            "submarkets": submarkets,
            "notes": result.notes,
        }
    )
    return document
