"""Writing tables as CSV or xlsx, so that text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from gevazp_compat.errors import InputError, OutputError, cause_of
from gevazp_compat.extras import require
from gevazp_compat.files.tables.numbers import unmistakable
from gevazp_compat.files.tables.table import as_text
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.text import readable
from gevazp_compat.messages import msg

Sheet = tuple[Sequence[Cell], Iterable[Sequence[Cell]]]
"""A header and its rows."""
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def _csv_cell(cell: Cell, brazilian: bool) -> Cell:
    if isinstance(cell, str):
        return as_text(readable(cell))
    if isinstance(cell, float):
        text = unmistakable(repr(cell).removesuffix(".0"))
        return text.replace(".", ",") if brazilian else text
    return cell


def _fill(openpyxl: Any, sheet: Any, rows: Iterator[Sequence[Cell]], path: Path) -> None:
    def text(value: str) -> Any:
        guarded = readable(as_text(value) if value[0] in "' " else value)
        cell = openpyxl.cell.WriteOnlyCell(sheet, re.sub(r"[\x00-\x1f]", "?", guarded))
        cell.data_type = "s"
        return cell

    sheet.freeze_panes, top = "A2", list(islice(rows, 50))
    for number, column in enumerate(zip(*top, strict=False), start=1):
        widest = max(len(cell) if isinstance(cell, str) else 0 for cell in column)
        sheet.column_dimensions[openpyxl.utils.get_column_letter(number)].width = min(
            max(widest + 2, 10), 40
        )
    for number, row in enumerate(chain(top, rows), start=1):
        if number > _SHEET_ROWS or len(row) > _SHEET_COLUMNS:
            raise InputError(
                msg("{path}: the table does not fit a worksheet; write a CSV", path=path)
            )
        sheet.append(
            [(text(cell) if cell else None) if isinstance(cell, str) else cell for cell in row]
        )


def encode_workbook(path: Path, sheets: Mapping[str, Sheet]) -> bytes:
    """Write named sheets. ``path`` serves only the messages."""
    openpyxl = require("openpyxl", "xlsx")
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    try:
        for name, (header, rows) in sheets.items():
            _fill(openpyxl, book.create_sheet(name), chain([header], rows), path)
        book.save(stream)
    except OSError as error:
        raise OutputError(
            msg("{path}: cannot write: {cause}", path=path, cause=cause_of(error))
        ) from None
    finally:
        # openpyxl builds each sheet in a temporary file, and would go on with it when collected.
        for sheet in book.worksheets:
            for pending in (sheet._rows, sheet._writer):
                with suppress(Exception):
                    pending.close()
    return stream.getvalue()


def encode_table(
    path: Path, header: Sequence[Cell], rows: Iterable[Sequence[Cell]], brazilian: bool = False
) -> bytes:
    """Write in the format of the suffix. A Brazilian CSV has semicolons and decimal commas."""
    if path.suffix.lower() == ".xlsx":
        return encode_workbook(path, {"data": (header, rows)})
    data = io.BytesIO()
    stream = io.TextIOWrapper(data, "utf-8-sig" if brazilian else "utf-8", newline="")
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ";" if brazilian else ","
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerow([_csv_cell(label, brazilian) for label in header])
    writer.writerows([_csv_cell(cell, brazilian) for cell in row] for row in rows)
    stream.flush()
    return data.getvalue()
