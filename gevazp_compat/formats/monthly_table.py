"""A table of monthly series: ``year`` and ``month`` (or ``date``), then a column for each."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.month_names import with_month_number
from gevazp_compat.files.table import Table, read_table
from gevazp_compat.files.text import is_integer

_DATE_KEYS = ("year", "month", "date")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})(?:[-/.][0-9]{1,2}(?:[ T].*)?)?")
_YEAR_LAST = re.compile(r"(?:([0-9]{1,2})[-/.])?([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})(?: .*)?")
_FIRST_SHORT_YEAR = 1931
"""Years of two digits run from this one, in which the Brazilian records start."""


@dataclass(frozen=True, eq=False)
class MonthlyTable:
    names: list[str]
    year: int
    month: int
    """With ``year``, the date of the first value."""
    values: Floats
    """[series, month]"""


def _written_dates(table: Table, key: str) -> list[tuple[int, int]]:
    texts = [with_month_number(text) for text in table.texts(key)]
    matches = [_YEAR_LAST.fullmatch(text) for text in texts]
    # In a monthly table the month is the number that changes: 01/02/1931 or 02/01/1931.
    month_first = len({match[2] for match in matches if match}) == 1 and len(texts) > 1
    dates = []
    for row, (text, late) in enumerate(zip(texts, matches, strict=True)):
        if early := _YEAR_FIRST.fullmatch(text):
            dates.append((int(early[1]), int(early[2])))
        elif late:
            short = _FIRST_SHORT_YEAR + (int(late[3]) - _FIRST_SHORT_YEAR) % 100
            dates.append(
                (
                    short if len(late[3]) == 2 else int(late[3]),
                    int((month_first and late[1]) or late[2]),
                )
            )
        else:
            raise table.error(row, f"{text!r} is not a date such as 1931-01 or 01/1931")
    return dates


def row_dates(table: Table) -> list[tuple[int, int]]:
    """The year and month of each row."""
    if "year" in table.keys:
        named = [with_month_number(text) for text in table.texts("month")]
        months = map(int, named) if all(map(is_integer, named)) else table.integer_column("month")
        dates = list(zip(table.integer_column("year"), months, strict=True))
    else:
        dates = _written_dates(table, "date" if "date" in table.keys else "month")
    for row, (year, month) in enumerate(dates):
        if not (1 <= month <= 12 and 1 <= year <= 9999):
            raise table.error(row, f"there is no month {month} of year {year}")
    return dates


def month_order(table: Table) -> tuple[list[int], int, int]:
    """The rows from oldest to newest, and the first one's year and month. None may be missing."""
    dates = row_dates(table)
    order = sorted(range(len(dates)), key=dates.__getitem__)
    steps = np.diff([12 * dates[row][0] + dates[row][1] for row in order])
    for position in np.flatnonzero(steps != 1)[:1]:
        row = order[position + 1]
        cause = "is given twice" if steps[position] == 0 else "follows a missing month"
        raise table.error(row, f"{dates[row][0]}-{dates[row][1]:02d} {cause}")
    return order, *dates[order[0]]


def read_dated_table(path: Path, yearly: bool = False) -> tuple[Table, list[int]]:
    """The table, and which of its columns are series. With ``yearly``, it may have no months."""
    table = read_table(
        path,
        lambda keys: (
            "month" in keys
            or ("year" in keys and yearly)
            or ("date" in keys and "year" not in keys)
        ),
        "'year' and 'month' (or 'date'), then a column for each series",
    )
    columns = table.data_columns(_DATE_KEYS)
    if not 0 < len(columns) <= limits.TABLE_SERIES:
        raise InputError(
            f"{path}: {len(columns)} series; from 1 to {limits.TABLE_SERIES} are taken"
        )
    return table, columns


def read_monthly_table(path: Path) -> MonthlyTable:
    table, columns = read_dated_table(path)
    order, year, month = month_order(table)
    values = table.reals(columns, largest=limits.FLOW)[order].T
    return MonthlyTable([table.header[column] for column in columns], year, month, values)
