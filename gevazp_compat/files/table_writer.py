"""Writing tables as CSV or xlsx, so that text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from gevazp_compat.errors import InputError
from gevazp_compat.extras import require
from gevazp_compat.files.numbers import unmistakable
from gevazp_compat.files.table import Cell, as_text

Sheet = tuple[Sequence[Cell], Iterable[Sequence[Cell]]]
"""A header and its rows."""
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def _csv_cell(cell: Cell, brazilian: bool) -> Cell:
    if isinstance(cell, str):
        return as_text(cell)
    if isinstance(cell, float):
        text = unmistakable(repr(cell).removesuffix(".0"))
        return text.replace(".", ",") if brazilian else text
    return cell


def _encode_workbook(path: Path, header: Sequence[Cell], rows: Iterable[Sequence[Cell]]) -> bytes:
    openpyxl = require("openpyxl", "xlsx")
    body = list(islice(rows, _SHEET_ROWS))
    if len(body) >= _SHEET_ROWS or len(header) > _SHEET_COLUMNS:
        raise InputError(f"{path}: the table does not fit a worksheet; write a CSV")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("data")
    sheet.freeze_panes = "A2"

    def text(value: str) -> Any:
        cell = openpyxl.cell.WriteOnlyCell(
            sheet, re.sub(r"[\x00-\x1f]", "?", as_text(value) if value[0] in "' " else value)
        )
        cell.data_type = "s"
        return cell

    for row in (header, *body):
        sheet.append(
            [(text(cell) if cell else None) if isinstance(cell, str) else cell for cell in row]
        )
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def encode_table(
    path: Path, header: Sequence[Cell], rows: Iterable[Sequence[Cell]], brazilian: bool = False
) -> bytes:
    """In the format of ``path``'s suffix. A Brazilian CSV has semicolons and decimal commas."""
    if path.suffix.lower() == ".xlsx":
        return _encode_workbook(path, header, rows)
    stream = io.StringIO()
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ";" if brazilian else ","
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerow([_csv_cell(label, brazilian) for label in header])
    writer.writerows([_csv_cell(cell, brazilian) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig" if brazilian else "utf-8")
