"""Where a table of flows has its header, its stations and its periods."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.periods import Period, is_period, read_periods
from gevazp_compat.files.tables.sheet import TITLE_ROWS, Grid, filled
from gevazp_compat.files.tables.table import Table, column_key, is_value, label_number
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.messages import listing, msg

_WHEN = ("date", "year", "month", "day", "week")
_SUMMARY = re.compile(
    r"(?<![a-z])(mlt|medias?|mean|average|total|totais|soma|sum|mensal|month|mes|study)(?![a-z])"
)
_FEWEST_WEEKS = 5
"""So many columns of numbers are weeks or months, even beside a date."""

_FLOW = re.compile(r"vaz|flow|val|^q(?![a-z])")


@dataclass(frozen=True)
class Layout:
    """The part that each column of a table plays."""

    station: int | None
    """The column of the stations; None where they head the columns."""
    when: list[int]
    """The columns that date each row."""
    values: list[int]
    periods: list[Period] = field(default_factory=list)
    """Of each column of values, where periods head them."""
    left_out: list[int] = field(default_factory=list)
    """Other columns of numbers."""


def is_summary(label: Cell) -> bool:
    """Whether it names a mean or a total."""
    return _SUMMARY.search(column_key(label)) is not None


def _only_periods(cells: list[Cell]) -> bool:
    return sum(map(is_period, cells)) > 1 and not any(map(is_value, cells))


def _rank_with_stations(cells: list[Cell], keys: list[str], data: list[list[Cell]]) -> int:
    wide = len(data[0]) <= len(cells) + 1 or len(filled(cells)) > 2
    flows = any(sum(map(is_value, row)) > 1 or is_period(row[0]) for row in data)
    if not (wide and flows):
        return 0
    return 3 if "station" in keys else 1


def _rank(cells: list[Cell], below: list[list[Cell]]) -> int:
    """Tell how surely a row is the header: 0 if it is not."""
    data = [row for row in below if any(map(is_value, row)) and len(filled(row)) > 1]
    if len(filled(cells)) < 2 or not data:
        return 0
    keys = [column_key(cell) if isinstance(cell, str) else "" for cell in cells]
    if "station" in keys or "code" in keys:
        return _rank_with_stations(cells, keys, data)
    if _only_periods(cells):
        return 2
    if any(map(is_period, cells)):
        return 0
    stations = any(label_number(str(cell)) is not None for cell in cells[1:])
    above_dates = stations and not is_value(cells[0]) and is_period(data[0][0])
    return 2 if above_dates or set(keys) & set(_WHEN) else 0


def _joined(own: Cell, more: Cell) -> Cell:
    """Choose between two labels over one column. A date says more than a week's number."""
    found = read_periods([own, more], False)
    return more if own == "" or (more in found and (found[more].day or own not in found)) else own


def find_header(grid: Grid) -> tuple[list[Cell], int] | None:
    """The labels, and the first row of data. Dates may have a row of their own beside them."""
    rows = [cells for _, cells in grid.top]
    ranks = [_rank(cells, rows[n + 1 : n + 4]) for n, cells in enumerate(rows[:TITLE_ROWS])]
    if not any(ranks):
        return None
    at = ranks.index(max(ranks))
    header, start = rows[at], at + 1
    for other in (at - 1, at + 1):
        if grid.ragged and 0 <= other < len(rows) and _only_periods(rows[other]):
            header = [
                _joined(own, more) for own, more in zip_longest(header, rows[other], fillvalue="")
            ]
            start = max(start, other + 1)
    return header, start


def _dates_in(table: Table, column: int) -> bool:
    cells = filled(row[column] for row in table.rows[:20])
    return 2 * sum(map(is_period, cells)) > len(cells)


def _unnamed_station_column(table: Table) -> int:
    """Beside columns of periods, the stations are in the one other column that has numbers."""
    others = [c for c, label in enumerate(table.header) if not is_period(label)]
    numbered = [c for c in others if label_number(str(table.rows[0][c]))]
    if len(numbered) != 1:
        raise InputError(
            msg("{path}: name the column of the stations 'station' or 'posto'", path=table.path)
        )
    return numbered[0]


def _heads_the_stations(table: Table, column: int) -> bool:
    """A corner named ``Posto`` may speak of the row that it starts, and not of its column."""
    numbers = [label_number(label) or 0 for label in table.header[column + 1 :]]
    stations = [number for number in numbers if 0 < number < 1000]
    if not stations or any(map(is_period, table.header)):
        return False
    not_weeks = len(stations) > 2 and sorted(stations) != list(range(1, len(stations) + 1))
    first_cells = (str(row[column]) for row in table.rows[:3])
    serial_dates = all(cell.isdecimal() and int(cell) > 3000 for cell in first_cells)
    return not_weeks or serial_dates or _dates_in(table, column)


def _station_column(table: Table) -> int | None:
    """Find the column that names each row's station; None where stations head the columns."""
    for key in ("station", "code"):
        if key in table.keys:
            column = table.keys.index(key)
            return None if _heads_the_stations(table, column) else column
    return _unnamed_station_column(table) if sum(map(is_period, table.header)) > 1 else None


