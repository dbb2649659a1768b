"""``regras.dat``: the formulas of artificial stations."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.files.text import (
    Line,
    encode_lines,
    parse_each,
    read_lines,
    skip_header,
    split_at,
)
from gevazp_compat.messages import msg

_OLD_FORMULA_COLUMN, _FORMULA_COLUMN = 16, 22


class RuleRecord(NamedTuple):
    """One rule, with its formula still as text."""

    station: int
    month: int
    """0 stands for every month."""
    rule_set: int
    """0 where the column is blank."""
    formula: str
    place: str


class RuleFile(NamedTuple):
    """The rules, and the sets that hold in each year."""

    rules: tuple[RuleRecord, ...]
    sets: dict[int, tuple[int, ...]]
    """For each station listed, its rule set in study year 1, 2 ..."""


def _is_old(lines: list[Line]) -> bool:
    """Files of 2017-2019 have no rule set, so their formulas start earlier."""
    return any(line.text[_OLD_FORMULA_COLUMN - 1 : _OLD_FORMULA_COLUMN].strip() for line in lines)


def _rule(line: Line, old: bool) -> RuleRecord:
    station = line.within(line.integer(1, 5, msg("the station")), 1, 999, msg("the station"))
    month = line.within(line.integer(7, 13, msg("the month"), default=0), 0, 12, msg("the month"))
    if line.field(14, 15) or (not old and line.field(18, _FORMULA_COLUMN - 1)):
        raise line.error(
            msg("the formula must start in column {formula_column}", formula_column=_FORMULA_COLUMN)
        )
    rule_set = 0 if old else line.integer(17, 17, msg("the rule set"), default=0)
    formula = line.field(_OLD_FORMULA_COLUMN if old else _FORMULA_COLUMN)
    if old and re.match(r"[0-9]\s{4}\S", formula):
        raise line.error(
            msg("this line has a rule set, while others start their formula in column 16")
        )
    return RuleRecord(station, month, rule_set, formula, line.place)


def _sets(line: Line) -> tuple[int, tuple[int, ...]]:
    station, *sets = (
        line.to_integer(word, msg("a station or rule set")) for word in line.raw.split()
    )
    return station, tuple(sets)


def read_rules(path: Path) -> RuleFile:
    """Read the file, in its present layout or in that of 2017-2019."""
    body, rest = split_at(skip_header(read_lines(path), 2), "9999", path)
    old = _is_old(body)
    rules = parse_each(body, lambda line: _rule(line, old))
    rows = skip_header(rest, 3)
    sets = dict(parse_each(split_at(rows, "9999", path)[0], _sets)) if rows else {}
    return RuleFile(tuple(rules), sets)


def encode_rules(rules: Iterable[tuple[int, int, str]]) -> bytes:
    """Write each rule's station, month and formula."""
    rows = (f"{station:5d}{month:6d}{'':10}{formula}" for station, month, formula in rules)
    return encode_lines([" STAT MONTH   SET    FORMULA", " XXXX    XX     X    X", *rows, " 9999"])
