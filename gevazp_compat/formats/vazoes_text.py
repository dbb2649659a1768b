"""The flow history as text or as a table: a row for each station and year, or for each month.

The first is what ONS's editor VazEdit exports: station in columns 1-3, year in 4-8, and twelve
flows of six columns each.
"""

import re
from itertools import chain, islice
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.month_names import MESES, MONTHS
from gevazp_compat.files.table import (
    TITLE_ROWS,
    Cell,
    NoHeaderError,
    Table,
    column_key,
    is_workbook,
    label_number,
    readings,
    table_of,
)
from gevazp_compat.files.text import Line, read_lines
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.monthly_table import month_order, read_dated_table, row_dates

_HEADER: list[Cell] = ["station", "year", *MONTHS]
_ROW = re.compile(r" *[0-9]{1,3} +[12][0-9]{3}( *-?[0-9]+)+")
_FIELD_ENDS = (3, 8, *range(14, 81, 6))


def numbered_columns(table: Table, columns: list[int]) -> list[int]:
    """The station that heads each column."""
    stations = [label_number(table.header[column]) or 0 for column in columns]
    for column, station in zip(columns, stations, strict=True):
        if not 1 <= station <= max(STATION_COUNTS):
            raise InputError(
                f"{table.path}: column {table.header[column]!r} is not a station's number"
            )
    if len(set(stations)) < len(stations):
        raise InputError(f"{table.path}: two columns have the same station")
    return stations


def _fields(line: Line) -> list[Cell]:
    """By column where the row keeps VazEdit's, in which six digits touch their neighbours."""
    text = line.text
    aligned = {word.end() for word in re.finditer(r"\S+", text)} <= set(_FIELD_ENDS)
    spans = zip((0, *_FIELD_ENDS), _FIELD_ENDS, strict=False)
    return [text[a:b].strip() for a, b in spans] if aligned else list(text.split())


def _is_row(cells: list[Cell]) -> bool:
    numbers = [label_number(str(cell)) or 0 for cell in cells[:2]]
    return 14 <= len(cells) <= 15 and 1 <= numbers[0] <= 999 and 1800 <= numbers[1] <= 2200


def station_year_table(path: Path) -> Table | None:
    """None if the file has no rows of a station, a year and twelve flows."""
    for rows, decimal in readings(path):
        filled = (row for row in rows if any(cell != "" for cell in row[1]))
        for line, cells in islice(filled, TITLE_ROWS):
            keys = {column_key(cell) for cell in cells}
            # A run's own scenario tables have a station and a year too.
            if {"station", "year"} <= keys and not keys & {"month", "cena"}:
                return table_of(path, cells, filled, decimal)
            if keys & {"year", "month", "date", "station", "block"} and len(cells) > 1:
                break
            if _is_row(cells):
                return table_of(path, _HEADER, chain([(line, cells)], filled), decimal)
    lines = [] if is_workbook(path) else read_lines(path)
    for start, first in enumerate(lines[:TITLE_ROWS]):
        if _ROW.fullmatch(first.text) and _is_row(_fields(first)):
            return table_of(
                path, _HEADER, ((line.number, _fields(line)) for line in lines[start:]), ""
            )
    return None


def _month_columns(table: Table) -> list[int]:
    numbers = (re.fullmatch(r"[0-9]+([.,][0-9]+)?(e\+?0?[01])?", key) for key in table.keys)
    short = [
        f"{float(key.replace(',', '.')):g}" if number else key[:3]
        for key, number in zip(table.keys, numbers, strict=True)
    ]
    for names in (MONTHS, MESES, [str(n) for n in range(1, 13)]):
        if set(names) <= set(short):
            return [short.index(name) for name in names]
    raise InputError(f"{table.path}: twelve columns named 1 to 12, or jan to dec, are needed")


def read_dated_flows(path: Path, partial: bool = False) -> tuple[Floats, int]:
    """Whole years as [month, station - 1], NaN where the file says nothing; and the first year.

    Only a ``partial`` history, which is to update another, may have gaps in a monthly table.
    """
    if table := station_year_table(path):
        stations, years = (
            np.array(table.integer_column(key))[:, None] for key in ("station", "year")
        )
        flows = table.wholes(_month_columns(table), np.nan, limits.FLOW)
        months = 12 * years + np.arange(12)
    else:
        try:
            table, columns = read_dated_table(path)
        except NoHeaderError:
            raise InputError(
                f"{path}: not a flow history: neither rows of a station, a year and twelve flows, "
                "nor a header row with 'year' and 'month' (or 'date') and a column for each station"
            ) from None
        stations = np.array([numbered_columns(table, columns)])
        flows = table.wholes(columns, np.nan if partial else None, limits.FLOW)
        if not partial and (first := month_order(table))[2] != 1:
            raise table.error(first[0][0], "a flow history must start in January")
        months = np.array([[12 * year + month - 1] for year, month in row_dates(table)])
    stations, months = np.broadcast_arrays(stations, months)
    first_year = int(np.median(months.min(axis=1)) // 12)
    odd = (stations < 1) | (stations > max(STATION_COUNTS)) | (abs(months // 12 - first_year) > 500)
    for row in np.flatnonzero(odd.any(axis=1))[:1]:
        raise table.error(int(row), "the station or the year is out of range")
    first_year = int(months.min() // 12)
    grid = np.full((12 * (months.max() // 12 + 1 - first_year), stations.max()), np.nan)
    places = months - 12 * first_year, stations - 1
    grid[places] = flows
    for row in np.flatnonzero(~np.isclose(grid[places], flows, 0, 0, True).all(axis=1))[:1]:
        raise table.error(int(row), "these months are given twice, with different flows")
    return grid, first_year


def encode_text_history(flows: Ints, first_year: int) -> bytes:
    """As VazEdit does: two digits at least, CRLF, and no rows for a station that is all zero."""
    if flows.max() > 999_999 or flows.min() < -99_999:
        raise InputError("a flow does not fit the six columns of the text history")
    years = np.pad(flows, ((0, -len(flows) % 12), (0, 0))).T.reshape(flows.shape[1], -1, 12)
    return "".join(
        f"{station + 1:3d}{year:5d}" + "".join(f"{flow:02d}".rjust(6) for flow in row) + "\r\n"
        for station in np.flatnonzero(flows.any(axis=0))
        for year, row in enumerate(years[station].tolist(), start=first_year)
    ).encode()
