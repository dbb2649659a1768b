"""Which row of a table of flows is its header."""

import re
from itertools import zip_longest
from typing import NamedTuple

from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.labels import label_number
from gevazp_compat.files.tables.periods import is_period, is_year, read_periods
from gevazp_compat.files.tables.sheet import TITLE_ROWS, Grid, filled
from gevazp_compat.files.tables.table import column_key, is_value

WHEN = ("date", "year", "month", "day", "week")
"""The keys of the columns that date a row."""
WHO = ("station", "plant_code", "code")
"""The keys of the columns that number a row's station or plant, from the surest."""


class Header(NamedTuple):
    """A table's labels, and where they are."""

    labels: list[Cell]
    line: int
    start: int
    """The first row under them, among the grid's."""


def _only_periods(cells: list[Cell]) -> bool:
    return sum(map(is_period, cells)) > 1 and not any(map(is_value, cells))


def _rank_with_stations(cells: list[Cell], keys: list[str], data: list[list[Cell]]) -> int:
    wide = len(data[0]) <= len(cells) + 1 or len(filled(cells)) > 2
    flows = any(sum(map(is_value, row)) > 1 or any(map(is_period, row)) for row in data)
    if not (wide and flows):
        return 0
    return 3 if "station" in keys or _only_periods(cells) else 1


def _rank(cells: list[Cell], below: list[list[Cell]]) -> int:
    """Tell how surely a row is the header: 0 if it is not."""
    if len(filled(cells)) < 2:
        return 0
    # More rows of headings may follow, with nothing in their first cell.
    near = [row for row in below if row[0] != "" or any(map(is_value, row))][:3]
    if not (data := [row for row in near if any(map(is_value, row)) and len(filled(row)) > 1]):
        return 0
    keys = [column_key(cell) if isinstance(cell, str) else "" for cell in cells]
    if set(keys) & set(WHO):
        return _rank_with_stations(cells, keys, data)
    if _only_periods(cells):
        return 2
    stations = sum(label_number(str(cell)) is not None for cell in cells[1:])
    if is_period(cells[0]) or sum(map(is_period, cells)) >= max(stations, 1):
        return 0
    above_dates = stations and not is_value(cells[0]) and is_period(data[0][0])
    return 2 if above_dates or set(keys) & set(WHEN) else 0


def _joined(own: Cell, more: Cell) -> Cell:
    """Choose between two labels over one column. A date says more than a week's number."""
    found = read_periods([own, more], False)
    return more if own == "" or (more in found and (found[more].day or own not in found)) else own


def _has_twelve_months(labels: list[Cell]) -> bool:
    months = [str(label) for label in labels if is_period(label)]
    return len(months) == 12 and not re.search("[0-9]", "".join(months))


def _with_station_and_year(labels: list[Cell], row: list[Cell]) -> list[Cell]:
    """Name the two columns beside the twelve months, which ONS's workbook leaves unnamed."""
    if not _has_twelve_months(labels):
        return labels
    named = [*labels, *[""] * (len(row) - len(labels))]
    keys = set(map(column_key, labels))
    blank = [n for n in range(len(row)) if named[n] == ""]
    if years := [n for n in blank if is_year(row[n]) and "year" not in keys][:1]:
        named[years[0]] = "year"
    if (years or "year" in keys) and not keys & set(WHO):
        others = [n for n in blank if n not in years]
        # A first block that has lost its name is refused later, by its row.
        stations = [n for n in others if label_number(str(row[n]))] or others
        if len(stations) == 1:
            named[stations[0]] = "station"
    return named


def find_header(grid: Grid) -> Header | None:
    """Find the header among the top rows. Dates may have a row of their own beside it."""
    rows = [cells for _, cells in grid.top]
    ranks = [_rank(cells, rows[n + 1 :]) for n, cells in enumerate(rows[:TITLE_ROWS])]
    if not any(ranks):
        return None
    at = ranks.index(max(ranks))
    labels, start = rows[at], at + 1
    for other in (at - 1, at + 1):
        if grid.ragged and 0 <= other < len(rows) and _only_periods(rows[other]):
            pairs = zip_longest(labels, rows[other], fillvalue="")
            labels, start = [_joined(own, more) for own, more in pairs], max(start, other + 1)
    first = next((row for row in rows[start:] if any(map(is_value, row))), [])
    return Header(_with_station_and_year(labels, first), grid.top[at][0], start)
