"""The page that ends a batch."""

import numpy as np

from gevazp_compat.energy.batch import Batch
from gevazp_compat.energy.outlook import outlook_of
from gevazp_compat.energy.result import Energies
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS
from gevazp_compat.messages import Language
from gevazp_compat.reports.documents.plain import Document, plain
from gevazp_compat.reports.pages.ranking import basin_columns, ranking
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.wording import (
    day_name,
    doubts_cell,
    month_name,
    revision_name,
    short_month,
)
from gevazp_compat.study.notes import warnings_in


def batch_page(batch: Batch, language: Language) -> bytes:
    """Rank the forecasts by inflow energy, and draw them by submarket."""
    first, weeks, ranked = batch.study.first_month, batch.study.weeks, batch.ranked
    names, doubts = [o.name for o, _ in ranked], [doubts_cell(o.doubts) for o, _ in ranked]
    document: Document = {
        "title": revision_name(weeks),
        "version": batch.version,
        "dates": [day_name(day) for day in (*weeks.starts, weeks.end)],
        "months": [month_name(first), month_name(first + 1)],
        "short_months": [short_month(first + n) for n in range(-PAST_MONTHS, 2)],
        "notes": warnings_in((*batch.study.notes, *batch.notes)),
        **ranking(names, doubts, batch),
    }
    view: Document = {}
    if sample := batch.sample:
        values = np.array([outlook.figures.mwmed for _, outlook in ranked])
        document |= {
            "regions": [region.name for region in sample.regions],
            "weeks": weeks.count,
            "observed": weeks.observed,
            "past": plain(sample.past.mwmed.T),
            "past_mlt": plain(sample.past.mlt.T),
            "mlt": plain(outlook_of(sample).figures.mlt.T),
            # As text, because thousands of forecasts would take megabytes as Python's numbers.
            "energy": [
                ";".join(" ".join(f"{value:.0f}" for value in row) for row in region)
                for region in values.transpose(2, 0, 1)
            ],
        }
        months = np.array(
            [[outlook.month.mwmed, outlook.next_month.mwmed] for _, outlook in ranked]
        )
        view = {
            "mwmed": months,
            "shares": Energies(months, sample.months.mlt[:2]).percent,
            "productivity": sample.productivity,
            "basin_names": batch.basins,
            "basins": basin_columns(
                document, [first, first + 1], lambda row, n: ranked[row][1].basins[n]
            ),
        }
    return render("batch", document, language, **view)
