"""``prevs.rvN``: weekly total flows, in GEVAZP's columns or as a spreadsheet saves them."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError, blame, listing
from gevazp_compat.files.numbers import Notation, column_notations, is_number, unmistakable
from gevazp_compat.files.table import (
    DECIMALS,
    TITLE_ROWS,
    Cell,
    column_key,
    is_workbook,
    label_number,
    read_sheets,
)
from gevazp_compat.files.text import Line, encode_lines, read_lines
from gevazp_compat.formats.prevs_header import layout_of, summary_label

WEEKS = 6
_FIELD_ENDS = (6, 11, *range(21, 21 + 10 * WEEKS, 10))
_TIDY = re.compile(r"(?=.{5}\d .{3}\d(?: .{8}\d)+$)(?: +[0-9]+){3,8}")
"""Whole numbers at the right edge of their fields: the usual row, which needs no closer look."""
_WHOLE_FLOWS = re.compile(r"[0-9]{0,7}(?:;[0-9]{0,7}){5}")
_SCIENTIFIC_STATION = re.compile(r"[0-9](\.[0-9]+)?[eE]\+?0?[0-2]")
"""A spreadsheet may have given the station's column the flows' format."""
_TOTALS = ("total", "totais", "soma", "sum")


@dataclass(frozen=True)
class ForecastRow:
    place: str
    flows: tuple[float | None, ...]
    """One item for each of the six weeks; None where the field is blank."""


@dataclass
class ForecastFile:
    rows: dict[int, ForecastRow] = field(default_factory=dict)
    faults: list[tuple[int | None, str]] = field(default_factory=list)
    """A row's station, if it can be told, and its fault. A study minds only its own stations."""
    notes: list[str] = field(default_factory=list)


def _field_of(column: int) -> int:
    return sum(column > end for end in _FIELD_ENDS)


def _spaced_cells(line: Line) -> list[str]:
    """By column where the row follows GEVAZP's layout, so that a blank week moves no other."""
    words = list(re.finditer(r"\S+", line.text))
    spans = [(_field_of(word.start() + 1), _field_of(word.end())) for word in words]
    gaps = {b.start() - a.end() for a, b in pairwise(words[2:])}
    crowded = len({first for first, last in spans if first == last}) < len(words)
    if (
        spans[:2] != [(0, 0), (1, 1)]
        or (gaps == {1} and crowded)
        or words[1].end() != _FIELD_ENDS[1]
    ):
        return [word[0] for word in words]
    cells = [""] * (len(_FIELD_ENDS) + 1)
    for word, (first, last) in zip(words, spans, strict=True):
        if first != last:
            raise line.error(f"{word[0]!r} straddles two fields at column {_FIELD_ENDS[first]}")
        if cells[first] and first < len(_FIELD_ENDS):
            raise line.error(f"{cells[first]!r} and {word[0]!r} share the field of one week")
        cells[first] = word[0]
    return cells


def _delimiter(raw: str) -> str:
    """Empty for a row of fixed columns, or of cells between blanks."""
    if ";" in raw or "|" in raw:
        return ";" if ";" in raw else "|"
    first = raw.split(",")[0].strip(' "')
    if "," in raw and "\t" not in raw and (first.isdigit() or not re.search(r"[0-9] +[0-9]", raw)):
        return ","
    return "\t" if "\t" in raw and not re.search(r"\t |[0-9] +[0-9]", raw) else ""


def _split(line: Line, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.raw], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise line.error(str(error)) from None
    return [cell.strip() for cell in cells]


def _cells(line: Line) -> list[str]:
    """Of a row under no header that names the columns."""
    raw = line.raw
    if _TIDY.fullmatch(raw) and len(words := raw.split()) == (len(raw) + 9) // 10:
        return words
    if not (delimiter := _delimiter(raw)):
        return _spaced_cells(line)
    cells = _split(line, delimiter)
    return cells[1:] if delimiter == "\t" and not cells[0] else cells


def _words(line: Line) -> list[str]:
    return re.findall(r'[^\s;,|"]+', line.raw) or [""]


def _is_title(line: Line) -> bool:
    words = _words(line)
    return not any(is_number(word) for word in words[:2]) or words[0].isalpha()


def _sheet_lines(path: Path) -> list[Line]:
    """The sheet that has a column of stations, or else the first, as a spreadsheet's CSV."""

    def text(cell: Cell) -> str:
        return (
            unmistakable(repr(cell))
            if isinstance(cell, float)
            else re.sub(r'[;"\r\n]', " ", str(cell))
        )

    sheets = [
        [Line(path, n, ";".join(map(text, row)) + ";") for n, row in rows]
        for rows in read_sheets(path)
    ]
    return next(
        (s for s in sheets if any(map(_header, s[:TITLE_ROWS]))),
        [line for s in sheets[:1] for line in s],
    )


def _header(line: Line) -> tuple[list[str], str] | None:
    """The labels and the delimiter of a line that names the station's column among others."""
    for delimiter in (*(d for d in DECIMALS if d in line.raw), ""):
        glued = re.sub(r"(?i)\b(week|semana|sem)\.? +(?=[1-9])", r"\1", line.raw)
        labels = _split(line, delimiter) if delimiter else glued.split()
        if "station" in map(column_key, labels):
            return labels, delimiter
    return None


