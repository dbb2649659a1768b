"""Tables in CSV or xlsx, read as spreadsheets save them and written so that text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.extras import require
from gevazp_compat.formats.folder import read_bytes
from gevazp_compat.formats.numbers import Notation
from gevazp_compat.formats.text import plain_ascii, read_text

Cell = str | int | float
SUFFIXES = (".csv", ".tsv", ".xlsx")
_TITLE_ROWS = 12
_FORMULA_START = re.compile(r"'*\s*[=+\-@]")
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_ALIASES = {
    "ano": "year",
    "mes": "month",
    "data": "date",
    "posto": "station",
    "nome": "name",
    "bloco": "block",
}


def as_text(text: str) -> str:
    """Guard a CSV cell that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def column_key(label: Cell) -> str:
    """A column's name, whatever its case, accents, spacing or language."""
    key = re.sub(r"[\s_-]+", "_", plain_ascii(str(label)).strip().lower())
    return _ALIASES.get(key, key)


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: list[list[Cell]]
    lines: list[int]
    notation: Notation

    @property
    def keys(self) -> list[str]:
        return [column_key(label) for label in self.header]

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def column(self, key: str) -> int:
        if key not in self.keys:
            raise InputError(f"{self.path}: no column named {key!r}")
        return self.keys.index(key)

    def texts(self, key: str) -> list[str]:
        column = self.column(key)
        cells = (str(row[column]) for row in self.rows)
        return [
            cell[1:] if cell[:1] == "'" and as_text(cell[1:]) == cell else cell for cell in cells
        ]

    def _number(self, cell: Cell, blank: float | None, largest: float) -> float:
        if cell == "" and blank is not None:
            return blank
        if cell == "":
            raise ValueError("the value is missing")
        value = self.notation.read(cell) if isinstance(cell, str) and not cell.isdecimal() else cell
        if not abs(float(value)) <= largest:
            raise ValueError(f"{cell} is over the limit of {largest:,.0f}")
        return float(value)

    def reals(
        self, columns: Sequence[int], blank: float | None = None, largest: float = 2**31 - 1
    ) -> Floats:
        """[row, column]. An empty cell is an error, unless ``blank`` stands for it."""
        values = np.zeros((len(self.rows), len(columns)))
        problems = Problems()
        for index, row in enumerate(self.rows):
            numbers = []
            for column in columns:
                try:
                    numbers.append(self._number(row[column], blank, largest))
                except ValueError as error:
                    problems.add(
                        *self.error(index, f"column {self.header[column]}: {error}").problems
                    )
                    break
            else:
                values[index] = numbers
        problems.raise_any()
        return values

    def integers(self, columns: Sequence[int], blank: int | None = None) -> Ints:
        values = self.reals(columns, blank)
        for row, column in np.argwhere(values != np.rint(values))[:1]:
            name, cell = self.header[columns[column]], self.rows[row][columns[column]]
            raise self.error(row, f"column {name}: {cell} is not a whole number")
        return values.astype(np.int64)

    def integer_column(self, key: str, blank: int | None = None) -> list[int]:
        return [int(value) for value in self.integers([self.column(key)], blank)[:, 0]]


_Rows = Iterator[tuple[int, list[Cell]]]


def _csv_rows(path: Path, text: str, delimiter: str) -> _Rows:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def _sheet_cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return int(value) if float(value).is_integer() else value
    return value.strftime("%Y-%m-%d") if hasattr(value, "year") else str(value).strip()


def _sheets(path: Path) -> list[list[tuple[int, list[Cell]]]]:
    openpyxl = require("openpyxl", "xlsx")
    data = read_bytes(path)
    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = enumerate(sheet.iter_rows(values_only=True), start=1)
            sheets.append([(line, [_sheet_cell(value) for value in row]) for line, row in rows])
    except Exception as error:  # openpyxl raises whatever its zip and XML layers do
        raise InputError(f"{path}: not a readable xlsx workbook ({error})") from None
    return sheets


def _table(path: Path, header: list[Cell], body: _Rows, decimal: str) -> Table:
    used = [index for index, label in enumerate(header) if label != ""]
    labels = [str(header[index]) for index in used]
    keys = [column_key(label) for label in labels]
    for key in {key for key in keys if keys.count(key) > 1}:
        raise InputError(f"{path}: two columns are named {key!r}")
    rows, lines = [], []
    for line, cells in body:
        row = [cells[index] if index < len(cells) else "" for index in used]
        # An unnamed first column is a table's own index; a value under no name elsewhere is lost.
        if sum(cell != "" for cell in cells[used[0] :]) != sum(cell != "" for cell in row):
            raise InputError(f"{path}, line {line}: a value lies under no column's name")
        rows.append(row)
        lines.append(line)
    if not rows:
        raise InputError(f"{path}: the table has no rows")
    notation = Notation.of({cell for row in rows for cell in row if isinstance(cell, str)})
    if decimal and not notation.decimal:
        notation = Notation(frozenset(decimal), notation.grouping)
    return Table(path, labels, rows, lines, notation)


def read_table(path: Path, is_header: Callable[[list[str]], bool], wanted: str) -> Table:
    """The table under the first row whose column keys satisfy ``is_header``.

    Rows above it are titles. ``wanted`` describes the header to a user whose file has none.
    """
    sources: list[tuple[_Rows, str]]
    if path.suffix.lower() == ".xlsx":
        sources = [(iter(rows), "") for rows in _sheets(path)]
    else:
        text = read_text(path)
        marks = {";": ",", "\t": "", ",": ".", "|": ""}
        sources = [(_csv_rows(path, text, delimiter), mark) for delimiter, mark in marks.items()]
    for rows, decimal in sources:
        filled = (row for row in rows if any(cell != "" for cell in row[1]))
        for _, cells in islice(filled, _TITLE_ROWS):
            keys = [column_key(cell) for cell in cells if cell != ""]
            if len(keys) > 1 and is_header(keys):
                return _table(path, cells, filled, decimal)
    raise InputError(f"{path}: no header row with {wanted}")


def _csv_cell(cell: Cell, brazilian: bool) -> Cell:
    if isinstance(cell, str):
        return as_text(cell)
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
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
        cell = openpyxl.cell.WriteOnlyCell(sheet, re.sub(r"[\x00-\x1f]", "?", value))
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
