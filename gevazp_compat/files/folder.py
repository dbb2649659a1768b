"""Finding and reading input files, whatever the case of their names.

An archive, which is a zip or a ``.tar.gz``, counts as a folder. So a path may lead through one:
``deck.zip/dadger.rv0``.
"""

import os
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from gevazp_compat import limits
from gevazp_compat.errors import InputError, cause_of
from gevazp_compat.messages import joined, msg

if TYPE_CHECKING:
    from gevazp_compat.files.archive import Archive, Parts


_ARCHIVES = (".zip", ".tar.gz", ".tgz")


def is_archive(path: Path) -> bool:
    """Tell by its name whether a file is an archive."""
    return path.name.lower().endswith(_ARCHIVES) and is_file(path)


def without_archive_suffix(name: str) -> str:
    """Return the name that an archive would have as a folder."""
    return next((name[: -len(end)] for end in _ARCHIVES if name.lower().endswith(end)), name)


@lru_cache(maxsize=4)
def _archive(path: Path, stamp: object) -> "Archive":
    from gevazp_compat.files.archive import Archive

    return Archive(path, read_bytes(path, limits.ZIP_BYTES))


def _zipped(path: Path, itself: bool = False) -> "tuple[Archive, Parts] | None":
    """The innermost archive that the path leads through, and the place in it."""
    text = str(path).lower()
    if any(suffix in text for suffix in _ARCHIVES):
        for holder in filter(is_archive, [path, *path.parents] if itself else path.parents):
            status = next(p for p in (holder, *holder.parents) if os.path.isfile(p)).stat()
            stamp = status.st_ino, status.st_size, status.st_mtime_ns
            return _archive(holder, stamp), path.parts[len(holder.parts) :]
    return None


def is_file(path: Path) -> bool:
    """Tell whether a path is a file, on disk or in an archive."""
    inside = _zipped(path)
    return inside[1] in inside[0].files if inside else os.path.isfile(path)


def is_folder(path: Path) -> bool:
    """Tell whether a path is a folder or an archive, on disk or in another."""
    inside = _zipped(path, itself=True)
    return inside[1] in inside[0].folders if inside else os.path.isdir(path)


def on_disk(folder: Path) -> Path:
    """The folder itself or, if it lies in an archive, the one that holds that."""
    return next((p.parent for p in (*folder.parents[::-1], folder) if is_archive(p)), folder)


def _names(folder: Path) -> list[str]:
    inside = _zipped(folder, itself=True)
    return sorted(inside[0].folders.get(inside[1], ()) if inside else os.listdir(folder))


def check_file(path: Path) -> None:
    """Refuse a path that is not a file."""
    if not is_file(path):
        raise InputError(
            msg("{path}: not a file", path=path)
            if os.path.exists(path)
            else msg("{path}: file not found", path=path)
        )


def read_bytes(path: Path, limit: int = limits.TEXT_BYTES) -> bytes:
    """Return a file's bytes, or refuse one over the limit."""
    try:
        check_file(path)
        inside = _zipped(path)
        size = inside[0].files[inside[1]].size if inside else path.stat().st_size
        if size > limit:
            raise InputError(
                msg(
                    "{path}: {size:,} bytes is over the limit of {limit:,}",
                    path=path,
                    size=size,
                    limit=limit,
                )
            )
        return inside[0].read(inside[1]) if inside else path.read_bytes()
    except OSError as error:
        raise InputError(
            msg("{path}: cannot be read: {cause}", path=path, cause=cause_of(error))
        ) from None


def read_start(path: Path, size: int = 8192) -> bytes:
    """Enough of a file to tell what it is."""
    check_file(path)
    if inside := _zipped(path):
        return inside[0].read(inside[1], size)
    try:
        with path.open("rb") as stream:
            return stream.read(size)
    except OSError as error:
        raise InputError(
            msg("{path}: cannot be read: {cause}", path=path, cause=cause_of(error))
        ) from None


def spellings(path: Path) -> list[Path]:
    """The files beside ``path`` whose name equals its own but for case."""
    try:
        names = _names(path.parent)
    except (OSError, ValueError):
        return []
    wanted = path.name.casefold()
    return list(filter(is_file, (path.with_name(n) for n in names if n.casefold() == wanted)))


class Folder:
    """A deck's folder. It remembers what was taken from it, so that no output replaces an input."""

    def __init__(self, path: Path) -> None:
        if not is_folder(path):
            raise InputError(msg("{path}: folder not found", path=path))
        self.path = path
        self.used: list[Path] = []
        # A folder that was zipped whole lies one level down.
        if is_archive(path) and len(names := self.names()) == 1 and is_folder(path / names[0]):
            self.path = path / names[0]

    def names(self) -> list[str]:
        """List what it holds, in order."""
        try:
            return _names(self.path)
        except OSError as error:
            raise InputError(
                msg("{path}: cannot be read: {cause}", path=self.path, cause=cause_of(error))
            ) from None

    def has(self, name: str) -> bool:
        """Tell whether it holds a file of that name, in any case."""
        return bool(spellings(self.path / name))

    def find(self, name: str) -> Path | None:
        """The file of that name, preferring the exact spelling; None if there is none."""
        wanted = self.path / name.replace("\\", "/")
        found = spellings(wanted)
        exact = [path for path in found if path.name == wanted.name]
        if not exact and len(found) > 1 and len({read_bytes(path) for path in found}) > 1:
            names = joined(msg(" and "), (path.name for path in found))
            raise InputError(
                msg(
                    "{wanted}: {names} both match this name, and they differ",
                    wanted=wanted,
                    names=names,
                )
            )
        chosen = (exact or found)[:1]
        self.used += chosen
        return chosen[0] if chosen else None

    def need(self, name: str, what: str) -> Path:
        """Find a file, or refuse the deck and say ``what`` is missing."""
        path = self.find(name)
        if path is None:
            raise InputError(
                msg("{path}: file not found ({what})", path=self.path / name, what=what)
            )
        return path
