"""``VAZOES.RVx``: the scenario tree that DECOMP reads."""

from dataclasses import dataclass
from itertools import accumulate
from math import ceil
from operator import mul
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from construct import Bytes, ConstructError, Int32sl, PrefixedArray, Struct

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.formats.direct_access import STATION_COUNTS, damaged
from gevazp_compat.messages import msg

if TYPE_CHECKING:
    import pandas as pd

PAST_MONTHS = 11
SIGNATURE = bytes.fromhex("2631305f2e2e44245f480000")
BLOCKS = ("natural_weeks", "natural", "coupling_weeks", "coupling", "past_months", "observed_weeks")
"""The blocks of flows, in the file's order."""
KNOWN_BLOCKS = ("natural_weeks", "coupling_weeks", "past_months", "observed_weeks")
"""Those that do not depend on the noise."""

_SHAPE = Struct(
    "plants" / Int32sl,
    "stages" / PrefixedArray(Int32sl, Int32sl),
    "width" / Int32sl,
    "nw_plants" / Int32sl,
)
"""Record 1, with the openings of each stage. Before version 8.1.6 the last two fields are zero."""

_DATES = Struct(
    "weeks_ahead" / Int32sl,
    "extra_days" / Int32sl,
    "month" / Int32sl,
    "year" / Int32sl,
    "width" / Int32sl,
    "weeks_observed" / Int32sl,
    "version" / Int32sl,
    "signature" / Bytes(len(SIGNATURE)),
)
"""Record 3. Record 2 is a plain list of the plants' codes."""


@dataclass(frozen=True, eq=False)
class Tree:
    """A ``VAZOES.RVx``. Each block holds incremental flows in m3/s, as [record, station - 1].

    Attributes
    ----------
    plants, nw_plants : tuple of int
        The codes of the plants that DECOMP dispatches, and of those marked NW.
    openings : tuple of int
        The branches of each stochastic month.
    weeks_ahead : int
        A month with no weeks has 0, and one deterministic record all the same. 1 reads alike.
    extra_days : int
        The days of the second month that fall in the last week.
    month, year : int
        The first month.
    version : int
        The version of GEVAZP, as ``10000 * major + 100 * minor + patch``.
    probabilities : ndarray
        The probability of each stochastic node, given its parent.
    natural_weeks, natural : ndarray
        What DECOMP dispatches: a record for each week ahead, and for each node, stage by stage.
    coupling_weeks, coupling : ndarray
        The same under the artificial rules, from which DECOMP computes inflow energy.
    past_months, observed_weeks : ndarray
        The coupling flows of the eleven months before, from the oldest, and of the weeks observed.
    long_header : bool
        Whether record 1 ends with the record's width and the number of NW plants.
    signature : bytes
        The twelve bytes that end record 3.
    """

    plants: tuple[int, ...]
    nw_plants: tuple[int, ...]
    openings: tuple[int, ...]

    weeks_ahead: int

    extra_days: int
    month: int
    year: int
    version: int
    probabilities: Floats
    natural_weeks: Ints
    natural: Ints
    coupling_weeks: Ints
    coupling: Ints
    past_months: Ints
    observed_weeks: Ints
    long_header: bool = True

    signature: bytes = SIGNATURE

    @property
    def width(self) -> int:
        """Stations in a record: 320 or 600."""
        return int(self.natural.shape[1])

    @property
    def stage_nodes(self) -> list[slice]:
        """The records of each stochastic month in ``natural`` and ``coupling``."""
        ends = list(accumulate(accumulate(self.openings, mul)))
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    def weights(self, stage: int) -> Floats:
        """Return the unconditional probability of each node of a stochastic month.

        Parameters
        ----------
        stage : int
            The month, counted from 0.
        """
        weights = np.ones(1)
        for nodes, openings in zip(self.stage_nodes[: stage + 1], self.openings, strict=False):
            weights = np.repeat(weights, openings) * self.probabilities[nodes]
        return weights

    def labels(self, block: str) -> list[tuple[int, int, float]]:
        """Return the stage, node and conditional probability of each record, counted from 1.

        Parameters
        ----------
        block : str
            The name of a block, such as ``"natural"``.
        """
        if block not in ("natural", "coupling"):
            return [(stage + 1, 1, 1.0) for stage in range(len(getattr(self, block)))]
        return [
            (stage, node, float(probability))
            for stage, nodes in enumerate(self.stage_nodes, start=len(self.natural_weeks) + 1)
            for node, probability in enumerate(self.probabilities[nodes], start=1)
        ]

    def to_frame(self, block: str = "natural") -> "pd.DataFrame":
        """Return one block as a table.

        Parameters
        ----------
        block : str, default "natural"
            The name of one of the six blocks.

        Returns
        -------
        DataFrame
            In m3/s, with a row for each (stage, node, probability) and a column for each
            station.
        """
        import pandas as pd

        if block not in BLOCKS:
            raise ValueError(f"block must be one of {', '.join(BLOCKS)}, not {block!r}")
        index = pd.MultiIndex.from_tuples(
            self.labels(block), names=["stage", "node", "probability"]
        )
        columns = pd.RangeIndex(1, self.width + 1, name="station")
        return pd.DataFrame(np.array(getattr(self, block)), index=index, columns=columns)


