"""What NEWAVE's lister prints of a final simulation, such as ``qincruhNNN.out``."""

import re
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.text import read_lines
from gevazp_compat.messages import msg

INCREMENTALS = re.compile(r"qincruh([0-9]+)\.out", re.IGNORECASE)
"""The number is the plant's code."""


def read_listing(path: Path) -> tuple[int, Floats]:
    """Its first year, and [month, series] from that January. Months before the study hold zero."""
    years: dict[int, list[list[float]]] = {}
    for line in read_lines(path):
        words = line.raw.split()
        if heading := re.fullmatch(r"\s*ANO:\s*(\S+)", line.raw):
            if not heading[1].isdecimal():
                break  # the post-study years
            rows = years.setdefault(int(heading[1]), [])
        elif years and words[0].isdecimal() and words[-1].upper() != "MEDIA":
            flows = re.findall(r"-?[0-9]*\.[0-9]{0,2}", line.raw)
            if (
                int(words[0]) != len(rows) + 1
                or len(flows) != 13
                or len(words) > 14
                or "." in flows
            ):
                raise line.error(
                    msg(
                        "series {number} was expected here, with twelve months and their mean",
                        number=len(rows) + 1,
                    )
                )
            rows.append(list(map(float, flows[:12])))
    counts = {len(rows) for rows in years.values()}
    if len(counts) != 1 or 0 in counts or list(years) != list(range(min(years), max(years) + 1)):
        raise InputError(
            msg(
                "{path}: it does not list the same series for each year; it may be cut short",
                path=path,
            )
        )
    return min(years), np.hstack(list(years.values())).T
