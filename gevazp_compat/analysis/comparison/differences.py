"""The one result of ``compare`` and of ``verify``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gevazp_compat.messages import arranged, joined, msg, plural
from gevazp_compat.study.notes import Note, remark

LISTED = 50
"""How many differences are spelled out for each block or file."""
_COLUMNS_SHOWN = 60
NEWAVE = "NEWAVE"
SERIES_ROUNDING = 0.02
"""In m3/s. NEWAVE rounds flows to 0.01, and a tie that falls the other way carries on."""
BLOCK_NAMES = {
    "natural_weeks": msg("natural weeks"),
    "natural": msg("natural"),
    "coupling_weeks": msg("coupling weeks"),
    "coupling": msg("coupling"),
    "past_months": msg("past months"),
    "observed_weeks": msg("observed weeks"),
    "header": msg("header"),
    "probabilities": msg("probabilities"),
    "months": msg("months"),
}


@dataclass(frozen=True)
class Difference:
    """One difference. ``message`` says it all; the other fields, where they apply, serve code.

    Attributes
    ----------
    message : str
        What differs, and where.
    block : str
        The block of a tree, or the table of a report.
    station : int or None
        The station, or the column of a tree.
    row : int or None
        The week, month or leaf of a block, or the row of a table, counted from 1.
    column : str
        The column of a report, or the aspect of a distribution.
    a, b : float, str or None
        The two values.
    file : str
        The file, when two folders are compared.
    values : int
        How many values it stands for, where it sums up a station's column.
    largest : float
        The largest gap among those, in m3/s.
    """

    message: str
    block: str = ""
    station: int | None = None
    row: int | None = None
    column: str = ""
    a: float | str | None = None
    b: float | str | None = None
    file: str = ""
    values: int = 1
    largest: float = 0

    def _picked(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Comparison:
    """What ``compare`` found. It is true when the two are equivalent, and prints its differences.

    Attributes
    ----------
    differences : tuple of Difference
        The first ones found.
    count : int
        How many there are in all.
    notes : tuple of Note
        How the two were compared.
    identical : bool
        Whether they are the same to the byte.
    """

    differences: tuple[Difference, ...]
    count: int
    notes: tuple[Note, ...] = ()
    identical: bool = False

    @property
    def equivalent(self) -> bool:
        """Whether nothing differs beyond what was allowed."""
        return self.count == 0

    @property
    def stations(self) -> list[int]:
        """The stations of the differences that are listed."""
        return sorted({item.station for item in self.differences if item.station})

    @property
    def verdict(self) -> str:
        """The result in a line."""
        if self.equivalent:
            return msg("equivalent")
        return plural(
            "not equivalent: {n:,} difference", "not equivalent: {n:,} differences", self.count
        )

    def _lines(self) -> Iterator[str]:
        yield from self.notes
        for item in self.differences:
            yield arranged("{}: {}", item.file, item.message) if item.file else item.message
        if self.count > len(self.differences):
            yield msg("... and {more:,} more", more=self.count - len(self.differences))
        if self.identical:
            yield msg("byte-identical")

    def __bool__(self) -> bool:
        return self.equivalent

    def __str__(self) -> str:
        return joined("\n", [*self._lines(), self.verdict])

    def to_dict(self) -> dict[str, Any]:
        """Return the document that ``--json`` prints."""
        keys = "message", "block", "station", "row", "column", "a", "b", "file"
        return {
            "format": "gevazp-compat comparison",
            "format_version": 1,
            "equivalent": self.equivalent,
            "differences": tuple(item._picked(*keys) for item in self.differences),
            "count": self.count,
            "notes": self.notes,
            "identical": self.identical,
        }


@dataclass(frozen=True, init=False)
class Verification(Comparison):
    """What ``verify`` found: a ``Comparison`` of a deck's run with its official file.

    It is true when nothing differs but the ignored stations. Its ``count`` is of values.

    Parameters
    ----------
    deck, official : Path
        The deck, and the file that it was checked against.
    version : str
        The version of GEVAZP that the run followed, or ``"NEWAVE"``.
    identical : bool
        Whether the whole file is the same, ignored stations included.
    mismatches : tuple of Difference
        One for each station's column of a block that differs, and for each fact of the header.
    notes : tuple of Note, optional
        The warnings about the deck.
    """

    deck: Path = field(init=False)
    official: Path = field(init=False)
    version: str = field(init=False)

    def __init__(
        self,
        deck: Path,
        official: Path,
        version: str,
        identical: bool,
        mismatches: tuple[Difference, ...],
        notes: tuple[Note, ...] = (),
    ) -> None:
        super().__init__(mismatches, sum(item.values for item in mismatches), notes, identical)
        vars(self).update(deck=deck, official=official, version=version)

    @property
    def mismatches(self) -> tuple[Difference, ...]:
        """The same as ``differences``."""
        return self.differences

    @property
    def verdict(self) -> str:
        """The result in a line."""
        if self.equivalent and self.version == NEWAVE:
            within = msg("within {tolerance} m3/s", tolerance=SERIES_ROUNDING)
            return msg("identical") if self.identical else within
        if self.equivalent:
            but_ignored = msg("identical but for the ignored stations")
            return msg("byte-identical") if self.identical else but_ignored
        if not self.stations:
            return msg("different: {block}", block=BLOCK_NAMES[self.differences[0].block])
        return plural(
            "different: {n:,} value at {stations}, by up to {largest} m3/s",
            "different: {n:,} values at {stations}, by up to {largest} m3/s",
            self.count,
            stations=plural("{n} station", "{n} stations", len(self.stations)),
            largest=max(item.largest for item in self.differences),
        )

    def _lines(self) -> Iterator[str]:
        program = NEWAVE if self.version == NEWAVE else f"GEVAZP {self.version}"
        yield msg(
            "{deck}, run as {program}, against {official}",
            deck=self.deck,
            program=program,
            official=self.official,
        )
        yield from self.notes
        yield from (item.message for item in self.differences[:_COLUMNS_SHOWN])
        if (more := len(self.differences) - _COLUMNS_SHOWN) > 0:
            yield plural(
                "... and {n} more column; --json lists all",
                "... and {n} more columns; --json lists all",
                more,
            )

    def to_dict(self) -> dict[str, Any]:
        """Return this deck's part of the document that ``--json`` prints."""
        keys = "block", "station", "values", "largest", "message"
        return {
            "deck": str(self.deck),
            "official": str(self.official),
            "version": self.version,
            "identical": self.identical,
            "mismatches": tuple(item._picked(*keys) for item in self.differences),
            "notes": self.notes,
            "passed": bool(self),
            "count": self.count,
        }


def join(*parts: Comparison) -> Comparison:
    """Put several comparisons into one."""
    return Comparison(
        tuple(difference for part in parts for difference in part.differences),
        sum(part.count for part in parts),
        tuple(note for part in parts for note in part.notes),
    )


def comparison_of(differences: Sequence[Difference] = (), *notes: Note) -> Comparison:
    """Return a comparison that lists all its differences."""
    return Comparison(tuple(differences), len(differences), notes)


def noting(code: str, text: str) -> Comparison:
    """Return a comparison that only says how it was made."""
    return comparison_of((), remark(code, text))
