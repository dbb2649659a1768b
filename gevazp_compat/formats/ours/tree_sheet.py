"""``VAZOES.RVx`` as a table, and back to the same bytes.

A row is a record: its block, stage, node and probability, then a column for each station. The
first rows hold the header, each fact's values starting in the first station's column.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Ints
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.labels import label_number
from gevazp_compat.files.tables.table import Table, read_table
from gevazp_compat.files.tables.writer import Sheet
from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, SIGNATURE, Tree, decode_tree, encode_tree
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.ours.sheets import shortest
from gevazp_compat.messages import msg, plural

_KEYS = ("block", "stage", "node", "probability")
_LISTS = ("plants", "nw_plants", "openings")
_NUMBERS = ("weeks_ahead", "extra_days", "month", "year", "version", "long_header")


def tree_sheet(tree: Tree) -> Sheet:
    """Lay out a tree."""

    def rows() -> Iterator[list[Cell]]:
        facts = {name: list(getattr(tree, name)) for name in (*_LISTS, "signature")}
        for name, values in (
            {name: [int(getattr(tree, name))] for name in _NUMBERS} | facts
        ).items():
            yield [name, "", "", "", *values, *[""] * (tree.width - len(values))]
        for block in BLOCKS:
            for (stage, node, p), flows in zip(
                tree.labels(block), getattr(tree, block), strict=True
            ):
                yield [block, stage, node, shortest(p), *flows.tolist()]

    return [*_KEYS, *range(1, tree.width + 1)], rows()


def _station_columns(table: Table) -> list[int]:
    columns = table.data_columns(_KEYS)
    stations = [label_number(table.header[column]) or 0 for column in columns]
    if len(stations) not in STATION_COUNTS or sorted(stations) != [*range(1, len(stations) + 1)]:
        raise InputError(
            msg("{path}: a tree needs a column for each of 320 or 600 stations", path=table.path)
        )
    return [columns[index] for index in np.argsort(stations)]


def tree_from_table(path: Path) -> Tree:
    """Read such a table back, and check that its rows make a tree."""
    table = read_table(
        path, lambda keys: "block" in keys, msg("{keys} and the stations", keys=", ".join(_KEYS))
    )
    columns, groups = _station_columns(table), dict[str, list[int]]()
    for row, name in enumerate(table.texts("block")):
        if name.strip().lower() not in (*BLOCKS, *_LISTS, *_NUMBERS, "signature"):
            raise table.error(
                row, msg("{name!r} is neither a block nor a fact of the header", name=name)
            )
        groups.setdefault(name.strip().lower(), []).append(row)

    def fact(name: str, count: int | None = None) -> list[int]:
        if len(groups.get(name, ())) != 1:
            raise InputError(msg("{path}: one row named {name!r} is needed", path=path, name=name))
        part = table.part(groups[name])
        filled = [column for column in columns if part.rows[0][column] != ""]
        if count is not None and len(filled) != count:
            raise part.error(
                0, plural("{name} needs {n} value", "{name} needs {n} values", count, name=name)
            )
        return [int(value) for value in part.integers(filled)[0]]

    parts: dict[str, Table] = {}
    places: dict[str, list[list[int]]] = {}
    for block in BLOCKS:
        part = table.part(groups.get(block, []))
        keys = part.integers([table.column("stage"), table.column("node")]).tolist()
        parts[block] = part.part(sorted(range(len(keys)), key=keys.__getitem__))
        places[block] = sorted(keys)
    flows: dict[str, Ints] = {block: part.integers(columns) for block, part in parts.items()}
    plants, nw_plants, openings = (tuple(fact(name)) for name in _LISTS)
    ahead, extra, month, year, version, long_header = (fact(name, 1)[0] for name in _NUMBERS)
    signature = bytes(value % 256 for value in fact("signature", len(SIGNATURE)))
    probabilities = parts["natural"].reals([table.column("probability")])[:, 0]
    draft = Tree(
        plants, nw_plants, openings, ahead, extra, month, year, version, probabilities,
        **flows, long_header=bool(long_header), signature=signature,
    )  # fmt: skip
    try:
        tree = decode_tree(encode_tree(draft), draft.width)
    except ValueError as error:
        raise InputError(
            msg("{path}: the rows do not make a tree: {error}", path=path, error=error)
        ) from None
    for block in BLOCKS:
        if places[block] != [[stage, node] for stage, node, _ in tree.labels(block)]:
            raise InputError(
                msg(
                    "{path}: block {block} lacks a stage or node, or repeats one",
                    path=path,
                    block=block,
                )
            )
    if tree.plants + tree.nw_plants != plants + nw_plants:
        raise InputError(msg("{path}: the plants' codes do not fit one record", path=path))
    return tree
