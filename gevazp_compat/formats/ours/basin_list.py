"""``basins.toml``, a file of our own: the plants that mark each river basin."""

from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.formats.ours.settings import read_setting
from gevazp_compat.messages import msg

BASINS = "basins.toml"


def read_basin_list(path: Path) -> dict[int, str]:
    """Return the basin of each plant that is listed, in the file's order."""
    basins, listed = read_setting(path, "basins"), dict[int, str]()
    if not isinstance(basins, dict):
        raise InputError(msg("{path}: it has no table [basins]", path=path))
    for name, plants in basins.items():
        if not (name.strip() and isinstance(plants, list) and all(type(p) is int for p in plants)):
            raise InputError(
                msg(
                    "{path}: basin {name!r} must be a name with a list of plants' codes, such as "
                    "Grande = [18]",
                    path=path,
                    name=name,
                )
            )
        for plant in plants:
            if listed.setdefault(plant, name) != name:
                raise InputError(
                    msg(
                        "{path}: plant {plant} is in both {one!r} and {other!r}",
                        path=path,
                        plant=plant,
                        one=listed[plant],
                        other=name,
                    )
                )
    return listed
