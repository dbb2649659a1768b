"""A zip, read in memory. Nothing in it is ever written to disk."""

import io
import unicodedata
import zipfile
from contextlib import suppress
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.messages import msg

_UTF_8 = 0x800
Parts = tuple[str, ...]
"""The place of an entry: its folders, then its name."""


def _true_name(entry: zipfile.ZipInfo) -> str:
    """Decode a name. With no flag it should be in cp437, but zippers write UTF-8 or cp850."""
    if not entry.flag_bits & _UTF_8:
        for encoding in ("utf-8", "cp850"):
            with suppress(UnicodeError):
                return unicodedata.normalize("NFC", entry.filename.encode("cp437").decode(encoding))
    return entry.filename


class Archive:
    """The files and folders of an archive, checked against the limits."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception as error:  # the zip layer raises many kinds
            raise InputError(
                msg("{path}: not a readable zip ({error})", path=path, error=detail_of(error))
            ) from None
        entries = self._zip.infolist()
        for found, limit, what in (
            (len(entries), limits.ZIP_ENTRIES, msg("entries")),
            (
                sum(e.file_size for e in entries),
                limits.ZIP_UNPACKED_BYTES,
                msg("bytes once unpacked"),
            ),
        ):
            if found > limit:
                raise InputError(
                    msg(
                        "{path}: {found:,} {what} is over the limit of {limit:,}",
                        path=path,
                        found=found,
                        what=what,
                        limit=limit,
                    )
                )
        self.files: dict[Parts, zipfile.ZipInfo] = {}
        self.folders: dict[Parts, set[str]] = {(): set()}
        for entry in entries:
            self._add(entry)

    def _add(self, entry: zipfile.ZipInfo) -> None:
        name = _true_name(entry).replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        if ".." in parts or name.startswith("/") or ":" in "".join(parts[:1]):
            raise InputError(
                msg("{path}: the entry {name!r} leads out of the zip", path=self._path, name=name)
            )
        if not parts or name.endswith("/") or parts[0] == "__MACOSX":
            return
        if self.files.setdefault(parts, entry).CRC != entry.CRC:
            raise InputError(
                msg(
                    "{path}: it holds {name} twice, with different contents",
                    path=self._path,
                    name=name,
                )
            )
        for depth, part in enumerate(parts):
            self.folders.setdefault(parts[:depth], set()).add(part)

    def read(self, parts: Parts, size: int = 0) -> bytes:
        """Return an entry's bytes, or only the first so many."""
        entry, place = self.files[parts], self._path.joinpath(*parts)
        if entry.flag_bits & 1:
            raise InputError(
                msg("{place}: the zip is protected by a password; unpack it first", place=place)
            )
        try:
            with self._zip.open(entry) as stream:
                return stream.read(size or entry.file_size + 1)
        except Exception as error:
            raise InputError(
                msg(
                    "{place}: cannot be read from the zip ({error})",
                    place=place,
                    error=detail_of(error),
                )
            ) from None
