"""Telling apart the decks that are not DECOMP's."""

from dataclasses import replace
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.table import SUFFIXES
from gevazp_compat.study.control import Control
from gevazp_compat.study.gevazp_deck import load_gevazp
from gevazp_compat.study.newave_deck import load_newave
from gevazp_compat.study.request import Request
from gevazp_compat.study.series_deck import load_energy, load_table
from gevazp_compat.study.study import Study


def load_folder(folder: Folder, control: Control | None, request: Request) -> Study:
    """``control`` is None when the folder has no control file under the usual name."""
    if control:
        return load_gevazp(folder, control, request)
    if folder.has("confhd.dat"):
        return load_newave(folder, request)
    if folder.has("engnat.dat"):
        return load_energy(folder, request)
    tables = [name for name in folder.names() if Path(name).suffix.lower() in SUFFIXES]
    if len(tables) != 1:
        raise InputError(
            f"{folder.path}: no deck here: "
            "caso.dat, dadger.rvN, confhd.dat, engnat.dat or one table is needed"
        )
    return load_table(folder.path / tables[0], request)


def load_file(path: Path, request: Request) -> Study:
    if path.suffix.lower() in SUFFIXES:
        return load_table(path, request)
    if path.name.lower() != "engnat.dat":
        raise InputError(
            f"{path}: give a deck's folder, an engnat.dat or a table of monthly series"
        )
    folder = Folder(path.parent)
    study = load_energy(folder, replace(request, history=request.history or path))
    return replace(study, inputs=(*study.inputs, *folder.used))
