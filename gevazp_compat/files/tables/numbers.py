"""Numbers as people write them: with a decimal point or comma, and perhaps grouped thousands."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from gevazp_compat.files.text import real_of
from gevazp_compat.messages import msg

_PLAIN = re.compile(
    r"[+-]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:[eE][+-]?[0-9]{1,3}|[dD][+-][0-9]{1,2})?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


_ENOUGH_THOUSANDS = 5


def is_number(word: str) -> bool:
    """Tell whether a word is a number in some notation."""
    return bool(_PLAIN.fullmatch(word) or _GROUPED.fullmatch(word))


def is_doubtful(word: str) -> bool:
    """Tell whether a word's mark could be of thousands or of decimals, as that of ``1.154``."""
    return _DOUBTFUL.fullmatch(word) is not None


def unmistakable(number: str) -> str:
    """Three decimals could be read as thousands, so they get a fourth."""
    return f"{number}0" if is_doubtful(number) else number


class Notation(NamedTuple):
    """The marks that a file's own unambiguous numbers prove to be decimal, or to group digits."""

    decimal: frozenset[str]
    grouping: frozenset[str]

    @classmethod
    def of(cls, words: Iterable[str], usual: str = "") -> "Notation":
        """Learn from a file's words. ``usual`` is the decimal mark of its delimiter, if any."""
        decimal, grouping, wholes, doubtful = set(), set(), set(), Counter[str]()
        for word in words:
            if word.isdigit():
                wholes.add(len(word))
            elif unsure := _DOUBTFUL.fullmatch(word):
                doubtful[unsure[1]] += 1
            elif plain := _PLAIN.fullmatch(word):
                decimal.add(plain[1] or plain[2] or "")
            elif grouped := _GROUPED.fullmatch(word):
                grouping.add(grouped[1])
                decimal.add(grouped[2] or "")
        if wholes and max(wholes) < 4:
            # No thousand is written without the mark, and nothing shows it to be decimal.
            enough = 1 if usual else _ENOUGH_THOUSANDS
            grouping |= {mark for mark, n in doubtful.items() if n >= enough} - {*decimal, usual}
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
                msg(
                    "{word!r} could be {whole} or a decimal number; write it with no thousands "
                    "mark, or with another number of decimals",
                    word=word,
                    whole=word.replace(mark, ""),
                )
            )
        if _PLAIN.fullmatch(word):
            value = real_of(word)
        elif grouped := _GROUPED.fullmatch(word):
            value = float(word.replace(grouped[1], "").replace(",", "."))
        else:
            raise ValueError(msg("{word!r} is not a number", word=word))
        if not math.isfinite(value):
            raise ValueError(msg("{word!r} is too large", word=word))
        return value
