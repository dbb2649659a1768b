"""Where our ``VAZOES.RVx`` and an official one differ, with no tolerance."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from gevazp_compat.analysis.comparison.differences import BLOCK_NAMES, Difference
from gevazp_compat.analysis.comparison.trees import record_name
from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, Tree, encode_tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import msg
from gevazp_compat.recovery.official_tree import Header, contrast


def _columns(ours: Tree, theirs: Tree, block: str, ignored: Collection[int]) -> list[Difference]:
    one, other = getattr(ours, block), getattr(theirs, block)
    gaps, found = np.abs(one.astype(np.int64) - other), []
    for column in np.flatnonzero(gaps.any(axis=0)).tolist():
        if column + 1 not in ignored:
            worst, count = int(gaps[:, column].argmax()), np.count_nonzero(gaps[:, column])
            message = msg(
                "{block}, station {station}: {count} of {total} differ, most in {record} (ours "
                "{ours}, official {official})",
                block=BLOCK_NAMES[block],
                station=column + 1,
                count=count,
                total=len(gaps),
                record=record_name(ours, block, worst)[1],
                ours=one[worst, column],
                official=other[worst, column],
            )
            largest = int(gaps[worst, column])
            found.append(Difference(message, block, column + 1, values=int(count), largest=largest))
    return found


def mismatches(ours: Tree, theirs: Tree, data: bytes, ignored: Collection[int]) -> list[Difference]:
    """List every difference. ``data`` are the bytes from which ``theirs`` was read."""
    if texts := contrast(Header.of(ours), Header.of(theirs)):
        return [Difference(msg("header, {text}", text=text), "header") for text in texts]
    found = []
    if count := np.count_nonzero(ours.probabilities != theirs.probabilities):
        message = msg(
            "probabilities: {count} of {total} differ, so the noise is another; check the null "
            "plants and lateral stations of modif.dat, and that the file is really GEVAZP "
            "{version}'s",
            count=count,
            total=len(ours.probabilities),
            version=Version(theirs.version),
        )
        found.append(Difference(message, "probabilities", values=int(count)))
    flows = {name: getattr(theirs, name) for name in (*BLOCKS, "probabilities")}
    frame = np.frombuffer(encode_tree(replace(ours, **flows)), np.uint8)
    for byte in np.flatnonzero(frame != np.frombuffer(data, np.uint8))[:1].tolist():
        record, offset = divmod(byte, 4 * ours.width)
        message = msg("header, record {record}, byte {offset}", record=record + 1, offset=offset)
        found.append(Difference(message, "header"))
    return found + [m for block in BLOCKS for m in _columns(ours, theirs, block, ignored)]
