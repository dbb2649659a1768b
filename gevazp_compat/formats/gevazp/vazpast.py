"""``vazpast.dat``, the editable trend: each station's totals from January to December."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import read_start
from gevazp_compat.files.tables.flow_table import read_flow_table
from gevazp_compat.files.tables.month_names import MESES
from gevazp_compat.files.tables.numbers import Notation
from gevazp_compat.files.tables.periods import Period
from gevazp_compat.files.tables.sheet import TableFile
from gevazp_compat.files.tables.table import SUFFIXES, Table
from gevazp_compat.files.text import (
    Line,
    encode_lines,
    parse_each,
    plain_ascii,
    skip_header,
)
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.monthly_table import by_month, calendar_months
from gevazp_compat.messages import msg

_DATE = re.compile(r"MESPLAN\s*=\s*([0-9]{1,2})\s+ANOPLAN\s*=\s*([0-9]{4})", re.IGNORECASE)
_COLUMNS = range(19, 139, 10)


class TrendRow(NamedTuple):
    """One station's name, and its totals from January to December."""

    name: str
    flows: tuple[float, ...]


class TrendFile(NamedTuple):
    """The rows by station."""

    rows: dict[int, TrendRow]
    start: tuple[int, int] | None = None
    """Year and month of the study that the file was made for, when its header says."""


def _cells(line: Line) -> list[str]:
    for column in _COLUMNS:
        line.real(
            column, column + 9, msg("the flow of month {month}", month=_COLUMNS.index(column) + 1)
        )
    return [line.field(column, column + 9) for column in _COLUMNS]


def parse_rows(lines: Sequence[Line]) -> dict[int, TrendRow]:
    """Parse rows in the trend's columns."""
    notation = Notation.of(cell for cells in parse_each(lines, _cells) for cell in cells)
    rows: dict[int, TrendRow] = {}

    def take(line: Line) -> None:
        station = line.integer(1, 5, msg("the station"))
        try:
            flows = tuple(notation.read(cell) for cell in _cells(line))
        except ValueError as error:
            raise line.error(
                msg("station {station}: {error}", station=station, error=error)
            ) from None
        if max(map(abs, flows)) > limits.FLOW:
            raise line.error(
                msg(
                    "station {station}: a flow is over the limit of {limit:,}",
                    station=station,
                    limit=limits.FLOW,
                )
            )
        if rows.setdefault(station, TrendRow(line.field(7, 18), flows)).flows != flows:
            raise line.error(
                msg("station {station} is given twice, with different flows", station=station)
            )

    parse_each(lines, take)
    return rows


def _no_header(source: TableFile) -> Table:
    raise InputError(
        msg("{path}: no header row with the stations and the months", path=source.path)
    )


def _from_table(path: Path, start: tuple[int, int] | None, directory: Directory) -> TrendFile:
    """Read a table. Of dated months, take the twelve before ``start``, or else the last twelve."""
    flows = read_flow_table(TableFile(path), True, _no_header)
    flows, stations = directory.stations_in(flows, max(STATION_COUNTS))
    flows, table = by_month(flows), flows.table
    if len(flows.periods) > 12 or len({period.year for period in flows.periods}) > 1:
        places = [12 * period.year + period.month for period in flows.periods]
        held = np.flatnonzero(np.nan_to_num(flows.values).any(axis=0))
        end = 12 * start[0] + start[1] if start else places[held.max(initial=0)] + 1
        kept = [n for n, place in enumerate(places) if end - 12 <= place < end]
        start = (end - 1) // 12, (end - 1) % 12 + 1
        if len(kept) < 12:
            raise InputError(
                msg(
                    "{path}: it does not hold the twelve months before {month}",
                    path=path,
                    month=Period(*start),
                )
            )
        periods = [flows.periods[n] for n in kept]
        flows = flows._replace(
            periods=periods, values=flows.values[:, kept], lines=flows.lines[:, kept]
        )
    elif "study_year" in table.keys:
        year, month = (max(table.integer_column(f"study_{key}", 0)) for key in ("year", "month"))
        start = year, month
    else:
        start = (flows.periods[0].year + 1, 1) if flows.periods[0].year else None
    flows.refuse_where(flows.values < 0, msg("a total cannot be negative"))
    names = dict(zip(table.lines, table.texts("name"), strict=True)) if "name" in table.keys else {}
    rows = zip(stations, flows.lines[:, 0].tolist(), calendar_months(flows).tolist(), strict=True)
    return TrendFile({n: TrendRow(names.get(line, ""), tuple(row)) for n, line, row in rows}, start)


def is_trend(path: Path) -> bool:
    """Tell a trend by its name, or by the date in its header."""
    is_dated = _DATE.search(read_start(path, 1024).decode("latin-1")) is not None
    return is_dated or path.name.lower().startswith("vazpast")


def read_trend(
    path: Path, start: tuple[int, int] | None = None, directory: Directory | None = None
) -> TrendFile:
    """GEVAZP's columns, or a table. ``start`` is the year and month of the study."""
    source = TableFile(path)
    if path.suffix.lower() in SUFFIXES or source.is_workbook or source.text.count(";") > 12:
        return _from_table(path, start, directory or Directory(path.parent))
    lines = source.lines
    body = [line for line in skip_header(lines, 3) if line.first_word != "9999"]
    if not body:
        raise InputError(msg("{path}: no station's flows in the file", path=path))
    date = _DATE.search(" ".join(line.text for line in lines[:3]))
    return TrendFile(parse_rows(body), (int(date[2]), int(date[1])) if date else None)


@lru_cache(maxsize=2**12)
def _field(flow: float) -> str:
    return f"{flow:10.2f}" if -1e5 < flow < 1e6 else f"{flow:10.0f}"


def encode_rows(rows: Mapping[int, TrendRow]) -> list[str]:
    """Lay out rows in the trend's columns."""
    return [
        f"{station:5d} {plain_ascii(row.name):<12.12}" + "".join(map(_field, row.flows))
        for station, row in rows.items()
    ]


def encode_trend(trend: TrendFile) -> bytes:
    """Write the file."""
    date = (
        f"MESPLAN = {trend.start[1]:4d}     ANOPLAN = {trend.start[0]:4d}" if trend.start else "*"
    )
    header = [
        " POST NOME        " + "".join(f"{month.upper():>10}" for month in MESES),
        " XXXX XXXXXXXXXXXX" + " XXXXXX.XX" * 12,
        date,
    ]
    return encode_lines(header + encode_rows(trend.rows))
