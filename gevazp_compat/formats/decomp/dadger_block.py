"""The ``& VAZOES`` block of a dadger: comments to DECOMP, and GEVAZP's settings."""

import re
from collections.abc import Callable, Mapping
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.text import Line, plain_ascii
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.messages import joined, msg, plural

_OPENING = re.compile(r"&\s?VAZOES(\s|$)", re.IGNORECASE)
_AGGREGATIONS = {"N": "none", "1": "none", "S": "flows", "2": "flows", "6": "noise"}
_REQUIRED_LINES = 10
LABELS = (
    "ARQ. DE VAZOES PREVISTAS - HIDROL",
    "HISTORICO DE VAZOES - HIDROL",
    "ARQ. DE POSTOS - HIDROL",
    "MES INICIAL DO ESTUDO",
    "MES FINAL DO ESTUDO",
    "ANO INICIAL DO ESTUDO",
    "NO. SEMANAS NO MES INIC. DO ESTUDO",
    "NO. DIAS DO MES 2 NA ULT. SEMANA",
    "ESTRUTURA DA ARVORE",
    "UTILIZA AGREGACAO",
    "ORDEM MAXIMA PARP",
    "USA PROPAGACAO LINEAR",
    "MATRIZ DE CARGA MENSAL",
    "ORDENACAO AUTOMATICA",
    "REPRES. AGREGACAO",
    "AJUSTE PARP A TODAS UHES",
    "UTILIZA INFORMACAO DE ENOS",
    "ESTUDO PROSPECTIVO DECOMP",
    "IMPRIME PREVS",
    "IMPRIME VAZPAST",
    "TENDENCIA HIDROLOGICA P/ VAZPAST",
    "MODELO PAR-A",
)
"""ONS's. A line's place gives its meaning, so labels serve only to show that a line was lost."""


class FlowBlock(NamedTuple):
    """The block's values; the defaults are those of the lines that older decks lack."""

    places: tuple[str, ...]
    forecast: str
    past_weeks: str
    last_fit_year: int
    history: str
    stations: str
    station_count: int
    first_month: int
    first_month_year: int
    last_month: int
    last_month_year: int
    year: int
    weeks_ahead: int
    weeks_observed: int
    extra_days: int
    openings: tuple[int, ...]
    aggregation: str
    max_order: int = limits.ORDER
    lag_rule: bool = True
    monthly_correlation: bool = False
    sort_plants: bool = False
    centroid: bool = False
    every_plant: bool = False
    prospective: int = 0
    prospective_file: str = ""
    write_forecast: int = 0
    forecast_output: str = ""
    write_trend: int = 0
    trend_output: str = ""
    trend_from_file: bool = False
    annual_term: bool = False

    def place(self, line: int) -> str:
        """Where the block's n-th line is, for messages."""
        return self.places[min(line, len(self.places)) - 1]


def _words(line: Line, last_column: int) -> list[str]:
    """The words after the arrow that start by a column; later ones are comments."""
    arrow = line.text.index("=>") + 2
    found = re.finditer(r"\S+", line.text[arrow:])
    words = list(found)
    return [w[0] for w in words if arrow + w.start() < last_column] or [w[0] for w in words[:1]]


def _number(line: Line, index: int, what: str, low: int, high: int, blank: bool = False) -> int:
    word = [*_words(line, 48), "", ""][index]
    if blank and word[:1] in ("", "("):
        return 0
    return line.within(line.to_integer(word, what), low, high, what)


def _name(line: Line, index: int, what: str) -> str:
    words = _words(line, 73)
    if index >= len(words):
        raise line.error(msg("the name of {what} is missing", what=what))
    return words[index]


def _forecast(line: Line) -> dict[str, Any]:
    past_weeks = "".join(_words(line, 64)[1:2])
    return {"forecast": _name(line, 0, msg("the forecast file")), "past_weeks": past_weeks}


def _history(line: Line) -> dict[str, Any]:
    glued = re.fullmatch(r"([0-9]{4})(\D.*)", _name(line, 0, msg("the history file")))
    if glued:
        return {"last_fit_year": int(glued[1]), "history": glued[2]}
    year = _number(line, 0, msg("the last year of the history"), 1, 9999)
    return {"last_fit_year": year, "history": _name(line, 1, msg("the history file"))}


def _stations(line: Line) -> dict[str, Any]:
    count = line.to_integer([*_words(line, 55), "0", "0"][1], msg("the number of stations"))
    if count and count not in STATION_COUNTS:
        raise line.error(msg("the number of stations must be 320 or 600, not {count}", count=count))
    return {"stations": _name(line, 0, msg("the stations file")), "station_count": count}


def _month(name: str) -> Callable[[Line], dict[str, Any]]:
    return lambda line: {
        name: _number(line, 0, msg("the month"), 1, 12),
        f"{name}_year": _number(line, 1, msg("the year"), 0, 9999, blank=True),
    }


def _weeks(line: Line) -> dict[str, Any]:
    return {
        "weeks_ahead": _number(line, 0, msg("the number of weeks ahead"), 0, 6),
        "weeks_observed": _number(line, 1, msg("the number of observed weeks"), 0, 5, blank=True),
    }


def _openings(line: Line) -> dict[str, Any]:
    words = takewhile(lambda word: not word.startswith("("), _words(line, 94))
    counts = [line.to_integer(word, msg("the number of openings")) for word in words]
    while counts and counts[-1] == 0:
        counts.pop()
    if not counts:
        raise line.error(msg("the number of openings is missing"))
    return {"openings": tuple(line.within(n, 1, limits.OPENINGS, msg("openings")) for n in counts)}


