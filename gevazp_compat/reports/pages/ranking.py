"""What the summaries of a batch and of a chain share: their warnings, and their ranked rows."""

from collections.abc import Callable, Sequence

from gevazp_compat.energy.batch import Outcome
from gevazp_compat.energy.result import Energies
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.reports.wording import doubts_cell
from gevazp_compat.river.calendar import Month

_AT_EACH_END = 5


def ranking(names: list[str], doubts: list[str], outcomes: Sequence[Outcome]) -> Document:
    """Describe the rows, whose ``names`` and ``doubts`` run from the wettest to the driest."""
    trusted = [n for n, doubt in enumerate(doubts) if not doubt] or list(range(len(names)))
    ends = trusted[:_AT_EACH_END][-1:], trusted[-_AT_EACH_END:][:1]
    folded = list(range(ends[0][0] + 1, ends[1][0])) if trusted else []
    return {
        "names": names,
        "doubts": doubts,
        "trusted": trusted,
        "folded": folded if len(folded) > 2 else [],
        "failed": [{"name": o.name, "error": o.error} for o in outcomes if o.error],
        "warned": [
            {"name": o.name, "warning": doubts_cell(o.doubts)} for o in outcomes if o.doubts
        ],
    }


def basin_columns(
    document: Document, months: Sequence[Month], basins_in: Callable[[int, int], Energies | None]
) -> list[tuple[Month, list[tuple[str, Energies]]]]:
    """List, for each month, the basins of the wettest, the median and the driest row.

    ``basins_in`` takes a row and the place of a month, and gives None if the row has no such month.
    """
    trusted, names = document["trusted"], document["names"]
    rows = dict.fromkeys(trusted[n] for n in (0, len(trusted) // 2, -1) if trusted)
    return [
        (month, [(names[row], found) for row in rows if (found := basins_in(row, n)) is not None])
        for n, month in enumerate(months)
    ]
