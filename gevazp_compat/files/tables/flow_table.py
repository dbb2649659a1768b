"""The one reader of tables of flows: forecasts, histories and trends.

Stations may lie down the side, along the top, or in a column beside their dates. A format only
says what the periods mean, and how its rows read when they have no header.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.acomph import refuse_acomph
from gevazp_compat.files.tables.blocks import without_blocks
from gevazp_compat.files.tables.cells import Broken, check_limit
from gevazp_compat.files.tables.header import find_header
from gevazp_compat.files.tables.labels import label_number, names_a_station, read_label
from gevazp_compat.files.tables.layout import (
    Layout,
    is_summary,
    layout_of,
    name_column,
    not_a_date,
    station_column,
)
from gevazp_compat.files.tables.periods import Period, read_periods
from gevazp_compat.files.tables.sheet import TableFile, filled
from gevazp_compat.files.tables.table import Table, is_value, table_of
from gevazp_compat.messages import arranged, msg

Bare = Callable[[TableFile], Table]
"""Gives a header to a file that has none, or refuses it."""


class FlowTable(NamedTuple):
    """A table's flows by series and period, whichever way round they lay."""

    table: Table
    labels: list[str]
    """Of each series. Those that name one station are one series."""
    names: list[str]
    """Of each series, from its label or from a column of names; empty if there is none."""
    periods: list[Period]
    """From the oldest."""
    values: Floats
    """[series, period], NaN where the cell is blank, absent or faulty."""
    lines: Ints
    """[series, period]: where each cell is, and zero if there is none."""
    faults: dict[tuple[int, int], str]
    """By series and period. A reader minds only those of the cells that it needs."""
    layout: Layout

    @property
    def path(self) -> Path:
        """The table's file."""
        return self.table.path

    @property
    def by_plant(self) -> bool:
        """Whether the labels number plants, and not stations."""
        return "plant_code" in self.table.keys and "station" not in self.table.keys

    def column_name(self, column: int) -> str:
        """Return a column's label or, if it has none, its number."""
        return self.table.header[column] or msg("number {number}", number=column + 1)

    def place(self, series: int, period: int | None = None) -> str:
        """Name the line of a cell, or the last of a series. An absent cell has none."""
        lines = self.lines[series]
        line = lines.max() if period is None else lines[period]
        if not line:
            return str(self.path)
        return msg("{path}, line {line}", path=self.path, line=line)

    def label_place(self, series: int) -> str:
        """Name the line on which a series is first labelled."""
        lines = self.lines[series]
        line = self.table.header_line if self.layout.station is None else lines[lines > 0].min()
        return msg("{path}, line {line}", path=self.path, line=line)

    def problem(self, series: int, period: int, cause: str) -> str:
        """Word a cell's fault, with its place, its station and its period."""
        station = label_number(self.labels[series])
        what = (
            msg("station {station}", station=station)
            if station
            else msg("column {label}", label=self.labels[series])
        )
        return arranged(
            "{}: {}, {}: {}", self.place(series, period), what, self.periods[period], cause
        )

    def refuse(self, faults: dict[tuple[int, int], str]) -> None:
        """Raise the faults of some cells, if there are any."""
        if faults:
            raise InputError(*(self.problem(*cell, cause) for cell, cause in faults.items()))

    def refuse_where(self, cells: Flags, cause: str) -> None:
        """Refuse the cells that are marked, all for one cause."""
        self.refuse(dict.fromkeys(map(tuple, np.argwhere(cells)[:1000].tolist()), cause))

    def take(self, series: Sequence[int]) -> "FlowTable":
        """Keep some of the series."""
        places = {old: new for new, old in enumerate(series)}
        return self._replace(
            labels=[self.labels[n] for n in series],
            names=[self.names[n] for n in series],
            values=self.values[list(series)],
            lines=self.lines[list(series)],
            faults={(places[s], p): cause for (s, p), cause in self.faults.items() if s in places},
        )

    def _no_station(self, series: int, highest: int) -> str:
        place, label = self.label_place(series), self.labels[series]
        if either := sorted(read_label(label).either):
            return msg(
                "{place}: {label!r} could be station {one} or {other}",
                place=place,
                label=label,
                one=either[0],
                other=either[1],
            )
        return msg(
            "{place}: the station must be from 1 to {highest}, not {label!r}",
            place=place,
            highest=highest,
            label=label,
        )

    def numbered(self, highest: int) -> tuple["FlowTable", list[int]]:
        """The series that have a number, and those numbers. Totals and means are passed over."""
        numbers = [label_number(label) or 0 for label in self.labels]
        kept = [n for n, label in enumerate(self.labels) if numbers[n] or not is_summary(label)]
        if self.by_plant:
            kept = [n for n in kept if self.labels[n]]  # ONS lists reservoirs that have no plant.
        if odd := [n for n in kept if not 1 <= numbers[n] <= highest]:
            raise InputError(*(self._no_station(n, highest) for n in odd))
        if not kept:
            raise InputError(msg("{path}: no station's flows in the file", path=self.path))
        return self.take(kept), [numbers[n] for n in kept]


