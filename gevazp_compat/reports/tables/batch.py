"""The summaries of a batch: a table for scripts, and a workbook."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from gevazp_compat.energy.batch import Batch, Outcome, summary_columns
from gevazp_compat.energy.outlook import Outlook
from gevazp_compat.energy.result import Energies, stacked
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.writer import Sheet, encode_table, encode_workbook
from gevazp_compat.messages import ENGLISH, Language, msg
from gevazp_compat.reports.tables.energy import mwmed_cells, percent_cells, rounded
from gevazp_compat.reports.wording import doubts_cell, productivity_words
from gevazp_compat.river.calendar import Weeks


def _periods(weeks: Weeks, language: Language) -> list[str]:
    """Name the records of ``_figures``."""
    following = weeks.month + 1
    months = [f"{weeks.month}", f"{following}", f"{following} P10", f"{following} P90"]
    return months + [language(msg("week {number}", number=n + 1)) for n in range(weeks.count)]


def _figures(outlook: Outlook) -> Energies:
    return stacked([outlook.headline, outlook.weeks])


def _flows_sheet(
    batch: Batch, language: Language, names: Mapping[int, str]
) -> tuple[list[Cell], Iterator[list[Cell]]]:
    """An REE that is not among ``names`` goes by its number."""
    basins = [
        f"{names[basin]} {month}"
        if basin in names
        else language(msg("basin {basin} {month}", basin=basin, month=month))
        for month, basin in summary_columns(batch.study)
    ]

    def row(outcome: Outcome) -> list[Cell]:
        flows: list[Cell] = [round(flow, 1) for flow in outcome.flows]
        status = language(msg("failed")) if outcome.error else "ok"
        error = " ".join(language(outcome.error).split())
        return [outcome.name, status, *(flows or [""] * len(basins)), error]

    header = [msg("forecast"), msg("status"), *basins, msg("error")]
    return list(map(language, header)), map(row, batch)


def batch_summary(batch: Batch, brazilian: bool) -> bytes:
    """Write the CSV, which is for scripts and so always in English."""
    header, flows = _flows_sheet(batch, ENGLISH, {})
    energy_columns = [
        f"{region.name} {period} {unit}"
        for region in (batch.sample.regions if batch.sample else ())
        for period in _periods(batch.study.weeks, ENGLISH)
        for unit in ("mwmed", "percent_of_mlt")
    ]

    def energy_cells(outcome: Outcome) -> list[Cell]:
        if not outcome.outlook:
            return [""] * len(energy_columns)
        figures = _figures(outcome.outlook)
        values = np.stack([figures.mwmed, figures.percent]).T
        return [rounded(value, 1) for value in values.ravel().tolist()]

    rows = (
        [*row, *energy_cells(outcome), doubts_cell(outcome.doubts)]
        for row, outcome in zip(flows, batch, strict=True)
    )
    return encode_table(Path("summary.csv"), [*header, *energy_columns, "warning"], rows, brazilian)


def _ranking_sheet(
    batch: Batch,
    language: Language,
    columns: list[str],
    values_of: Callable[[Outlook], Iterable[Cell]],
    productivity: str,
) -> Sheet:
    header = [msg("rank"), msg("forecast"), *columns, "ENA", msg("warning")]
    way = language(productivity_words(productivity))
    rows: Iterator[list[Cell]] = (
        [rank, outcome.name, *values_of(outlook), way, language(doubts_cell(outcome.doubts))]
        for rank, (outcome, outlook) in enumerate(batch.ranked, start=1)
    )
    return list(map(language, header)), rows


def batch_workbook(batch: Batch, language: Language, path: Path) -> bytes:
    """Write the workbook: the ranking in % of the MLT and in MWmed, the basins, and the flows."""
    sheets: dict[str, Sheet] = {}
    if sample := batch.sample:
        periods = _periods(batch.study.weeks, language)
        regions = [f"{region.name} {period}" for period in periods for region in sample.regions]
        basins = [f"{name} {month}" for month in periods[:2] for name in batch.basins]
        sheet = partial(_ranking_sheet, batch, language, productivity=sample.productivity)
        sheets = {
            msg("ENA, % of MLT"): sheet(regions, lambda outlook: percent_cells(_figures(outlook))),
            "ENA, MWmed": sheet(regions, lambda outlook: mwmed_cells(_figures(outlook))),
            msg("Basins, % of MLT"): sheet(basins, lambda outlook: percent_cells(outlook.basins)),
            msg("Basins, MWmed"): sheet(basins, lambda outlook: mwmed_cells(outlook.basins)),
        }
    labels, flows = _flows_sheet(batch, language, batch.reservoirs)
    sheets[msg("Flows, m³ per s")] = (
        [*labels, language(msg("warning"))],
        ([*row, language(doubts_cell(o.doubts))] for row, o in zip(flows, batch, strict=True)),
    )
    return encode_workbook(path, {language(name): sheet for name, sheet in sheets.items()})
