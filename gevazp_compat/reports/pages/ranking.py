"""What the summaries of a batch and of a chain share: their warnings, and their ranked rows."""

from collections.abc import Sequence

from gevazp_compat.energy.batch import Outcome
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.reports.wording import doubts_cell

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
