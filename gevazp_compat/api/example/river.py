"""Two invented river basins, and a history of their flows."""

from functools import cache

import numpy as np

from gevazp_compat.arrays import Ints
from gevazp_compat.formats.decomp.hidr import Turbines
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.stochastic.noise.streams import Purpose, Streams

FIRST_YEAR, LAST_FIT_YEAR = 1931, 2024
YEAR, MONTH = 2026, 3
WIDTH = 320
BASINS = {1: "RIO CLARO", 2: "RIO ESCURO"}
NW_PLANT = 11

PLANTS = tuple(
    row._replace(first_year=FIRST_YEAR, last_year=LAST_FIT_YEAR)
    for row in (
        PlantRow(1, "NASCENTE", 1, 2, 1),
        PlantRow(2, "CACHOEIRA", 2, 4, 1),
        PlantRow(3, "RIBEIRAO", 3, 4, 1),
        PlantRow(4, "ENCONTRO", 4, 5, 1, travel_hours=240),
        PlantRow(5, "LAGO GRANDE", 5, 6, 1, lateral=20),
        PlantRow(6, "FOZ", 6, 0, 1, status="PN"),
        PlantRow(7, "SERRA", 7, 8, 2),
        PlantRow(8, "PONTE", 8, 9, 2),
        PlantRow(9, "DESVIO", 9, 0, 2, artificial=31),
        PlantRow(10, "CANAL", 300, 0, 2, status="PN", artificial=32),
        PlantRow(11, "ALTO VERDE", 11, 12, 2),
        PlantRow(12, "BAIXO VERDE", 12, 0, 2),
    )
)
RULES = (
    (31, 0, "VAZ(9)-VAZ(32)"),
    (32, 0, "MIN(0.1*VAZ(7);40)"),
    (32, 4, "SE(VAZ(7)>300;45;MAX(0;0.1*VAZ(7)-5))"),
)

# For each station: mean inflow of its own reach, wettest month, and the share of local weather.
_REACHES = {
    1: (180, 1, 0.55),
    2: (260, 1, 0.55),
    3: (120, 2, 0.7),
    4: (340, 2, 0.5),
    20: (900, 2, 0.6),
    7: (310, 7, 0.5),
    8: (60, 7, 0.3),
    9: (420, 8, 0.7),
    11: (150, 9, 0.7),
    12: (230, 9, 0.7),
}
_GRID = 1000


@cache
def history() -> Ints:
    """Totals as [month, station - 1], up to the month before the study; then zeros."""
    count = 12 * (YEAR - FIRST_YEAR) + MONTH - 1
    keys = [1000 + basin for basin in BASINS] + list(_REACHES)
    weather = Streams(0, Purpose.EXAMPLE, 0, keys).grid_normals(count, _GRID) / _GRID
    for month in range(1, count):
        weather[:, month] = 0.7 * weather[:, month - 1] + np.sqrt(1 - 0.7**2) * weather[:, month]
    flows = np.zeros((12 * (YEAR + 1 - FIRST_YEAR), WIDTH))
    for local, (station, (mean, wettest, share)) in zip(weather[2:], _REACHES.items(), strict=True):
        season = 0.6 * np.cos(2 * np.pi * (np.arange(count) + 1 - wettest) / 12)
        anomaly = np.sqrt(1 - share**2) * weather[int(wettest > 6)] + share * local
        flows[:count, station - 1] = np.rint(mean * np.exp(season + 0.3 * anomaly - 0.13))
    for plant in PLANTS:
        total = flows[:count, plant.station - 1]
        if plant.lateral:
            total += flows[:count, plant.lateral - 1]
        if plant.downstream:
            late = plant.travel_hours / 720
            arriving = (1 - late) * total + late * np.concatenate([total[:1], total[:-1]])
            flows[:count, plant.downstream - 1] += np.rint(arriving)
    return flows.astype(np.int32)


def stations() -> dict[int, str]:
    """Return the name of each station."""
    names = {plant.station: plant.name for plant in PLANTS}
    return names | {20: "LAGO LATERAL", 300: "ZERO"}


def last_twelve_months() -> Ints:
    """Return the totals before the study, as [calendar month - 1, station - 1]."""
    end = 12 * (YEAR - FIRST_YEAR) + MONTH - 1
    return np.roll(history()[end - 12 : end], MONTH - 1, axis=0)


def turbines(code: int) -> Turbines:
    """Every third plant has a reservoir, and heads run from 30 to 90 metres."""
    level = (400.0 + 25 + 5 * code, 0.002, 0.0, 0.0, 0.0)
    return Turbines(500, 2500, level, 0.009, 1, 400, 2, 2000, b"M" if code % 3 == 1 else b"D")