def _across(table: Table, columns: list[int], monthly: bool) -> dict[int, Period]:
    """The columns that periods head."""
    found = read_periods((table.header[c] for c in columns), monthly)
    periods = {c: found[table.header[c]] for c in columns if table.header[c] in found}
    numbered = {c: Period(number=p.number) for c, p in periods.items() if p.number}
    dated = {c: p._replace(number=0) for c, p in periods.items() if p.day}
    if dated and len(set(dated.values())) >= len(numbered):
        return dated
    if numbered and min(numbered.values()).number > 9:
        return {}  # weeks of the year, which only their order places
    return numbered or periods


def _numeric_columns(table: Table) -> list[int]:
    return [c for c in range(len(table.header)) if any(is_value(row[c]) for row in table.rows)]


def _named_date_columns(table: Table) -> list[int]:
    return [table.keys.index(key) for key in _WHEN if key in table.keys]


def _first_with_dates(table: Table, columns: Iterable[int]) -> list[int]:
    return list(islice((column for column in columns if _dates_in(table, column)), 1))


def _no_flows(table: Table) -> InputError:
    return InputError(msg("{path}: no column holds the flows", path=table.path))


def _stations_on_top(table: Table) -> Layout:
    """Recognise a row for each date, and a column for each station: ``date, 1, 6, 169``."""
    keys, numeric = table.keys, set(_numeric_columns(table))
    corner = [c for c, key in enumerate(keys) if key in ("station", "code")]
    when = _named_date_columns(table) or corner[:1] or _first_with_dates(table, range(len(keys)))
    if not when:
        raise InputError(msg("{path}: no column holds the dates", path=table.path))

    def holds_flows(column: int) -> bool:
        if column in numeric or is_value(keys[column]):
            return True
        return all(row[column] == "" for row in table.rows)

    others = [c for c in range(len(keys)) if c not in when + corner]
    values = [c for c in others if keys[c] and holds_flows(c)]
    unnamed = [c for c in others if not keys[c] and c in numeric and c > min(when)]
    return Layout(None, when, values, left_out=unnamed)


class _StationRows:
    """A table in which a column names each row's station. Each method tries one layout of those."""

    def __init__(self, table: Table, station: int, monthly: bool) -> None:
        self.table, self.station, self.numeric = table, station, _numeric_columns(table)
        keys, named = table.keys, _named_date_columns(table)
        self.others = [c for c in range(len(keys)) if c != station and c not in named]
        self.when = named or _first_with_dates(table, self.others)
        no_summaries = [c for c in self.others if not is_summary(keys[c])]
        self.periods = _across(table, no_summaries, monthly)
        self.candidates = [c for c in no_summaries if c in self.numeric and keys[c] != "code"]

    def periods_on_top(self) -> Layout | None:
        """Recognise columns headed by dates, months or weeks: ``station, 30/08, 06/09``."""
        return self._by_column(self.periods) if self.periods else None

    def one_flow_a_row(self) -> Layout | None:
        """Recognise a long table, with a row for each station and date: ``station, date, flow``."""
        if not self.when or len(self.candidates) >= _FEWEST_WEEKS:
            return None
        table, keys = self.table, self.table.keys
        values = [c for c in self.candidates if keys[c]]
        values = values or [c for c in self.others if c in self.numeric]
        if len(values) > 1:
            values = [c for c in values if _FLOW.search(keys[c])] or values
        if not values:
            raise _no_flows(table)
        if len(values) > 1:
            names = listing(repr(table.header[c]) for c in values)
            raise InputError(
                msg(
                    "{path}: cannot tell which of {names} holds the flows",
                    path=table.path,
                    names=names,
                )
            )
        return Layout(self.station, self.when, values)

    def weeks_in_order(self) -> Layout:
        """Recognise columns whose labels differ only by a count: ``station, q1, q2``."""
        table = self.table
        if not self.others:
            raise _no_flows(table)
        after = [c for c in self.numeric if c > self.station]
        weeks = after if len(after) == 1 else [c for c in after if c in self.candidates]
        if len({re.sub(r"[0-9]+|^.$", "", table.keys[c]) for c in weeks}) != 1:
            raise InputError(
                msg(
                    "{path}: cannot tell which of {names} are weeks or months; head them with "
                    "their dates, or name them week_1, week_2 ...",
                    path=table.path,
                    names=listing(repr(table.header[c]) for c in weeks or self.others),
                )
            )
        return self._by_column({column: Period(number=n) for n, column in enumerate(weeks, 1)})

    def _by_column(self, periods: dict[int, Period]) -> Layout:
        """A year, and perhaps a month, may date each row as well."""
        keys, when = self.table.keys, []
        if "year" in keys:
            when = [c for c in self.when if keys[c] in ("year", "month") and c not in periods]
        unused = (c for c in self.numeric if c not in (self.station, *when, *periods))
        left_out = [c for c in unused if c > self.station or is_summary(keys[c])]
        return Layout(self.station, when, list(periods), list(periods.values()), left_out)


def layout_of(table: Table, monthly: bool) -> Layout:
    """Tell which way round a table lies, by trying each layout in turn."""
    station = _station_column(table)
    if station is None:
        return _stations_on_top(table)
    rows = _StationRows(table, station, monthly)
    return rows.periods_on_top() or rows.one_flow_a_row() or rows.weeks_in_order()
