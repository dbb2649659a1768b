"""The result of a comparison."""

from dataclasses import asdict, dataclass
from typing import Any

from gevazp_compat.messages import arranged, joined, msg, plural


@dataclass(frozen=True)
class Difference:
    """One difference. ``message`` says it all; the other fields, where they apply, serve code."""

    message: str
    block: str = ""
    """The block of a tree, or the table of a report."""
    station: int | None = None
    row: int | None = None
    """The week, month or leaf of a block, or the row of a table, counted from 1."""
    column: str = ""
    a: float | str | None = None
    b: float | str | None = None
    file: str = ""


@dataclass(frozen=True)
class Comparison:
    """True when the two are equivalent. Printed, it lists the differences."""

    differences: tuple[Difference, ...]
    """The first ones found; ``count`` has them all."""
    count: int
    notes: tuple[str, ...] = ()
    """How the two were compared."""
    identical: bool = False
    """Whether they are the same to the byte."""

    @property
    def equivalent(self) -> bool:
        return self.count == 0

    def __bool__(self) -> bool:
        return self.equivalent

    def __str__(self) -> str:
        lines = [
            *self.notes,
            *(arranged("{}: ", d.file) * bool(d.file) + d.message for d in self.differences),
        ]
        if self.count > len(self.differences):
            lines.append(msg("... and {more:,} more", more=self.count - len(self.differences)))
        lines += [msg("byte-identical")] * self.identical
        verdict = plural(
            "not equivalent: {n:,} difference", "not equivalent: {n:,} differences", self.count
        )
        return joined("\n", [*lines, msg("equivalent") if self.equivalent else verdict])

    def to_dict(self) -> dict[str, Any]:
        name = {"format": "gevazp-compat comparison", "format_version": 1}
        return name | {"equivalent": self.equivalent, **asdict(self)}


LISTED = 50
"""How many differences are spelled out for each block or file."""


def join(*parts: Comparison) -> Comparison:
    return Comparison(
        tuple(difference for part in parts for difference in part.differences),
        sum(part.count for part in parts),
        tuple(note for part in parts for note in part.notes),
    )


def found(differences: list[Difference], *notes: str) -> Comparison:
    return Comparison(tuple(differences), len(differences), notes)
