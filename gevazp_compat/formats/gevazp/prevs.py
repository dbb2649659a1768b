"""``prevs.rvN``: weekly total flows, in GEVAZP's columns or as a spreadsheet saves them."""

import csv
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice, pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Broken, Cell, check_limit
from gevazp_compat.files.tables.flow_table import FlowTable, flows_of, read_flow_table
from gevazp_compat.files.tables.labels import names_a_station
from gevazp_compat.files.tables.layout import is_summary
from gevazp_compat.files.tables.numbers import unmistakable
from gevazp_compat.files.tables.periods import is_period
from gevazp_compat.files.tables.sheet import TITLE_ROWS, Grid, TableFile, filled
from gevazp_compat.files.tables.table import Table, column_key, is_value, table_of
from gevazp_compat.files.text import Line, encode_lines
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.messages import msg

WEEKS = 6
_FIELD_ENDS = (6, 11, *range(21, 21 + 10 * WEEKS, 10))
_TIDY = re.compile(r"(?=.{5}\d .{3}\d(?: .{8}\d)+$)(?: +[0-9]+){3,8}")
_HEADER = ["station", *(f"week_{week + 1}" for week in range(WEEKS))]
_MOST_ROWS = 10_000
_NumberedRows = list[tuple[int, list[Cell]]]


ForecastRow = tuple[float | None, ...]
"""One station's totals in each of the six weeks; None where the field is blank."""


class WeeklyFlows(NamedTuple):
    """A forecast's weeks, at every station of its file."""

    path: Path
    stations: list[int]
    flows: Floats
    """[station, week] for six weeks; NaN where there is no flow."""
    lines: Ints
    """[station, week]: the line that gave each."""

    @property
    def rows(self) -> dict[int, ForecastRow]:
        """Each station's weeks."""
        cells = np.where(np.isnan(self.flows), np.array(None), self.flows).tolist()
        return dict(zip(self.stations, map(tuple, cells), strict=True))

    def at(self, stations: Iterable[int]) -> Floats:
        """Return [station, week] at those stations, with NaN at any that the file lacks."""
        places = {station: place for place, station in enumerate(self.stations)}
        padded = np.vstack([self.flows, np.full(WEEKS, np.nan)])
        return padded[[places.get(station, -1) for station in stations]]

    def without(self, stations: Collection[int]) -> "WeeklyFlows":
        """Leave out some stations."""
        kept = [place for place, station in enumerate(self.stations) if station not in stations]
        others = [self.stations[place] for place in kept]
        return WeeklyFlows(self.path, others, self.flows[kept], self.lines[kept])

    def place(self, station: int, week: int) -> str:
        """Name the line of a station's week, counted from 0."""
        line = self.lines[self.stations.index(station), week]
        return msg("{path}, line {line}", path=self.path, line=line)


def _field_of(column: int) -> int:
    return sum(column > end for end in _FIELD_ENDS)


def _spaced_cells(line: Line) -> list[str]:
    """Split by column where the row has GEVAZP's layout, so that a blank week moves no other."""
    words = list(re.finditer(r"\S+", line.text))
    spans = [(_field_of(word.start() + 1), _field_of(word.end())) for word in words]
    gaps = {b.start() - a.end() for a, b in pairwise(words[2:])}
    crowded = len({first for first, last in spans if first == last}) < len(words)
    if (
        spans[:2] != [(0, 0), (1, 1)]
        or (gaps == {1} and crowded)
        or words[1].end() != _FIELD_ENDS[1]
    ):
        return [word[0] for word in words]
    cells = [""] * (len(_FIELD_ENDS) + 1)
    for word, (first, last) in zip(words, spans, strict=True):
        if first != last:
            raise ValueError(
                msg(
                    "{word!r} straddles two fields at column {column}",
                    word=word[0],
                    column=_FIELD_ENDS[first],
                )
            )
        if cells[first] and first < len(_FIELD_ENDS):
            raise ValueError(
                msg(
                    "{other!r} and {word!r} share the field of one week",
                    other=cells[first],
                    word=word[0],
                )
            )
        cells[first] = word[0]
    return cells


def _delimiter(raw: str) -> str:
    """Return a row's delimiter: none for fixed columns, or for cells between blanks."""
    if ";" in raw or "|" in raw:
        return ";" if ";" in raw else "|"
    first = raw.split(",")[0].strip(' "')
    if "," in raw and "\t" not in raw and (first.isdigit() or not re.search(r"[0-9] +[0-9]", raw)):
        return ","
    return "\t" if "\t" in raw and not re.search(r"\t |[0-9] +[0-9]", raw) else ""


