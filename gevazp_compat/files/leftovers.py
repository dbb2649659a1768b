"""Telling a live run's temporary files from those that a killed run left, and removing these.

A run holds a lock file, named by the same token as its temporary files. The system frees the lock
when the process dies, however it dies.
"""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_NAME = re.compile(r"\..*\.([0-9a-f]{12})\.(tmp|old|lock)", re.DOTALL)
_DAY = 86_400


def _lock_file(folder: Path, token: str) -> Path:
    return folder / f".gevazp.{token}.lock"


def _lock(descriptor: int) -> None:
    """Take the lock, or raise OSError. On Windows an open file is its own lock."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def claim(folder: Path) -> Iterator[str]:
    """A token, whose files no other run removes while the block lasts."""
    token = os.urandom(6).hex()
    try:
        with open(_lock_file(folder, token), "xb", buffering=0) as lock:
            with suppress(OSError):
                _lock(lock.fileno())
            yield token
    finally:
        with suppress(OSError):
            _lock_file(folder, token).unlink()


def _sweep(folder: Path, token: str, files: list[Path]) -> None:
    lock, age = _lock_file(folder, token), time.time() - max(f.stat().st_mtime for f in files)
    if lock.exists():
        # A lock that is alone and new may be about to be taken.
        if files == [lock] and age < 60:
            return
        with open(lock, "r+b", buffering=0) as stream:
            _lock(stream.fileno())
        lock.unlink()
    else:
        # An .old file with no lock is an earlier output that a failed rollback kept.
        files = [file for file in files if file.suffix == ".tmp" and age > _DAY]
    for file in files:
        file.unlink(missing_ok=True)


def remove_leftovers(folder: Path) -> None:
    """Remove the temporary files of the runs that are no longer alive."""
    by_token: dict[str, list[Path]] = {}
    with suppress(OSError):
        for match in filter(None, map(_NAME.fullmatch, os.listdir(folder))):
            by_token.setdefault(match[1], []).append(folder / match[0])
    for token, files in by_token.items():
        with suppress(OSError):
            _sweep(folder, token, files)
