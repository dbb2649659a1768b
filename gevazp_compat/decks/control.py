"""The control files of a GEVAZP deck: which run it asks for, and under which file names."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder, is_archive
from gevazp_compat.formats.decomp.decomp_list import DecompList, read_decomp_list
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.arquivos import (
    FileList,
    NewaveFiles,
    is_file_list,
    read_file_list,
    read_newave_files,
)
from gevazp_compat.formats.gevazp.caso import read_caso
from gevazp_compat.formats.gevazp.gevazp_dat import General, read_general
from gevazp_compat.messages import listing, msg
from gevazp_compat.study.notes import Note, warning
from gevazp_compat.study.study import Files

_OF_A_DECK = re.compile(r"(?i)(caso|arquivos|gevazp|confhd|engnat|vazoes)\.dat|dadger|.*\.csv$")
_REVISION = re.compile(r"rv[0-9]", re.IGNORECASE)


class Control(NamedTuple):
    """What ``caso.dat``, ``arquivos.dat`` and ``gevazp.dat`` say."""

    names: FileList
    general: General
    general_path: Path

    @property
    def width(self) -> int | None:
        """The stations in a record, if the general data give them."""
        return None if self.general.wide is None else STATION_COUNTS[self.general.wide]

    @property
    def notes(self) -> list[Note]:
        """A warning for each option that we do not know."""
        return [
            warning(
                "unknown-option",
                msg(
                    "{general_path}, line {number}: this is an option that we do not know, "
                    "and it has no effect here",
                    general_path=self.general_path,
                    number=number,
                ),
                path=self.general_path,
            )
            for number in self.general.unknown_lines
        ]

    def files(self, folder: Folder) -> Files:
        """Return the names of the outputs, and the reports asked for."""
        names, general = self.names, self.general
        return Files(
            report=output_name(names.report, folder),
            totals=output_name(names.totals, folder),
            incrementals=output_name(names.incrementals, folder),
            print_report=bool(general.print_report),
            print_tests=bool(general.print_tests),
            print_scenarios=bool(general.print_scenarios),
        )


def output_name(name: str, folder: Folder) -> str:
    """Outputs go to one folder, so a listed name may not lead out of it."""
    parts = PureWindowsPath(name).parts
    if len(parts) != 1 or parts[0] == ".." or PureWindowsPath(name).anchor or len(name) > 200:
        raise InputError(
            msg(
                "{path}: the deck names {name!r} as an output; give a plain file name",
                path=folder.path,
                name=name,
            )
        )
    return parts[0]


def open_deck(path: Path) -> Folder:
    """CCEE packs a month's decks in one outer zip, which is not a deck."""
    folder = Folder(path)
    names = folder.names()
    if not any(map(_OF_A_DECK.match, names)) and (
        zips := [name for name in names if is_archive(folder.path / name)]
    ):
        raise InputError(
            msg(
                "{path}: there is no deck here; it holds {zips}: give one of those, as {example}",
                path=folder.path,
                zips=listing(zips),
                example=folder.path / zips[0],
            )
        )
    return folder


def newave_files(folder: Folder) -> NewaveFiles | None:
    """Return NEWAVE's names, or None for another deck. Both kinds have a list of files."""
    if folder.has("gevazp.dat") or any(
        name.lower().startswith("dadger") for name in folder.names()
    ):
        return None
    caso = folder.find("caso.dat")
    path = folder.find(read_caso(caso) if caso else "arquivos.dat")
    usual = NewaveFiles() if folder.has(NewaveFiles().plants) else None
    return (path and read_newave_files(path)) or usual


def _only_revision(folder: Folder) -> str:
    found = {name.lower()[7:] for name in folder.names() if re.fullmatch(r"(?i)dadger\.rv\d", name)}
    if len(found) != 1:
        hint = (
            msg("choose a dadger with --revision")
            if found
            else msg("the name of the list of files")
        )
        raise InputError(
            msg("{path}: file not found ({what})", path=folder.path / "caso.dat", what=hint)
        )
    return found.pop()


def read_control(folder: Folder, revision: str | None) -> Control:
    """DECOMP's own ``caso.dat`` is accepted too; absent control files then take usual values."""
    caso = folder.find("caso.dat")
    listed = read_caso(caso) if caso else None
    path = folder.find(listed or "arquivos.dat")
    if listed and not path and not _REVISION.fullmatch(listed):
        folder.need(listed, msg("the list of files that {caso} names", caso=caso))
    own_list = path is not None and is_file_list(path)
    if not own_list:
        path = folder.find("arquivos.dat") if listed else path
    names = read_file_list(path) if path else FileList()
    if revision or not own_list:
        names = names._replace(decomp_list=revision or listed or _only_revision(folder))
    general = (
        folder.need(names.general, msg("general data")) if own_list else folder.find(names.general)
    )
    return Control(names, read_general(general) if general else General(), general or folder.path)


def decomp_list(folder: Folder, name: str) -> DecompList:
    """Read DECOMP's list of that name. A lone dadger gets the usual one."""
    if not folder.has(name) and _REVISION.fullmatch(name) and folder.has(f"dadger.{name}"):
        return DecompList(f"dadger.{name}", f"vazoes.{name}".lower(), "hidr.dat")
    return read_decomp_list(folder.need(name, msg("DECOMP's list of files")))
