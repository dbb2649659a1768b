"""``prevs.rvN``: weekly total flows, in GEVAZP's columns or as a spreadsheet saves them."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.numbers import Notation, is_number, unmistakable
from gevazp_compat.files.text import Line, encode_lines, is_integer, read_lines

WEEKS = 6
_FIELD_ENDS = (6, 11, *range(21, 21 + 10 * WEEKS, 10))
_TIDY = re.compile(r"(?=.{5}\d .{3}\d(?: .{8}\d)+$)(?: +[0-9]+){3,8}")
"""Whole numbers at the right edge of their fields: the usual row, which needs no closer look."""
_FORMATTED_STATION = re.compile(r"[0-9]+[.,]0{1,2}|[0-9](\.[0-9]+)?[eE]\+?0?[0-2]")
"""A spreadsheet may have given the station's column the flows' format."""
_WEEK_LABEL = re.compile(r"(?:week|semana|sem|s|w)?[_ .]*([1-9])")
_HEADER_LINES = 3
_STATION_LABELS = ("posto", "station", "estacao", "estação")


@dataclass(frozen=True)
class ForecastRow:
    place: str
    flows: tuple[float | None, ...]
    """One item for each of the six weeks; None where the field is blank."""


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


def _cells(line: Line) -> list[str]:
    raw = line.raw
    if _TIDY.fullmatch(raw) and len(words := raw.split()) == (len(raw) + 9) // 10:
        return words
    commas = raw.count(",") > 1 and (raw.split(",")[0].strip(' "').isdigit() or " " not in raw)
    if ";" in raw or commas or ("\t" in raw and not re.search(r"\t |\S +\S", raw)):
        delimiter = ";" if ";" in raw else "," if commas else "\t"
        try:
            cells = next(csv.reader([raw], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise line.error(str(error)) from None
        if delimiter == "\t":
            cells = list(filter(None, cells[:1])) + cells[1:]
        return [cell.strip() for cell in cells]
    return _spaced_cells(line)


def _words(line: Line) -> list[str]:
    return re.findall(r'[^\s;,"]+', line.raw) or [""]


def _is_header(line: Line) -> bool:
    words = _words(line)
    return not any(is_number(word) for word in words[:2]) or words[0].isalpha()


def week_columns(labels: Sequence[str]) -> dict[int, int]:
    """For each week that a header names, its column."""
    found = (_WEEK_LABEL.fullmatch(label.lower()) for label in labels)
    return {int(match[1]): column for column, match in enumerate(found) if match}


def _layout(header: Line) -> list[int]:
    """The station's column, then the weeks'; empty if the header does not name them all."""
    labels = [cell.strip(' "').lower() for cell in re.split("[;,\t]", header.raw)]
    stations, weeks = (
        [n for n, label in enumerate(labels) if label in _STATION_LABELS],
        week_columns(labels),
    )
    if not stations or not weeks or sorted(weeks) != list(range(1, len(weeks) + 1)):
        return []
    return [stations[0], *(weeks[week] for week in sorted(weeks))]


def _flow(line: Line, cell: str, notation: Notation, station: int, week: int) -> float | None:
    if not cell:
        return None
    try:
        flow = notation.read(cell)
        if flow < 0:
            raise ValueError(f"a total flow cannot be negative ({cell})")
        if flow > limits.FLOW:
            raise ValueError(f"{cell} m3/s is over the limit of {limits.FLOW:,}")
    except ValueError as error:
        raise line.error(f"station {station}, week {week}: {error}") from None
    return flow


def _row(line: Line, cells: list[str], notation: Notation) -> tuple[int, ForecastRow]:
    word, *values = cells or [""]
    if _FORMATTED_STATION.fullmatch(word):
        word = f"{float(word.replace(',', '.')):g}"
    station = line.to_integer(word, "the station")
    line.within(station, 1, 99_999, "the station")
    if values[WEEKS:] and any(is_number(value) and value.strip("0.,") for value in values[WEEKS:]):
        raise line.error(f"station {station} has more than {WEEKS} weeks")
    flows = [
        _flow(line, cell, notation, station, week)
        for week, cell in enumerate((values + [""] * WEEKS)[:WEEKS], start=1)
    ]
    return station, ForecastRow(line.place, tuple(flows))


def scan_forecast(path: Path, problems: Problems) -> tuple[dict[int, ForecastRow], set[int]]:
    """The good rows by station, and the stations of the bad ones, whose faults join ``problems``.

    A header may name the columns. One that starts with the station's means there is no counter.
    """
    lines = [line for line in read_lines(path) if line.raw.strip(' ;,\t"') not in ("", "9999")]
    station_at, layout = 1, list[int]()
    for _ in range(_HEADER_LINES):
        if lines and _is_header(lines[0]):
            header = lines.pop(0)
            layout = layout or _layout(header)
            if layout or _words(header)[0].lower() in _STATION_LABELS:
                station_at = 0
    if not lines:
        raise InputError(f"{path}: no station's flows in the file")
    split = [problems.attempt(_cells, line) for line in lines]
    if layout:
        split = [cells and ["".join(cells[n : n + 1]) for n in layout] for cells in split]
    notation = Notation.of(cell for cells in split if cells for cell in cells[station_at + 1 :])
    rows: dict[int, ForecastRow] = {}
    faulty: set[int] = set()
    for line, cells in zip(lines, split, strict=True):
        parsed = problems.attempt(_row, line, cells and cells[station_at:], notation)
        if parsed is None:
            words = cells or _words(line)
            faulty.update(map(int, filter(is_integer, words[station_at : station_at + 1])))
            continue
        station, row = parsed
        first = rows.setdefault(station, row)
        if first is not row and [f or 0 for f in first.flows] != [f or 0 for f in row.flows]:
            earlier = first.place.rpartition(", ")[2]
            problems.add(
                f"{line.place}: station {station} is given twice, with other flows on {earlier}"
            )
    return rows, faulty


def read_forecast(path: Path) -> dict[int, ForecastRow]:
    problems = Problems()
    rows, _ = scan_forecast(path, problems)
    problems.raise_any()
    return rows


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
