"""``vazdcp.rel``: each record of ``VAZOES.RVx``, as text."""

from collections.abc import Iterator

import numpy as np

from gevazp_compat.formats.vazoes_rv import BLOCKS, Tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.reports.legacy.fortran import Format
from gevazp_compat.reports.legacy.frame import Report, month_label
from gevazp_compat.river.calendar import Month

_TITLES = {
    "natural_weeks": "VAZAO PREVISTA INCREMENTAL SEMANA",
    "natural": "VAZAO GERADA INCREMENTAL CENARIO",
    "coupling_weeks": "VAZAO PREVISTA INCREMENTAL (POSTOS ARTIFICIAIS) SEMANA",
    "coupling": "VAZAO GERADA INCREMENTAL (POSTOS ARTIFICIAIS) CENARIO",
    "past_months": "VAZAO OBSERVADA INCREMENTAL MES",
    "observed_weeks": "VAZAO OBSERVADA INCREMENTAL SEMANA",
}
_INTEGERS, _PROBABILITIES = Format("600I8"), Format("600F8.6")
_RECORDS_AT_ONCE = 2000


def _records(tree: Tree) -> Iterator[bytes]:
    openings = [1] * len(tree.natural_weeks) + list(tree.openings)
    shape = f" NUM USINAS: {len(tree.plants):5d} NUM ESTAGIOS : {len(openings):5d} ABERTURAS: "
    shape += "".join(f"{count:5d}" for count in openings)
    shape += f" NPOS: {tree.width:5d} NUM USINAS NW: {len(tree.nw_plants):4d}" * tree.long_header
    yield f"{shape}\n".encode()
    codes = np.array([tree.plants + tree.nw_plants])
    yield b" CODIGO DAS USINAS\n" + _INTEGERS.rows(np.vstack([np.arange(1, codes.size + 1), codes]))
    first = Month(tree.year, tree.month)
    yield (
        f" NSEM PREV: {tree.weeks_ahead:5d} NDIAS : {tree.extra_days:5d} "
        f"PERIODO INICIAL:  {month_label(first)} "
        f"PERIODO FINAL:  {month_label(first + len(tree.openings))} "
        f"NPOSTOS: {tree.width:5d} NSEM OBS: {len(tree.observed_weeks):5d} "
        f"VERSAO GEVAZP: {Version(tree.version)!s:>7}\n"
    ).encode()
    numbers = _INTEGERS.rows([range(1, tree.width + 1)])
    nodes = np.concatenate([np.ones(len(tree.natural_weeks)), tree.probabilities])
    padded = np.pad(nodes, (0, -len(nodes) % tree.width)).reshape(-1, tree.width)
    for row in _PROBABILITIES.rows(padded).splitlines(keepends=True):
        yield b" PROBABILIDADE DOS NOS\n" + numbers + row
    for block in BLOCKS:
        flows = getattr(tree, block)
        for start in range(0, len(flows), _RECORDS_AT_ONCE):
            rows = _INTEGERS.rows(flows[start : start + _RECORDS_AT_ONCE]).splitlines(keepends=True)
            for number, row in enumerate(rows, start=start + 1):
                yield f" {_TITLES[block]} {number:12d}\n".encode() + numbers + row


def write_records(report: Report, tree: Tree) -> None:
    report.page()
    for number, record in enumerate(_records(tree), start=1):
        report.write(f"\n REGISTRO No.:{number:5d}\n".encode() + record)
