"""Inflow energy as a long table: a row for each record and region."""

import math
from pathlib import Path

from gevazp_compat.analysis.energy.inflow import InflowEnergy
from gevazp_compat.files.table_writer import Sheet, encode_table, encode_workbook
from gevazp_compat.files.workbook import Cell
from gevazp_compat.reports.pages.language import Language

_COLUMNS = {
    "block": (
        "past (the 11 months before, oldest first), observed (weeks), weeks (ahead), leaves "
        "(scenarios), month (1 is the forecast's, 2 the mean of the next)",
        "past (os 11 meses anteriores, do mais antigo), observed (semanas verificadas), "
        "weeks (previstas), leaves (cenários), month (1 é o da previsão, 2 a média do seguinte)",
    ),
    "index": ("The place in the block, from 1", "A posição no bloco, a partir de 1"),
    "level": (
        "submarket, or ree (equivalent reservoir)",
        "submarket (submercado), ou ree (reservatório equivalente)",
    ),
    "code": ("The number of the submarket or REE", "O número do submercado ou do REE"),
    "name": ("Its name", "O seu nome"),
    "mwmed": ("Natural inflow energy, in MWmed", "Energia natural afluente, em MWmed"),
    "mlt": (
        "Its long-term mean for that month, in MWmed",
        "A média de longo termo do mês, em MWmed",
    ),
    "percent_of_mlt": ("The energy, in % of that mean", "A energia, em % dessa média"),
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


def encode_energy(energy: InflowEnergy, path: Path, brazilian: bool, say: Language) -> bytes:
    """The columns keep their names in any language; a workbook explains them on a second sheet."""
    if path.suffix.lower() != ".xlsx":
        return encode_table(path, *energy_sheet(energy), brazilian)
    key = (
        [say("column", "coluna"), say("meaning", "significado")],
        [[n, say(*t)] for n, t in _COLUMNS.items()],
    )
    return encode_workbook(path, {"ENA": energy_sheet(energy), say("Key", "Legenda"): key})
