"""Notes: what a run tells its user beside its results."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, Literal, Self

from gevazp_compat.messages import ENGLISH, Text, msg
from gevazp_compat.river.calendar import Month

Level = Literal["warning", "remark"]


class Note(Text):
    """A warning or a remark. As a string, it is the line that a command prints.

    Parameters
    ----------
    level : {"warning", "remark"}
        A warning asks the user to check something. A remark tells of a choice that was made.
    code : str
        The kind of note, such as ``"beyond-record"``. Unlike the wording, it does not change.
    text : str
        The message, without the word that marks a warning.
    path : Path, optional
        The file that it is about.
    month : Month, optional
        The month that it is about.
    stations : iterable of int, optional
        The stations that it is about.
    """

    __slots__ = ("code", "level", "month", "path", "stations", "text")
    level: Level
    code: str
    text: str
    path: Path | None
    month: Month | None
    stations: tuple[int, ...]

    def __new__(
        cls,
        level: Level,
        code: str,
        text: str,
        path: Path | None = None,
        month: Month | None = None,
        stations: Iterable[int] = (),
    ) -> Self:
        """Make a note of its attributes. As a string, a warning starts with that word."""
        line = msg("warning: {text}", text=text) if level == "warning" else text
        note = super().__new__(cls, lambda language: language(line))
        note.level, note.code, note.text, note.path, note.month = level, code, text, path, month
        note.stations = tuple(sorted({int(station) for station in stations}))
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        about = self.path, self.month, self.stations
        return Note, (self.level, self.code, ENGLISH(self.text), *about)

    def reworded(self, text: str) -> "Note":
        """Return the same note in other words.

        Parameters
        ----------
        text : str
            The new message.
        """
        return Note(self.level, self.code, text, self.path, self.month, self.stations)


warning = partial(Note, "warning")
remark = partial(Note, "remark")

Notify = Callable[[Note], None]
"""Called with each note as soon as it is known."""


def no_notice(note: Note) -> None:
    """Do nothing, for a caller who does not listen."""


def warnings_in(notes: Iterable[Note]) -> list[Note]:
    """Return the notes that are warnings."""
    return [note for note in notes if note.level == "warning"]
