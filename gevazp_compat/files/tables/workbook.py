"""The visible sheets of an xlsx workbook, as rows of cells."""

import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from gevazp_compat import limits
from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.extras import require
from gevazp_compat.files.folder import read_bytes, read_start
from gevazp_compat.files.text import tidy
from gevazp_compat.messages import Text, msg

Cell = str | int | float
Rows = Iterator[tuple[int, list[Cell]]]
"""Each row with its number."""
_OLD_EXCEL = bytes.fromhex("d0cf11e0")
_FILTERS = threading.Lock()
"""Python's filters of warnings are the process's, so one thread at a time may change them."""

_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})[0-9]""")
_NO_RESULT = (
    rb"""<(?:\w+:)?c (?![^>]*t="str")[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*>\s*"""
    rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)


class Broken(Text):
    """A cell that has no value to give. Its text says why."""

    def __new__(cls, cause: object) -> "Broken":
        """Make the cell of its cause, which is a message or a spreadsheet's error code."""
        text = str(cause)
        return super().__new__(cls, lambda language: language(text))


def is_workbook(path: Path) -> bool:
    """Tell a workbook by its name or by its first bytes."""
    start = read_start(path, 4)
    if start == _OLD_EXCEL:
        raise InputError(
            msg(
                "{path}: this is an old Excel workbook, or one with a password; save it as xlsx",
                path=path,
            )
        )
    return path.suffix.lower() == ".xlsx" or start == b"PK\x03\x04"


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


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _survey(path: Path, stream: IO[bytes]) -> dict[int, list[bytes]]:
    """Refuse a sheet past the limits, and find by row the formulas that have no result.

    Both are read off the XML: openpyxl would take minutes, and gives such a formula as blank.
    """
    rows = cells = width = 0
    unsaved: dict[int, list[bytes]] = {}
    rest, prefix = b"", None
    while chunk := stream.read(2**20):
        if prefix is None:
            prefix = b"".join(re.findall(rb"<(\w+:)worksheet", chunk)[:1])
        xml, _, rest = (rest + chunk).rpartition(b"row>")
        check_limit(path, len(rest), 8 * limits.LINE_BYTES, msg("bytes in a row"))
        rows += sum(xml.count(b"<%srow%s" % (prefix, end)) for end in (b" ", b">", b"/"))
        cells += sum(xml.count(b"<%sc%s" % (prefix, end)) for end in (b" ", b">", b"/"))
        width = max([width, *map(_column, set(_PLACE.findall(xml)))])
        check_limit(path, width, limits.TABLE_COLUMNS, msg("columns"))
        check_limit(path, rows, limits.SHEET_ROWS, msg("rows"))
        check_limit(path, max(cells, rows * width), limits.SHEET_CELLS, msg("cells"))
        if b"<%sf" % prefix in xml:
            for letters, row in re.findall(_NO_RESULT, xml):
                unsaved.setdefault(int(row), []).append(letters)
    return unsaved


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return int(value) if float(value).is_integer() else value
    if cell.data_type == "e":
        return Broken(
            msg(
                "cell {coordinate} holds the error {value}", coordinate=cell.coordinate, value=value
            )
        )
    if hasattr(value, "year"):
        return f"{value:%Y-%m-%d}"
    return tidy(unicodedata.normalize("NFC", str(value))).strip()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML layers do
        raise InputError(
            msg("{path}: not a readable xlsx workbook ({error})", path=path, error=detail_of(error))
        ) from None


def _rows(path: Path, sheet: Any, unsaved: dict[int, list[bytes]]) -> Rows:
    with _reading(path):
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows(), start=1):
            cells = list(map(_cell, row))
            for letters in unsaved.get(number, ()):
                cells[_column(letters) - 1] = Broken(
                    msg(
                        "cell {column}{row} has a formula that was never calculated; open the "
                        "workbook in a spreadsheet program and save it",
                        column=letters.decode(),
                        row=number,
                    )
                )
            yield number, cells


def read_sheets(path: Path) -> dict[str, Rows]:
    """Return the visible sheets by name. Each is parsed only as far as its rows are taken."""

    import zipfile

    openpyxl, data = require("openpyxl", "xlsx"), read_bytes(path)
    with _reading(path), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        sheets = [part for part in parts if "worksheets/" in part.filename]
        size, others = (sum(part.file_size for part in some) for some in (parts, sheets))
        check_limit(path, size, limits.WORKBOOK_UNPACKED_BYTES, msg("bytes once unpacked"))
        check_limit(path, size - others, limits.TEXT_BYTES // 2, msg("bytes of texts and styles"))
        unsaved = {part.filename: _survey(path, archive.open(part)) for part in sheets}
        with _FILTERS, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        return {
            sheet.title: _rows(path, sheet, unsaved.get(sheet._worksheet_path, {}))
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        }
