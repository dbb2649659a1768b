"""A small Fortran-style formatter that works on whole arrays.

``Format("I5,1X,A12,',',12(F9.2,',')")`` lays out rows. It knows ``Iw``, ``Fw.d``, ``Ew.d``, ``Aw``,
``nX``, quoted text, and repeats. Unlike Fortran, a number too wide for its field widens it,
and one that follows another field always keeps a blank before it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gevazp_compat.arrays import Floats, Ints

_Bytes = NDArray[np.uint8]
_ITEM = re.compile(r"'([^']*)'|(\d*)(?:(X)|([IFEA])(\d+)(?:\.(\d+))?|(\())|(\))|[, ]")
_BLANK, _ZERO, _MINUS = b" 0-"
_POWERS = 10 ** np.array([*range(309), *range(-99, 0)], float)
"""Of ten, by their exponent, which may be negative."""
_UNUSED = 0
"""Fills the room that a wide number needs, in the rows that do not; then dropped."""


class _Field(NamedTuple):
    kind: str
    width: int
    decimals: int


class _Gap(str):
    """The blank that is a field's own first column: it goes where the field goes."""


_GAP = _Gap(" ")


def _parse(items: Iterator[re.Match[str]]) -> list[_Field | str]:
    parts: list[_Field | str] = []
    for item in items:
        text, count, blank, kind, width, decimals, opening, closing = item.groups()
        if closing:
            break
        repeat = int(count or 1)
        if text is not None or blank:
            parts.append(" " * repeat if blank else text)
        elif kind:
            parts += [_Field(kind, int(width), int(decimals or 0))] * repeat
        elif opening:
            parts += _parse(items) * repeat
    return parts


def _spaced(parts: list[_Field | str]) -> Iterator[_Field | str]:
    for before, part in pairwise(["", *parts]):
        if isinstance(before, _Field) and isinstance(part, _Field) and part.kind != "A":
            yield from (_GAP, part._replace(width=part.width - 1))
        else:
            yield part


def _fixed(values: Floats, width: int, decimals: int) -> _Bytes:
    """Write values of any shape with so many decimals, as [character, ...]."""
    rest = np.rint(np.abs(values) * 10.0**decimals)
    largest = float(rest.max(initial=0))
    if not largest < 1e18:
        raise ValueError("a report cannot print a value that is absurd or not a number")
    number: Ints = rest.astype(np.uint32 if largest < 2**32 else np.uint64)
    signed = (values < 0) & (number > 0)
    point, sign = 1 if decimals else 0, 1 if signed.any() else 0
    places = max(len(str(int(largest))), decimals + 1) + point + sign
    out = np.full((max(width, places), *values.shape), _BLANK, np.uint8)
    for place in range(places):
        row = out[-1 - place]
        if decimals and place == decimals:
            row[...] = ord(".")
            continue
        higher = number // 10
        np.add(number - higher * 10, _ZERO, out=row, casting="unsafe")
        if place > decimals + point:
            # Sums are far quicker than masks: a leading zero becomes a filler, or the sign.
            empty, filler = number == 0, _BLANK if place < width else _UNUSED
            row -= empty * np.uint8(_ZERO - filler)
            row += (empty & signed) * np.uint8(_MINUS - filler)
            signed &= ~empty
        number = higher
    return out


def _exponential(values: Floats, width: int, decimals: int) -> _Bytes:
    size = np.where(np.abs(values) < 1e-99, 0, np.abs(values))
    exponent = np.floor(np.log10(size, where=size > 0, out=np.full(size.shape, -1.0))) + 1
    exponent = np.nan_to_num(exponent, posinf=0).astype(np.int16)
    exponent += np.rint(size / _POWERS[exponent] * 10**decimals) >= 10**decimals
    tail = np.empty((4, *values.shape), np.uint8)
    tail[0], tail[1] = ord("E"), np.where(exponent < 0, _MINUS, ord("+"))
    tail[2], tail[3] = np.abs(exponent) // 10 + _ZERO, np.abs(exponent) % 10 + _ZERO
    if width - 4 > decimals + 2:
        return np.concatenate([_fixed(values / _POWERS[exponent], width - 4, decimals), tail])
    # With no room for both, the minus sign takes the place of the zero.
    head = _fixed(size / _POWERS[exponent], width - 4, decimals)
    np.copyto(head[0], _MINUS, where=(values < 0) & (size > 0))
    return np.concatenate([head, tail])


def _characters(values: NDArray[Any], field: _Field) -> _Bytes:
    if field.kind != "A":
        convert = _exponential if field.kind == "E" else _fixed
        return convert(np.ascontiguousarray(values, float), field.width, field.decimals)
    cells = np.ascontiguousarray(values.astype(f"S{field.width}"))[..., None].view(np.uint8)
    return np.moveaxis(np.where(cells == 0, np.uint8(_BLANK), cells), -1, 0)


class Format:
    """A parsed Fortran format."""

    def __init__(self, text: str) -> None:
        self._parts = list(_spaced(_parse(_ITEM.finditer(text))))
        self._fields = [part for part in self._parts if isinstance(part, _Field)]

    def rows(self, *columns: ArrayLike) -> bytes:
        """Each argument is one value for all rows, a column, or a block of columns.

        Text must be ASCII. With fewer values than fields, each row stops at its last value.
        A shorter column holds each value for consecutive rows; its length divides the longer ones.
        """
        cells: list[_Bytes] = []
        for column in map(np.asarray, columns):
            block = column.reshape(-1, 1) if column.ndim < 2 else column
            first = len(cells)
            for field, alike in groupby(self._fields[first : first + block.shape[1]]):
                values = block.T[len(cells) - first :][: len(list(alike))]
                cells += list(_characters(values, field).swapaxes(0, 1))
        if not all(cell.shape[1] for cell in cells):
            return b""
        pieces, waiting = [], cells[::-1]
        for part in self._parts:
            if part is _GAP and not waiting:
                break
            if isinstance(part, str):
                pieces.append(np.frombuffer(part.encode(), np.uint8)[:, None])
            elif waiting:
                pieces.append(waiting.pop())
            else:
                break
        pieces.append(np.array([[ord("\n")]], np.uint8))
        # What rows share is laid out once, and copied whole.
        starts = list(accumulate(map(len, pieces), initial=0))
        page = np.empty((1, starts[-1]), np.uint8)
        for piece, start in sorted(zip(pieces, starts, strict=False), key=lambda p: p[0].shape[1]):
            if piece.shape[1] > len(page):
                page = np.repeat(page, piece.shape[1] // len(page), axis=0)
            page[:, start : start + len(piece)] = piece.T
        return page.tobytes().replace(bytes([_UNUSED]), b"")

    def header(self, labels: Sequence[str]) -> bytes:
        """The labels over their fields: to the left over text, and to the right over numbers."""
        line, waiting = "", list(labels)[::-1]
        for part in self._parts:
            if isinstance(part, str):
                line += re.sub("[^,]", " ", part)
            elif waiting:
                line += format(waiting.pop(), f"{'<' if part.kind == 'A' else '>'}{part.width}")
            else:
                break
        return f"{line.rstrip()}\n".encode()
