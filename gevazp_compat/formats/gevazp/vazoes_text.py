"""The flow history as text or as a table, and the long-term means likewise.

The text is what ONS's editor VazEdit exports: station in columns 1-3, year in 4-8, and twelve
flows of six columns each.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Ints, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.flow_table import FlowTable, read_flow_table
from gevazp_compat.files.tables.header import find_header
from gevazp_compat.files.tables.labels import label_number
from gevazp_compat.files.tables.month_names import MONTHS
from gevazp_compat.files.tables.numbers import Notation, is_doubtful
from gevazp_compat.files.tables.periods import is_year
from gevazp_compat.files.tables.sheet import TITLE_ROWS, Grid, TableFile
from gevazp_compat.files.tables.table import Table, column_key, is_value, table_of
from gevazp_compat.files.text import Line
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.monthly_table import (
    by_month,
    calendar_months,
    refuse_blanks,
    refuse_gaps,
)
from gevazp_compat.messages import msg

_HEADER: list[Cell] = ["station", "year", *MONTHS]
_ROW = re.compile(r" *[0-9]{1,3} +[12][0-9]{3}( *-?[0-9]+)+")
_FIELD_ENDS = (3, 8, *range(14, 81, 6))


def _fields(line: Line) -> list[Cell]:
    """Split by column where the row keeps VazEdit's, in which six digits touch their neighbours."""
    text = line.text
    aligned = {word.end() for word in re.finditer(r"\S+", text)} <= set(_FIELD_ENDS)
    spans = zip((0, *_FIELD_ENDS), _FIELD_ENDS, strict=False)
    return [text[a:b].strip() for a, b in spans] if aligned else list(text.split())


def _is_row(cells: list[Cell]) -> bool:
    """A row of flows is never taken for a title, even if its station cannot be read."""
    if not (14 <= len(cells) <= 15 and is_year(cells[1])):
        return False
    return 1 <= (label_number(str(cells[0])) or 0) <= 999 or all(map(is_value, cells[2:14]))


def _first_row(grid: Grid) -> int | None:
    rows = (n for n, (_, cells) in enumerate(grid.top) if _is_row(cells))
    return next(rows, None) if grid.ragged else None


def _bare(source: TableFile) -> Table:
    """Rows of a station, a year and twelve flows."""
    if found := source.pick(_first_row):
        return table_of(source.path, _HEADER, found[0].rows(found[1]), found[0].decimal)
    lines = [] if source.is_workbook else source.lines
    for start, first in enumerate(lines[:TITLE_ROWS]):
        if _ROW.fullmatch(first.text) and _is_row(_fields(first)):
            rows = ((line.number, _fields(line)) for line in lines[start:])
            return table_of(source.path, _HEADER, rows)
    raise InputError(
        msg(
            "{path}: not a flow history: neither rows of a station, a year and twelve flows, nor "
            "a header row with 'year' and 'month' (or 'date') and the stations",
            path=source.path,
        )
    )


def holds_years(path: Path) -> bool:
    """Whether a table has a row for each station and year, as only a history does."""

    def fits(grid: Grid) -> bool | None:
        if not (header := find_header(grid)):
            return _first_row(grid) is not None or None
        keys = set(map(column_key, header.labels))
        # A run's own scenario tables have a station and a year too.
        return ({"station", "year"} <= keys and not keys & {"month", "cena"}) or None

    return TableFile(path).pick(fits, first=True) is not None


class DatedFlows(NamedTuple):
    """Whole years of a history."""

    flows: Floats
    """[month, station - 1], NaN where the file says nothing."""
    first_year: int
    rounded: int
    """How many of the file's monthly flows had decimals."""


def _fractions(flows: FlowTable) -> int:
    """Count the flows with decimals. Refuse them if all that shows a mark could be thousands."""
    fractions = flows.values % 1 > 0
    if fractions.any():
        texts = {cell for row in flows.table.rows for cell in row if isinstance(cell, str)}
        if any(map(is_doubtful, texts)) and not Notation.of(texts).decimal:
            cause = msg("its mark could be of thousands or of decimals; write whole numbers")
            flows.refuse_where(fractions, cause)
    return int(fractions.sum())


def read_dated_flows(path: Path, directory: Directory, partial: bool = False) -> DatedFlows:
    """Read a history's text or table.

    Only a ``partial`` history, which is to update another, may have gaps in a table by month.
    """
    flows = read_flow_table(TableFile(path), True, _bare)
    flows, stations = directory.stations_in(flows, max(STATION_COUNTS))
    directory.refuse_unchecked_codes(flows)
    flows = by_month(flows, whole=True)
    if not all(period.year and period.month for period in flows.periods):
        raise InputError(
            msg("{path}: not a flow history: its flows lack their years or their months", path=path)
        )
    rounded = _fractions(flows)
    if not partial and not {"station", "year"} <= set(flows.table.keys):
        refuse_gaps(flows)
        if not flows.by_plant and "station" not in flows.table.keys:
            refuse_blanks(flows, late_start=True)
        if flows.periods[0].month != 1:
            raise InputError(
                msg("{place}: a flow history must start in January", place=flows.place(0, 0))
            )
    first, last = flows.periods[0].year, flows.periods[-1].year
    if last - first > limits.YEARS:
        raise InputError(
            msg(
                "{path}: {first} to {last} is over the limit of {limit:,} years",
                path=path,
                first=first,
                last=last,
                limit=limits.YEARS,
            )
        )
    grid = np.full((12 * (last + 1 - first), max(stations)), np.nan)
    months = [12 * (period.year - first) + period.month - 1 for period in flows.periods]
    grid[np.ix_(months, np.array(stations) - 1)] = round_half_away(flows.values.T)
    return DatedFlows(grid, first, rounded)


def _bare_means(source: TableFile) -> Table:
    """Rows of a station and twelve means."""

    def first_row(grid: Grid) -> int | None:
        rows = enumerate(list(filter(is_value, cells)) for _, cells in grid.top)
        return next((n for n, numbers in rows if len(numbers) == 13), None)

    if not (found := source.pick(first_row)):
        raise InputError(
            msg("{path}: no rows of a station and twelve long-term means", path=source.path)
        )
    return table_of(source.path, ["station", *MONTHS], found[0].rows(found[1]), found[0].decimal)


def read_text_means(path: Path) -> Floats:
    """Read a table of long-term means, as [calendar month, station - 1]."""
    flows = read_flow_table(TableFile(path), True, _bare_means)
    flows, stations = Directory(path.parent).stations_in(flows, max(STATION_COUNTS))
    means = np.zeros((12, max(stations)))
    means[:, np.array(stations) - 1] = calendar_months(by_month(flows)).T
    return means


def encode_text_history(flows: Ints, first_year: int) -> bytes:
    """Write as VazEdit does: two digits at least, CRLF, and no rows for a station of zeros."""
    if flows.max() > 999_999 or flows.min() < -99_999:
        raise InputError(msg("a flow does not fit the six columns of the text history"))
    years = np.pad(flows, ((0, -len(flows) % 12), (0, 0))).T.reshape(flows.shape[1], -1, 12)
    return "".join(
        f"{station + 1:3d}{year:5d}" + "".join(f"{flow:02d}".rjust(6) for flow in row) + "\r\n"
        for station in np.flatnonzero(flows.any(axis=0))
        for year, row in enumerate(years[station].tolist(), start=first_year)
    ).encode()
