"""The summaries of a chained study: a table for scripts, and a workbook."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np

from gevazp_compat.energy.chain import ChainEnergy, Chains, Figure, StepOutcome
from gevazp_compat.energy.outlook import FAN
from gevazp_compat.energy.result import QUANTILES, Energies, stacked
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.writer import (
    Sheet,
    Written,
    encode_table,
    encode_workbook,
)
from gevazp_compat.formats.gevazp.prevs import WEEKS
from gevazp_compat.messages import ENGLISH, Language, Text, arranged, joined, msg
from gevazp_compat.reports.tables.energy import dated, mwmed_cells, percent_cells, rounded
from gevazp_compat.reports.wording import doubts_cell, productivity_words
from gevazp_compat.river.calendar import Month


def _steps_sheet(
    chains: Chains, language: Language, month: Callable[[Month], Written]
) -> tuple[list[Cell], list[list[Written]]]:
    header = [msg("folder"), msg("status"), msg("chain"), msg("month"), msg("revision")]
    header += [msg("forecast"), msg("estimated"), msg("error"), msg("warning")]
    rows: list[list[Written]] = [
        [
            step.name,
            language(msg("failed")) if step.error else "ok",
            step.label,
            *((month(step.weeks.month), step.weeks.observed) if step.weeks else ("", "")),
            step.forecast.name,
            " ".join(map(str, step.estimated)),
            " ".join(language(step.error).split()),
            language(doubts_cell(step.doubts)),
        ]
        for step in chains
    ]
    return list(map(language, header)), rows


def _from_deck(step: StepOutcome) -> str:
    return " ".join(map(str, step.from_deck))


def chain_summary(chains: Chains, brazilian: bool) -> bytes:
    """Write the CSV. It is for scripts, so always in English and with columns for six weeks."""
    (header, rows), regions = _steps_sheet(chains, ENGLISH, str), chains.regions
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

    whole = ([*row, *cells(step), _from_deck(step)] for row, step in zip(rows, chains, strict=True))
    return encode_table(Path("summary.csv"), [*header, "from_deck"], whole, brazilian)


def chain_doubts(line: ChainEnergy) -> str:
    """Put a chain's warnings in one cell, each with the first step that has it."""
    steps = groupby(line.doubts, lambda note: line.doubts[note].name.rpartition("/")[2])
    return joined(
        "; ", (arranged("{}: {}", name, doubts_cell(list(notes))) for name, notes in steps)
    )


def _source(figure: Figure) -> str:
    text = {
        "forecast": msg("forecast"),
        "estimate": msg("forecast, and the estimated past of later steps"),
        "history": msg("history"),
    }[figure.source]
    return text + msg("; with days from the deck's own forecast") if figure.from_deck else text


_Row = tuple[list[date], str, Energies]
"""A period's dates, its source and its energy."""


def _week_rows(line: ChainEnergy) -> Iterator[_Row]:
    for days, figure in sorted(line.weeks.items()):
        yield list(days), _source(figure), figure.energy


def _month_rows(line: ChainEnergy) -> Iterator[_Row]:
    for month, figure in line.months.items():
        yield [dated(month)], _source(figure), figure.energy
    yield [dated(line.fan_month)], msg("scenarios, mean"), line.fan[0]
    for n, name in enumerate(FAN, start=1):
        source = msg("scenarios, P{level:.0f}", level=100 * QUANTILES[name])
        yield [dated(line.fan_month)], source, line.fan[n]


def _basin_rows(line: ChainEnergy) -> Iterator[_Row]:
    for month, figure in line.months.items():
        yield [dated(month)], _source(figure), figure.basins
    yield [dated(line.fan_month)], msg("scenarios, mean"), line.fan_by_basin


def _time_sheet(
    chains: Chains,
    language: Language,
    dates: list[Text],
    regions: list[str],
    rows_of: Callable[[ChainEnergy], Iterator[_Row]],
) -> Sheet:
    """A row for each chain and period."""
    header: list[str] = [msg("chain"), *dates, msg("source")]
    header += [msg("{region}, % of MLT", region=region) for region in regions]
    header += [*(arranged("{}, MWmed", region) for region in regions), "ENA", msg("warning")]

    def rows() -> Iterator[list[Written]]:
        way = language(productivity_words(chains.productivity))
        for line in chains.ranked:
            doubts = language(chain_doubts(line))
            for when, source, energy in rows_of(line):
                shares, mwmed = percent_cells(energy), mwmed_cells(energy)
                yield [line.label, *when, language(source), *shares, *mwmed, way, doubts]

    return list(map(language, header)), rows()


def chain_workbook(chains: Chains, language: Language, path: Path) -> bytes:
    """Write the workbook: the energy by month, by week and by basin, and then the steps."""
    sheets: dict[Text, Sheet] = {}
    if chains.ranked:
        days, month = [msg("first day"), msg("last day")], [msg("month")]
        sheet = partial(_time_sheet, chains, language)
        sheets[msg("ENA by month")] = sheet(month, chains.regions, _month_rows)
        sheets[msg("ENA by week")] = sheet(days, chains.regions, _week_rows)
        sheets[msg("ENA by basin")] = sheet(month, chains.basins, _basin_rows)
    header, rows = _steps_sheet(chains, language, dated)
    sheets[msg("Steps")] = (
        [*header, language(msg("weeks from the deck"))],
        ([*row, _from_deck(step)] for row, step in zip(rows, chains, strict=True)),
    )
    return encode_workbook(path, {language(k): sheet for k, sheet in sheets.items()})