def _indices(items: Iterable[object]) -> tuple[list[object], Ints]:
    """The distinct items, and the place of each item among them."""
    places: dict[object, int] = {}
    found = [places.setdefault(item, len(places)) for item in items]
    return list(places), np.array(found, np.int32)


def _merged(periods: Sequence[Period]) -> Period:
    period = Period(*(next(filter(None, parts), 0) for parts in zip(*periods, strict=True)))
    return period._replace(number=0) if period.day else period


def _check_undated(
    table: Table, layout: Layout, rows: Sequence[int], cells: Sequence[object]
) -> None:
    """A row with no date may hold totals, or no number at all."""
    label = " ".join(map(str, cells)).strip()
    for row in rows:
        totals = is_summary(label) or (not label and row == len(table.rows) - 1)
        if not totals and any(is_value(table.rows[row][column]) for column in layout.values):
            broken = [cell for cell in cells if isinstance(cell, Broken)]
            cause = not_a_date(label)
            raise table.error(row, broken[0] if broken else cause)


def _row_periods(table: Table, layout: Layout, monthly: bool) -> tuple[list[Period], Ints]:
    """Return the distinct ones, and each row's place among them: -1 for totals or names."""
    places: dict[tuple[object, ...], int] = {}
    rows = np.array(
        [places.setdefault(tuple([row[c] for c in layout.when]), len(places)) for row in table.rows]
    )
    read = [read_periods(cells, monthly) for cells in zip(*places, strict=True)]
    periods, dated = [], []
    for place, cells in enumerate(places):
        parts = [Period()]
        for column, cell, known in zip(layout.when, cells, read, strict=True):
            part, key = known.get(cell, Period(month=13)), table.keys[column]
            if key in ("month", "day") and part.number and not part.month:
                part = Period(**{key: part.number})
            parts.append(part)
        periods.append(_merged(parts))
        dated.append(periods[-1].exists and max(part.month for part in parts) <= 12)
        if not dated[-1]:
            _check_undated(table, layout, np.flatnonzero(rows == place).tolist(), cells)
    return periods, np.where(np.array(dated)[rows], rows, -1)


def _series(table: Table, layout: Layout) -> tuple[list[str], Ints]:
    """The labels, and the series of each [row, column]: -1 for a row of totals or remarks."""
    if layout.station is None:
        cells: Iterable[object] = (table.header[column] for column in layout.values)
    else:
        cells = (row[layout.station] for row in table.rows)
    distinct, places = _indices(cells)
    for cell in distinct:
        if isinstance(cell, Broken):
            raise InputError(arranged("{}: {}", table.path, cell))
    stations, merged = _indices(label_number(str(cell)) or str(cell) for cell in distinct)
    labels = dict(zip(merged.tolist()[::-1], map(str, distinct[::-1]), strict=True))
    series = merged[places]
    if layout.station is None:
        return [labels[n] for n in range(len(stations))], series[None]
    unnumbered = [n for n, station in enumerate(stations) if isinstance(station, str)]
    for row in np.flatnonzero(np.isin(series, unnumbered)).tolist():
        totals = row == len(series) - 1 and not labels[series[row]]
        totals |= any(is_summary(cell) for cell in table.rows[row][: layout.station + 1])
        repeated = list(map(str, table.rows[row])) == table.header
        if totals or repeated or not any(is_value(table.rows[row][c]) for c in layout.values):
            series[row] = -1
    return [labels[n] for n in range(len(stations))], series[:, None]


