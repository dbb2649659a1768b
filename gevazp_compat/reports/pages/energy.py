"""Inflow energy as a long table, with a row for each record and region; and NEWAVE's as a page."""

import math
from pathlib import Path

import numpy as np

from gevazp_compat.energy.inflow import InflowEnergy
from gevazp_compat.energy.series import SeriesEnergy
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import Sheet, encode_table, encode_workbook
from gevazp_compat.messages import Language, msg
from gevazp_compat.reports.pages.documents import plain
from gevazp_compat.reports.pages.language import deck_name, short_month
from gevazp_compat.reports.pages.render import render

PAGES = (".html", ".htm")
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


def rounded(value: float, decimals: int | None) -> Cell:
    """Blank for what is unknown; with no ``decimals``, the value as it is."""
    return value if decimals is None else round(value, decimals) if math.isfinite(value) else ""


def energy_sheet(energy: InflowEnergy | SeriesEnergy, decimals: int | None = 2) -> Sheet:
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
        for region, *values in zip(energy.regions, *record, strict=False)
    ]
    return list(_COLUMNS), rows


def _encode_page(energy: SeriesEnergy, language: Language) -> bytes:
    study, columns, blocks = energy.study, energy.shown(rees=True), energy.blocks
    past = len(blocks["past"].mwmed) if "past" in blocks else 0
    months = [study.start + n for n in range(-past, len(blocks["month"].mwmed))]
    mlt = np.vstack([blocks[name].mlt for name in ("past", "month") if name in blocks])
    document = {
        "title": deck_name(study, study.folder),
        "regions": list(columns.values()),
        "submarkets": len(energy.shown(rees=False)),
        "months": [short_month(month) for month in months],
        "mlt": plain(mlt.T[list(columns)], 5),
        "blocks": {name: plain(part.mwmed.T[list(columns)], 5) for name, part in blocks.items()},
        "notes": list(energy.notes),
    }
    return render("series", document, language, energy=energy, months=months[past:])


def encode_energy(
    energy: InflowEnergy | SeriesEnergy, path: Path, brazilian: bool, language: Language
) -> bytes:
    """The columns keep their names in any language; a workbook explains them on a second sheet."""
    of_series = isinstance(energy, SeriesEnergy)
    if isinstance(energy, SeriesEnergy) and path.suffix.lower() in PAGES:
        return _encode_page(energy, language)
    if path.suffix.lower() != ".xlsx":
        return encode_table(path, *energy_sheet(energy), brazilian)
    key = (
        [language(msg("column")), language(msg("meaning"))],
        [
            [n, language(t)]
            for n, t in (_COLUMNS | {"block": _SERIES_BLOCKS} if of_series else _COLUMNS).items()
        ],
    )
    return encode_workbook(path, {"ENA": energy_sheet(energy), language(msg("Key")): key})
