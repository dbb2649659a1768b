"""The errors that users see, and a way to gather many of them into one."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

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
        lines = [f"{len(self.problems)} problems:"]
        for alike in list(causes.values())[:_CAUSES_SHOWN]:
            lines += alike[:_SHOWN_OF_A_CAUSE]
            if len(alike) > _SHOWN_OF_A_CAUSE:
                lines.append(f"... and {len(alike) - _SHOWN_OF_A_CAUSE} more like these")
        if rest := sum(map(len, list(causes.values())[_CAUSES_SHOWN:])):
            lines.append(f"... and {rest} more")
        return "\n  ".join(lines)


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
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


def explain(error: BaseException) -> str:
    if isinstance(error, GevazpError):
        return f"error: {error}"
    if isinstance(error, KeyboardInterrupt):
        return "interrupted; earlier outputs are as they were"
    if isinstance(error, MemoryError):
        return "error: not enough memory for this run"
    if isinstance(error, OSError) and error.filename:
        return f"error: {error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.strerror:
        return f"error: {error.strerror}"
    return f"internal error: {error!r}; GEVAZP_DEBUG=1 shows where, for a bug report"


def listing(items: Iterable[object], most: int = 20) -> str:
    """``1, 2, 3``, cut short after ``most`` items."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
