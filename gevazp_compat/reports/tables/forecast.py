"""A forecast as a table. A workbook is for people, so it names the plants and dates the weeks."""

from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path

from gevazp_compat.files.tables.writer import Written, encode_table
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow
from gevazp_compat.formats.ours.sheets import forecast_sheet
from gevazp_compat.river.calendar import WEEK
from gevazp_compat.study.decomp import DecompDeck


def encode_forecast_table(
    path: Path, rows: Mapping[int, ForecastRow], deck: DecompDeck | None, brazilian: bool = False
) -> bytes:
    """Write a forecast in the format of the suffix. ``deck`` is its own, if that is known."""
    header, body = forecast_sheet(rows)
    if deck is None or path.suffix.lower() != ".xlsx":
        return encode_table(path, header, body, brazilian)
    cascade, first = deck.cascade, deck.weeks.starts[0]
    names = dict(deck.directory.stations)
    # Of the plants that share a station, the first that is not null names it.
    for plant in sorted(cascade.plants, key=lambda plant: plant.null)[::-1]:
        names[plant.station] = plant.name
    weeks: list[Written] = list(header[1:])
    if deck.weeks.split:
        weeks = [first + timedelta(WEEK * week) for week in range(WEEKS)]
    count = 1 + max(n for row in rows.values() for n, flow in enumerate(row) if flow is not None)
    named = [
        [station, names.get(station, ""), *cells[1 : 1 + count]]
        for station, cells in zip(rows, body, strict=True)
    ]
    return encode_table(path, ["station", "name", *weeks[:count]], named)
