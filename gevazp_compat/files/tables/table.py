"""A table: named columns of cells, and the numbers in them."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Broken, Cell, Rows, check_limit
from gevazp_compat.files.tables.numbers import Notation, is_number
from gevazp_compat.files.tables.sheet import Grid, TableFile, filled
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.messages import msg

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")
_FORMULA_START = re.compile(r"'*[=+\-@\s]")
_SHEET_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]?")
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
    "postos": "station",
    "codigo_posto": "station",
    "id_posto": "station",
    "dia": "day",
    "semana": "week",
    "codigo": "code",
    "cod": "code",
    "cod.": "code",
    "cod_usina": "plant_code",
    "codigo_usina": "plant_code",
    "codigo_da_usina": "plant_code",
    "din_instante": "date",
}


def as_text(text: str) -> str:
    """Guard a CSV cell that a spreadsheet would run as a formula, or strip of its blanks."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and as_text(cell[1:]) == cell else cell


@lru_cache(maxsize=2**8, typed=True)
def column_key(label: Cell) -> str:
    """A column's name, whatever its case, accents, spacing or language."""
    key = re.sub(r"[\s_-]+", "_", plain_ascii(_unguarded(str(label))).strip().lower())
    return _ALIASES.get(key, key)


def is_value(cell: Cell) -> bool:
    """A number, or what a spreadsheet leaves in place of one."""
    return (
        not isinstance(cell, str)
        or isinstance(cell, Broken)
        or is_number(cell)
        or (_SHEET_ERROR.fullmatch(cell) is not None)
    )


def _number(cell: Cell, notation: Notation, largest: float) -> float | Broken:
    if isinstance(cell, Broken):
        return cell
    try:
        value = (notation.read(cell) if cell else math.nan) if isinstance(cell, str) else cell
    except ValueError as error:
        return Broken(error)
    if abs(value) > largest:
        return Broken(msg("{cell} is over the limit of {largest:,.0f}", cell=cell, largest=largest))
    return value


