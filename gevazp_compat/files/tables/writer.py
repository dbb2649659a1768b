"""Writing tables as CSV or xlsx, so that text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import Any

from gevazp_compat.errors import InputError, OutputError, cause_of
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.numbers import unmistakable
from gevazp_compat.files.tables.table import as_text
from gevazp_compat.files.text import readable
from gevazp_compat.messages import msg


class WholeMonth(date):
    """A month, by its first day. A workbook shows it with no day."""


Written = Cell | date
Sheet = tuple[Sequence[Written], Iterable[Sequence[Written]]]
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


def _csv_cell(cell: Written, brazilian: bool) -> Written:
    if isinstance(cell, str):
        return as_text(readable(cell))
    if isinstance(cell, float):
        text = unmistakable(repr(cell).removesuffix(".0"))
        return text.replace(".", ",") if brazilian else text
    return cell


def _sheet_text(text: str) -> str:
    return re.sub(r"[\x00-\x1f]", "?", readable(as_text(text) if text[0] in "' " else text))


def _fill(book: Any, name: str, rows: Iterator[Sequence[Written]], path: Path) -> None:
    sheet, top = book.add_worksheet(name), list(islice(rows, 50))
    heading, plain = (
        [
            book.add_format({"bold": bold, "num_format": form}) if bold or form else None
            for form in ("", "dd/mm/yyyy", "mm/yyyy")
        ]
        for bold in (True, False)
    )
    sheet.freeze_panes(1, 0)
    for number, down in enumerate(zip(*top, strict=False)):
        widest = max(len(cell) if isinstance(cell, str) else 0 for cell in down)
        sheet.set_column(number, number, min(max(widest + 2, 11), 40))
    for row, cells in enumerate(chain(top, rows)):
        if row >= _SHEET_ROWS or len(cells) > _SHEET_COLUMNS:
            raise InputError(
                msg("{path}: the table does not fit a worksheet; write a CSV", path=path)
            )
        style, day, month = plain if row else heading
        for column, cell in enumerate(cells):
            if not isinstance(cell, str | date):
                sheet.write_number(row, column, cell, style)
            elif isinstance(cell, date):
                form = month if isinstance(cell, WholeMonth) else day
                sheet.write_datetime(row, column, cell, form)
            elif cell:
                sheet.write_string(row, column, _sheet_text(cell), style)


def encode_workbook(path: Path, sheets: Mapping[str, Sheet], opening: int = 0) -> bytes:
    """Write named sheets, to open on one of them. ``path`` serves only the messages."""
    from tempfile import TemporaryDirectory

    import xlsxwriter

    stream = io.BytesIO()
    try:
        # Each sheet is built in a temporary file, so that a large one takes no memory.
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            options = {"constant_memory": True, "tmpdir": folder, "nan_inf_to_errors": True}
            with xlsxwriter.Workbook(stream, options) as book:
                for name, (header, rows) in sheets.items():
                    _fill(book, name, chain([header], rows), path)
                book.worksheets()[opening].activate()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        cause = error if isinstance(error, OSError) else error.args[0]
        raise OutputError(
            msg("{path}: cannot write: {cause}", path=path, cause=cause_of(cause))
        ) from None
    return stream.getvalue()


def encode_table(
    path: Path,
    header: Sequence[Written],
    rows: Iterable[Sequence[Written]],
    brazilian: bool = False,
) -> bytes:
    """Write in the format of the suffix. A Brazilian CSV has semicolons and decimal commas."""
    if path.suffix.lower() == ".xls":
        raise InputError(msg("{path}: an .xls is read, but not written; name it .xlsx", path=path))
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
