"""Inflow energy as tables: a long one for scripts, and in a workbook wide ones for people."""

import math
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.regions import full_name
from gevazp_compat.energy.result import COLUMNS, Energies, InflowEnergy, stacked
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.writer import (
    Sheet,
    WholeMonth,
    Written,
    encode_table,
    encode_workbook,
)
from gevazp_compat.messages import Language, msg
from gevazp_compat.reports.wording import productivity_words, short_month
from gevazp_compat.river.calendar import Month

_COLUMNS = {
    "block": msg(
        "past (the 11 months before, oldest first), observed (weeks), weeks (ahead), leaves "
        "(scenarios), month (1 is the forecast's, 2 the mean of the next)"
    ),
    "index": msg("The place in the block, from 1"),
    "level": msg("submarket, ree (equivalent reservoir) or basin"),
    "code": msg("The number of the submarket or REE; of a basin, that of its submarket"),
    "name": msg("Its name"),
    "mwmed": msg("Natural inflow energy, in MWmed"),
    "mlt": msg("Its long-term mean for that month, in MWmed"),
    "percent_of_mlt": msg("The energy, in % of that mean"),
}


_SERIES_BLOCKS = msg(
    "past (the 12 months before, oldest first), month (the mean of the series, from the study's "
    "first month), p10 to p90 (their quantiles)"
)


def rounded(value: float, decimals: int) -> Cell:
    """Round a figure, and leave blank one that is unknown."""
    return round(value, decimals) if math.isfinite(value) else ""


def percent_cells(energies: Energies) -> list[Cell]:
    """Return the figures in % of the MLT, as a row of a workbook."""
    return [rounded(value, 1) for value in energies.percent.ravel().tolist()]


def mwmed_cells(energies: Energies) -> list[Cell]:
    """Return the figures in MWmed, as a row of a workbook."""
    return [rounded(value, 0) for value in energies.mwmed.ravel().tolist()]


def dated(month: Month) -> WholeMonth:
    """Return a month as a workbook's date."""
    return WholeMonth(month.year, month.month, 1)


def _periods(energy: InflowEnergy, language: Language) -> tuple[list[Written], Energies]:
    """Head the weeks and the months, and for a tree the quantiles of the next month."""
    calendar = energy.calendar
    months = [calendar.month + n for n in range(len(energy.months))]
    header: list[Written] = [*(calendar.starts if calendar.split else ()), *map(dated, months)]
    parts = [energy.weeks, energy.months] if calendar.split else [energy.months]
    for name in ("p10", "p90") if energy.leaves else ():
        header += [f"{name.upper()} {language(short_month(month))}" for month in months[1:]]
        parts.append(energy.quantiles[name])
    return header, stacked(parts)


def _wide_sheets(energy: InflowEnergy, language: Language) -> dict[str, Sheet]:
    """Lay out a row for each region, in MWmed and in % of the MLT."""
    periods, figures = _periods(energy, language)
    levels = {
        "submarket": msg("submarket"),
        "system": msg("system"),
        "ree": "REE",
        "basin": msg("basin"),
    }
    corner = language("ENA " + productivity_words(energy.productivity))

    def sheet(values: Floats, decimals: int) -> Sheet:
        rows: list[list[Written]] = [
            [
                full_name(region, energy.regions),
                language(levels[region.level]),
                *(rounded(value, decimals) for value in row),
            ]
            for region, row in zip(energy.regions, values.T.tolist(), strict=True)
        ]
        return [corner, language(msg("level")), *periods], rows

    return {"MWmed": sheet(figures.mwmed, 0), language(msg("% of MLT")): sheet(figures.percent, 1)}


def energy_table(energy: InflowEnergy, path: Path, brazilian: bool, language: Language) -> bytes:
    """The columns keep their names in any language; a workbook explains them on its last sheet."""
    rows: list[list[Cell]] = [
        [*row[:5], *(rounded(value, 2) for value in row[5:])] for row in energy.rows()
    ]
    if path.suffix.lower() != ".xlsx":
        return encode_table(path, COLUMNS, rows, brazilian)
    meanings = _COLUMNS if energy.leaves else _COLUMNS | {"block": _SERIES_BLOCKS}
    key = (
        [language(msg("column")), language(msg("meaning"))],
        [[column, language(meaning)] for column, meaning in meanings.items()],
    )
    wide = _wide_sheets(energy, language)
    sheets = {"ENA": (COLUMNS, rows), **wide, language(msg("Key")): key}
    return encode_workbook(path, sheets, opening=1)
