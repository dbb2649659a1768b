"""The cells of a table, whichever kind of file they came from."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.files.text import tidy
from gevazp_compat.messages import Text, msg

Cell = str | int | float
Rows = Iterator[tuple[int, list[Cell]]]
"""Each row with its number."""


class Broken(Text):
    """A cell that has no value to give. Its text says why."""

    def __new__(cls, cause: object) -> "Broken":
        """Make the cell of its cause, which is a message or a spreadsheet's error code."""
        text = str(cause)
        return super().__new__(cls, lambda language: language(text))


def check_limit(path: Path, found: int, limit: int, what: str) -> None:
    """Refuse a file that has too many of something."""
    if found > limit:
        raise InputError(
            msg(
                "{path}: it has more {what} than the limit of {limit:,}",
                path=path,
                what=what,
                limit=limit,
            )
        )


def cell_of(value: object) -> Cell:
    """Return a workbook's value as a number or a text. A date becomes ``2025-08-30``."""
    if type(value) is float:
        return int(value) if value.is_integer() else value
    if type(value) is int:
        return value
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    return tidy(unicodedata.normalize("NFC", str(value))).strip() if value != "" else ""


def _letters(column: int) -> str:
    return _letters(column // 26 - 1) + chr(ord("A") + column % 26) if column >= 0 else ""


def error_cell(row: int, column: int, code: str) -> Broken:
    """Return a cell that shows an error. As a spreadsheet's, rows count from 1; columns from 0."""
    place = f"{_letters(column)}{row}"
    return Broken(msg("cell {coordinate} holds the error {value}", coordinate=place, value=code))


def uncalculated_cell(row: int, column: int) -> Broken:
    """Return a cell whose formula was saved with no result."""
    return Broken(
        msg(
            "cell {column}{row} has a formula that was never calculated; open the workbook in a "
            "spreadsheet program and save it",
            column=_letters(column),
            row=row,
        )
    )


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Refuse a workbook on which a library fails, within the block."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries raise whatever their lower layers do.
        raise InputError(
            msg("{path}: not a readable workbook ({error})", path=path, error=detail_of(error))
        ) from None
