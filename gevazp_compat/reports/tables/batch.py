"""The summaries of a batch: a table for scripts, and a workbook."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from gevazp_compat.energy.batch import Batch, Outcome, summary_columns
from gevazp_compat.energy.outlook import Outlook
from gevazp_compat.energy.result import Energies, stacked
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import Sheet, encode_table, encode_workbook
from gevazp_compat.messages import ENGLISH, Language, msg
from gevazp_compat.reports.tables.energy import rounded
from gevazp_compat.reports.wording import doubts_cell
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


def batch_workbook(batch: Batch, language: Language, path: Path) -> bytes:
    """Write the workbook: the ranking in % of the MLT and in MWmed, and then the flows."""
    sheets: dict[str, Sheet] = {}
    if batch.sample:
        periods, regions = _periods(batch.study.weeks, language), batch.sample.regions
        header = [language(msg("rank")), language(msg("forecast"))]
        header += [f"{region.name} {period}" for period in periods for region in regions]
        header.append(language(msg("warning")))

        def rows(unit: str, decimals: int) -> Iterator[list[Cell]]:
            for rank, (outcome, outlook) in enumerate(batch.ranked, start=1):
                values = getattr(_figures(outlook), unit).ravel().tolist()
                cells = (rounded(value, decimals) for value in values)
                yield [rank, outcome.name, *cells, language(doubts_cell(outcome.doubts))]

        sheets[language(msg("ENA, % of MLT"))] = header, rows("percent", 1)
        sheets["ENA, MWmed"] = header, rows("mwmed", 0)
    labels, flows = _flows_sheet(batch, language, batch.reservoirs)
    sheets[language(msg("Flows, m³ per s"))] = (
        [*labels, language(msg("warning"))],
        ([*row, language(doubts_cell(o.doubts))] for row, o in zip(flows, batch, strict=True)),
    )
    return encode_workbook(path, sheets)
