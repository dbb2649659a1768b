"""Tables in CSV or xlsx, read as spreadsheets save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.extras import require
from gevazp_compat.files.folder import read_bytes, read_start
from gevazp_compat.files.numbers import Notation, column_notations, is_number
from gevazp_compat.files.text import plain_ascii, read_text, tidy

Cell = str | int | float
SUFFIXES = (".csv", ".tsv", ".xlsx")
TITLE_ROWS = 12
DECIMALS = {";": ",", "\t": "", ",": ".", "|": ""}
"""Each delimiter, and the decimal mark that goes with it."""
_FORMULA_START = re.compile(r"'*[=+\-@\s]")
_ALIASES = {
    "ano": "year",
    "mes": "month",
    "data": "date",
    "posto": "station",
    "estacao": "station",
    "cod_posto": "station",
    "codigo_do_posto": "station",
    "nome": "name",
    "bloco": "block",
}


class NoHeaderError(InputError):
    """The file has no row that names the wanted columns."""


def as_text(text: str) -> str:
    """Guard a CSV cell that a spreadsheet would run as a formula, or strip of its blanks."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and as_text(cell[1:]) == cell else cell


def column_key(label: Cell) -> str:
    """A column's name, whatever its case, accents, spacing or language."""
    key = re.sub(r"[\s_-]+", "_", plain_ascii(_unguarded(str(label))).strip().lower())
    return _ALIASES.get(key, key)


def label_number(label: str) -> int | None:
    """The number in ``6``, ``Posto 6``, ``FURNAS (6)`` or ``6 - FURNAS``."""
    forms = (
        r"(?:(?:posto|station|p)[ _.#-]*)?([0-9]{1,5})(?:[.,]0{1,2})?",
        r".*[(\[] *([0-9]{1,5}) *[)\]]",
        r"([0-9]{1,5}) *[-:_ ] *[^\W\d].*",
    )
    matches = (re.fullmatch(form, label.strip(), re.IGNORECASE) for form in forms)
    return next((int(match[1]) for match in matches if match), None)


@dataclass(frozen=True)
class Table:
    path: Path
    header: list[str]
    rows: list[list[Cell]]
    lines: list[int]
    notations: list[Notation]

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(label) for label in self.header]

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def part(self, rows: Sequence[int]) -> "Table":
        return replace(self, rows=[self.rows[r] for r in rows], lines=[self.lines[r] for r in rows])

    def column(self, key: str) -> int:
        if key not in self.keys:
            raise InputError(f"{self.path}: no column named {key!r}")
        return self.keys.index(key)

    def data_columns(self, others: Sequence[str]) -> list[int]:
        """The columns not named in ``others``, but for those of remarks: text, and no number."""

        def remarks(column: int) -> bool:
            cells = [str(row[column]) for row in self.rows if row[column] != ""]
            return bool(cells) and not any(map(is_number, [self.header[column], *cells]))

        return [n for n, key in enumerate(self.keys) if key not in others and not remarks(n)]

    def texts(self, key: str) -> list[str]:
        column = self.column(key)
        return [_unguarded(str(row[column])) for row in self.rows]

    def _number(self, cell: Cell, column: int, blank: float | None, largest: float) -> float:
        if cell == "" and blank is not None:
            return blank
        if cell == "":
            raise ValueError("the value is missing")
        value = (
            self.notations[column].read(cell)
            if isinstance(cell, str) and not cell.isdecimal()
            else cell
        )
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
                    numbers.append(self._number(row[column], column, blank, largest))
                except ValueError as error:
                    problems.add(
                        *self.error(index, f"column {self.header[column]}: {error}").problems
                    )
                    break
            else:
                values[index] = numbers
        problems.raise_any()
        return values

    def wholes(self, columns: Sequence[int], blank: float | None, largest: float) -> Floats:
        """As ``reals``, refusing fractions. A blank may stand as NaN."""
        values = self.reals(columns, blank, largest)
        for row, column in np.argwhere(values % 1 > 0)[:1]:
            name, cell = self.header[columns[column]], self.rows[row][columns[column]]
            raise self.error(row, f"column {name}: {cell} is not a whole number")
        return values

    def integers(
        self, columns: Sequence[int], blank: int | None = None, largest: int = 2**31 - 1
    ) -> Ints:
        return self.wholes(columns, blank, largest).astype(np.int64)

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
    if hasattr(value, "year"):
        return f"{value:%Y-%m-%d}"
    return tidy(unicodedata.normalize("NFC", str(value))).strip()


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx" or read_start(path, 4) == b"PK\x03\x04"


def read_sheets(path: Path) -> list[list[tuple[int, list[Cell]]]]:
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


def table_of(path: Path, header: list[Cell], body: _Rows, decimal: str) -> Table:
    used = [index for index, label in enumerate(header) if label != ""]
    labels = [_unguarded(str(header[index])).strip() for index in used]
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
    return Table(path, labels, rows, lines, column_notations(rows, decimal))


def readings(path: Path) -> list[tuple[_Rows, str]]:
    """The rows of each sheet, or of the text under each delimiter with its usual decimal mark."""
    if is_workbook(path):
        return [(iter(rows), "") for rows in read_sheets(path)]
    text = read_text(path)
    return [(_csv_rows(path, text, delimiter), mark) for delimiter, mark in DECIMALS.items()]


def read_table(path: Path, is_header: Callable[[list[str]], bool], wanted: str) -> Table:
    """The table under the first row whose column keys satisfy ``is_header``.

    Rows above it are titles. ``wanted`` describes the header to a user whose file has none.
    """
    for rows, decimal in readings(path):
        filled = (row for row in rows if any(cell != "" for cell in row[1]))
        for _, cells in islice(filled, TITLE_ROWS):
            keys = [column_key(cell) for cell in cells if cell != ""]
            if len(keys) > 1 and is_header(keys):
                return table_of(path, cells, filled, decimal)
    raise NoHeaderError(f"{path}: no header row with {wanted}")
