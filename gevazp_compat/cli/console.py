"""What the commands print: plain lines in a pipe, and progress bars on a terminal."""

import json
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any


def say(*lines: str) -> None:
    try:
        print(*lines, sep="\n", flush=True)
    except OSError:
        # A reader that left, such as head, must not fail the run.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say_json(document: object) -> None:
    say(json.dumps(document, indent=2, allow_nan=False))


def complain(message: str) -> None:
    print(f"gevazp: {message}", file=sys.stderr, flush=True)


def tell(notes: Iterable[str]) -> None:
    """Warnings go to standard error, and other notes to standard output."""
    for note in notes:
        (complain if note.startswith("warning") else say)(note)


class Meter:
    """Shows progress: a bar on a terminal; in a pipe, a line for each quarter of a long job."""

    def __init__(self) -> None:
        self._quiet_until = time.monotonic() + 2
        self._bar: Any = None
        self._task, self._quarter = "", 0

    def __enter__(self) -> "Meter":
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar, self._task, self._quarter = None, "", 0

    def __call__(self, task: str, done: int, total: int) -> None:
        if task != self._task:
            self.__exit__()
            self._task = task
        if sys.stderr is not None and sys.stderr.isatty():
            self._draw(done, total)
        elif time.monotonic() > self._quiet_until and 4 * done // total > self._quarter:
            self._quarter = 4 * done // total
            say(f"{task}: {100 * done // total}%")
        if done >= total:
            self.__exit__()

    def _draw(self, done: int, total: int) -> None:
        if self._bar is None:
            from tqdm import tqdm

            layout = "{desc}: {percentage:3.0f}% |{bar:30}| {elapsed}<{remaining}"
            self._bar = tqdm(desc=self._task, total=total, leave=False, bar_format=layout)
        self._bar.update(done - self._bar.n)
