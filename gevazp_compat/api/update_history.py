"""Putting the months of a table into an existing flow history."""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Flags
from gevazp_compat.errors import InputError, blame, listing
from gevazp_compat.files.folder import read_start
from gevazp_compat.files.workbook import is_workbook
from gevazp_compat.formats.beside_history import first_year_of
from gevazp_compat.formats.vazoes import encode_history, read_history
from gevazp_compat.formats.vazoes_text import encode_text_history
from gevazp_compat.river.calendar import Month


def _months(origin: Month, chosen: Flags) -> str:
    return listing((origin + n for n in np.flatnonzero(chosen).tolist()), 12)


def updated_history(source: Path, target: Path, first_year: int | None) -> tuple[bytes, list[str]]:
    """The new bytes of ``target``, binary or text as it was, and what changed."""
    old = read_history(target)
    if old.first_year and (is_workbook(target) or set(b",;\t|") & set(read_start(target))):
        raise InputError(
            f"{target}: only a binary history, or one in VazEdit's columns, is updated"
        )
    origin = Month(first_year_of(old, target, first_year), 1)
    new = read_history(source, old.flows.shape[1], partial=True)
    if new.first_year is None or new.given is None:
        raise InputError(f"{source}: a binary history has no dates; the update must be a table")
    start = 12 * (new.first_year - origin.year)
    if start < 0:
        raise InputError(
            f"{source}: it starts in {new.first_year}, before {target} does ({origin.year})"
        )
    length = max(-(-len(old.flows) // 12) * 12, start + len(new.flows))
    before = np.pad(old.flows, ((0, length - len(old.flows)), (0, 0)))
    flows = before.copy()
    np.copyto(flows[start : start + len(new.flows)], new.flows, where=new.given)
    changed = flows != before
    (was_held, held) = (np.asarray(h.any(axis=1)) for h in (before, flows))
    added, revised = held & ~was_held, changed & was_held[:, None]
    notes = ["no flow changed"] * (not changed.any())
    if length > len(old.flows):
        notes.append(f"the history grew to the end of {origin.year + length // 12 - 1}")
    if added.any():
        notes.append(
            f"added {_months(origin, added)}, at {changed[added].any(axis=0).sum()} stations"
        )
    if revised.any():
        notes.append(
            f"changed {revised.sum():,} flows in {_months(origin, revised.any(axis=1))}, at "
            "station " + listing(np.flatnonzero(revised.any(axis=0)) + 1)
        )
    usual = before[was_held][-12:].all(axis=0)
    if lacking := listing(np.flatnonzero(usual & (flows[added] == 0).any(axis=0)) + 1):
        notes.append(f"warning: the new months have no flow at station {lacking}")
    if gaps := _months(origin, ~held & (np.arange(length) < np.flatnonzero(held).max(initial=0))):
        notes.append(f"warning: the history still lacks {gaps}")
    with blame(str(target)):
        data = encode_text_history(flows, origin.year) if old.first_year else encode_history(flows)
    return data, notes
