"""Which sheet of a workbook, or which delimiter of a text, holds the wanted table."""

import csv
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from gevazp_compat import limits
from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.files.tables.cells import Cell, Rows, check_limit
from gevazp_compat.files.tables.workbook import is_workbook, read_sheets
from gevazp_compat.files.text import Line, lines_of, read_text
from gevazp_compat.messages import listing, msg

T = TypeVar("T")
TITLE_ROWS = 12
DECIMALS = {";": ",", "\t": "", ",": ".", "|": ""}
"""Each delimiter, and the decimal mark that goes with it."""
_CHOSEN: ContextVar[tuple[str, ...]] = ContextVar("sheets", default=())


@contextmanager
def only_sheets(sheets: str | Iterable[str] | None) -> Iterator[None]:
    """Read only the sheets so named, of whichever workbook, within the block."""
    names = (sheets,) if isinstance(sheets, str) else tuple(sheets or _CHOSEN.get())
    token = _CHOSEN.set(names)
    try:
        yield
    finally:
        _CHOSEN.reset(token)


class Grid:
    """The rows that are not empty. The first few are at hand, to tell what the sheet holds."""

    def __init__(self, name: str, rows: Rows, decimal: str = "", ragged: bool = True) -> None:
        self.name, self.decimal, self.ragged = name, decimal, ragged
        self._rest = (row for row in rows if row[1].count("") < len(row[1]))
        self.top = list(islice(self._rest, TITLE_ROWS + 8))

    def rows(self, first: int = 0) -> Rows:
        """Yield the rows from one on. Those past the top can be read only once."""
        return chain(self.top[first:], self._rest)


def _texts(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n", text))


def _delimited(path: Path, text: str, delimiter: str) -> Rows:
    reader = csv.reader(_texts(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            check_limit(path, len(cells), limits.TABLE_COLUMNS, msg("columns"))
            # Dates, stations and flows all repeat, so each text is kept once.
            yield reader.line_num, [sys.intern(cell.strip()) for cell in cells]
    except csv.Error as error:
        raise InputError(
            msg(
                "{path}, line {line}: {error}",
                path=path,
                line=reader.line_num,
                error=detail_of(error),
            )
        ) from None


def _spaced(text: str) -> Rows:
    for number, line in enumerate(_texts(text), start=1):
        yield number, list(re.sub(r"(?i)\b(week|semana|sem)\.? +(?=[1-9])", r"\1", line).split())


@dataclass(frozen=True)
class TableFile:
    """A file that may hold a table. It is read once, however often it is looked at."""

    path: Path

    @cached_property
    def is_workbook(self) -> bool:
        """Whether it is a workbook, whatever its name."""
        return is_workbook(self.path)

    @cached_property
    def text(self) -> str:
        """Its text, if it is not a workbook."""
        text = read_text(self.path)
        cells = max(map(text.count, DECIMALS)) + text.count("\n")
        check_limit(self.path, cells, limits.TABLE_CELLS, msg("cells"))
        return text

    @property
    def lines(self) -> list[Line]:
        """The lines of that text that are not blank."""
        return lines_of(self.path, self.text)

    @cached_property
    def grids(self) -> list[Grid]:
        """The visible sheets of a workbook; of a text, its rows as each delimiter splits them."""
        if not self.is_workbook:
            return [
                *(
                    Grid("", _delimited(self.path, self.text, delimiter), mark)
                    for delimiter, mark in DECIMALS.items()
                    if delimiter in self.text
                ),
                Grid("", _spaced(self.text), ragged=False),
            ]
        sheets, wanted = read_sheets(self.path), [name.casefold() for name in _CHOSEN.get()]
        names = [name for name in sheets if not wanted or name.strip().casefold() in wanted]
        if wanted and not names:
            raise InputError(
                msg(
                    "{path}: no visible sheet is named {names}; it has {sheets}",
                    path=self.path,
                    names=listing(map(repr, _CHOSEN.get())),
                    sheets=listing(map(repr, sheets)),
                )
            )
        return [Grid(name, sheets[name]) for name in names]

    def pick(self, find: Callable[[Grid], T | None], first: bool = False) -> tuple[Grid, T] | None:
        """The one sheet in which something is found. Of several, only ``first`` takes any."""
        fitting = [(sheet, found) for sheet in self.grids if (found := find(sheet)) is not None]
        if self.is_workbook and len(fitting) > 1 and not first:
            names = listing(repr(sheet.name) for sheet, _ in fitting)
            raise InputError(
                msg(
                    "{path}: more than one sheet could be meant ({names}); choose one with "
                    "--sheet, as in --sheet {name!r}",
                    path=self.path,
                    names=names,
                    name=fitting[-1][0].name,
                )
            )
        return fitting[0] if fitting else None


def filled(cells: Iterable[Cell]) -> list[Cell]:
    """Return the cells that are not empty."""
    return [cell for cell in cells if cell != ""]
