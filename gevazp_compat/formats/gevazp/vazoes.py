"""``vazoes.dat``, ``vazoesc.dat`` and ``mlt.dat``: total flows, a record for each month."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Ints, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import read_bytes, read_start
from gevazp_compat.files.tables.workbook import is_workbook
from gevazp_compat.files.text import is_text
from gevazp_compat.formats.direct_access import STATION_COUNTS, damaged
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.messages import msg

FIRST_YEAR = 1931
_WORD = np.dtype("<i4")


class HistoryFile(NamedTuple):
    """A history as it was read."""

    flows: Ints
    """In m3/s, [month, station - 1]."""
    first_year: int | None = None
    """A binary history has no dates of its own."""
    given: Flags | None = None
    """Which of the flows a text or a table gives. The others are zero."""
    rounded: int = 0
    """How many of them had decimals there."""


def record_width(highest: int, width: int | None, path: Path) -> int:
    """Return the width asked for, or else the least that holds the highest station."""
    chosen = width or STATION_COUNTS[highest > STATION_COUNTS[0]]
    if highest > chosen:
        raise InputError(
            msg(
                "{path}: station {highest} does not fit a file of {chosen} stations",
                path=path,
                highest=highest,
                chosen=chosen,
            )
        )
    return chosen


def _likeness(words: Ints, width: int) -> float:
    """How much each word resembles the one a record later: high only for the true width."""
    sizes = np.log1p(np.abs(words[: 40 * max(STATION_COUNTS)].astype(float)))
    if len(sizes) <= width or not sizes.any():
        return 0.0
    return float(1 - np.abs(sizes[width:] - sizes[:-width]).mean() / sizes.mean() / 2)


def _read_binary(path: Path, stations: int | None = None) -> Ints:
    """Flows in m3/s, [month, station - 1]. With no ``stations``, the content tells the width."""
    data = read_bytes(path)
    words = np.frombuffer(data, _WORD, len(data) // _WORD.itemsize)
    whole = [n for n in STATION_COUNTS if data and len(data) % (n * _WORD.itemsize) == 0]
    likeness = {width: _likeness(words, width) for width in whole}
    width = stations or max(whole, key=likeness.__getitem__, default=STATION_COUNTS[0])
    for other in whole:
        if other != width and likeness[other] > max(_likeness(words, width) + 0.15, 0.8):
            raise InputError(
                msg(
                    "{path}: it holds {other} stations a month, but the deck says {width}",
                    path=path,
                    other=other,
                    width=width,
                )
            )
    if width not in whole:
        raise damaged(
            path,
            data,
            msg(
                "its {count:,} bytes are not whole months of {width} stations",
                count=len(data),
                width=width,
            ),
        )
    flows = words.reshape(-1, width)
    wild = np.argwhere((flows > limits.FLOW) | (flows < -limits.FLOW))
    if len(wild):
        month, column = wild[0]
        cause = msg(
            "record {month} gives station {column} a flow of {flows}",
            month=month + 1,
            column=column + 1,
            flows=flows[month, column],
        )
        raise damaged(path, data, cause)
    return flows


def _is_binary(path: Path) -> bool:
    start = read_start(path)
    return not (start and (is_workbook(path) or is_text(start)))


def read_history(
    path: Path,
    stations: int | None = None,
    directory: Directory | None = None,
    partial: bool = False,
) -> HistoryFile:
    """The one reader of histories. The content, not the name, tells binary from text or table.

    A table's names are checked against the ``directory``, by default that of its own folder.
    """
    if _is_binary(path):
        return HistoryFile(_read_binary(path, stations))
    from gevazp_compat.formats.gevazp.vazoes_text import read_dated_flows

    flows, year, rounded = read_dated_flows(path, directory or Directory(path.parent), partial)
    spare = (0, 0), (0, record_width(flows.shape[1], stations, path) - flows.shape[1])
    whole = np.pad(np.nan_to_num(flows), spare).astype(_WORD)
    return HistoryFile(whole, year, np.pad(~np.isnan(flows), spare), rounded)


def read_means(path: Path) -> Ints:
    """Read ``mlt.dat``: the long-term mean of each [calendar month, station - 1]."""
    if not _is_binary(path):
        from gevazp_compat.formats.gevazp.vazoes_text import read_text_means

        means = round_half_away(read_text_means(path)).astype(_WORD)
        return np.pad(means, ((0, 0), (0, record_width(len(means.T), None, path) - len(means.T))))
    size = len(data := read_bytes(path))
    if size not in [12 * width * _WORD.itemsize for width in STATION_COUNTS]:
        raise damaged(
            path,
            data,
            msg("its {size:,} bytes are not the twelve records of long-term means", size=size),
        )
    return _read_binary(path, size // (12 * _WORD.itemsize))


def encode_history(flows: Ints) -> bytes:
    """Write [month, station - 1] as a binary history."""
    return flows.astype(_WORD).tobytes()
