"""``vazoest``, ``vazoesi``, ``vazoesta`` and ``vazoesia``: every scenario, a year a row."""

from collections.abc import Iterator

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.files.staging import Outputs
from gevazp_compat.generation.flows import quantity_of
from gevazp_compat.generation.generator import Block
from gevazp_compat.reports.legacy.frame import Frame, Report, names
from gevazp_compat.reports.legacy.layouts import SCENARIOS
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import SeriesStudy, Study

_FILES = {
    "total": ("vazoest", "VAZOES TOTAIS GERADAS"),
    "incremental": ("vazoesi", "VAZOES INCREMENTAIS GERADAS"),
    "artificial_total": ("vazoesta", "VAZOES TOTAIS GERADAS, COM POSTOS ARTIFICIAIS"),
    "artificial_incremental": ("vazoesia", "VAZOES INCREMENTAIS GERADAS, COM POSTOS ARTIFICIAIS"),
}
_ROW_BYTES = 150
_ROWS_AT_ONCE = 12_000
_NO_COMMAS = bytes.maketrans(b",", b" ")


def scenario_bytes(study: Study) -> int:
    """Return about the size of the eight files."""
    years = study.months[-1].year - study.first_month.year + 1
    return 2 * len(_FILES) * _ROW_BYTES * years * len(study.cascade.rows) * study.nodes[-1]


def _rows(
    study: Study, quantity: str, year: int, first: int, totals: dict[Month, Floats]
) -> Iterator[bytes]:
    cascade = study.cascade
    stations = cascade.stations_of(quantity.startswith("artificial"))
    flows = {month.index: quantity_of(study, t, month, quantity) for month, t in totals.items()}
    count = (
        max((t.shape[1] for t in totals.values()), default=1)
        if isinstance(study, SeriesStudy)
        else study.nodes[-1]
    )
    labels, step = names(cascade.rows), max(1, _ROWS_AT_ONCE // count)
    for start in range(0, len(stations), step):
        rows = slice(start, start + step)
        yield SCENARIOS.format.rows(
            year - study.first_month.year + 1,
            stations[rows],
            labels[rows],
            np.tile(np.arange(first + 1, first + count + 1), len(stations[rows])),
            *(flows[month][rows].ravel() if month in flows else 0 for month in range(12)),
        )


class ScenarioFiles:
    """Writes the eight files a calendar year at a time, as the blocks come."""

    def __init__(self, study: Study, outputs: Outputs, frame: Frame) -> None:
        self._study, self._files, trend = study, {}, study.trend
        self._year: dict[Month, Floats] = {}
        months = (study.start + n for n in range(-12, 0))
        self._known = {} if trend is None else dict(zip(months, trend.T[..., None], strict=True))
        for quantity, (name, title) in _FILES.items():
            table = outputs.open(study.files.fixed(f"{name}.csv"))
            report = Report(outputs.open(study.files.fixed(f"{name}.rel")), frame)
            table.write(SCENARIOS.header)
            report.page()
            report.title(title)
            report.write(SCENARIOS.header.translate(_NO_COMMAS))
            self._files[quantity] = table, report
        if study.first_month.year < study.start.year:
            self._write(study.first_month.year, 0)

    def add(self, block: Block) -> None:
        """Take in a block, and write its year if it is that year's last."""
        if block.stage >= 0:
            self._year[block.month] = block.totals
            if block.month.month == 12 or block.stage == len(self._study.openings) - 1:
                self._write(block.month.year, block.first)

    def _write(self, year: int, first: int) -> None:
        known = {month: totals for month, totals in self._known.items() if month.year == year}
        for quantity, (table, report) in self._files.items():
            # GEVAZP repeats the trend only in the files of natural flows.
            months = self._year if quantity.startswith("artificial") else known | self._year
            for rows in _rows(self._study, quantity, year, first, months):
                table.write(rows)
                report.write(rows.translate(_NO_COMMAS))
        self._year = {}
