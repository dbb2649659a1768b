"""Comparing two binary files, value by value where their name tells what they hold."""

from pathlib import Path

import numpy as np

from gevazp_compat.analysis.comparison.differences import (
    SERIES_ROUNDING,
    Comparison,
    Difference,
    comparison_of,
)
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.messages import msg

_NUMBERS = {"flows": "<f8", "past flows": "<f8", "probabilities": "<f4"}


def compare_binaries(a: Path, b: Path) -> Comparison:
    """Find the first difference."""
    if not (a.is_file() and b.is_file()):
        return comparison_of([Difference(msg("their bytes differ"))])
    sizes = a.stat().st_size, b.stat().st_size
    if sizes[0] != sizes[1]:
        return comparison_of(
            [Difference(msg("{one:,} bytes against {other:,}", one=sizes[0], other=sizes[1]))]
        )
    dtype = _NUMBERS.get(kind_of_name(a) or "", "u1")
    one, other = (np.memmap(path, dtype if sizes[0] % 8 == 0 else "u1", "r") for path in (a, b))
    step, slack = 2**20, 0 if one.itemsize == 1 else 1e-6
    rounding = (
        SERIES_ROUNDING + slack if NEWAVE_FLOWS in (a.name.lower(), b.name.lower()) else slack
    )
    for start in range(0, len(one), step):
        x, y = one[start : start + step], other[start : start + step]
        for index in np.flatnonzero(~np.isclose(x, y, rtol=slack, atol=rounding))[:1]:
            unit = msg("byte") if one.itemsize == 1 else msg("value")
            message = msg(
                "{unit} {place:,}: {one} against {other}",
                unit=unit,
                place=start + index + 1,
                one=x[index],
                other=y[index],
            )
            return comparison_of([Difference(message)])
    return comparison_of()
