"""The stationarity tests as plain data, for ``--json`` and for their page."""

from dataclasses import asdict

import numpy as np

from gevazp_compat.analysis.stationarity.level_tests import NULL_LEVELS, TESTS
from gevazp_compat.analysis.stationarity.ranking import Ranked, Ranking
from gevazp_compat.reports.documents.plain import Document, plain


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
        "diagnostics": plain(tests.diagnostics, 4),
        "variance": asdict(result.variance),
    }


def stationarity_document(ranking: Ranking) -> Document:
    """Return version 1 of the document."""
    document: Document = plain(
        {
            "format": "gevazp-compat stationarity",
            "format_version": 1,
            "title": ranking.path.name,
            "simulations": ranking.simulations,
            "unit": ranking.unit,
            "null_levels": NULL_LEVELS,
            "stations": [_ranked(result) for result in ranking.series],
        },
        digits=8,
    )
    return document
