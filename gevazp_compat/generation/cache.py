"""A disk cache of what does not depend on the forecast: the fit and the clustering.

An entry is named by the hash of its function's arguments and of the code that computes it. It is
written under a temporary name and checked when read, so no failure of the cache reaches a run.
"""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gevazp_compat import arrays, stochastic
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.ours.cache_entry import decode_entry, encode_entry
from gevazp_compat.version import __version__

T = TypeVar("T")

SIZE_LIMIT = 256 * 2**20
_SUFFIX = ".gevazp-cache"


@cache
def _code_digest() -> bytes:
    digest = hashlib.sha256(f"{__version__} {np.__version__}".encode())
    for source in [Path(arrays.__file__), *sorted(Path(stochastic.__file__).parent.rglob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.digest()


def _key(parts: tuple[object, ...]) -> str:
    digest = hashlib.sha256(_code_digest())
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(repr((part.shape, part.dtype.str)).encode() + part.tobytes())
        else:
            digest.update(repr(part).encode())
        digest.update(b"|")
    return digest.hexdigest()


def _contiguous(record: T) -> T:
    """Sums can depend on memory order, so fresh results take the order of stored ones."""
    fields = {name: np.ascontiguousarray(value) for name, value in vars(record).items()}
    return type(record)(**fields)


class Cache(NamedTuple):
    """Where results are kept between runs."""

    folder: Path | None = None
    """None keeps nothing on disk."""
    starter: bool = False
    """Whether the clusterings that come with the package are used."""

    @classmethod
    def chosen(cls, on: bool | None) -> "Cache":
        """The user's cache, or none at all; None takes only what comes with the package."""
        if not on:
            return cls(starter=on is None)
        if folder := os.environ.get("GEVAZP_CACHE_DIR"):
            return cls(Path(folder), starter=True)

        import platformdirs

        return cls(platformdirs.user_cache_path("gevazp-compat", appauthor=False), starter=True)

    def get(self, kind: type[T], parts: tuple[object, ...], compute: Callable[[], T]) -> T:
        """Return ``compute()``, a dataclass of arrays that depends on ``parts`` alone."""
        if self.folder is None:
            return _contiguous(compute())
        key = ""
        with suppress(OSError, ValueError, TypeError):
            key = _key((kind.__name__, *parts))
            path = self.folder / f"{key}{_SUFFIX}"
            fields: dict[str, Any] = decode_entry(path, key)
            with suppress(OSError):
                os.utime(path)
            return kind(**fields)
        record = _contiguous(compute())
        with suppress(Exception):
            if key:
                write_file(path, encode_entry(vars(record), key))
                self._evict(self.folder)
        return record

    @staticmethod
    def _evict(folder: Path) -> None:
        """Drop the entries used longest ago, and what killed runs left half written."""
        entries = []
        for path in folder.glob(f"*{_SUFFIX}*"):
            with suppress(OSError):
                status = path.stat()
                entries.append((status.st_mtime, status.st_size, path))
        total = 0
        for _, size, path in sorted(entries, reverse=True):
            total += size
            if total > SIZE_LIMIT:
                with suppress(OSError):
                    path.unlink()


NO_CACHE = Cache()
