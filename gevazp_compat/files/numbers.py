"""Numbers as people write them: with a decimal point or comma, and perhaps grouped thousands."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_PLAIN = re.compile(r"[+-]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def is_number(word: str) -> bool:
    return bool(_PLAIN.fullmatch(word) or _GROUPED.fullmatch(word))


def unmistakable(number: str) -> str:
    """Three decimals could be read as thousands, so they get a fourth."""
    return f"{number}0" if _DOUBTFUL.fullmatch(number) else number


@dataclass(frozen=True)
class Notation:
    """The marks that a file's own unambiguous numbers prove to be decimal, or to group digits."""

    decimal: frozenset[str]
    grouping: frozenset[str]

    @classmethod
    def of(cls, words: Iterable[str]) -> "Notation":
        decimal, grouping = set(), set()
        for word in words:
            if word.isdigit() or _DOUBTFUL.fullmatch(word):
                continue
            if plain := _PLAIN.fullmatch(word):
                decimal.add(plain[1] or plain[2] or "")
            elif grouped := _GROUPED.fullmatch(word):
                grouping.add(grouped[1])
                decimal.add(grouped[2] or "")
        return cls(frozenset(decimal) - {""}, frozenset(grouping))

    def read(self, word: str) -> float:
        """The number, or a ValueError that says what is wrong with it."""
        if word.isascii() and word.isdigit() and len(word) < 20:
            return float(word)
        if doubtful := _DOUBTFUL.fullmatch(word):
            mark = doubtful[1]
            if self.decimal == {mark} and mark not in self.grouping:
                return float(word.replace(mark, "."))
            if mark in self.grouping and mark not in self.decimal:
                return float(word.replace(mark, ""))
            raise ValueError(
                f"{word!r} could be {word.replace(mark, '')} or a decimal number; "
                "write it with no thousands mark, or with another number of decimals"
            )
        if _PLAIN.fullmatch(word):
            value = float(word.replace(",", "."))
        elif grouped := _GROUPED.fullmatch(word):
            value = float(word.replace(grouped[1], "").replace(",", "."))
        else:
            raise ValueError(f"{word!r} is not a number")
        if not math.isfinite(value):
            raise ValueError(f"{word!r} is too large")
        return value


def column_notations(rows: Sequence[Sequence[object]], decimal: str) -> list[Notation]:
    """For each column of a table whose delimiter suggests that ``decimal`` mark, if any.

    Grouped thousands come among plain integers. In a column with none, the delimiter settles it.
    """
    notation = Notation.of({cell for row in rows for cell in row if isinstance(cell, str)})
    usual = Notation(notation.decimal or frozenset(decimal), notation.grouping)
    plain = (any(str(cell).isdecimal() for cell in column) for column in zip(*rows, strict=True))
    return [notation if some else usual for some in plain]
