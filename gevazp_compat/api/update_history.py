"""Putting the months of a table into an existing flow history."""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Flags
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import read_start
from gevazp_compat.files.tables.workbook import is_workbook
from gevazp_compat.formats.beside_history import first_year_of
from gevazp_compat.formats.gevazp.vazoes import encode_history, read_history
from gevazp_compat.formats.gevazp.vazoes_text import encode_text_history
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month


def _months(origin: Month, chosen: Flags) -> str:
    return listing((origin + n for n in np.flatnonzero(chosen).tolist()), 12)


def updated_history(source: Path, target: Path, first_year: int | None) -> tuple[bytes, list[str]]:
    """The new bytes of ``target``, binary or text as it was, and what changed."""
    old = read_history(target)
    if old.first_year and (is_workbook(target) or set(b",;\t|") & set(read_start(target))):
        raise InputError(
            msg(
                "{target}: only a binary history, or one in VazEdit's columns, is updated",
                target=target,
            )
        )
    origin = Month(first_year_of(old, target, first_year), 1)
    new = read_history(source, old.flows.shape[1], partial=True)
    if new.first_year is None or new.given is None:
        raise InputError(
            msg(
                "{source}: a binary history has no dates; the update must be a table", source=source
            )
        )
    start = 12 * (new.first_year - origin.year)
    if start < 0:
        raise InputError(
            msg(
                "{source}: it starts in {first_year}, before {target} does ({year})",
                source=source,
                first_year=new.first_year,
                target=target,
                year=origin.year,
            )
        )
    length = max(-(-len(old.flows) // 12) * 12, start + len(new.flows))
    before = np.pad(old.flows, ((0, length - len(old.flows)), (0, 0)))
    flows = before.copy()
    np.copyto(flows[start : start + len(new.flows)], new.flows, where=new.given)
    changed = flows != before
    (was_held, held) = (np.asarray(h.any(axis=1)) for h in (before, flows))
    added, revised = held & ~was_held, changed & was_held[:, None]
    notes: list[str] = [msg("no flow changed")] * (not changed.any())
    if length > len(old.flows):
        notes.append(
            msg("the history grew to the end of {year}", year=origin.year + length // 12 - 1)
        )
    if added.any():
        notes.append(
            plural(
                "added {months}, at {n} station",
                "added {months}, at {n} stations",
                changed[added].any(axis=0).sum(),
                months=_months(origin, added),
            )
        )
    if revised.any():
        notes.append(
            plural(
                "changed {n:,} flow in {months}, at {stations}",
                "changed {n:,} flows in {months}, at {stations}",
                int(revised.sum()),
                months=_months(origin, revised.any(axis=1)),
                stations=plural(
                    "station {stations}",
                    "stations {stations}",
                    stations=listing(np.flatnonzero(revised.any(axis=0)) + 1),
                ),
            )
        )
    usual = before[was_held][-12:].all(axis=0)
    if lacking := listing(np.flatnonzero(usual & (flows[added] == 0).any(axis=0)) + 1):
        notes.append(
            plural(
                "warning: the new months have no flow at station {lacking}",
                "warning: the new months have no flow at stations {lacking}",
                lacking=lacking,
            )
        )
    if gaps := _months(origin, ~held & (np.arange(length) < np.flatnonzero(held).max(initial=0))):
        notes.append(msg("warning: the history still lacks {gaps}", gaps=gaps))
    with blame(str(target)):
        data = encode_text_history(flows, origin.year) if old.first_year else encode_history(flows)
    return data, notes
