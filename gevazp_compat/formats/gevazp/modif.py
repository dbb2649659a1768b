"""``modif.dat``: null plants and lateral stations."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import (
    Line,
    encode_lines,
    parse_each,
    read_lines,
    skip_header,
    split_at,
)
from gevazp_compat.messages import msg


@dataclass(frozen=True)
class Modifications:
    """The codes of the null plants, and the lateral stations."""

    null: set[int] = field(default_factory=set)
    lateral: dict[int, tuple[int, int]] = field(default_factory=dict)
    """For each plant, its lateral station and its total station."""


def is_newaves(lines: list[Line]) -> bool:
    """Tell NEWAVE's unrelated file of the same name."""
    return any(re.match(r"(?i)\s*USINA\s+[0-9]", line.raw) for line in lines)


def read_modifications(path: Path) -> Modifications:
    """Read the file."""
    lines = read_lines(path)
    body = skip_header(lines, 2, data=r"(?i)\s*((PARTIF|VINCR)\s+[0-9]|9999\s*$)")
    if is_newaves(body):
        raise InputError(
            msg(
                "{path}: this is NEWAVE's modif.dat (USINA records); GEVAZP's file of that name "
                "holds PARTIF and VINCR records",
                path=path,
            )
        )
    result = Modifications()

    def take(line: Line) -> None:
        keyword = line.field(2, 7).upper()
        if keyword not in ("PARTIF", "VINCR") or line.field(1, 1):
            raise line.error(
                msg("columns 2-7 must hold PARTIF or VINCR, not {field!r}", field=line.field(1, 8))
            )
        plant = line.integer(9, 11, msg("the plant"))
        if keyword == "PARTIF":
            result.null.add(plant)
        else:
            lateral = line.within(
                line.integer(13, 15, msg("the lateral station")), 1, 600, msg("a station")
            )
            result.lateral[plant] = lateral, line.integer(16, 19, msg("the total station"))

    parse_each(split_at(body, "9999", path)[0], take)
    return result


def encode_modifications(
    null: Iterable[tuple[int, int, int]], lateral: Mapping[int, tuple[int, int]]
) -> bytes:
    """Write the file. Each of ``null`` is a plant's code, station and downstream plant."""
    rows = [f" PARTIF {code:3d} {station:3d} {below:3d}" for code, station, below in null]
    rows += [f" VINCR  {code:3d} {side:3d} {total:3d}" for code, (side, total) in lateral.items()]
    return encode_lines([" KEY    PLT STA STA", " XXXXXX XXX XXX XXX", *rows, " 9999"])
