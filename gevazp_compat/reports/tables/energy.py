"""Inflow energy as a long table, with a row for each record and region."""

import math
from pathlib import Path

from gevazp_compat.energy.result import COLUMNS, InflowEnergy
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import encode_table, encode_workbook
from gevazp_compat.messages import Language, msg

_COLUMNS = {
    "block": msg(
        "past (the 11 months before, oldest first), observed (weeks), weeks (ahead), leaves "
        "(scenarios), month (1 is the forecast's, 2 the mean of the next)"
    ),
    "index": msg("The place in the block, from 1"),
    "level": msg("submarket, or ree (equivalent reservoir)"),
    "code": msg("The number of the submarket or REE"),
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


def energy_table(energy: InflowEnergy, path: Path, brazilian: bool, language: Language) -> bytes:
    """The columns keep their names in any language; a workbook explains them on a second sheet."""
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
    return encode_workbook(path, {"ENA": (COLUMNS, rows), language(msg("Key")): key})