def encode_tree(tree: Tree) -> bytes:
    """Write a tree, in records of as many words as it has stations."""
    size = 4 * tree.width
    weeks = len(tree.natural_weeks)
    shape = {"plants": len(tree.plants), "stages": [1] * weeks + list(tree.openings)}
    if tree.long_header:
        shape |= {"width": tree.width, "nw_plants": len(tree.nw_plants)}
    else:
        shape |= {"width": 0, "nw_plants": 0}
    # construct keeps what it is given in a reference cycle, so it must not be given the flows.
    dates = {name: value for name, value in vars(tree).items() if name not in BLOCKS}
    dates |= {"width": tree.width, "weeks_observed": len(tree.observed_weeks)}
    parts = [
        _SHAPE.build(shape),
        np.array(tree.plants + tree.nw_plants, "<i4").tobytes(),
        _DATES.build(dates),
        np.concatenate([np.ones(weeks), tree.probabilities]).astype("<f4").tobytes(),
    ]
    records = [part.ljust(max(ceil(len(part) / size), 1) * size, b"\0") for part in parts]
    return b"".join(
        [*records, *(np.ascontiguousarray(getattr(tree, name), "<i4").data for name in BLOCKS)]
    )


def decode_tree(data: bytes, width: int) -> Tree:
    """The tree, or a ValueError with the reason why these bytes are not one."""
    size = 4 * width
    try:
        shape = _SHAPE.parse(data[:size])
    except ConstructError:
        raise ValueError(msg("record 1 is not that of a VAZOES.RVx")) from None
    codes = tuple(filter(None, np.frombuffer(data, "<i4", width, size).tolist()))
    dates, stages, plant_count = _DATES.parse(data[2 * size : 3 * size]), shape.stages, shape.plants
    weeks = max(dates.weeks_ahead, 1)
    openings = tuple(stages[weeks:])
    if not (
        openings
        and min(openings) > 0
        and set(stages[:weeks]) == {1}
        and tree_width(data) == width
        and len(openings) <= 24
        and 0 <= plant_count <= len(codes)
    ):
        raise ValueError(msg("records 1-3 do not describe a tree"))
    nodes = sum(accumulate(openings, mul))
    first = 3 + -(-(weeks + nodes) // width)
    counts = [weeks, nodes, weeks, nodes, PAST_MONTHS, dates.weeks_observed]
    expected = (first + sum(counts)) * size
    if len(data) != expected:
        raise ValueError(
            msg(
                "it has {count:,} bytes where its header calls for {expected:,}",
                count=len(data),
                expected=expected,
            )
        )
    probabilities = np.frombuffer(data, "<f4", nodes, 3 * size + 4 * weeks)
    if not np.all((probabilities > 0) & (probabilities <= 1)):
        raise ValueError(msg("record 4 holds a probability outside (0, 1]"))
    flows = np.frombuffer(data, "<i4", offset=first * size).reshape(-1, width)
    return Tree(
        codes[:plant_count],
        codes[plant_count:],
        openings,
        dates.weeks_ahead,
        dates.extra_days,
        dates.month,
        dates.year,
        dates.version,
        probabilities,
        **dict(zip(BLOCKS, np.split(flows, np.cumsum(counts)[:-1]), strict=True)),
        long_header=shape.width != 0,
        signature=dates.signature,
    )


def tree_width(data: bytes) -> int | None:
    """The width of the records, if record 3 of these bytes is a tree's."""
    for width in STATION_COUNTS:
        if len(data) >= 12 * width:
            dates = _DATES.parse(data[8 * width : 12 * width])
            weeks = dates.weeks_ahead, dates.extra_days, dates.weeks_observed
            if dates.width == width and 1 <= dates.month <= 12 and all(0 <= n <= 6 for n in weeks):
                return width
    return None


def read_tree(path: str | Path) -> Tree:
    """Read a ``VAZOES.RVx``, CEPEL's or ours.

    Parameters
    ----------
    path : str or Path
        The file, of 320 or 600 stations.

    Returns
    -------
    Tree
        Its header and its blocks of flows.

    Raises
    ------
    InputError
        If it is damaged, or is another kind of file.
    """
    data = read_bytes(Path(path), limits.BINARY_BYTES)
    width = tree_width(data)
    if width is None:
        raise damaged(Path(path), data, msg("record 3 is not that of a VAZOES.RVx"))
    try:
        return decode_tree(data, width)
    except ValueError as error:
        raise damaged(Path(path), data, str(error)) from None
