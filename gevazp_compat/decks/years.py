"""Which years of a deck's history are fitted."""

from collections.abc import Sequence
from pathlib import Path

from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.postos import Station, read_stations
from gevazp_compat.formats.gevazp.vazoes import HistoryFile, read_history
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.history import History
from gevazp_compat.study.notes import Note, remark, warning


def rounding_notes(file: HistoryFile, path: Path) -> list[Note]:
    """Say that a table's decimals were rounded away, if they were."""
    text = plural(
        "{path}: {n:,} flow was rounded to whole m3/s, which is what a history holds",
        "{path}: {n:,} flows were rounded to whole m3/s, which is what a history holds",
        file.rounded,
        path=path,
    )
    return [remark("rounded", text, path=path)] if file.rounded else []


def open_history(
    path: Path, first_year: int, width: int | None, deck: Path, notes: list[Note]
) -> History:
    """Read a history. A text or a table has its own dates, which hold over ``first_year``."""
    file = read_history(path, width, Directory(deck))
    notes += rounding_notes(file, path)
    return History(path, file.first_year or first_year, file.flows, file.given)


def within_history(
    years: range, history: History, request: Request, notes: list[Note], asked: int = 0
) -> range:
    """A history given in place of the deck's may end before the years that the deck names."""
    years = cut(years, request.last_year)
    asked = request.last_year or asked
    if asked and asked >= years.stop:
        notes.append(
            warning(
                "short-record",
                msg(
                    "the fit was to run through {asked}, but the stations' years of record "
                    "(postos.dat) end in {stop}, so it ends there",
                    asked=asked,
                    stop=years.stop - 1,
                ),
            )
        )
    last = history.first_year + history.whole_years_held - 1
    if request.history is None or request.last_year is not None or last >= years.stop - 1:
        return years
    notes.append(
        warning(
            "short-history",
            msg(
                "{path} has whole years up to {last} only, so the fit ends there",
                path=history.path,
                last=last,
            ),
            path=history.path,
        )
    )
    return cut(years, last)


def fitted_stations(cascade: Cascade) -> set[int]:
    """The stations that enter some modelled series."""
    rows = [row for row, plant in enumerate(cascade.rows) if not plant.null]
    rows += [up for row in rows if row < len(cascade.plants) for up in cascade.above[row]]
    return {cascade.rows[row].station for row in rows if not cascade.rows[row].dry}


def common_years(wanted: set[int], stations: Sequence[Station], path: Path) -> range:
    """The years that all the wanted stations have on record."""
    spans = {n: stations[n - 1] if 1 <= n <= len(stations) else Station() for n in sorted(wanted)}
    blank = [n for n, span in spans.items() if not 0 < span.first_year <= span.last_year <= 9999]
    if blank:
        raise InputError(
            plural(
                "{path}: no years of record for station {blank}",
                "{path}: no years of record for stations {blank}",
                path=path,
                blank=listing(blank),
            )
        )
    first = max((span.first_year for span in spans.values()), default=1)
    return range(first, min((span.last_year for span in spans.values()), default=9999) + 1)


def cut(years: range, last_year: int | None) -> range:
    """Leave out the years after the last, if one is given."""
    return years if last_year is None else range(years.start, min(years.stop, last_year + 1))


def listed_years(
    rows: Sequence[PlantRow], cascade: Cascade, folder: Folder, stations: str
) -> range:
    """The years common to the plants; the stations file speaks for those that give none."""
    wanted = fitted_stations(cascade)
    dated = [
        r for r in rows if r.station in wanted and r.status != "NC" and r.first_year and r.last_year
    ]
    spans = [range(row.first_year, row.last_year + 1) for row in dated]
    if undated := wanted - {row.station for row in dated} - {row.lateral for row in dated}:
        path = folder.need(stations, msg("the stations"))
        spans.append(common_years(undated, read_stations(path), path))
    return range(max(span.start for span in spans), min(span.stop for span in spans))