def _aggregation(line: Line) -> dict[str, Any]:
    word = "".join(_words(line, 43)[:1])
    if word.upper().lstrip("0") not in _AGGREGATIONS:
        raise line.error(
            msg("aggregation {word!r} is not supported: use N, 1, S, 2 or 6", word=word)
        )
    return {"aggregation": _AGGREGATIONS[word.upper().lstrip("0")]}


def _enso(line: Line) -> dict[str, Any]:
    if _number(line, 0, msg("the ENSO switch"), 0, 9999, blank=True):
        raise line.error(msg("the ENSO model (MS-PAR) is not supported"))
    return {}


def _switch(name: str, what: str) -> Callable[[Line], dict[str, Any]]:
    return lambda line: {name: bool(_number(line, 0, what, 0, 1, blank=True))}


def _with_file(name: str, file: str, what: str, high: int) -> Callable[[Line], dict[str, Any]]:
    def parse(line: Line) -> dict[str, Any]:
        value = _number(line, 0, msg("the switch of {what}", what=what), 0, high, blank=True)
        return {name: value, file: _name(line, 1, what) if value else ""}

    return parse


def _unknown(line: Line) -> dict[str, Any]:
    if "".join(_words(line, 43)[:1]).strip("0"):
        label = line.text[1 : line.text.index("=>")].strip()
        raise line.error(
            msg("the option {label!r} is not supported (nor are wind scenarios)", label=label)
        )
    return {}


_LINES: tuple[Callable[[Line], dict[str, Any]], ...] = (
    _forecast,
    _history,
    _stations,
    _month("first_month"),
    _month("last_month"),
    lambda line: {"year": _number(line, 0, msg("the first year"), 1, 9998)},
    _weeks,
    lambda line: {"extra_days": _number(line, 0, msg("the second month's days"), 0, 6, blank=True)},
    _openings,
    _aggregation,
    lambda line: {"max_order": _number(line, 0, msg("the highest order"), 1, limits.ORDER)},
    lambda line: {"lag_rule": _number(line, 0, msg("the linear lag rule"), 1, 2, blank=True) != 1},
    _switch("monthly_correlation", msg("the correlation switch")),
    _switch("sort_plants", msg("the sorting switch")),
    _switch("centroid", msg("the representative")),
    _switch("every_plant", msg("the switch to model every plant")),
    _enso,
    _with_file("prospective", "prospective_file", msg("the prospective study's file"), 2),
    _with_file("write_forecast", "forecast_output", msg("the forecast file to write"), 1),
    _with_file("write_trend", "trend_output", msg("the trend file to write"), 1),
    _switch("trend_from_file", msg("the trend switch")),
    _switch("annual_term", msg("the PAR(p)-A switch")),
)


def _block_lines(path: Path, lines: list[Line]) -> list[Line]:
    """Other comments start with ``& VAZOES`` too: the block is the last with enough settings."""
    blocks: list[list[Line]] = []
    for index, line in enumerate(lines):
        if line.raw[0] == "&" and _OPENING.match(line.raw) and "=>" not in line.raw[:40]:
            comments = takewhile(lambda item: item.raw[0] == "&", lines[index + 1 :])
            blocks.append([item for item in comments if "=>" in item.text[:40]])
    block = max(reversed(blocks), key=lambda found: min(len(found), _REQUIRED_LINES), default=[])
    if not block:
        raise InputError(msg("{path}: no & VAZOES block; the file may be cut short", path=path))
    if len(block) < _REQUIRED_LINES:
        raise block[-1].error(
            plural(
                "the & VAZOES block has {n} line of {required_lines}",
                "the & VAZOES block has {n} lines of {required_lines}",
                len(block),
                required_lines=_REQUIRED_LINES,
            )
        )
    return block


def _letters(label: str) -> str:
    return re.sub("[^A-Z0-9]", "", plain_ascii(label).upper())


def _check_places(block: list[Line]) -> None:
    usual = {_letters(label): index for index, label in enumerate(LABELS)}
    places = [usual.get(_letters(line.text.partition("=>")[0])) for line in block]
    sure = 0
    for index, (line, place) in enumerate(zip(block, places, strict=True)):
        if place is None or place == index:
            sure = sure if place is None else index + 1
            continue
        lost = [repr(LABELS[n]) for n in range(sure, place) if n not in places]
        cause = msg("a line was added or moved before it")
        if place > index and lost:
            cause = msg("the line {lost} is missing before it", lost=joined(msg(" or "), lost))
        raise line.error(
            msg(
                "{label!r} is line {index} of the & VAZOES block, and must be line {place}: "
                "{cause}",
                label=LABELS[place],
                index=index + 1,
                place=place + 1,
                cause=cause,
            )
        )


def parse_block(path: Path, lines: list[Line]) -> FlowBlock:
    """Find the block among a dadger's lines, and parse it."""
    block = _block_lines(path, lines)
    _check_places(block)
    values: dict[str, Any] = {"places": tuple(line.place for line in block)}
    problems = Problems()
    for index, line in enumerate(block):
        with problems.gather():
            values |= (_LINES[index] if index < len(_LINES) else _unknown)(line)
    problems.raise_any()
    return FlowBlock(**values)


def moved_lines(lines: list[Line], values: Mapping[int, str]) -> dict[int, str]:
    """Give some lines of the block, from 1, other values. Return their text by line of the file."""
    block = _block_lines(lines[0].path, lines)
    return {
        block[n - 1].number: f"{block[n - 1].text.partition('=>')[0]}=> {value}"
        for n, value in values.items()
    }
