"""Inflow energy as a long table: a row for each record and region."""

import math
from pathlib import Path

from gevazp_compat.analysis.energy.inflow import InflowEnergy
from gevazp_compat.files.table_writer import Sheet, encode_table, encode_workbook
from gevazp_compat.files.workbook import Cell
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


def rounded(value: float, decimals: int | None) -> Cell:
    """Blank for what is unknown; with no ``decimals``, the value as it is."""
    return value if decimals is None else round(value, decimals) if math.isfinite(value) else ""


def energy_sheet(energy: InflowEnergy, decimals: int | None = 2) -> Sheet:
    rows: list[list[Cell]] = [
        [
            name,
            index,
            region.level,
            region.code,
            region.name,
            *(rounded(v, decimals) for v in values),
        ]
        for name, block in energy.blocks.items()
        for index, record in enumerate(
            zip(*(part.tolist() for part in (*block, block.percent)), strict=True), 1
        )
        for region, *values in zip(energy.model.regions, *record, strict=True)
    ]
    return list(_COLUMNS), rows


def encode_energy(energy: InflowEnergy, path: Path, brazilian: bool, language: Language) -> bytes:
    """The columns keep their names in any language; a workbook explains them on a second sheet."""
    if path.suffix.lower() != ".xlsx":
        return encode_table(path, *energy_sheet(energy), brazilian)
    key = (
        [language(msg("column")), language(msg("meaning"))],
        [[n, language(t)] for n, t in _COLUMNS.items()],
    )
    return encode_workbook(path, {"ENA": energy_sheet(energy), language(msg("Key")): key})
