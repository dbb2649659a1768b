"""Where our ``VAZOES.RVx`` and an official one differ, with no tolerance."""

from collections.abc import Collection
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.analysis.comparison.trees import BLOCK_NAMES, record_name
from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, Tree, encode_tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import joined, msg, plural
from gevazp_compat.recovery.official_tree import contrast, header_facts

_SHOWN = 60


@dataclass(frozen=True)
class Mismatch:
    """The values that differ in one station's column of a block, or in a part of the header."""

    block: str
    station: int | None
    values: int
    largest: float
    """The largest difference, in m3/s."""
    message: str


@dataclass(frozen=True)
class Verification:
    """True when nothing differs but the ignored stations. Printed, it says where they differ."""

    deck: Path
    official: Path
    version: str
    identical: bool
    """Whether the whole file is the same to the byte, ignored stations included."""
    mismatches: tuple[Mismatch, ...]
    notes: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        """How many values differ."""
        return sum(mismatch.values for mismatch in self.mismatches)

    @property
    def stations(self) -> list[int]:
        return sorted({mismatch.station for mismatch in self.mismatches if mismatch.station})

    @property
    def verdict(self) -> str:
        if not self.mismatches:
            return (
                msg("byte-identical")
                if self.identical
                else msg("identical but for the ignored stations")
            )
        if not self.stations:
            return msg("different: {block}", block=BLOCK_NAMES[self.mismatches[0].block])
        values, stations = self.count, len(self.stations)
        largest = max(mismatch.largest for mismatch in self.mismatches)
        return plural(
            "different: {n:,} value at {stations}, by up to {largest} m3/s",
            "different: {n:,} values at {stations}, by up to {largest} m3/s",
            values,
            stations=plural("{n} station", "{n} stations", stations),
            largest=largest,
        )

    @property
    def heading(self) -> str:
        return msg(
            "{deck}, run as GEVAZP {version}, against {official}",
            deck=self.deck,
            version=self.version,
            official=self.official,
        )

    def __bool__(self) -> bool:
        return not self.mismatches

    def __str__(self) -> str:
        lines = [self.heading, *self.notes]
        lines += [mismatch.message for mismatch in self.mismatches[:_SHOWN]]
        if len(self.mismatches) > _SHOWN:
            lines.append(
                plural(
                    "... and {n} more column; --json lists all",
                    "... and {n} more columns; --json lists all",
                    len(self.mismatches) - _SHOWN,
                )
            )
        return joined("\n", [*lines, self.verdict])

    def to_dict(self) -> dict[str, Any]:
        paths = {"deck": str(self.deck), "official": str(self.official)}
        return asdict(self) | paths | {"passed": bool(self), "count": self.count}


def _columns(ours: Tree, theirs: Tree, block: str, ignored: Collection[int]) -> list[Mismatch]:
    one, other = getattr(ours, block), getattr(theirs, block)
    gaps, found = np.abs(one.astype(np.int64) - other), []
    for column in np.flatnonzero(gaps.any(axis=0)).tolist():
        if column + 1 not in ignored:
            worst, count = int(gaps[:, column].argmax()), np.count_nonzero(gaps[:, column])
            message = msg(
                "{block}, station {station}: {count} of {total} differ, most in {record} (ours "
                "{ours}, official {official})",
                block=BLOCK_NAMES[block],
                station=column + 1,
                count=count,
                total=len(gaps),
                record=record_name(ours, block, worst)[1],
                ours=one[worst, column],
                official=other[worst, column],
            )
            found.append(Mismatch(block, column + 1, int(count), int(gaps[worst, column]), message))
    return found


def mismatches(ours: Tree, theirs: Tree, data: bytes, ignored: Collection[int]) -> list[Mismatch]:
    """``data`` are the bytes from which ``theirs`` was read."""
    if texts := contrast(header_facts(ours), header_facts(theirs)):
        return [Mismatch("header", None, 1, 0, msg("header, {text}", text=text)) for text in texts]
    found = []
    if count := np.count_nonzero(ours.probabilities != theirs.probabilities):
        message = msg(
            "probabilities: {count} of {total} differ, so the noise is another; check the null "
            "plants and lateral stations of modif.dat, and that the file is really GEVAZP "
            "{version}'s",
            count=count,
            total=len(ours.probabilities),
            version=Version(theirs.version),
        )
        found.append(Mismatch("probabilities", None, int(count), 0, message))
    flows = {name: getattr(theirs, name) for name in (*BLOCKS, "probabilities")}
    frame = np.frombuffer(encode_tree(replace(ours, **flows)), np.uint8)
    for byte in np.flatnonzero(frame != np.frombuffer(data, np.uint8))[:1].tolist():
        record, offset = divmod(byte, 4 * ours.width)
        found.append(
            Mismatch(
                "header",
                None,
                1,
                0,
                msg("header, record {record}, byte {offset}", record=record + 1, offset=offset),
            )
        )
    return found + [m for block in BLOCKS for m in _columns(ours, theirs, block, ignored)]
