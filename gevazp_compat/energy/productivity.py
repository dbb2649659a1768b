"""A plant's productivity, under the changes that a deck makes to the registry."""

from collections.abc import Iterable

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.decomp.dadger_energy import Change
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.messages import listing, msg
from gevazp_compat.river import energy
from gevazp_compat.river.calendar import Month


def _date(change: Change, first: Month) -> tuple[int, int]:
    """Months after the first, and the week. An undated change comes before all."""
    if not change.month:
        return -100_000, 0
    after = (
        Month(change.year, change.month) - first
        if change.year
        else (change.month - first.month) % 12
    )
    return after, max(change.week, 1)


Changed = dict[tuple[int, str, int], float]
"""The values in force, by plant, keyword and term."""


def in_force(changes: list[Change], first: Month, stage: tuple[int, int]) -> Changed:
    """The later date wins, and then the later line."""
    dated = sorted(changes, key=lambda change: _date(change, first))
    return {(c.plant, c.keyword, c.term): c.value for c in dated if _date(c, first) <= stage}


def productivity_of(code: int, registry: Registry, changed: Changed) -> float:
    """Return a plant's MW for each m3/s. A reservoir is at 65% of its useful volume."""

    def value(keyword: str, usual: float, term: int = 0) -> float:
        return changed.get((code, keyword, term), usual)

    t = registry.turbines[code]
    least = value("VOLMIN", t.least_volume)
    stored = least + energy.STORAGE * (value("VOLMAX", t.greatest_volume) - least)
    return energy.productivity(
        value("PROESP", t.specific),
        [value("COTVOL", a, term) for term, a in enumerate(t.level, start=1)],
        stored if t.is_reservoir else t.reference_volume,
        value("JUSMED", t.tailrace),
        value("PERHID", t.loss),
        value("TIPERH", t.loss_type) == 1,
    )


def check_registered(codes: Iterable[int], registry: Registry) -> None:
    """Refuse plants that the registry lacks."""
    if absent := listing(code for code in codes if code not in registry):
        raise InputError(
            msg("{path}: the registry has no plant {plant}", path=registry.path, plant=absent)
        )


def check_usable(weights: Floats, registry: Registry) -> None:
    """Refuse a registry under which no flow yields energy, or an absurd one."""
    if not (weights.any() and np.isfinite(weights).all()):
        raise InputError(
            msg(
                "{path}: it has no usable plant data for energy (productivities and levels)",
                path=registry.path,
            )
        )
