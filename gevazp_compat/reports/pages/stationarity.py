"""The page of ``gevazp stationarity``."""

import numpy as np

from gevazp_compat.arrays import correlations
from gevazp_compat.messages import Language
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.reports.pages.render import render

_LEADING = 4
_ONE_RIVER = 0.97
"""Yearly means that are this correlated are of one river, as a station's and its artificial's."""


def _same_river(one: Document, other: Document) -> bool:
    if len(one["yearly_means"]) != len(other["yearly_means"]):
        return False
    means = np.array([one["yearly_means"], other["yearly_means"]])
    return bool(correlations(means)[0, 1] >= _ONE_RIVER)


def _largest_rivers(changed: list[Document]) -> list[Document]:
    """Pick a few series to lead the page, each of another river."""
    rivers: list[Document] = []
    for station in sorted(changed, key=lambda s: -s["tests"]["smooth"]["change"]["level"]):
        if len(rivers) < _LEADING and not any(_same_river(station, shown) for shown in rivers):
            rivers.append(station)
    return rivers


def stationarity_page(document: Document, language: Language) -> bytes:
    """Render the page of a document."""
    changed = [
        station for station in document["stations"] if station["tests"]["smooth"]["rejected"]
    ]
    return render(
        "stationarity", document, language, changed=changed, rivers=_largest_rivers(changed)
    )
