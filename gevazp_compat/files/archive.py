"""A zip or a ``.tar.gz``, read in memory. Nothing in it is ever written to disk."""

import gzip
import io
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from gevazp_compat import limits
from gevazp_compat.errors import InputError, detail_of
from gevazp_compat.messages import msg

_UTF_8, _ENCRYPTED = 0x800, 0x1
_CHUNK = 2**20
Parts = tuple[str, ...]
"""The place of an entry: its folders, then its name."""


class Entry(NamedTuple):
    """A file of an archive."""

    name: str
    size: int
    checksum: int
    read: Callable[[int], bytes] | None
    """Gives its first so many bytes. None if it takes a password."""


def _check_limits(path: Path, entries: int, size: int) -> None:
    for found, limit, what in (
        (entries, limits.ZIP_ENTRIES, msg("entries")),
        (size, limits.ZIP_UNPACKED_BYTES, msg("bytes once unpacked")),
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


def _decoded(name: bytes, otherwise: str) -> str:
    with suppress(UnicodeError):
        return unicodedata.normalize("NFC", name.decode("utf-8"))
    return name.decode(otherwise)


def _zip_entries(path: Path, data: bytes) -> Iterator[Entry]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    _check_limits(path, len(members), sum(member.file_size for member in members))

    def read(member: zipfile.ZipInfo, size: int) -> bytes:
        with archive.open(member) as stream:
            return stream.read(size)

    for member in members:
        name = member.filename
        # With no flag a name should be in cp437, but zippers write UTF-8 or cp850.
        if not member.flag_bits & _UTF_8:
            with suppress(UnicodeError):
                name = _decoded(name.encode("cp437"), "cp850")
        reader = None if member.flag_bits & _ENCRYPTED else partial(read, member)
        yield Entry(name, member.file_size, member.CRC, reader)


class _Unpacking(gzip.GzipFile):
    """Refuses a long read, because ``tarfile`` takes a header whole, whatever size it claims."""

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= _CHUNK or self.tell() > 2 * limits.ZIP_UNPACKED_BYTES:
            raise ValueError(msg("a header is too long"))
        return super().read(size)


def _packed_again(name: str, stream: IO[bytes]) -> Entry:
    """Compress a file by itself, since a tar can be read only in order."""
    packer, parts, size, checksum = zlib.compressobj(1), [], 0, 0
    while chunk := stream.read(_CHUNK // 2):
        parts.append(packer.compress(chunk))
        size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
    packed = b"".join([*parts, packer.flush()])
    return Entry(name, size, checksum, lambda most: zlib.decompressobj().decompress(packed, most))


def _tar_entries(path: Path, data: bytes) -> Iterator[Entry]:
    stream, size = _Unpacking(fileobj=io.BytesIO(data)), 0
    with tarfile.open(fileobj=stream, mode="r:", encoding="utf-8") as archive:
        for count, member in enumerate(archive, start=1):
            size += member.size
            _check_limits(path, count, size)
        while stream.read(_CHUNK):  # The checksum of the whole is at its end.
            pass
        for member in archive.getmembers():
            name = _decoded(member.name.encode("utf-8", "surrogateescape"), "latin-1")
            if member.isfile() and (content := archive.extractfile(member)):
                yield _packed_again(name, content)
            elif not member.isdir():
                raise InputError(
                    msg("{path}: the entry {name!r} is a link, not a file", path=path, name=name)
                )


class Archive:
    """The files and folders of an archive, checked against the limits."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        self.files: dict[Parts, Entry] = {}
        self.folders: dict[Parts, set[str]] = {(): set()}
        self._kind = "zip" if path.name.lower().endswith(".zip") else "tar.gz"
        try:
            for entry in (_zip_entries if self._kind == "zip" else _tar_entries)(path, data):
                self._add(entry)
        except InputError:
            raise
        except Exception as error:  # the layers below raise many kinds
            raise InputError(
                msg(
                    "{path}: not a readable {kind} ({error})",
                    path=path,
                    kind=self._kind,
                    error=detail_of(error),
                )
            ) from None

    def _add(self, entry: Entry) -> None:
        name = entry.name.replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        if ".." in parts or name.startswith("/") or ":" in "".join(parts[:1]):
            raise InputError(
                msg(
                    "{path}: the entry {name!r} leads out of the {kind}",
                    path=self._path,
                    name=name,
                    kind=self._kind,
                )
            )
        if not parts or name.endswith("/") or parts[0] == "__MACOSX":
            return
        if self.files.setdefault(parts, entry).checksum != entry.checksum:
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
        if entry.read is None:
            raise InputError(
                msg("{place}: the zip is protected by a password; unpack it first", place=place)
            )
        try:
            return entry.read(size or entry.size + 1)
        except Exception as error:
            raise InputError(
                msg(
                    "{place}: cannot be read from the zip ({error})",
                    place=place,
                    error=detail_of(error),
                )
            ) from None
