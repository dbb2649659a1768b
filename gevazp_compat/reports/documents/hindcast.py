"""A hindcast as plain data, for ``--json`` and for its page."""

from gevazp_compat.analysis.skill.hindcast import DRAWS, Candidate, Hindcast
from gevazp_compat.analysis.skill.scores import Scores
from gevazp_compat.messages import arranged, joined, msg
from gevazp_compat.reports.documents.plain import Document, plain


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


def _submarkets(energy: Scores) -> list[Document]:
    return [
        scores
        | {
            "observed": plain(energy.observed[..., s].ravel(), 5),
            "forecasts": plain(energy.forecast[..., s].reshape(2, -1), 5),
        }
        for s, scores in enumerate(_each(energy))
    ]


def _changes(model: Candidate, own: Candidate) -> list[tuple[str, str]]:
    """Tell how the model differs from the deck's own: by its flag, and in words."""
    a, b = model.options, own.options
    satellites = (a.every_plant, a.satellite_threshold) != (b.every_plant, b.satellite_threshold)
    changes = (
        (a.annual_term != b.annual_term, f"--model {'par-a' if a.annual_term else 'par'}", ""),
        (a.log_flows != b.log_flows, "--log-flows", msg("of the flows' logarithms")),
        (
            a.max_order != b.max_order,
            f"--max-order {a.max_order}",
            msg("up to order {order}", order=a.max_order),
        ),
        (
            a.order_criterion > b.order_criterion and not a.log_flows,
            "--order-criterion 2",
            msg("with orders that stop at the first lag that is not significant"),
        ),
        (
            satellites,
            f"--satellite-threshold {a.satellite_threshold:g}",
            msg(
                "with satellites from a correlation of {threshold}", threshold=a.satellite_threshold
            ),
        ),
        (
            a.compensate_correlation != b.compensate_correlation,
            "--compensate-correlation",
            msg("with correlations corrected for the lognormal"),
        ),
        (
            model.fit_years,
            f"--fit-years {model.fit_years}",
            msg("fitted on the last {count} years", count=model.fit_years),
        ),
        (
            model.last_year,
            f"--last-year {model.last_year}",
            msg("fitted up to {year}", year=model.last_year),
        ),
    )
    return [(flag, words) for differs, flag, words in changes if differs]


def trial_words(model: Candidate, own: Candidate) -> str:
    """Describe the model on trial by what tells it from the deck's own."""
    name = "PAR(p)-A" if model.options.annual_term else "PAR(p)"
    traits = joined(", ", (words for _, words in _changes(model, own) if words))
    return arranged("{} {}", name, traits) if traits else name


def hindcast_document(result: Hindcast) -> Document:
    """Return version 1 of the document."""
    plants, energy = result.plants, result.energy
    submarkets = _submarkets(energy) if energy else []
    document: Document = plain(
        {
            "format": "gevazp-compat hindcast",
            "format_version": 1,
            "title": f"{result.years[0]}-{result.years[-1]}",
            "years": list(result.years),
            "draws": DRAWS,
            "models": [candidate.options.model_name for candidate in result.candidates],
            "flags": " ".join(flag for flag, _ in _changes(*result.candidates)),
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
