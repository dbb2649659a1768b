"""Telling ONS's ACOMPH, a workbook of daily operation that users take for a table of flows."""

import re

from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.header import WHO, find_header
from gevazp_compat.files.tables.labels import label_number
from gevazp_compat.files.tables.sheet import Grid, TableFile
from gevazp_compat.files.tables.table import column_key
from gevazp_compat.messages import msg


def _has_its_headings(grid: Grid) -> bool:
    """It gives each measure twice: as it was read, and as it was consolidated."""
    keys = {column_key(cell)[:6] for _, cells in grid.top for cell in cells}
    return {"lido", "consol"} <= keys


def _is_plain_table(grid: Grid) -> bool:
    """Tell whether it has a column of stations, or a station at the head of each column."""
    if not (header := find_header(grid)):
        return False
    numbers = [label_number(str(label)) for label in header.labels[1:]]
    return any(column_key(label) in WHO for label in header.labels) or all(numbers)


def refuse_acomph(source: TableFile) -> None:
    """Refuse it by its headings, or by its name, unless a user has made a plain table of it."""
    is_named = re.match(r"(?i)acomph", source.path.name)
    if any(map(_has_its_headings, source.grids)) or (
        is_named and not any(map(_is_plain_table, source.grids))
    ):
        raise InputError(
            msg(
                "{path}: this is ONS's ACOMPH, which holds a month of daily levels and flows, a "
                "basin on each sheet; copy its natural flows into one table of dates and stations",
                path=source.path,
            )
        )