def _names(table: Table, layout: Layout, labels: list[str], series: Ints) -> list[str]:
    """Name each series by its label, or else by its first row in a column of names."""
    names = [read_label(label).name for label in labels]
    if layout.station is not None and (column := name_column(table)) not in (None, layout.station):
        for n, row in zip(*np.unique(series, return_index=True), strict=True):
            if n >= 0 and not names[n]:
                names[n] = str(table.rows[row][column])
    return names


def _ends_with_totals(table: Table, station: int | None) -> bool:
    """A last row that starts with such a word is a station's only if it has that one's number."""
    last = table.rows[-1]
    first = "".join(map(str, filled(last)[:1]))
    if len(table.rows) < 2 or not is_summary(first) or names_a_station(first):
        return False
    if station is None or not 0 < (label_number(str(last[station])) or 0) < 1000:
        return True
    # A spreadsheet may have added up the stations' numbers too.
    values = table.parse(range(station + 1, len(last)), math.inf)[0]
    sums = np.nansum(values[:-1], axis=0)
    fits = (np.abs(values[-1] - s) <= 0.5 for s in (sums, sums / (len(values) - 1)))
    return any(2 * fit.sum() > np.isfinite(values[-1]).sum() for fit in fits)


def flows_of(table: Table, monthly: bool) -> FlowTable:
    """Gather a table's cells by series and period. ``monthly`` says how to read short dates."""
    station = station_column(table)
    if _ends_with_totals(table, station):
        table = table.part(range(len(table.rows) - 1))
    if station is not None and "year" in table.keys and not {"month", "date"} & set(table.keys):
        table = without_blocks(table, station)
    layout = layout_of(table, station, monthly)
    labels, series = _series(table, layout)
    down, when = (
        _row_periods(table, layout, monthly) if layout.when else ([Period()], np.zeros(1, int))
    )
    across = layout.periods or [Period()]
    merged = [[_merged([column, row]) for column in across] for row in down]
    periods = sorted({period for n in set(when.tolist()) - {-1} for period in merged[n]})
    check_limit(table.path, len(labels) * len(periods), limits.TABLE_CELLS, msg("cells"))
    places = {period: n for n, period in enumerate(periods)}
    period = np.array([[places.get(p, 0) for p in row] for row in merged], np.int32)[when]
    cells, faults = table.parse(layout.values, limits.FLOW)
    kept = np.broadcast_to((series >= 0) & (when[:, None] >= 0), cells.shape)
    if not kept.any():
        raise InputError(msg("{path}: no station's flows in the file", path=table.path))
    target = np.broadcast_to(series * len(periods) + period, cells.shape)
    line = np.broadcast_to(np.array(table.lines, np.int32)[:, None], cells.shape)
    values = np.full((len(labels), len(periods)), np.nan)
    lines = np.zeros(values.shape, np.int32)
    # Written backwards, so that the first of two cells is the one that stays.
    values.flat[target[kept][::-1]] = cells[kept][::-1]
    lines.flat[target[kept][::-1]] = line[kept][::-1]
    twice = kept & (np.nan_to_num(values.flat[target]) != np.nan_to_num(cells))
    for row, column in np.argwhere(twice).tolist():
        cause = msg("it is given twice, with another flow on line {line}", line=line[row, column])
        faults.setdefault((row, column), cause)
    found = FlowTable(
        table,
        labels,
        _names(table, layout, labels, series),
        periods,
        values,
        lines,
        {divmod(int(target[at]), len(periods)): cause for at, cause in faults.items() if kept[at]},
        layout,
    )
    return found.take(np.flatnonzero(lines.any(axis=1)).tolist())


def _headed_table(source: TableFile) -> Table | None:
    """Return the table under its header, or None. Between blanks, the names must fit every row."""
    if not (found := source.pick(find_header)):
        return None
    grid, header = found
    rows = list(grid.rows(header.start))
    if not grid.ragged and any(len(cells) != len(header.labels) for _, cells in rows):
        return None
    table = table_of(source.path, header.labels, iter(rows), grid.decimal)
    return replace(table, header_line=header.line)


def read_flow_table(source: TableFile, monthly: bool, bare: Bare) -> FlowTable:
    """Read a file's flows. ``bare`` deals with one that has no header."""
    if source.is_workbook:
        refuse_acomph(source)
    return flows_of(_headed_table(source) or bare(source), monthly)
