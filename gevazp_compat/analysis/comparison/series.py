"""Parallel series, plant by plant, against those that NEWAVE wrote or printed."""

from collections.abc import Iterator, Mapping

import numpy as np

from gevazp_compat.analysis.comparison.differences import SERIES_ROUNDING, Difference
from gevazp_compat.arrays import Floats
from gevazp_compat.messages import msg
from gevazp_compat.study.study import Study


def series_mismatches(
    study: Study, ours: Mapping[int, Floats], theirs: Mapping[int, Floats]
) -> Iterator[Difference]:
    """Compare plant by plant. Both are by row, as [month, series] from the study's first month."""
    for row, flows in theirs.items():
        months, plant = min(len(flows), len(ours[row])), study.cascade.rows[row]
        gaps = np.abs(ours[row][:months] - flows[:months])
        if count := int(np.count_nonzero(gaps > SERIES_ROUNDING + 1e-6)):
            month, series = divmod(int(gaps.argmax()), gaps.shape[1])
            message = msg(
                "plant {code} ({name}), station {station}: {count:,} of {size:,} differ, most in "
                "{month}, series {series} ({one:.2f} against {other:.2f})",
                code=plant.code,
                name=plant.name,
                station=plant.station,
                count=count,
                size=gaps.size,
                month=study.start + month,
                series=series + 1,
                one=ours[row][month, series],
                other=flows[month, series],
            )
            largest = round(float(gaps.max()), 2)
            yield Difference(message, "incrementals", plant.station, values=count, largest=largest)
