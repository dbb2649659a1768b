"""The targets of ``scale``, as a user writes them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.energy.regions import SYSTEM
from gevazp_compat.errors import InputError
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.messages import joined, listing, msg

_ALIASES = {
    "SECO": "SE",
    "SE/CO": "SE",
    "SUDESTE": "SE",
    "SUL": "S",
    "NORDESTE": "NE",
    "NORTE": "N",
    "SISTEMA": SYSTEM,
    "SYSTEM": SYSTEM,
}
_MAIN = ("submarket", "system")
_LEVELS = {"REE": "ree", "BASIN": "basin", "BACIA": "basin"}


_NUMBER = r"([0-9]{1,5}(?:[.,][0-9]+)?)%?"


_TARGET = re.compile(rf"([^=]+)={_NUMBER}(?::{_NUMBER}:{_NUMBER})?")


_BETWEEN = r"[;\s]+|,(?![0-9]+%?(?:[:,;\s]|$))"
"""A comma parts two targets, unless it is a decimal mark."""


Targets = str | Mapping[Any, float | Sequence[float]]


class Target(NamedTuple):
    """What is asked of one region or station."""

    name: str
    percentages: tuple[float, ...]
    is_range: bool


def _not_a_target(word: str) -> InputError:
    return InputError(
        msg("{word!r} is not a target such as SE=70.5, or a range such as SE=60:140:20", word=word)
    )


def _of_word(word: str) -> Target:
    if not (match := _TARGET.fullmatch(word)):
        raise _not_a_target(word)
    name, *numbers = match.groups()
    first, last, stride = (float((number or "0").replace(",", ".")) for number in numbers)
    if not match[3]:
        return Target(name, (first,), is_range=False)
    if not (stride > 0 and 0 <= (last - first) / stride < limits.SCALED_FORECASTS):
        raise InputError(
            msg(
                "{word!r}: a range must rise, in 1 to {limit:,} steps",
                word=word,
                limit=limits.SCALED_FORECASTS,
            )
        )
    steps = range(int((last - first) / stride + 1e-9) + 1)
    return Target(name, tuple(round(first + n * stride, 6) for n in steps), is_range=True)


def _of_item(name: object, given: float | Sequence[float]) -> Target:
    try:
        values = np.asarray(list(given) if isinstance(given, Iterator) else given, float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if values.ndim > 1 or not values.size or not np.all((values >= 0) & (values < 1e5)):
        raise _not_a_target(f"{name}={given}")
    return Target(str(name), tuple(values.ravel().tolist()), is_range=values.ndim == 1)


def read_targets(given: Targets | None) -> list[Target]:
    """Read a text such as ``SE=70,S=60:140:20``, or a mapping to percentages or lists of them."""
    if not isinstance(given, str):
        return [_of_item(*item) for item in (given or {}).items()]
    # A name may have blanks in it, so a target runs up to the word that holds its sign.
    words, name = [], list[str]()
    for word in filter(None, re.split(_BETWEEN, re.sub(r"\s*([=:])\s*", r"\1", given))):
        name.append(word)
        if "=" in word:
            words.append(" ".join(name))
            name.clear()
    return [_of_word(word) for word in (*words, " ".join(name)) if word]


class Area(NamedTuple):
    """What a target names: a submarket, an REE, a basin with all its parts, or the system."""

    level: str
    name: str

    def columns(self, model: EnergyModel) -> list[int]:
        """Return the places of its regions."""
        return [n for n, region in enumerate(model.regions) if (region.level, region.name) == self]


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", plain_ascii(unicodedata.normalize("NFC", name))).upper()


def area_named(name: str, model: EnergyModel) -> Area:
    """Find an area by its name. ``ree:`` or ``basin:`` before that says which level is meant."""
    prefix, _, bare = name.rpartition(":")
    areas = list(dict.fromkeys(Area(region.level, region.name) for region in model.regions))
    level = _LEVELS.get(_key(prefix), "unknown") if prefix else None
    found = [a for a in areas if _key(a.name) == _key(bare) and level in (None, a.level)]
    aliased = [a for a in areas if a.level in _MAIN and a.name.upper() == _ALIASES.get(_key(bare))]
    main = [area for area in (*found, *aliased) if area.level in _MAIN and not prefix]
    exact = [area for area in found if bare in (area.name, area.name.upper())]
    for candidates in (main[:1], found, exact):
        if len(candidates) == 1:
            return candidates[0]
    if found:
        raise InputError(
            msg(
                "{name!r} could be {choices}; write which",
                name=name,
                choices=joined(msg(" or "), (f"{area.level}:{area.name}" for area in found)),
            )
        )

    def names(*levels: str) -> str:
        return listing((area.name for area in areas if area.level in levels), 40)

    raise InputError(
        msg(
            "there is no submarket, REE or basin {name!r}; the deck has {names}, the REEs {rees} "
            "and the basins {basins}",
            name=name,
            names=names(*_MAIN),
            rees=names("ree"),
            basins=names("basin"),
        )
    )
