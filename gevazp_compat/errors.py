"""The errors that users see, and a way to gather many of them into one."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar, cast

from gevazp_compat.messages import ENGLISH, Text, arranged, joined, msg, outline

T = TypeVar("T")
S = TypeVar("S", bound="Steps")

_CAUSES_SHOWN, _SHOWN_OF_A_CAUSE = 20, 4


class GevazpError(Exception):
    """A failure whose message is meant for the user, with no traceback."""


class InputError(GevazpError):
    """Bad input.

    Parameters
    ----------
    *problems : str
        Each names a file, a place and a cause. They are kept as ``problems``.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        causes: dict[str, list[str]] = {}
        for problem in self.problems:
            causes.setdefault(outline(problem), []).append(problem)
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
        """Note some problems, each only once."""
        self._found.update(dict.fromkeys(problems))

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Note an input error raised in the block, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def error(self) -> InputError:
        """Return one error that tells of all that was gathered."""
        return InputError(*self._found)

    def raise_any(self) -> None:
        """Raise that error, unless nothing was gathered."""
        if self._found:
            raise self.error()


class Steps:
    """A reading in steps, each a ``@step``, whose faults are all told at once."""

    def run_steps(self) -> None:
        """Take every step, in the order of their definitions, and raise what went wrong."""
        problems = Problems()
        for cls in reversed(type(self).__mro__):
            for name, member in vars(cls).items():
                if isinstance(member, step):
                    with problems.gather():
                        getattr(self, name)
        problems.raise_any()


class step(Generic[S, T]):
    """An attribute that is computed once. A step that reads a failed one fails in the same way."""

    def __init__(self, compute: Callable[[S], T]) -> None:
        self._compute = compute

    def __get__(self, reading: S, owner: object = None) -> T:
        results = vars(reading).setdefault("_results", {})
        if self not in results:
            try:
                results[self] = self._compute(reading)
            except InputError as error:
                results[self] = InputError(*error.problems)
        if isinstance(results[self], InputError):
            raise results[self]
        return cast(T, results[self])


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
    if error.errno in known and error.strerror == os.strerror(error.errno):
        return known[error.errno]
    return error.strerror or str(error)


def detail_of(error: Exception) -> str:
    """A library speaks only English, so in another language we say less."""
    said, less = str(error), msg("invalid format")
    if isinstance(said, Text):
        return said
    return Text(lambda language: said if language == ENGLISH else language(less))


def explain(error: BaseException) -> str:
    """Word any failure for the user, with no traceback."""
    if isinstance(error, GevazpError):
        return msg("error: {error}", error=error)
    if isinstance(error, KeyboardInterrupt):
        return msg("interrupted; earlier outputs are as they were")
    if isinstance(error, MemoryError):
        return msg("error: not enough memory for this run")
    if isinstance(error, OSError) and (error.filename or error.strerror):
        place = f"{error.filename}: " if error.filename else ""
        return msg("error: {error}", error=place + cause_of(error))
    return msg(
        "internal error: {error}; GEVAZP_DEBUG=1 shows where, for a bug report", error=repr(error)
    )
