"""Finding and reading input files, whatever the case of their names."""

import os
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError


def check_file(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"{path}: {'not a file' if path.exists() else 'file not found'}")


def read_bytes(path: Path, limit: int = limits.BINARY_BYTES) -> bytes:
    try:
        check_file(path)
        size = path.stat().st_size
        if size > limit:
            raise InputError(f"{path}: {size:,} bytes is over the limit of {limit:,}")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def spellings(path: Path) -> list[Path]:
    """The files beside ``path`` whose name equals its own but for case."""
    try:
        names = sorted(os.listdir(path.parent))
    except (OSError, ValueError):
        return []
    wanted = path.name.casefold()
    found = (path.with_name(name) for name in names if name.casefold() == wanted)
    return [candidate for candidate in found if candidate.is_file()]


class Folder:
    """A deck's folder. It remembers what was taken from it, so that no output replaces an input."""

    def __init__(self, path: Path) -> None:
        if not path.is_dir():
            raise InputError(f"{path}: folder not found")
        self.path = path
        self.used: list[Path] = []

    def names(self) -> list[str]:
        try:
            return sorted(os.listdir(self.path))
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from None

    def has(self, name: str) -> bool:
        return bool(spellings(self.path / name))

    def find(self, name: str) -> Path | None:
        """The file of that name, preferring the exact spelling; None if there is none."""
        wanted = self.path / name.replace("\\", "/")
        found = spellings(wanted)
        exact = [path for path in found if path.name == wanted.name]
        if not exact and len(found) > 1 and len({read_bytes(path) for path in found}) > 1:
            names = " and ".join(path.name for path in found)
            raise InputError(f"{wanted}: {names} both match this name, and they differ")
        chosen = (exact or found)[:1]
        self.used += chosen
        return chosen[0] if chosen else None

    def need(self, name: str, what: str) -> Path:
        path = self.find(name)
        if path is None:
            raise InputError(f"{self.path / name}: file not found ({what})")
        return path
