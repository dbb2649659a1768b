"""The summaries of a chained study: a table for scripts, and a workbook."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gevazp_compat.energy.chain import ChainEnergy, Chains, StepOutcome
from gevazp_compat.energy.outlook import FAN
from gevazp_compat.energy.result import QUANTILES, Energies, stacked
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import Sheet, encode_table, encode_workbook
from gevazp_compat.formats.gevazp.prevs import WEEKS
from gevazp_compat.messages import ENGLISH, Language, Text, arranged, joined, msg
from gevazp_compat.reports.tables.energy import rounded
from gevazp_compat.reports.wording import doubts_cell
from gevazp_compat.river.calendar import Month


def _steps_sheet(chains: Chains, language: Language) -> tuple[list[Cell], list[list[Cell]]]:
    header = [msg("folder"), msg("status"), msg("chain"), msg("month"), msg("revision")]
    header += [msg("forecast"), msg("estimated"), msg("error"), msg("warning")]
    rows: list[list[Cell]] = [
        [
            step.name,
            language(msg("failed")) if step.error else "ok",
            step.label,
            *((str(step.weeks.month), step.weeks.observed) if step.weeks else ("", "")),
            step.forecast.name,
            " ".join(map(str, step.estimated)),
            " ".join(language(step.error).split()),
            language(doubts_cell(step.doubts)),
        ]
        for step in chains
    ]
    return list(map(language, header)), rows


def chain_summary(chains: Chains, brazilian: bool) -> bytes:
    """Write the CSV. It is for scripts, so always in English and with columns for six weeks."""
    (header, rows), regions = _steps_sheet(chains, ENGLISH), chains.regions
    figures = ["month", "next month", "next month P10", "next month P90"]
    figures += [f"week {n + 1}" for n in range(WEEKS)]
    header[0] = "step"
    units = "mwmed", "percent_of_mlt"
    header += [
        f"{name} {figure} {unit}" for name in regions for figure in figures for unit in units
    ]

    def cells(step: StepOutcome) -> list[Cell]:
        weeks, values = step.weeks, np.full((2, len(figures), len(regions)), np.nan)
        if weeks and step.outlook:
            energy = step.outlook.headline
            if weeks.split:
                energy = stacked([energy, step.outlook.weeks])
            values[:, : len(energy)] = energy.mwmed, energy.percent
        return [rounded(value, 1) for value in values.T.ravel().tolist()]

    whole = (row + cells(step) for row, step in zip(rows, chains, strict=True))
    return encode_table(Path("summary.csv"), header, whole, brazilian)


def chain_doubts(line: ChainEnergy) -> str:
    """Put a chain's warnings in one cell, each with its step."""
    steps = (
        arranged("{}: {}", s.name.rpartition("/")[2], doubts_cell(s.doubts)) for s in line.warned
    )
    return joined("; ", steps)


def _time_sheet(chains: Chains, language: Language, weekly: bool) -> Sheet:
    """A row for each chain and period."""
    header = [msg("chain"), *([msg("first day"), msg("last day")] if weekly else [msg("month")])]
    header += [msg("source"), *(msg("{region}, % of MLT", region=r) for r in chains.regions)]
    header += [*(arranged("{}, MWmed", region) for region in chains.regions), msg("warning")]

    def periods(line: ChainEnergy) -> Iterator[tuple[list[str], Month, Energies, str]]:
        for (first, last), energy in sorted(line.weeks.items()) if weekly else ():
            yield [str(first), str(last)], Month(last.year, last.month), energy, ""
        for month, energy in () if weekly else line.months.items():
            yield [str(month)], month, energy, ""
        names = (
            msg("scenarios, mean"),
            *(
                msg("scenarios, P{level:.0f}", level=100 * q)
                for q in map(QUANTILES.__getitem__, FAN)
            ),
        )
        for n, name in enumerate(() if weekly else names):
            yield [str(line.fan_month)], line.fan_month, line.fan[n], name

    rows: Iterator[list[Cell]] = (
        [
            line.label,
            *when,
            language(
                source
                or (
                    msg("forecast, and the estimated past of later steps")
                    if month in line.estimated
                    else msg("forecast")
                )
            ),
            *(rounded(value, 1) for value in energy.percent.tolist()),
            *(rounded(value, 0) for value in energy.mwmed.tolist()),
            language(chain_doubts(line)),
        ]
        for line in chains.ranked
        for when, month, energy, source in periods(line)
    )
    return list(map(language, header)), rows


def chain_workbook(chains: Chains, language: Language, path: Path) -> bytes:
    """Write the workbook: the energy by month and by week, and then the steps."""
    sheets: dict[Text, Sheet] = {msg("Steps"): _steps_sheet(chains, language)}
    if chains.ranked:
        sheets = {
            msg("ENA by month"): _time_sheet(chains, language, weekly=False),
            msg("ENA by week"): _time_sheet(chains, language, weekly=True),
        } | sheets
    return encode_workbook(path, {language(k): sheet for k, sheet in sheets.items()})
