"""The targets of ``scale``, as a user writes them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.errors import InputError
from gevazp_compat.messages import listing, msg

_ALIASES = {
    "SECO": "SE",
    "SE/CO": "SE",
    "SUDESTE": "SE",
    "SUL": "S",
    "NORDESTE": "NE",
    "NORTE": "N",
}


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
    words = re.split(_BETWEEN, re.sub(r"\s*([=:])\s*", r"\1", given))
    return [_of_word(word) for word in words if word]


def submarket_place(name: str, model: EnergyModel) -> int:
    """Find a submarket among the model's regions."""
    names, key = [region.name.upper() for region in model.submarkets], name.upper()
    if (key if key in names else _ALIASES.get(key)) not in names:
        raise InputError(
            msg(
                "there is no submarket {name!r}; the deck has {names}",
                name=name,
                names=listing(names),
            )
        )
    return names.index(key if key in names else _ALIASES[key])
