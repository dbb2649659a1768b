"""Telling what a file is, by its name and by its content."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder, read_bytes, read_start
from gevazp_compat.files.tables.table import read_table
from gevazp_compat.files.text import decode_bytes, read_text
from gevazp_compat.formats.decomp.dadger import read_dadger
from gevazp_compat.formats.decomp.decomp_list import read_decomp_list
from gevazp_compat.formats.decomp.hidr import read_registry
from gevazp_compat.formats.decomp.vazoes_rv import read_tree, tree_width
from gevazp_compat.formats.gevazp.arquivos import read_file_list
from gevazp_compat.formats.gevazp.basins import read_basins, read_reservoirs
from gevazp_compat.formats.gevazp.caso import read_caso
from gevazp_compat.formats.gevazp.config import read_configuration
from gevazp_compat.formats.gevazp.gevazp_dat import read_general
from gevazp_compat.formats.gevazp.modif import read_modifications
from gevazp_compat.formats.gevazp.postos import read_stations
from gevazp_compat.formats.gevazp.prevs import read_forecast
from gevazp_compat.formats.gevazp.probvaz import read_probabilities
from gevazp_compat.formats.gevazp.prospec import read_prospect
from gevazp_compat.formats.gevazp.qpast import read_past_flows
from gevazp_compat.formats.gevazp.regras import read_rules
from gevazp_compat.formats.gevazp.vazoes import read_history, read_means
from gevazp_compat.formats.gevazp.vazoes_text import holds_years
from gevazp_compat.formats.gevazp.vazpast import read_trend
from gevazp_compat.formats.newave.confhd import read_confhd
from gevazp_compat.formats.newave.dger import read_dger
from gevazp_compat.formats.newave.engnat import read_energy
from gevazp_compat.formats.ours.basin_list import BASINS, read_basin_list
from gevazp_compat.formats.ours.noise_file import read_noise
from gevazp_compat.formats.ours.settings import SETTINGS, read_version
from gevazp_compat.messages import msg


class Kind(NamedTuple):
    """A kind of file: its title, the pattern of its usual names, and its reader."""

    title: str
    names: str
    read: Callable[[Path], Any]


def _energy(path: Path) -> tuple[dict[int, str], Any]:
    names = read_reservoirs(Folder(path.parent).need("ree.dat", msg("the equivalent reservoirs")))
    return names, read_energy(path, len(names))[0]


def _report(path: Path) -> list[str]:
    text = read_bytes(path, limits.BINARY_BYTES).decode("latin-1")
    return text.replace("\r\n", "\n").rstrip("\n").split("\n")


KINDS = {
    "table": Kind(
        msg("table"),
        r".*\.(csv|tsv|xlsx?)",
        lambda path: read_table(path, bool, msg("names"), True),
    ),
    "report": Kind(msg("report"), r".*\.(rel|alt)", _report),
    "page": Kind(msg("HTML page"), r".*\.html?", lambda path: decode_bytes(read_bytes(path))),
    "error": Kind(msg("the message of a failed run"), r"gevazp\.err", read_text),
    "noise": Kind(msg("noise file"), r".*\.npz", read_noise),
    "tree": Kind(msg("DECOMP scenario tree"), r"vazoes.*\.rv.*", read_tree),
    "flows": Kind(
        msg("unrounded scenarios"),
        r"vaztotgd\.dat|gevazp\.out|vazoes[ti]a\.out|vazaos\.dat",
        Path.stat,
    ),
    "history": Kind(msg("flow history"), r"vazoes.*\.(dat|txt)", read_history),
    "means": Kind(msg("long-term means"), r"mlt.*", read_means),
    "settings": Kind(msg("settings of an imported deck"), re.escape(SETTINGS), read_version),
    "basin list": Kind(msg("plants that mark each basin"), re.escape(BASINS), read_basin_list),
    "stations": Kind(msg("stations"), r"postos.*", read_stations),
    "registry": Kind(msg("plant registry"), r"hidr.*", read_registry),
    "forecast": Kind(
        msg("weekly forecast"), r"prevs.*|.*\.prv|[0-9]{6,8}[-_]prevs.*", read_forecast
    ),
    "trend": Kind(msg("editable trend"), r"vazpast.*", read_trend),
    "probabilities": Kind(msg("node probabilities"), r"probvaz.*", read_probabilities),
    "past flows": Kind(msg("the trend that a run used"), r"qpast.*", read_past_flows),
    "energy": Kind(msg("inflow energy history"), r"engnat.*", _energy),
    "dadger": Kind(msg("DECOMP general data"), r"dadger.*", read_dadger),
    "modifications": Kind(msg("null plants and lateral stations"), r"modif.*", read_modifications),
    "rules": Kind(msg("rules of artificial stations"), r"regras.*", read_rules),
    "general": Kind(msg("GEVAZP general data"), r"gevazp\.dat", read_general),
    "file list": Kind(msg("list of files"), r"arquivos.*", read_file_list),
    "case": Kind(msg("name of the list of files"), r"caso\.dat", read_caso),
    "decomp list": Kind(msg("DECOMP list of files"), r"rv[0-9]", read_decomp_list),
    "configuration": Kind(msg("plant configuration"), r"config.*", read_configuration),
    "newave plants": Kind(msg("NEWAVE plants"), r"confhd.*", read_confhd),
    "newave general": Kind(msg("NEWAVE general data"), r"dger.*", read_dger),
    "basins": Kind(msg("basins"), r"bacias.*", read_basins),
    "reservoirs": Kind(msg("equivalent reservoirs"), r"ree\.dat", read_reservoirs),
    "prospect": Kind(msg("prospective study"), r"prospec.*", read_prospect),
}

# The strictest readers first: a lenient one would take another's file.
_BY_CONTENT = (
    *("noise", "dadger", "modifications", "general", "newave general", "prospect", "trend"),
    *("newave plants", "configuration", "rules"),
    *("probabilities", "stations", "registry", "history", "past flows", "forecast"),
)


def kind_of_name(path: Path) -> str | None:
    """Return the key of the kind that a file's name suggests, if any."""
    name = path.name.lower()
    return next((key for key, kind in KINDS.items() if re.fullmatch(kind.names, name)), None)


def holds_tree(path: Path) -> bool:
    """A tree is known by its third record, whatever the file's name."""
    return tree_width(read_start(path)) is not None


def identify(path: Path) -> tuple[str, Any]:
    """The key of the file's kind, and what its reader gives."""
    named = "tree" if holds_tree(path) else kind_of_name(path)
    if named == "table" and holds_years(path):
        named = "history"
    if named:
        return named, KINDS[named].read(path)
    for key in _BY_CONTENT:
        with suppress(InputError):
            return key, KINDS[key].read(path)
    raise InputError(
        msg(
            "{path}: neither its name nor its content is that of a file that GEVAZP uses", path=path
        )
    )