def _named_cells(
    header: Line, lines: list[Line], file: ForecastFile
) -> tuple[list[list[str]], str] | None:
    """Each row's station and weeks, and the decimal mark; None if the labels fit no rows."""
    labels, delimiter = _header(header) or ([], "")
    if delimiter and delimiter in lines[0].raw:
        rows = [_split(line, delimiter) for line in lines]
    else:
        rows, delimiter = [line.raw.split() for line in lines], ""
        if any(len(row) != len(labels) for row in rows):
            if label := summary_label(labels):
                raise header.error(
                    f"column {label!r} is not a week, and the labels do not fit the rows"
                )
            return None
    if len(labels) == 1:
        return None
    with blame(header.place):
        layout = layout_of(labels, rows)
    if layout.left_out:
        file.notes.append(
            f"warning: {header.place}: column {listing(layout.left_out)} is not a week, and "
            "is left out"
        )
    picked = [["".join(row[c : c + 1]) for c in (layout.station, *layout.weeks)] for row in rows]
    return picked, DECIMALS.get(delimiter, "")


def _station(word: str) -> int | None:
    return round(float(word)) if _SCIENTIFIC_STATION.fullmatch(word) else label_number(word)


def _flows(line: Line, station: int, cells: list[str], notations: list[Notation]) -> ForecastRow:
    if _WHOLE_FLOWS.fullmatch(";".join(cells)) and len(cells) == WEEKS:
        return ForecastRow(line.place, tuple([float(cell) if cell else None for cell in cells]))
    if any(is_number(cell) and cell.strip("0.,") for cell in cells[WEEKS:]):
        raise line.error(f"station {station} has more than {WEEKS} weeks")
    flows: list[float | None] = []
    for week, (cell, notation) in enumerate(zip(cells, notations, strict=False), start=1):
        try:
            flows.append(flow := notation.read(cell) if cell else None)
            if flow and abs(flow) > limits.FLOW:
                raise ValueError(f"{cell} m3/s is over the limit of {limits.FLOW:,}")
        except ValueError as error:
            raise line.error(f"station {station}, week {week}: {error}") from None
    return ForecastRow(line.place, tuple(flows))


def _take(file: ForecastFile, line: Line, cells: list[str], notations: list[Notation]) -> None:
    station = int(cells[0]) if cells[0].isdecimal() and len(cells[0]) < 6 else _station(cells[0])
    try:
        if not station:
            station = None
            line.within(line.to_integer(cells[0], "the station"), 1, 99_999, "the station")
            station = int(cells[0])
        row = _flows(line, station, cells[1:], notations)
        first = file.rows.setdefault(station, row)
        if first is not row and [f or 0 for f in first.flows] != [f or 0 for f in row.flows]:
            earlier = first.place.rpartition(", ")[2]
            raise line.error(f"station {station} is given twice, with other flows on {earlier}")
    except InputError as error:
        file.faults.append((station, str(error)))


def scan_forecast(path: Path) -> ForecastFile:
    """The one reader of forecasts: GEVAZP's columns, any CSV, or a workbook.

    A header may name the columns. One that starts with the station's means there is no counter.
    """
    lines = _sheet_lines(path) if is_workbook(path) else read_lines(path)
    lines = [line for line in lines if line.raw.strip(' ;,|\t"') not in ("", "9999")]
    file, header = ForecastFile(), None
    for _ in range(TITLE_ROWS):
        if lines and _is_title(lines[0]) and not (header and any(map(is_number, _words(lines[0])))):
            title = lines.pop(0)
            header = title if _header(title) else header
    if lines and any(word.lower() in _TOTALS for word in _words(lines[-1])[:2]):
        lines.pop()
    if not lines:
        raise InputError(f"{path}: no station's flows in the file")
    named = header and _named_cells(header, lines, file)
    rows, decimal = named or ([], "")
    if not named:
        counter = not (header and column_key(_words(header)[0]) == "station")
        for line in lines[:]:
            try:
                rows.append(_cells(line)[counter:])
            except InputError as error:
                file.faults.append((_station("".join(_words(line)[counter:][:1])), str(error)))
                lines.remove(line)
    rows = [row + [""] * (1 + WEEKS - len(row)) for row in rows]
    notations = column_notations([row[1 : 1 + WEEKS] for row in rows], decimal)
    for line, cells in zip(lines, rows, strict=True):
        # A last row with no station is a spreadsheet's row of totals.
        if cells[0] or line is not lines[-1]:
            _take(file, line, cells, notations)
    return file


def whole_forecast(path: Path) -> ForecastFile:
    """For a caller with no study, to whom every row matters."""
    file = scan_forecast(path)
    if file.faults:
        raise InputError(*(fault for _, fault in file.faults))
    return file


def read_forecast(path: Path) -> dict[int, ForecastRow]:
    return whole_forecast(path).rows


def _spell(flow: float | None) -> str:
    if flow is None:
        return ""
    text = f"{flow:.4f}"[:9].rstrip("0").rstrip(".") if flow % 1 else f"{flow:.0f}"
    return unmistakable(text)


def encode_forecast(flows: Mapping[int, Sequence[float | None]]) -> bytes:
    return encode_lines(
        f"{counter:6d}{station:5d}" + "".join(f"{_spell(flow):>10}" for flow in weeks).rstrip()
        for counter, (station, weeks) in enumerate(flows.items(), start=1)
    )
