"""Putting the months of a table into an existing flow history."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Flags, Ints
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import read_start
from gevazp_compat.files.tables.workbook import is_workbook
from gevazp_compat.formats.beside_history import first_year_of
from gevazp_compat.formats.gevazp.vazoes import encode_history, read_history
from gevazp_compat.formats.gevazp.vazoes_text import encode_text_history
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.notes import Note, remark, warning


def _months(origin: Month, chosen: Flags) -> str:
    return listing((origin + n for n in np.flatnonzero(chosen).tolist()), 12)


def _changes(before: Ints, after: Ints, origin: Month, grew: bool) -> Iterator[Note]:
    differs, was_held = after != before, np.any(before, axis=1)
    added, revised = np.any(after, axis=1) & ~was_held, differs & was_held[:, None]
    if not differs.any():
        yield remark("unchanged", msg("no flow changed"))
    if grew:
        year = origin.year + len(after) // 12 - 1
        yield remark("history-grew", msg("the history grew to the end of {year}", year=year))
    if added.any():
        text = plural(
            "added {months}, at {n} station",
            "added {months}, at {n} stations",
            differs[added].any(axis=0).sum(),
            months=_months(origin, added),
        )
        yield remark("months-added", text)
    if revised.any():
        stations = np.flatnonzero(revised.any(axis=0)) + 1
        text = plural(
            "changed {n:,} flow in {months}, at {stations}",
            "changed {n:,} flows in {months}, at {stations}",
            int(revised.sum()),
            months=_months(origin, revised.any(axis=1)),
            stations=plural(
                "station {stations}", "stations {stations}", stations=listing(stations)
            ),
        )
        yield remark("flows-changed", text, stations=stations)


def _gaps(before: Ints, after: Ints, origin: Month, target: Path) -> Iterator[Note]:
    was_held, held = np.any(before, axis=1), np.any(after, axis=1)
    usual = before[was_held][-12:].all(axis=0)
    lacking = np.flatnonzero(usual & (after[held & ~was_held] == 0).any(axis=0)) + 1
    if len(lacking):
        text = plural(
            "the new months have no flow at station {lacking}",
            "the new months have no flow at stations {lacking}",
            lacking=listing(lacking),
        )
        yield warning("partial-month", text, path=target, stations=lacking)
    if gaps := _months(
        origin, ~held & (np.arange(len(held)) < np.flatnonzero(held).max(initial=0))
    ):
        yield warning("history-gap", msg("the history still lacks {gaps}", gaps=gaps), path=target)


def updated_history(source: Path, target: Path, first_year: int | None) -> tuple[bytes, list[Note]]:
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
    notes = [*_changes(before, flows, origin, length > len(old.flows))]
    notes += _gaps(before, flows, origin, target)
    with blame(str(target)):
        data = encode_text_history(flows, origin.year) if old.first_year else encode_history(flows)
    return data, notes
