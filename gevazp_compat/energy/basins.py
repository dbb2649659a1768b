"""Inflow energy by river basin. A yield counts where it is made: at its plant."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.regions import Region
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.formats.ours.basin_list import BASINS, read_basin_list

Yields = Mapping[tuple[int, int], Floats]
"""One stage's weights of each plant, by its code and its REE."""


class Basins(NamedTuple):
    """A deck's basins. One that lies in two submarkets has a part, and a region, in each."""

    of_plant: dict[int, str]
    parts: list[Region]
    weights: list[Floats]
    """For each stage, [part, column]."""


def _basin(
    code: int,
    listed: Mapping[int, str],
    below: Mapping[int, int],
    names: Mapping[int, str],
) -> str:
    """A river that meets no listed plant is a basin of its own, named after its last plant."""
    path = [code]
    while path[-1] not in listed and below.get(path[-1], code) not in path:
        path.append(below[path[-1]])
    return listed.get(path[-1]) or next(names[plant] for plant in path[::-1] if plant in names)


def basins_of(
    folder: Folder,
    registry: Registry,
    plants: Collection[int],
    below: Mapping[int, int],
    rees: Mapping[int, tuple[str, int]],
    stages: Sequence[Yields],
) -> Basins:
    """Add up the plants' yields by basin and submarket.

    Parameters
    ----------
    folder : Folder
        The deck, which may have a list of basins of its own.
    registry : Registry
        It gives the plants' names.
    plants : collection of int
        The codes of the study's plants.
    below : mapping
        The next plant on each plant's energy path.
    rees : mapping
        The name and the submarket of each REE.
    stages : sequence of Yields
        What ``plant_yields`` gives for each stage.
    """
    listed = read_basin_list(folder.find(BASINS) or Path(__file__).with_name(BASINS))
    yielding = {key for stage in stages for key in stage}
    names = {code: registry[code].name for code in {*plants, *(code for code, _ in yielding)}}
    of_plant = {code: _basin(code, listed, below, names) for code in sorted(names)}
    order = list(dict.fromkeys([*listed.values(), *of_plant.values()]))
    part_of = {(code, ree): (rees[ree][1], order.index(of_plant[code])) for code, ree in yielding}
    parts, weights = sorted(set(part_of.values())), []
    for stage in stages:
        belongs = [[part_of[key] == part for key in stage] for part in parts]
        weights.append(np.array(belongs, float) @ np.array(list(stage.values())))
    regions = [Region("basin", submarket, order[place], submarket) for submarket, place in parts]
    return Basins(of_plant, regions, weights)
