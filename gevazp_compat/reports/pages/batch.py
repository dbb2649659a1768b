"""The table that ends a batch: a row for each forecast."""

from collections.abc import Iterable
from pathlib import Path

from gevazp_compat.analysis.batch import SUMMARY, Outcome, summary_columns
from gevazp_compat.files.table import Cell
from gevazp_compat.files.table_writer import encode_table
from gevazp_compat.study.study import Study


def encode_summary(study: Study, outcomes: Iterable[Outcome]) -> bytes:
    columns = [f"basin {basin} {month}" for month, basin in summary_columns(study)]

    def row(outcome: Outcome) -> list[Cell]:
        if outcome.error:
            return [
                outcome.forecast.name,
                "failed",
                *[""] * len(columns),
                " ".join(outcome.error.split()),
            ]
        return [outcome.forecast.name, "ok", *(round(flow, 1) for flow in outcome.flows), ""]

    return encode_table(
        Path(SUMMARY), ["forecast", "status", *columns, "error"], map(row, outcomes)
    )
