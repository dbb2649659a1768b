"""The errors that users see, and a way to gather many of them into one."""

import errno
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from gevazp_compat.messages import ENGLISH, Text, arranged, joined, msg

T = TypeVar("T")

_CAUSES_SHOWN, _SHOWN_OF_A_CAUSE = 20, 4
_PARTICULARS = re.compile(r"'.*'|\(.*?\)|[A-Z]{0,3}[-0-9.,]+")
"""What tells apart two problems that have one cause."""


class GevazpError(Exception):
    """A failure whose message is meant for the user, with no traceback."""


class InputError(GevazpError):
    """Bad input. Each of ``problems`` names a file, a place and a cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        causes: dict[str, list[str]] = {}
        for problem in self.problems:
            causes.setdefault(_PARTICULARS.sub("", problem), []).append(problem)
        lines: list[str] = [msg("{count} problems:", count=len(self.problems))]
        for alike in list(causes.values())[:_CAUSES_SHOWN]:
            lines += alike[:_SHOWN_OF_A_CAUSE]
            if len(alike) > _SHOWN_OF_A_CAUSE:
                lines.append(
                    msg("... and {count} more like these", count=len(alike) - _SHOWN_OF_A_CAUSE)
                )
        if rest := sum(map(len, list(causes.values())[_CAUSES_SHOWN:])):
            lines.append(msg("... and {more:,} more", more=rest))
        return joined("\n  ", lines)


class OutputError(GevazpError):
    """The outputs could not be written; earlier ones are as they were."""


class Problems:
    """Gathers input errors, so that one run reports all of them."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def add(self, *problems: str) -> None:
        self._found.update(dict.fromkeys(problems))

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Note an input error raised in the block, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def attempt(self, step: Callable[..., T], *needs: object) -> T | None:
        """``step(*needs)``; None if it fails, or if one of its needs is an earlier step's None."""
        for need in needs:
            if need is None:
                return None
        try:
            return step(*needs)
        except InputError as error:
            self.add(*error.problems)
            return None

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found)


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Name the file behind the errors of code that knows no files."""
    try:
        yield
    except InputError as error:
        raise InputError(
            *(arranged("{}: {}", place, problem) for problem in error.problems)
        ) from None


def cause_of(error: OSError) -> str:
    """The system speaks English, or its own language. The usual causes are ours to translate."""
    known = {
        errno.EACCES: msg("Permission denied"),
        errno.EPERM: msg("Operation not permitted"),
        errno.ENOENT: msg("No such file or directory"),
        errno.ENOSPC: msg("No space left on device"),
        errno.EROFS: msg("Read-only file system"),
        errno.EEXIST: msg("File exists"),
        errno.EISDIR: msg("Is a directory"),
        errno.ENOTDIR: msg("Not a directory"),
        errno.ENAMETOOLONG: msg("File name too long"),
        errno.EFBIG: msg("File too large"),
        errno.EIO: msg("Input/output error"),
    }
    said = error.strerror or str(error)
    return known[error.errno] if error.errno and known.get(error.errno) == said else said


def detail_of(error: Exception) -> str:
    """A library speaks only English, so in another language we say less."""
    said, less = str(error), msg("invalid format")
    if isinstance(said, Text):
        return said
    return Text(lambda language: said if language == ENGLISH else language(less))


def explain(error: BaseException) -> str:
    if isinstance(error, GevazpError):
        return msg("error: {error}", error=error)
    if isinstance(error, KeyboardInterrupt):
        return msg("interrupted; earlier outputs are as they were")
    if isinstance(error, MemoryError):
        return msg("error: not enough memory for this run")
    if isinstance(error, OSError) and (error.filename or error.strerror):
        return msg(
            "error: {error}", error=f"{error.filename}: " * bool(error.filename) + cause_of(error)
        )
    return msg(
        "internal error: {error}; GEVAZP_DEBUG=1 shows where, for a bug report", error=repr(error)
    )
