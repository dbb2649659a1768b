"""Where a table of flows has its stations and its periods."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.header import WHEN, WHO
from gevazp_compat.files.tables.labels import label_number, names_a_station
from gevazp_compat.files.tables.periods import Period, is_period, read_periods
from gevazp_compat.files.tables.sheet import filled
from gevazp_compat.files.tables.table import Table, column_key, is_value
from gevazp_compat.messages import listing, msg

_SUMMARY = re.compile(
    r"(?<![a-z])(mlt|medias?|mean|average|total|totais|soma|sum|mensal|month|mes|study)(?![a-z])"
)
_FEWEST_WEEKS = 5
"""So many columns of numbers are weeks or months, even beside a date."""

_FAULTY_DATE = re.compile(r"[0-9]+[-/]\w|#")

_FLOW = re.compile(r"vaz|flow|val|^q(?![a-z])")
_NATURAL_FLOW = "val_vazaonatural"
"""Among the dozen measures in ONS's open data."""
_PLANT = re.compile(r"usinas?|uhe|plant|aproveitamento|reservatorio")
_NAME = re.compile(rf"name|(nome?_(d[ao]_)?)?({_PLANT.pattern}|posto)|(plant|station)_name")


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


def is_plant(key: str) -> bool:
    """Tell whether a column's key speaks of plants, which are numbered apart from stations."""
    return _PLANT.fullmatch(key) is not None


def stations_or_plants(label: str) -> str:
    """Word the doubt about a column of numbers."""
    return msg(
        "the numbers under {label!r} could be stations or plants; head them 'posto' or 'cod_usina'",
        label=label,
    )


def name_column(table: Table) -> int | None:
    """Find the column of the stations' names, if there is one."""
    return next((c for c, key in enumerate(table.keys) if _NAME.fullmatch(key)), None)


def is_summary(label: Cell) -> bool:
    """Whether it names a mean or a total."""
    return _SUMMARY.search(column_key(label)) is not None


def _dates_in(table: Table, column: int) -> bool:
    cells = filled(row[column] for row in table.rows[:20])
    return 2 * sum(map(is_period, cells)) > len(cells)


def _unnamed_station_column(table: Table) -> int:
    """Beside columns of periods, the stations are in the one other column that has numbers."""
    others = [c for c, label in enumerate(table.header) if not is_period(label)]
    first = next((row for row in table.rows if any(map(is_value, row))), table.rows[0])
    numbered = [c for c in others if table.keys[c] not in WHEN and label_number(str(first[c]))]
    for column in _first_with_dates(table, others):
        if len({row[column] for row in table.rows}) > 1:
            raise table.header_error(
                msg(
                    "the dates could be those of the headings, such as {across!r}, or those down "
                    "a column, such as {down!r}; head stations as in 'FURNAS (6)', or name their "
                    "column 'posto'",
                    across=next(filter(is_period, table.header)),
                    down=first[column],
                )
            )
    if len(numbered) != 1:
        raise table.header_error(msg("name the column of the stations 'station' or 'posto'"))
    if is_plant(table.keys[numbered[0]]) and is_value(first[numbered[0]]):
        raise table.header_error(stations_or_plants(table.header[numbered[0]]))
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


def station_column(table: Table) -> int | None:
    """Find the column that names each row's station; None where stations head the columns."""
    for key in WHO:
        if key in table.keys:
            column = table.keys.index(key)
            return None if _heads_the_stations(table, column) else column
    if any(map(names_a_station, table.header)):
        return None
    periods = sum(map(is_period, table.header))
    stations = sum(bool(label_number(label)) and not is_period(label) for label in table.header)
    return _unnamed_station_column(table) if periods > max(stations, 1) else None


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
    return [table.keys.index(key) for key in WHEN if key in table.keys]


def _first_with_dates(table: Table, columns: Iterable[int]) -> list[int]:
    return list(islice((column for column in columns if _dates_in(table, column)), 1))


def not_a_date(label: str) -> str:
    """Word the fault of a label that should have been a date."""
    return msg("{label!r} is not a date such as 2025-08-30, 30/08/2025 or 2025-08", label=label)


def _no_flows(table: Table) -> InputError:
    return InputError(msg("{path}: no column holds the flows", path=table.path))


def _stations_on_top(table: Table) -> Layout:
    """Recognise a row for each date, and a column for each station: ``date, 1, 6, 169``."""
    keys, numeric = table.keys, set(_numeric_columns(table))
    corner = [c for c, key in enumerate(keys) if key in WHO]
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
        unnamed = [c for c in self.others if not _NAME.fullmatch(keys[c])]
        self.when = named or _first_with_dates(table, unnamed)
        no_summaries = [c for c in self.others if not is_summary(keys[c])]
        self.periods = _across(table, no_summaries, monthly)
        self.candidates = [c for c in no_summaries if c in self.numeric and keys[c] not in WHO]

    def periods_on_top(self) -> Layout | None:
        """Recognise columns headed by dates, months or weeks: ``station, 30/08, 06/09``."""
        if not self.periods:
            return None
        for column in self.candidates:
            if column not in self.periods and self._stands_for_a_period(column):
                raise self.table.header_error(not_a_date(self.table.header[column]))
        return self._by_column(self.periods)

    def _stands_for_a_period(self, column: int) -> bool:
        """Tell whether a column's label is a faulty date, or lies where a period is missing."""
        label = self.table.header[column]
        if label and not is_period(label) and _FAULTY_DATE.match(label):
            return True
        before, after = self.periods.get(column - 1), self.periods.get(column + 1)
        return bool(
            label and before and after and not (after.follows(before) or before.follows(after))
        )

    def one_flow_a_row(self) -> Layout | None:
        """Recognise a long table, with a row for each station and date: ``station, date, flow``."""
        table, keys = self.table, self.table.keys
        if self.when and _NATURAL_FLOW in keys:
            return Layout(self.station, self.when, [keys.index(_NATURAL_FLOW)])
        if not self.when or len(self.candidates) >= _FEWEST_WEEKS:
            return None
        numeric = [c for c in self.others if c in self.numeric]
        values = [c for c in self.candidates if keys[c]] or numeric
        # A mean flow is passed over for another flow, but not for a column that may hold anything.
        means = [c for c in numeric if _FLOW.search(keys[c]) and "mlt" not in keys[c]]
        values = [c for c in values if _FLOW.search(keys[c])] or sorted({*values, *means})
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


def layout_of(table: Table, station: int | None, monthly: bool) -> Layout:
    """Tell which way round a table lies, by trying each layout in turn."""
    if station is None:
        return _stations_on_top(table)
    rows = _StationRows(table, station, monthly)
    return rows.periods_on_top() or rows.one_flow_a_row() or rows.weeks_in_order()
