"""``vazdcp.rel``: each record of ``VAZOES.RVx``, as text."""

from collections.abc import Iterable, Iterator

import numpy as np

from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, PAST_MONTHS, Tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Report, month_label
from gevazp_compat.river.calendar import Month

_RECORDS_AT_ONCE = 2000


def _list(numbers: Iterable[int]) -> str:
    return "".join(map(layouts.RECORD_LIST_ITEM.format, numbers))


def _header(tree: Tree) -> list[str]:
    stages = [1] * len(tree.natural_weeks) + list(tree.openings)
    first = Month(tree.year, tree.month)
    version = Version(tree.version).printed
    padding = [0] * (layouts.RECORD_1_OPENINGS - len(stages))
    shape = layouts.RECORD_1.format(
        plants=len(tree.plants),
        stages=len(stages),
        openings=_list(stages + padding),
        width=tree.width,
    )
    if tree.long_header and not version.endswith("_L"):
        shape += layouts.RECORD_1_NW.format(len(tree.nw_plants))
    dates = layouts.RECORD_3.format(
        ahead=tree.weeks_ahead,
        days=tree.extra_days,
        first=month_label(first),
        last=month_label(first + len(tree.openings)),
        width=tree.width,
        observed=len(tree.observed_weeks),
        version=version.removesuffix("_L"),
    )
    return [shape, layouts.RECORD_2.format(_list(tree.plants + tree.nw_plants)), dates]


def _label(tree: Tree, block: str, record: int) -> int:
    if block == "past_months":
        return (Month(tree.year, tree.month) + (record - PAST_MONTHS)).month
    if block in ("natural_weeks", "coupling_weeks"):
        return len(tree.observed_weeks) + record + 1
    return record + 1


def _records(tree: Tree) -> Iterator[bytes]:
    yield from (f"{line}\n".encode() for line in _header(tree))
    numbers = layouts.RECORD_FLOWS.rows([range(1, tree.width + 1)])
    nodes = np.concatenate([np.ones(len(tree.natural_weeks)), tree.probabilities])
    padded = np.pad(nodes, (0, -len(nodes) % tree.width)).reshape(-1, tree.width)
    for row in layouts.RECORD_PROBABILITIES.rows(padded).splitlines(keepends=True):
        yield f"{layouts.PROBABILITIES_TITLE}\n".encode() + numbers + row
    for block in BLOCKS:
        flows = getattr(tree, block)
        for start in range(0, len(flows), _RECORDS_AT_ONCE):
            rows = layouts.RECORD_FLOWS.rows(flows[start : start + _RECORDS_AT_ONCE])
            for record, row in enumerate(rows.splitlines(keepends=True), start=start):
                title = layouts.RECORD_TITLE.format(
                    layouts.RECORD_TITLES[block], _label(tree, block, record)
                )
                yield f"{title}\n".encode() + numbers + row


def write_records(report: Report, tree: Tree) -> None:
    """Write the report."""
    report.page()
    for number, record in enumerate(_records(tree), start=1):
        report.lines("", layouts.RECORD_MARK.format(number))
        report.write(record)
