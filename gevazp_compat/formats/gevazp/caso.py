"""``caso.dat``: the name of the list of files."""

from pathlib import Path

from gevazp_compat.files.text import read_lines


def read_caso(path: Path) -> str:
    """Read the name."""
    return read_lines(path)[0].first_word
