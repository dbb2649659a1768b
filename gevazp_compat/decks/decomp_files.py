"""The files that describe a DECOMP deck's plants. Each is found and read once, when needed."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gevazp_compat.decks.control import Control, decomp_list, open_deck, read_control
from gevazp_compat.decks.plants import decomp_cascade
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.text import Line, read_lines
from gevazp_compat.formats.decomp.dadger import Dadger, parse_dadger
from gevazp_compat.formats.decomp.decomp_list import DecompList
from gevazp_compat.formats.decomp.hidr import Registry, read_registry
from gevazp_compat.formats.gevazp.modif import Modifications
from gevazp_compat.messages import msg
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompRecords


@dataclass(frozen=True, eq=False)
class DecompFiles:
    """A DECOMP deck whose control files have been read."""

    folder: Folder
    control: Control

    @classmethod
    def at(cls, path: Path, revision: str | None = None) -> "DecompFiles":
        """Open the deck at a path."""
        folder = open_deck(path)
        return cls(folder, read_control(folder, revision))

    @cached_property
    def listed(self) -> DecompList:
        """The names in DECOMP's list."""
        return decomp_list(self.folder, self.control.names.decomp_list)

    @cached_property
    def lines(self) -> list[Line]:
        """The dadger's lines."""
        return read_lines(self.folder.need(self.listed.dadger, msg("DECOMP's general data")))

    @cached_property
    def dadger(self) -> Dadger:
        """The dadger's records."""
        return parse_dadger(self.lines)

    @cached_property
    def registry_path(self) -> Path:
        """Where ``hidr.dat`` is."""
        return self.folder.need(self.listed.registry, msg("the plant registry"))

    @cached_property
    def registry(self) -> Registry:
        """The plants of ``hidr.dat``."""
        return read_registry(self.registry_path)

    def cascade(self, modifications: Modifications) -> Cascade:
        """Build the cascade from the dadger and the registry, with no history."""
        return decomp_cascade(self.dadger, self.registry, modifications)

    @property
    def records(self) -> DecompRecords:
        """All of those, as a study keeps them."""
        names, general, _ = self.control
        return DecompRecords(names, general, self.listed, self.lines, self.dadger, self.registry)
