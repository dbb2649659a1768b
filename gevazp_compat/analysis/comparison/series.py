"""Parallel series, plant by plant, against those that NEWAVE wrote or printed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.comparison.verify import Mismatch, Verification
from gevazp_compat.arrays import Floats
from gevazp_compat.messages import msg
from gevazp_compat.study.study import Study

ROUNDING = 0.02
"""In m3/s. Flows are rounded to 0.01, and a tie that falls the other way carries on."""


def series_mismatches(
    study: Study, ours: Mapping[int, Floats], theirs: Mapping[int, Floats]
) -> Iterator[Mismatch]:
    """Both are by the plant's row, as [month, series] from the study's first month."""
    for row, flows in theirs.items():
        months, plant = min(len(flows), len(ours[row])), study.cascade.rows[row]
        gaps = np.abs(ours[row][:months] - flows[:months])
        if count := int(np.count_nonzero(gaps > ROUNDING + 1e-6)):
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
            yield Mismatch(
                "incrementals", plant.station, count, round(float(gaps.max()), 2), message
            )


@dataclass(frozen=True)
class SeriesVerification(Verification):
    """``identical`` says that every value compared is the same."""

    @property
    def heading(self) -> str:
        return msg(
            "{deck}, run as NEWAVE, against {official}", deck=self.deck, official=self.official
        )

    @property
    def verdict(self) -> str:
        if self.mismatches:
            return super().verdict
        return (
            msg("identical")
            if self.identical
            else msg("within {tolerance} m3/s", tolerance=ROUNDING)
        )
