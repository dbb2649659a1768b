"""``dadger.rvN``: the plants of a DECOMP deck, their changes and their travel times."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.text import Line, parse_each, read_lines
from gevazp_compat.formats.decomp.dadger_block import FlowBlock, parse_block
from gevazp_compat.messages import msg

_CHANGES = ("NUMPOS", "NUMJUS", "NPOSNW")


class PlantRecord(NamedTuple):
    """A ``UH`` record. Its basin is its equivalent reservoir."""

    code: int
    basin: int
    nw: bool
    place: str


class Dadger(NamedTuple):
    """What a dadger says of inflows. The changes and the travel times are by plant."""

    path: Path
    plants: tuple[PlantRecord, ...]
    stations: dict[int, int]
    downstream: dict[int, int]
    artificial: dict[int, int]
    travel_hours: dict[int, int]
    block: FlowBlock
    start: tuple[str, date] | None
    """The place and the date of the ``DT`` record, if it has one that can be read."""


def _code(line: Line) -> int:
    return line.within(line.integer(5, 7, msg("the plant")), 1, 999, msg("the plant"))


def _plant(line: Line) -> PlantRecord:
    nw = line.field(72, 73).upper() == "NW"
    if not nw and "NW" in line.text.upper().split():
        raise line.error(msg("the NW mark lies outside columns 72-73"))
    return PlantRecord(_code(line), line.integer(10, 11, msg("the REE"), default=0), nw, line.place)


def _change(line: Line) -> tuple[str, int, int] | None:
    keyword = line.field(10, 15).upper()
    if keyword in _CHANGES:
        value = line.to_integer(
            line.field(20, 49), msg("{keyword} (columns 20-49)", keyword=keyword)
        )
        if line.field(16, 19):
            raise line.error(msg("{keyword}'s value starts before column 20", keyword=keyword))
        return keyword, _code(line), line.within(value, 0, 999, keyword)
    if set(line.text.upper().split()[:3]) & set(_CHANGES):
        raise line.error(msg("the keyword lies outside columns 10-15"))
    return None


def _travel(line: Line) -> tuple[int, int]:
    hours = line.integer(10, 12, msg("the travel time"))
    return _code(line), line.within(hours, 0, 999, msg("the travel time"))


def _start(lines: list[Line]) -> tuple[str, date] | None:
    """GEVAZP does not read this record, so a fault in it stops nothing."""
    for line in lines:
        if line.raw[:2].upper() == "DT":
            with suppress(ValueError, OverflowError):
                day, month, year = map(int, line.raw[2:].split()[:3])
                return line.place, date(year + 2000 if year < 100 else year, month, day)
    return None


def read_dadger(path: Path) -> Dadger:
    """Read a dadger."""
    return parse_dadger(read_lines(path))


def parse_dadger(lines: list[Line]) -> Dadger:
    """Parse a dadger's lines, and tell all their faults together."""
    path, problems = lines[0].path, Problems()
    records: dict[str, list[Line]] = {"UH": [], "AC": [], "VI": []}
    for line in lines:
        kind = line.raw[:2].upper()
        if kind in records:
            records[kind].append(line)
        elif kind[0].isspace() and line.first_word.upper() in records:
            problems.add(
                msg(
                    "{place}: the {record} record must start in column 1",
                    place=line.place,
                    record=line.first_word,
                )
            )
    plants: dict[int, PlantRecord] = {}
    changes: dict[str, dict[int, int]] = {keyword: {} for keyword in _CHANGES}
    with problems.gather():
        for plant in parse_each(records["UH"], _plant):
            # Decks mark a plant NW by repeating its record.
            if plant.code not in plants or plant.nw:
                plants[plant.code] = plant
        if not plants:
            raise InputError(msg("{path}: no UH record, so no plant", path=path))
    with problems.gather():
        for keyword, code, value in filter(None, parse_each(records["AC"], _change)):
            changes[keyword][code] = value
    with problems.gather():
        travel = dict(parse_each(records["VI"], _travel))
    with problems.gather():
        block = parse_block(path, lines)
    problems.raise_any()
    stations, downstream, artificial = changes.values()
    return Dadger(
        path, tuple(plants.values()), stations, downstream, artificial, travel, block, _start(lines)
    )
