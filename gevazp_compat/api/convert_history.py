"""Putting the months of a table into an existing flow history."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Ints, round_half_away
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.years import rounding_notes
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, read_start
from gevazp_compat.files.tables.workbook import is_workbook
from gevazp_compat.forecasts.doubts import lost_in_months, off_the_record
from gevazp_compat.formats.beside_history import first_year_of
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.modif import Modifications, read_modifications
from gevazp_compat.formats.gevazp.vazoes import (
    HistoryFile,
    encode_history,
    read_history,
    record_width,
)
from gevazp_compat.formats.gevazp.vazoes_text import encode_text_history
from gevazp_compat.formats.gevazp.vazpast import is_trend, read_trend
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.study.history import months_filled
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


def _of_trend(source: Path, width: int) -> HistoryFile:
    """Date the twelve months of a ``vazpast.dat``. A station that is all zeros gives nothing."""
    trend = read_trend(source)
    if not trend.start or not 1 <= trend.start[1] <= 12:
        raise InputError(
            msg(
                "{source}: its months have no years; its third line must say, for example, "
                "'MESPLAN = 10 ANOPLAN = 2025'",
                source=source,
            )
        )
    rows = {station: row.flows for station, row in trend.rows.items() if any(row.flows)}
    record_width(max(rows, default=1), width, source)
    first, flows = Month(*trend.start) + -12, np.full((24, width), np.nan)
    for station, year in rows.items():
        flows[first.index : first.index + 12, station - 1] = np.roll(year, -first.index)
    flows = flows[:12] if first.index == 0 else flows
    whole = round_half_away(np.nan_to_num(flows)).astype(np.int32)
    return HistoryFile(whole, first.year, ~np.isnan(flows), int(np.sum(flows % 1 > 0)))


def _cascade_in(deck: Path) -> Cascade | None:
    with suppress(InputError):
        modif = Folder(deck).find("modif.dat")
        return DecompFiles.at(deck).cascade(read_modifications(modif) if modif else Modifications())
    return None


def _doubts(before: Ints, after: Ints, origin: Month, source: Path, deck: Path) -> Iterator[Note]:
    """Check the months that changed against the whole years that the history had."""
    years = before[: months_filled(before) // 12 * 12].T
    if len(years.T) < 12 * limits.FEWEST_YEARS:
        return
    changed = np.flatnonzero((after != before).any(axis=1)).tolist()
    held = (np.flatnonzero(years.any(axis=1)) + 1).tolist()
    apart = Cascade(tuple(Plant(station, "", station) for station in held))
    new = {
        origin + n: apart.totals_of(np.where(after[n] == before[n], 0, after[n])) for n in changed
    }
    yield from off_the_record(new, _extremes(apart, years), source)
    if (cascade := _cascade_in(deck)) and cascade.stations.max() <= len(years):
        new = {origin + n: cascade.totals_of(after[n]) for n in changed}
        yield from islice(lost_in_months(new, _extremes(cascade, years), source), 12)


def _extremes(cascade: Cascade, years: Ints) -> Extremes:
    return Extremes(cascade, cascade.totals_of(years).reshape(len(cascade.rows), -1, 12))


def updated_history(
    source: Path, target: Path, first_year: int | None, deck: Path
) -> tuple[bytes, list[Note]]:
    """Return the new bytes of ``target``, binary or text as it was, and what changed.

    ``deck`` is a folder that may have the names of the stations, and the plants' cascade.
    """
    old = read_history(target)
    if old.first_year and (is_workbook(target) or set(b",;\t|") & set(read_start(target))):
        raise InputError(
            msg(
                "{target}: only a binary history, or one in VazEdit's columns, is updated",
                target=target,
            )
        )
    origin = Month(first_year_of(old, target, first_year), 1)
    width = old.flows.shape[1]
    if is_trend(source):
        new = _of_trend(source, width)
    else:
        new = read_history(source, width, Directory(deck), partial=True)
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
    notes = [
        *rounding_notes(new, source),
        *_changes(before, flows, origin, length > len(old.flows)),
    ]
    notes += _doubts(before, flows, origin, source, deck)
    notes += _gaps(before, flows, origin, target)
    with blame(str(target)):
        data = encode_text_history(flows, origin.year) if old.first_year else encode_history(flows)
    return data, notes