def _plain_wholes(cells: list[Cell], largest: float) -> Floats | None:
    """Read cells that hold only digits, which need no notation. It saves a tenth of a batch."""
    try:
        digits = "".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return None
    if not (digits.isascii() and digits.isdigit()):
        return None
    values = np.array([float(cell or "nan") for cell in cells])
    return None if (values > largest).any() else values


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header, each with the number of its line."""

    path: Path
    header: list[str]
    rows: list[list[Cell]]
    lines: list[int]
    decimal: str = ""
    """The mark that goes with the file's delimiter, if any does."""
    header_line: int = 0

    @cached_property
    def keys(self) -> list[str]:
        """The columns' names, as ``column_key`` gives them."""
        return [column_key(label) for label in self.header]

    def _error_at(self, line: int, cause: str) -> InputError:
        return InputError(
            msg("{path}, line {line}: {cause}", path=self.path, line=line, cause=cause)
        )

    def error(self, row: int, cause: str) -> InputError:
        """Return an error that names a row's line."""
        return self._error_at(self.lines[row], cause)

    def header_error(self, cause: str) -> InputError:
        """Return an error that names the header's line."""
        return self._error_at(self.header_line, cause)

    def part(self, rows: Sequence[int]) -> "Table":
        """Keep some of the rows."""
        return replace(self, rows=[self.rows[r] for r in rows], lines=[self.lines[r] for r in rows])

    def column(self, key: str) -> int:
        """Find a column, or refuse the table."""
        if key not in self.keys:
            raise InputError(msg("{path}: no column named {key!r}", path=self.path, key=key))
        return self.keys.index(key)

    def data_columns(self, others: Sequence[str]) -> list[int]:
        """The columns not named in ``others``, but for those of remarks: text, and no number."""

        def remarks(column: int) -> bool:
            cells = filled(row[column] for row in self.rows)
            return bool(cells) and not any(map(is_value, [self.header[column], *cells]))

        return [n for n, key in enumerate(self.keys) if key not in others and not remarks(n)]

    def texts(self, key: str) -> list[str]:
        """Return a column's cells as texts."""
        column = self.column(key)
        return [_unguarded(str(row[column])) for row in self.rows]

    def parse(
        self, columns: Sequence[int], largest: float
    ) -> tuple[Floats, dict[tuple[int, int], str]]:
        """Return [row, column], NaN where blank or faulty; and each fault's cause, by place."""
        cells, width = [row[column] for row in self.rows for column in columns], len(columns)
        if (wholes := _plain_wholes(cells, largest)) is not None:
            return wholes.reshape(len(self.rows), width), {}
        # A workbook's numbers need no reading, and may be millions.
        unread = {cell for cell in cells if isinstance(cell, str) or abs(cell) > largest}
        notation = Notation.of((cell for cell in unread if isinstance(cell, str)), self.decimal)
        read = {cell: _number(cell, notation, largest) for cell in unread}
        numbers = {cell: math.nan if isinstance(v, Broken) else v for cell, v in read.items()}
        values = np.fromiter(map(numbers.get, cells, cells), float, len(cells))
        faults: dict[tuple[int, int], str] = {}
        # Grouped thousands come among plain integers. With none, the delimiter settles it.
        usual = Notation(notation.decimal or frozenset(self.decimal), notation.grouping)
        plain = cache(lambda column: any(str(cell).isdecimal() for cell in cells[column::width]))
        for place in np.flatnonzero(np.isnan(values)).tolist():
            value = read[cells[place]]
            if isinstance(value, Broken) and not plain(place % width):
                value = _number(cells[place], usual, largest)
            if isinstance(value, Broken):
                faults[place // width, place % width] = str(value)
            else:
                values[place] = value
        return values.reshape(len(self.rows), width), faults

    def reals(
        self, columns: Sequence[int], blank: float | None = None, largest: float = 2**31 - 1
    ) -> Floats:
        """Return [row, column]. An empty cell is an error, unless ``blank`` stands for it."""
        values, faults = self.parse(columns, largest)
        if blank is None:
            empty = ((row, column) for row, column in np.argwhere(np.isnan(values)).tolist())
            faults = dict.fromkeys(empty, msg("the value is missing")) | faults
        if faults:
            raise InputError(
                *(
                    str(
                        self.error(
                            row,
                            msg(
                                "column {header}: {cause}",
                                header=self.header[columns[column]],
                                cause=cause,
                            ),
                        )
                    )
                    for (row, column), cause in faults.items()
                )
            )
        return np.nan_to_num(values, nan=blank or 0)

    def wholes(self, columns: Sequence[int], blank: float | None, largest: float) -> Floats:
        """Return what ``reals`` does, but refuse fractions. A blank may stand as NaN."""
        values = self.reals(columns, blank, largest)
        for row, column in np.argwhere(values % 1 > 0)[:1]:
            name, cell = self.header[columns[column]], self.rows[row][columns[column]]
            raise self.error(
                row, msg("column {name}: {cell} is not a whole number", name=name, cell=cell)
            )
        return values

    def integers(
        self, columns: Sequence[int], blank: int | None = None, largest: int = 2**31 - 1
    ) -> Ints:
        """Return what ``wholes`` does, as integers."""
        return self.wholes(columns, blank, largest).astype(np.int64)

    def integer_column(self, key: str, blank: int | None = None) -> list[int]:
        """Return one column's integers."""
        return [int(value) for value in self.integers([self.column(key)], blank)[:, 0]]


def table_of(path: Path, header: Sequence[Cell], body: Rows, decimal: str = "") -> Table:
    """Every row as wide as the widest. A column with no name has an empty one."""
    rows, lines = [], []
    for line, cells in body:
        rows.append(cells)
        lines.append(line)
    if not rows:
        raise InputError(msg("{path}: the table has no rows", path=path))
    width = max(len(header), *set(map(len, rows)))
    check_limit(path, width * len(rows), limits.TABLE_CELLS, msg("cells"))
    for row in rows:
        if len(row) < width:
            row += [""] * (width - len(row))
    labels = [_unguarded(str(label)).strip() for label in header] + [""] * (width - len(header))
    return Table(path, labels, rows, lines, decimal)


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], wanted: str, first: bool = False
) -> Table:
    """The table under the first row whose column keys satisfy ``is_header``.

    Rows above it are titles. ``wanted`` describes the header to a user whose file has none.
    """

    def header_row(grid: Grid) -> int | None:
        keys = ([column_key(cell) for cell in filled(cells)] for _, cells in grid.top)
        rows = (n for n, names in enumerate(keys) if len(names) > 1 and is_header(names))
        return next(rows, None) if grid.ragged else None

    if not (found := TableFile(path).pick(header_row, first)):
        raise InputError(msg("{path}: no header row with {wanted}", path=path, wanted=wanted))
    grid, row = found
    table = table_of(path, grid.top[row][1], grid.rows(row + 1), grid.decimal)
    used = [column for column, label in enumerate(table.header) if label]
    for key, count in Counter(table.keys[column] for column in used).items():
        if count > 1:
            raise InputError(msg("{path}: two columns are named {key!r}", path=path, key=key))
    rows = [[cells[column] for column in used] for cells in table.rows]
    for index, (cells, kept) in enumerate(zip(table.rows, rows, strict=True)):
        # An unnamed first column is a table's own index; a value under no name elsewhere is lost.
        if len(filled(cells[used[0] :])) != len(filled(kept)):
            raise table.error(index, msg("a value lies under no column's name"))
    return replace(table, header=[table.header[column] for column in used], rows=rows)
