"""What the commands print: plain lines in a pipe, and progress bars on a terminal."""

import math
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from gevazp_compat.cli.interruption import stop_if_asked
from gevazp_compat.messages import arranged, msg, spoken

if TYPE_CHECKING:
    from gevazp_compat.study.notes import Note

_SECONDS_BETWEEN_LINES, _PERCENT_BETWEEN_LINES = 3, 25


def print_lines(*lines: str) -> None:
    """Print to standard output, in the terminal's language."""
    try:
        print(*map(spoken, lines), sep="\n", flush=True)
    except OSError:
        # A reader that left, such as head, must not fail the run.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(document: object) -> None:
    """Print a document as JSON."""
    import json

    print_lines(json.dumps(document, indent=2, allow_nan=False))


def print_error(message: str) -> None:
    """Print to standard error, in the terminal's language."""
    print(f"gevazp: {spoken(message)}", file=sys.stderr, flush=True)


def print_note(note: "Note") -> None:
    """Print a warning to standard error, and a remark to standard output."""
    (print_error if note.level == "warning" else print_lines)(note)


def print_notes(notes: Iterable["Note"]) -> None:
    """Print each of some notes."""
    for note in notes:
        print_note(note)


def print_written(*paths: object) -> None:
    """Say that each file was written."""
    for path in paths:
        print_lines(msg("wrote {path}", path=path))


class Meter:
    """Shows progress: a bar on a terminal, and in a pipe a few lines that only ever rise."""

    def __init__(self, plain_lines: bool = True) -> None:
        self._next_line = time.monotonic() + (_SECONDS_BETWEEN_LINES if plain_lines else math.inf)
        self._bar: Any = None
        self._task = ""
        self._printed: dict[str, int] = {}

    def __enter__(self) -> "Meter":
        return self

    def __exit__(self, *error: object) -> None:
        self._close()

    def __call__(self, task: str, done: int, total: int) -> None:
        """Show that ``done`` of the ``total`` parts of a task are finished."""
        stop_if_asked()
        if sys.stderr is not None and sys.stderr.isatty():
            self._draw(task, done, total)
        elif time.monotonic() > self._next_line:
            percent = 100 * done // total
            if (
                self._printed.get(task, -_PERCENT_BETWEEN_LINES) + _PERCENT_BETWEEN_LINES
                <= percent
                < 100
            ):
                self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
                self._printed[task] = percent
                print_lines(arranged("{}: {}%", task, percent))

    def _close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None

    def _draw(self, task: str, done: int, total: int) -> None:
        from tqdm import tqdm

        if self._bar is None or task != self._task:
            self._close()
            layout = "{desc}: {percentage:3.0f}% |{bar:30}| {elapsed}<{remaining}"
            self._bar = tqdm(desc=spoken(task), total=total, leave=False, bar_format=layout)
            self._task = task
        self._bar.update(done - self._bar.n)
        if done >= total:
            self._close()
