"""The regions among which inflow energy is shared out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger import PlantRecord
from gevazp_compat.formats.gevazp.basins import read_reservoirs, read_submarkets
from gevazp_compat.messages import msg

SYSTEM = "SIN"
"""The interconnected system: the sum of the submarkets."""


_SUBMARKETS = {1: "SE", 2: "S", 3: "NE", 4: "N"}


_REES = {
    1: ("SUDESTE", 1),
    2: ("SUL", 2),
    3: ("NORDESTE", 3),
    4: ("NORTE", 4),
    5: ("ITAIPU", 1),
    6: ("MADEIRA", 1),
    7: ("TPIRES", 1),
    8: ("BMONTE", 4),
    9: ("MAN-AP", 4),
    10: ("PARANA", 1),
    11: ("IGUACU", 2),
    12: ("PRNPANEMA", 1),
}
"""The dadger neither names the REEs nor places them. A ``ree.dat`` in the deck replaces this."""


@dataclass(frozen=True)
class Region:
    """A part of the system, or all of it.

    Attributes
    ----------
    level : {"submarket", "system", "ree", "basin"}
        An REE is an equivalent reservoir. A basin has a region in each submarket that it lies in.
    code : int
        Its number in the deck. That of a basin is its submarket's.
    name : str
        Its name.
    submarket : int
        The code of the submarket that it is, or lies in.
    """

    level: str
    code: int
    name: str
    submarket: int = 0


def rees_of(folder: Folder, plants: Sequence[PlantRecord]) -> dict[int, tuple[str, int]]:
    """The name and submarket of each REE that has a plant."""
    known, source = (
        _REES,
        msg("the Brazilian system's twelve; a ree.dat in the deck can list others"),
    )
    if path := folder.find("ree.dat"):
        submarkets, source = (
            read_submarkets(path),
            msg("those to which {path} gives a submarket", path=path),
        )
        known = {
            n: (name, submarkets[n]) for n, name in read_reservoirs(path).items() if submarkets[n]
        }
    for plant in plants:
        if plant.basin not in known and (plant.basin or not plant.nw):
            raise InputError(
                msg(
                    "{place}: REE {basin} is unknown: it is not among {source}",
                    place=plant.place,
                    basin=plant.basin,
                    source=source,
                )
            )
    return {n: known[n] for n in sorted({plant.basin for plant in plants} & known.keys())}


def regions_of(
    rees: dict[int, tuple[str, int]], names: dict[int, str]
) -> tuple[tuple[Region, ...], Floats]:
    """List the submarkets, the system and the REEs, with the matrix [region, REE] that adds up."""
    homes = [submarket for _, submarket in rees.values()]
    codes = sorted(set(homes))
    regions = [Region("submarket", n, names.get(n) or _SUBMARKETS.get(n, str(n)), n) for n in codes]
    regions.append(Region("system", 0, SYSTEM))
    regions += [Region("ree", code, name, home) for code, (name, home) in rees.items()]
    sums = np.equal.outer(codes, homes)
    return tuple(regions), np.vstack([sums, np.ones(len(rees)), np.eye(len(rees))])


def columns_of(regions: Sequence[Region], *levels: str) -> list[int]:
    """Return the places of the regions of those levels."""
    return [column for column, region in enumerate(regions) if region.level in levels]


def full_name(region: Region, regions: Sequence[Region]) -> str:
    """Name a region, and a part of a basin with its submarket: ``Paranapanema (S)``."""
    if region.level != "basin":
        return region.name
    home = next(r for r in regions if (r.level, r.code) == ("submarket", region.submarket))
    return f"{region.name} ({home.name})"
