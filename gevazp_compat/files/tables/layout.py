"""Where a table of flows has its header, its stations and its periods."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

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
_FLOW = re.compile(r"vaz|flow|val|^q(?![a-z])")


@dataclass(frozen=True)
class Layout:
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


def _rank(cells: list[Cell], below: list[list[Cell]]) -> int:
    """How surely a row is the header: 0 if it is not."""
    data = [row for row in below if sum(map(is_value, row)) > 0 and len(filled(row)) > 1]
    if len(filled(cells)) < 2 or not data:
        return 0
    keys = [column_key(cell) if isinstance(cell, str) else "" for cell in cells]
    if "station" in keys or "code" in keys:
        wide = len(data[0]) <= len(cells) + 1 or len(filled(cells)) > 2
        flows = any(sum(map(is_value, row)) > 1 or is_period(row[0]) for row in data)
        return (3 if "station" in keys else 1) * (wide and flows)
    if _only_periods(cells):
        return 2
    if any(map(is_period, cells)):
        return 0
    stations = sum(label_number(str(cell)) is not None for cell in cells[1:])
    return 2 * bool(
        set(keys) & set(_WHEN) or (stations and not is_value(cells[0]) and (is_period(data[0][0])))
    )


def _joined(own: Cell, more: Cell) -> Cell:
    """Of two labels over one column, a date says more than a week's number."""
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


def _station_column(table: Table) -> int | None:
    """A corner named ``Posto`` may as well speak of the row that it starts."""
    named = [table.keys.index(key) for key in ("station", "code") if key in table.keys]
    if not named:
        if sum(map(is_period, table.header)) < 2:
            return None
        heads = [c for c, label in enumerate(table.header) if not is_period(label)]
        named = [c for c in heads if label_number(str(table.rows[0][c]))][:2]
        if len(named) != 1:
            raise InputError(
                msg("{path}: name the column of the stations 'station' or 'posto'", path=table.path)
            )
    numbers = [label_number(label) or 0 for label in table.header[named[0] + 1 :]]
    stations = [number for number in numbers if 0 < number < 1000]
    serial = all(
        str(row[named[0]]).isdecimal() and int(row[named[0]]) > 3000 for row in table.rows[:3]
    )
    gapped = len(stations) > 2 and sorted(stations) != list(range(1, len(stations) + 1))
    plain = not any(map(is_period, table.header))
    if stations and plain and (gapped or serial or _dates_in(table, named[0])):
        return None
    return named[0]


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


def layout_of(table: Table, monthly: bool) -> Layout:
    station, keys = _station_column(table), table.keys
    when = [keys.index(key) for key in _WHEN if key in keys]
    numeric = [c for c in range(len(keys)) if any(is_value(row[c]) for row in table.rows)]
    if station is None:
        corner = [c for c, key in enumerate(keys) if key in ("station", "code")]
        when = when or corner[:1] or [c for c in range(len(keys)) if _dates_in(table, c)][:1]
        if not when:
            raise InputError(msg("{path}: no column holds the dates", path=table.path))
        others = [c for c in range(len(keys)) if c not in when + corner]
        blank = [c for c in others if not any(row[c] != "" for row in table.rows)]
        values = [c for c in others if keys[c] and (c in numeric + blank or is_value(keys[c]))]
        unnamed = [c for c in others if not keys[c] and c in numeric and c > min(when)]
        return Layout(None, when, values, left_out=unnamed)
    others = [c for c in range(len(keys)) if c != station and c not in when]
    plain = [c for c in others if not is_summary(keys[c])]
    periods = _across(table, plain, monthly)
    plain = [c for c in plain if c in numeric and keys[c] != "code"]
    when = when or [c for c in others if _dates_in(table, c)][:1]
    if when and not periods and len(plain) < 5:
        values = [c for c in plain if keys[c]] or [c for c in others if c in numeric]
        values = (values[1:] and [c for c in values if _FLOW.search(keys[c])]) or values
        if not values:
            raise InputError(msg("{path}: no column holds the flows", path=table.path))
        if len(values) > 1:
            names = listing(repr(table.header[c]) for c in values)
            raise InputError(
                msg(
                    "{path}: cannot tell which of {names} holds the flows",
                    path=table.path,
                    names=names,
                )
            )
        return Layout(station, when, values)
    if not periods:
        rest = [c for c in numeric if c > station]
        rest = [c for c in rest if c in plain] or rest[:1] * (len(rest) == 1)
        if not others:
            raise InputError(msg("{path}: no column holds the flows", path=table.path))
        if len({re.sub(r"[0-9]+|^.$", "", keys[c]) for c in rest}) != 1:
            names = listing(repr(table.header[c]) for c in rest or others)
            raise InputError(
                msg(
                    "{path}: cannot tell which of {names} are weeks or months; head them with "
                    "their dates, or name them week_1, week_2 ...",
                    path=table.path,
                    names=names,
                )
            )
        periods = {column: Period(number=n) for n, column in enumerate(rest, start=1)}
    when = [c for c in when if keys[c] in ("year", "month") and c not in periods]
    when = when if "year" in keys else []
    left_out = [
        c
        for c in numeric
        if c not in (station, *when, *periods) and (c > station or is_summary(keys[c]))
    ]
    return Layout(station, when, list(periods), list(periods.values()), left_out)
