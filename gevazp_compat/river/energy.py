"""Natural inflow energy (ENA), as DECOMP computes it: what the inflows would generate, in MWmed.

Each plant's incremental runs down its energy path, and yields ``flow * productivity`` at every
plant that it meets. That is linear, so a stage's plants come down to one matrix.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.river.cascade import ZERO_STATION

STORAGE = 0.65
"""The share of a reservoir's useful volume at which its head is taken."""


@dataclass(frozen=True)
class EnergyPlant:
    """What inflow energy needs of a plant, at one stage."""

    column: int
    """The station that holds its incremental in the coupling records."""
    downstream: int
    energy_downstream: int | None
    """Where its water goes for energy, if not downstream."""
    ree: int | None
    """None for a plant that the study leaves out."""
    productivity: float
    """In MW for each m3/s."""
    reservoir: bool
    passing: bool
    """A reservoir that leaves the yield of the plants below it to their own REEs."""

    @property
    def next_for_energy(self) -> int:
        """The next plant on its energy path."""
        return self.downstream if self.energy_downstream is None else self.energy_downstream


def productivity(
    specific: float,
    level: Sequence[float],
    volume: float,
    tailrace: float,
    loss: float,
    percent: bool,
) -> float:
    """Return a plant's MW for each m3/s, at a volume in hm3.

    This is DECOMP's formula, checked against the productivities that it prints::

        head = level[0] + level[1] volume + ... + level[4] volume^4 - tailrace
        productivity = specific * (head - loss), or specific * head * (1 - loss / 100)
    """
    head = sum(a * volume**power for power, a in enumerate(level)) - tailrace
    return specific * (head * (1 - loss / 100) if percent else head - loss)


def _path(
    plants: Mapping[int, EnergyPlant], code: int, energy: bool
) -> Iterator[tuple[int, EnergyPlant, int]]:
    """The plants that count from this one down, each with its code before and its REE after.

    The target of an energy link counts even if left out, in the REE of the plant that names it.
    """
    seen, named_by, ree = set(), False, 0
    while code in plants:
        if code in seen:
            raise InputError(msg("the energy path has a loop at plant {code}", code=code))
        seen.add(code)
        plant = plants[code]
        counts = plant.ree is not None or named_by
        if counts:
            ree = ree if plant.ree is None else plant.ree
            yield code, plant, ree
        link = plant.energy_downstream if energy else None
        code, named_by = (plant.downstream, False) if link is None else (link, True)


def _sources(plants: Mapping[int, EnergyPlant]) -> list[int]:
    return [code for code, p in plants.items() if p.ree is not None and p.column != ZERO_STATION]


def energy_matrix(plants: Mapping[int, EnergyPlant], rees: Sequence[int], width: int) -> Floats:
    """Return MWmed for each m3/s of coupling incremental, as [REE, station - 1].

    A yield goes to the REE of the last reservoir that the water has met, if that one keeps it.
    """
    matrix = np.zeros((len(rees), width))
    for code in _sources(plants):
        keeper = None
        for _, plant, ree in _path(plants, code, energy=True):
            if plant.reservoir:
                keeper = None if plant.passing else ree
            if plant.productivity:
                matrix[rees.index(keeper or ree), plants[code].column - 1] += plant.productivity
    return matrix


def plant_yields(plants: Mapping[int, EnergyPlant], width: int) -> dict[tuple[int, int], Floats]:
    """Return what each plant itself yields, as [station - 1], by its code and its own REE."""
    yields: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(width))
    for source in _sources(plants):
        for code, plant, ree in _path(plants, source, energy=True):
            if plant.productivity:
                yields[code, ree][plants[source].column - 1] += plant.productivity
    return yields


def incrementals(plants: Mapping[int, EnergyPlant], totals: Floats) -> Floats:
    """Subtract totals, [..., station - 1], which hold the artificial stations too."""
    flows = totals.astype(float)
    for code in _sources(plants):
        for _, below, _ in list(_path(plants, code, energy=False))[1:2]:
            flows[..., below.column - 1] -= totals[..., plants[code].column - 1]
    return flows
