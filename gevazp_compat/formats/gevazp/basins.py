"""Numbered names: GEVAZP's basins file, and NEWAVE's ``ree.dat`` of equivalent reservoirs."""

from collections.abc import Mapping
from pathlib import Path

from gevazp_compat.files.text import (
    Line,
    encode_lines,
    parse_each,
    read_lines,
    skip_header,
    split_at,
)
from gevazp_compat.messages import msg


def _read(path: Path, last_column: int | None) -> dict[int, str]:
    names: dict[int, str] = {}

    def take(line: Line) -> None:
        number = line.integer(1, 4, msg("the number"))
        if number in names:
            raise line.error(msg("number {number} is given twice", number=number))
        names[number] = line.field(6, last_column)

    parse_each(split_at(skip_header(read_lines(path), 3), "999", path)[0], take)
    return names


def read_basins(path: Path) -> dict[int, str]:
    """Read the name of each basin."""
    return _read(path, None)


def read_reservoirs(path: Path) -> dict[int, str]:
    """Read the name of each REE, in the file's order, which is that of ``engnat.dat``."""
    return _read(path, 15)


def read_submarkets(path: Path) -> dict[int, int]:
    """The submarket of each equivalent reservoir of ``ree.dat``; zero where it gives none."""
    lines = split_at(skip_header(read_lines(path), 3), "999", path)[0]
    return dict(
        parse_each(
            lines,
            lambda line: (
                line.integer(1, 4, msg("the number")),
                line.integer(17, 21, msg("the submarket"), default=0),
            ),
        )
    )


def encode_names(names: Mapping[int, str]) -> bytes:
    """Write either file."""
    rows = (f"{number:4d} {name}" for number, name in names.items())
    return encode_lines([" NUMBERED NAMES", " NUM NAME", " XXX XXXXXXXXXX", *rows, " 999"])
