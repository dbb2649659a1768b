"""``probvaz.rel``: the probabilities along each path of a tree."""

from collections.abc import Sequence

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Report


def write_probabilities(report: Report, stages: Sequence[Floats], months_before: int) -> None:
    """Write each node's probability given its parent. The stages start so far into year 1."""
    leaves = len(stages[-1])
    years = -(-(months_before + len(stages)) // 12)
    paths = np.ones((leaves, 12 * years))
    for month, nodes in enumerate(stages, start=months_before):
        paths[:, month] = np.repeat(nodes, leaves // len(nodes))
    numbers = np.arange(1, leaves + 1)
    report.page()
    report.title(layouts.PATHS_TITLE)
    for year, months in enumerate(np.split(paths, years, axis=1), start=1):
        report.lines("", "")
        report.write(
            layouts.PATHS_YEAR.rows(year)
            + layouts.PATHS_MONTHS.rows(1, [range(2, 13)])
            + layouts.PATH.rows(numbers, months)
        )
    report.table(layouts.LEAF, numbers, paths.prod(axis=1))
