"""DECOMP's list of files (``rv0``): one name a line."""

from pathlib import Path
from typing import NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import read_lines
from gevazp_compat.messages import msg


class DecompList(NamedTuple):
    """The three names that concern us."""

    dadger: str
    tree: str
    registry: str


def read_decomp_list(path: Path) -> DecompList:
    """Read the list."""
    lines = read_lines(path)
    if len(lines) < 3:
        raise InputError(
            msg("{path}: three lines are needed: dadger, flow file and hidr.dat", path=path)
        )
    return DecompList(*(line.first_word for line in lines[:3]))