def _cells(line: Line) -> list[str]:
    """Split a row that lies under no header."""
    raw = line.raw
    if _TIDY.fullmatch(raw) and len(words := raw.split()) == (len(raw) + 9) // 10:
        return words
    if not (delimiter := _delimiter(raw)):
        return _spaced_cells(line)
    cells = [
        cell.strip() for cell in next(csv.reader([raw], delimiter=delimiter, skipinitialspace=True))
    ]
    return cells[1:] if delimiter == "\t" and not cells[0] else cells


def _words(line: Line) -> list[str]:
    return re.findall(r'[^\s;,|"]+', line.raw) or [""]


def _is_title(words: Sequence[Cell]) -> bool:
    return not any(map(is_value, words[:2])) or str(words[0]).isalpha()


def _bare_row(line: Line, counter: bool) -> list[Cell]:
    try:
        return list(_cells(line)[counter:])
    except (ValueError, csv.Error) as error:
        return ["".join(_words(line)[counter:][:1]), Broken(error)]


def _first_row(grid: Grid) -> int | None:
    rows = (n for n, (_, cells) in enumerate(grid.top) if not _is_title(filled(cells)))
    return next(rows, None)


def _check_counters(path: Path, counters: Iterable[Cell]) -> None:
    """With dates in place of the counters, the first column of flows would pass for stations."""
    if len(set(filter(is_period, islice(counters, 4)))) > 1:
        raise InputError(
            msg("{path}: its rows are dated, and no header names each column's station", path=path)
        )


def _sheet_rows(source: TableFile) -> _NumberedRows:
    if not (found := source.pick(_first_row)):
        return []
    grid, first = found
    counter = not any(column_key(cells[0]) == "station" for _, cells in grid.top[:first])
    _check_counters(source.path, (cells[0] for _, cells in grid.top[first:]))
    return [(n, cells[counter:]) for n, cells in islice(grid.rows(first), _MOST_ROWS + 1)]


def _text_rows(source: TableFile) -> _NumberedRows:
    check_limit(source.path, source.text.count("\n"), _MOST_ROWS, msg("rows with no header"))
    lines = [line for line in source.lines if line.raw.strip(' ;,|\t"') not in ("", "9999")]
    titles = list(takewhile(lambda line: _is_title(_words(line)), lines[:TITLE_ROWS]))
    counter = not any(column_key(_words(line)[0]) == "station" for line in titles)
    for line in titles:
        summaries = list(filter(is_summary, _words(line)))
        if summaries and "station" in map(column_key, _words(line)):
            raise line.error(
                msg(
                    "column {label!r} is not a week, and the labels do not fit the rows",
                    label=summaries[0],
                )
            )
    lines = lines[len(titles) :]
    _check_counters(source.path, (_words(line)[0] for line in lines))
    if lines and any(map(is_summary, _words(lines[-1])[:2])):
        station = "".join(map(str, _bare_row(lines[-1], counter)[:1]))
        lines = lines if names_a_station(station) else lines[:-1]
    return [(line.number, _bare_row(line, counter)) for line in lines]


def _bare(source: TableFile) -> Table:
    """Rows of a counter, a station and its weeks. A title ``Posto ...`` means no counter."""
    path, rows = source.path, _sheet_rows(source) if source.is_workbook else _text_rows(source)
    check_limit(path, len(rows), _MOST_ROWS, msg("rows with no header"))
    if not rows:
        raise InputError(msg("{path}: no station's flows in the file", path=path))
    for cells in (cells for _, cells in rows if len(cells) > 1 + WEEKS):
        if any(is_value(cell) and str(cell).strip("0.,") for cell in cells[1 + WEEKS :]):
            cells[1] = Broken(msg("the row has more than {weeks} weeks", weeks=WEEKS))
        del cells[1 + WEEKS :]
    return table_of(path, _HEADER, iter(rows))


