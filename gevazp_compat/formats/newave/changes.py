"""What NEWAVE's ``modif.dat`` and ``exph.dat`` change in the plants' inflow energy."""

import re
from collections.abc import Iterator
from pathlib import Path

from gevazp_compat.errors import Problems
from gevazp_compat.files.text import Line, read_lines, real_of, skip_header
from gevazp_compat.formats.decomp.dadger_energy import Change
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.messages import msg, plural

_DATED = {"CFUGA": "JUSMED", "CMONT": "COTVOL"}
_NEVER = 9999


def _numbers(line: Line, words: list[str], count: int) -> list[float]:
    try:
        values = [real_of(word) for word in words[:count]]
    except ValueError:
        values = []
    if len(values) < count or not all(abs(value) < 1e12 for value in values):
        raise line.error(
            plural(
                "{keyword} needs a number",
                "{keyword} needs {n} numbers",
                count,
                keyword=line.first_word,
            )
        )
    return values


def _changes(line: Line, plant: int, registry: Registry) -> Iterator[Change]:
    """Yield a line's changes under the keywords of DECOMP, whose formula this is."""
    keyword, *words = line.raw.replace("'", " ").upper().split()
    if keyword in _DATED:
        years = {"PRE": "1", "POS": str(_NEVER)}
        month, year, level = _numbers(line, [years.get(word, word) for word in words], 3)
        when = int(year), line.within(int(month), 1, 12, msg("the month")), 0
        # An upstream level takes the place of the whole polynomial.
        terms = enumerate([level, 0, 0, 0, 0], start=1) if keyword == "CMONT" else [(0, level)]
        yield from (Change(plant, _DATED[keyword], value, term, *when) for term, value in terms)
    elif keyword in ("VOLMIN", "VOLMAX"):
        (volume,), turbines = _numbers(line, words, 1), registry.turbines[plant]
        if words[1:2] not in (["H"], ["%"]):
            raise line.error(msg("{keyword} needs its unit, 'h' or '%'", keyword=keyword))
        if words[1] == "%":
            useful = turbines.greatest_volume - turbines.least_volume
            volume = turbines.least_volume + volume / 100 * useful
        yield Change(plant, keyword, volume, 0, 0, 0, 0)
    elif keyword == "VOLCOTA":
        terms = enumerate(_numbers(line, words, 5), start=1)
        yield from (Change(plant, "COTVOL", value, term, 0, 0, 0) for term, value in terms)
    elif keyword == "PRODESP":
        yield Change(plant, "PROESP", _numbers(line, words, 1)[0], 0, 0, 0, 0)
    elif keyword.startswith("PERDHID"):
        raise line.error(msg("{keyword} is not supported", keyword=keyword))


def read_changes(path: Path, registry: Registry) -> list[Change]:
    """Read NEWAVE's ``modif.dat``."""
    plant, changes, problems = 0, list[Change](), Problems()
    for line in skip_header(read_lines(path), 2, data=r"(?i)\s*USINA\s+[0-9]"):
        with problems.gather():
            if line.first_word.upper() == "USINA":
                code = line.to_integer("".join(line.raw.split()[1:2]), msg("the plant"))
                plant = line.within(code, 1, len(registry), msg("the plant"))
            elif plant:
                changes += _changes(line, plant, registry)
            elif line.first_word != "9999":
                raise line.error(msg("a USINA record must come first"))
    problems.raise_any()
    return changes


def read_expansion(path: Path) -> dict[int, tuple[int, int, bool]]:
    """Return each plant's earliest machine here: its year, its month, and if it is the first."""
    machines, plant = dict[int, list[tuple[int, int, bool]]](), 0
    for line in skip_header(read_lines(path), 3):
        if line.first_word == "9999":
            continue
        plant = line.integer(1, 4, msg("the plant"), default=plant)
        if not line.field(44):
            machines.setdefault(plant, [])
            continue
        entry = re.fullmatch(
            r"(0?[1-9]|1[0-2])/([0-9]{4}) +\S+(?: +([0-9]+) +([0-9]+))?.*", line.field(44)
        )
        if not entry:
            raise line.error(
                msg("a machine needs its date as MM/YYYY in columns 45-51, and then its power")
            )
        first = entry[3] is not None and int(entry[3]) == int(entry[4]) == 1
        machines.setdefault(plant, []).append((int(entry[2]), int(entry[1]), first))
    return {
        code: (*min(found)[:2], any(first for *_, first in found)) if found else (_NEVER, 1, True)
        for code, found in machines.items()
    }
