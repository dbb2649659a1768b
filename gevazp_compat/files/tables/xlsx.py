"""The visible sheets of an xlsx workbook.

calamine reads the cells. It knows no limits, and gives as a blank or a zero the cells that hold an
error or a formula with no result. So the sheets' XML is first surveyed for those.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from zipfile import ZipFile

from gevazp_compat import limits
from gevazp_compat.extras import require
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.files.tables.cells import (
    Broken,
    Rows,
    cell_of,
    check_limit,
    error_cell,
    reading,
    uncalculated_cell,
)
from gevazp_compat.messages import msg

_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})([0-9]{1,9})["'][^>]*+(?<!/)>""")
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)?(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]+)([0-9]+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_RESULT = re.compile(rb"<(?:\w+:)?(?:v|t)\b[^>/]*>([^<]+)")

_BrokenCells = dict[int, dict[int, Broken]]
"""By row, from 1, and by column, from 0."""


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _broken_cells(xml: bytes, stale: bool) -> Iterator[tuple[int, int, Broken]]:
    """Yield each with its row and column. In a ``stale`` workbook, a result of 0 is a stand-in."""
    for attributes, content in _CELL.findall(xml):
        kind = b"".join(_TYPE.findall(attributes))
        if kind != b"e" and (kind == b"str" or not _FORMULA.search(content)):
            continue
        result = b"".join(_RESULT.findall(content))
        if kind != b"e" and result and not (stale and result == b"0"):
            continue
        if not (place := _PLACE.search(attributes)):
            raise ValueError(msg("a cell has no value, and no place"))
        row, column = int(place[2]), _column(place[1])
        if kind == b"e":
            yield row, column, error_cell(row, column, result.decode())
        else:
            yield row, column, uncalculated_cell(row, column)


class _Survey:
    """One pass over each sheet's XML. The limit on cells holds for all of them together."""

    def __init__(self, path: Path, stale: bool) -> None:
        self.path, self.stale, self.earlier_cells = path, stale, 0

    def of(self, stream: IO[bytes]) -> _BrokenCells:
        """Refuse a sheet past the limits, and return its broken cells."""
        path, broken = self.path, defaultdict[int, dict[int, Broken]](dict)
        rows = cells = height = width = 0
        rest, prefix = b"", None
        while chunk := stream.read(2**20):
            if prefix is None:
                prefix = b"".join(re.findall(rb"<(\w+:)worksheet", chunk)[:1])
            xml, _, rest = (rest + chunk).rpartition(b"row>")
            check_limit(path, len(rest), 8 * limits.LINE_BYTES, msg("bytes in a row"))
            rows += xml.count(b"</%srow" % prefix)
            cells += xml.count(b"</%sc>" % prefix)
            if places := _FILLED_CELL.findall(xml):
                letters, numbers = zip(*places, strict=True)
                width = max(width, *(_column(column) + 1 for column in set(letters)))
                height = max(height, *map(int, set(numbers)))
            check_limit(path, width, limits.TABLE_COLUMNS, msg("columns"))
            check_limit(path, max(rows, height), limits.SHEET_ROWS, msg("rows"))
            area = self.earlier_cells + max(cells, height * width)
            check_limit(path, area, limits.TABLE_CELLS, msg("cells"))
            if b"<%sf" % prefix in xml or b't="e"' in xml or b"t='e'" in xml:
                for row, column, cell in _broken_cells(xml, self.stale):
                    broken[row][column] = cell
        self.earlier_cells += max(cells, height * width)
        return broken


def _visible_parts(archive: ZipFile) -> tuple[dict[str, str], bool]:
    """Return each visible sheet's part by its name, and whether the formulas await calculation."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {
        link.attrib["Id"]: "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/")
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }
    visible = {}
    for sheet in book.findall("{*}sheets/{*}sheet"):
        link = next(value for name, value in sheet.items() if name.endswith("}id"))
        if sheet.get("state", "visible") == "visible" and link in parts:
            visible[sheet.attrib["name"]] = parts[link]
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.findall("{*}calcPr"))
    return visible, stale


def _check_size(path: Path, archive: ZipFile) -> None:
    parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
    size = sum(part.file_size for part in parts)
    cells = sum(part.file_size for part in parts if "worksheets/" in part.filename)
    check_limit(path, size, limits.WORKBOOK_UNPACKED_BYTES, msg("bytes once unpacked"))
    check_limit(path, size - cells, limits.TEXT_BYTES // 2, msg("bytes of texts and styles"))


def _rows(path: Path, book: Any, name: str, broken: _BrokenCells) -> Rows:
    with reading(path):
        sheet = book.get_sheet_by_name(name)
        # calamine starts at the first row, but at the first column that is not empty.
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        rows: Iterator[Any] = sheet.iter_rows() if sheet.start else iter([])
        for number in range(1, max([sheet.end[0] + 1 if sheet.end else 0, *broken]) + 1):
            cells = [*margin, *map(cell_of, next(rows, ()))]
            for column, cell in broken.get(number, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
            yield number, cells


def read_xlsx(path: Path) -> dict[str, Rows]:
    """Return the visible sheets by name. Each is parsed when its first row is taken."""
    calamine = require("python_calamine", "xlsx")
    source = path if path.is_file() else io.BytesIO(read_bytes(path, limits.WORKBOOK_BYTES))
    with reading(path), ZipFile(source) as archive:
        _check_size(path, archive)
        parts, stale = _visible_parts(archive)
        survey = _Survey(path, stale)
        broken = {name: survey.of(archive.open(part)) for name, part in parts.items()}
        data = read_bytes(path, limits.WORKBOOK_BYTES)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: _rows(path, book, name, cells) for name, cells in broken.items()}