class ForecastFile(NamedTuple):
    """A forecast as it was read, before its weeks are chosen."""

    flows: FlowTable
    stations: list[int]
    """Of each of its series."""

    def weeks(self, columns: Sequence[Sequence[int]]) -> tuple[WeeklyFlows, dict[int, str]]:
        """Return the weeks, each the mean of some periods, and each station's first fault."""
        flows, faults = self.flows, dict[int, str]()
        needed = {period for week in columns for period in week}
        days = [period for week in columns if len(week) > 1 for period in week]
        blank = ((s, days[n]) for s, n in np.argwhere(np.isnan(flows.values[:, days])).tolist())
        causes = dict.fromkeys(blank, msg("the value is missing")) | flows.faults
        for (series, period), cause in causes.items():
            if period in needed and self.stations[series] not in faults:
                faults[self.stations[series]] = flows.problem(series, period, cause)
        means = np.full((len(self.stations), WEEKS), np.nan)
        lines = np.zeros(means.shape, np.int32)
        for n, week in enumerate(columns):
            if not week:
                continue
            part = flows.values[:, week]
            # A mean of days keeps no more decimals than GEVAZP's columns can hold.
            means[:, n] = part[:, 0] if len(week) == 1 else part.mean(axis=1).round(2)
            lowest = part.min(axis=1)
            means[lowest < 0, n] = lowest[lowest < 0]
            lines[:, n] = flows.lines[range(len(part)), np.take(week, part.argmin(axis=1))]
        lines = np.where(lines, lines, flows.lines.max(axis=1, keepdims=True))
        return WeeklyFlows(flows.path, self.stations, means, lines), faults

    @property
    def numbered_weeks(self) -> list[list[int]] | None:
        """The periods of the first six weeks, if the file dates none."""
        periods = self.flows.periods
        if any(period.month for period in periods):
            return None
        if [period.number for period in periods] != list(range(1, len(periods) + 1)):
            raise InputError(
                msg(
                    "{path}: the weeks must be week_1, week_2 ... with none missing",
                    path=self.flows.path,
                )
            )
        return [[n] for n in range(min(len(periods), WEEKS))]

    def whole(self) -> dict[int, ForecastRow]:
        """Return every row, for a caller who has no study by which to choose weeks."""
        periods, columns = self.flows.periods, self.numbered_weeks
        if columns is None:
            # A week may be dated by the first day of its month, and so lie close to the next.
            days = sorted(p.date(2000).toordinal() for p in periods if p.day)
            if len(periods) > WEEKS or sum(b - a == 1 for a, b in pairwise(days)) > 1:
                raise InputError(
                    msg(
                        "{path}: it runs from {first} to {last}, and only a deck tells which "
                        "weeks to take: give --deck",
                        path=self.flows.path,
                        first=periods[0],
                        last=periods[-1],
                    )
                )
            # With no years, January sorts before the December that it follows.
            early = sum(not p.year and p.month < 7 for p in periods)
            turn = early if periods[-1].month == 12 else 0
            columns = [[n] for n in np.roll(range(len(periods)), -turn).tolist()]
        weekly, faults = self.weeks(columns)
        if faults:
            raise InputError(*faults.values())
        return weekly.rows


def scan_forecast(path: Path, directory: Directory | None = None) -> ForecastFile:
    """The one reader of forecasts: GEVAZP's columns, any CSV, or a workbook.

    Its names are checked against the ``directory``, which is by default that of its own folder.
    """
    source = TableFile(path)
    if not source.is_workbook and _TIDY.fullmatch(source.text.partition("\n")[0].rstrip()):
        flows = flows_of(_bare(source), monthly=False)
    else:
        flows = read_flow_table(source, False, _bare)
    return ForecastFile(*(directory or Directory(path.parent)).stations_in(flows, 99_999))


def read_forecast(path: Path) -> dict[int, ForecastRow]:
    """Read every row of a forecast."""
    return scan_forecast(path).whole()


def spell(flow: float | None) -> str:
    """Write a flow in at most ten columns."""
    if flow is None:
        return ""
    if flow % 1:
        return unmistakable(f"{flow:.4f}"[:9].rstrip("0").rstrip("."))
    return f"{flow:.0f}"


@lru_cache(maxsize=2**13)
def _field(flow: float | None) -> str:
    """Remembered, because a chain writes the same few thousand flows over and over."""
    return spell(flow).rjust(10)


def encode_forecast(flows: Mapping[int, Sequence[float | None]]) -> bytes:
    """Write weekly flows by station, in GEVAZP's columns."""
    return encode_lines(
        f"{counter:6d}{station:5d}" + "".join(map(_field, weeks)).rstrip()
        for counter, (station, weeks) in enumerate(flows.items(), start=1)
    )
