"""The visible sheets of an xls workbook, in the form that Excel wrote until 2003."""

import io
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.extras import require
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.files.tables.cells import (
    Cell,
    Rows,
    cell_of,
    check_limit,
    error_cell,
    reading,
    uncalculated_cell,
)
from gevazp_compat.messages import msg

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
"""An xlsx with a password is stored under this name, in the container that an xls has."""


def _rows(path: Path, xlrd: Any, sheet: Any) -> Rows:
    def cell(row: int, column: int, kind: int, value: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return error_cell(row, column, xlrd.error_text_from_code[value])
        if kind == xlrd.XL_CELL_TEXT and not value:
            # An empty text is also what a program that cannot calculate stores for a formula.
            return uncalculated_cell(row, column)
        if kind == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(value, sheet.book.datemode)
        return cell_of(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    with reading(path):
        for row in range(sheet.nrows):
            kinds, values = sheet.row_types(row), sheet.row_values(row)
            if values.count("") < len(values):
                found = enumerate(zip(kinds, values, strict=True))
                yield row + 1, [cell(row + 1, column, *content) for column, content in found]


def read_xls(path: Path) -> dict[str, Rows]:
    """Return the visible sheets by name."""
    xlrd, data = require("xlrd", "xlsx"), read_bytes(path, limits.WORKBOOK_BYTES)
    if _ENCRYPTED in data:
        raise InputError(msg("{path}: the workbook has a password; save it with none", path=path))
    with reading(path):
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    sheets = [sheet for sheet in book.sheets() if not sheet.visibility]
    cells = sum(sheet.nrows * sheet.ncols for sheet in sheets)
    check_limit(path, cells, limits.TABLE_CELLS, msg("cells"))
    return {sheet.name: _rows(path, xlrd, sheet) for sheet in sheets}
