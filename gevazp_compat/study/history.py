"""The flow history of a deck: which years are fitted, and the flows of any months."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.postos import Station
from gevazp_compat.formats.gevazp.vazoes import read_history
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade


class History(NamedTuple):
    path: Path
    first_year: int
    flows: Ints
    """[month, station - 1]"""
    given: Flags | None = None

    @classmethod
    def read(cls, path: Path, first_year: int, width: int | None) -> "History":
        """A text or a table has its own dates, which hold over the deck's ``first_year``."""
        file = read_history(path, width)
        return cls(path, file.first_year or first_year, file.flows, file.given)

    @property
    def width(self) -> int:
        return int(self.flows.shape[1])

    def months(self, cascade: Cascade, first: Month, count: int, use: str) -> Floats:
        """Totals as [row, month]. Months not yet observed hold zeros, and are refused."""
        for row in cascade.rows:
            if not 1 <= row.station <= self.width or row.artificial > self.width:
                raise InputError(
                    msg(
                        "{path}: it holds stations 1 to {width}, but plant {code} ({name}) is on "
                        "station {station}",
                        path=self.path,
                        width=self.width,
                        code=row.code,
                        name=row.name,
                        station=max(row.station, row.artificial),
                    )
                )
        start = first - Month(self.first_year, 1)
        held = set(np.flatnonzero(self.flows.any(axis=1)).tolist())
        missing = [n for n in range(start, start + count) if n not in held]
        if missing:
            months = listing((Month(self.first_year, 1) + n for n in missing), 6)
            raise InputError(
                msg(
                    "{path}: the history does not hold {months}, needed for {use}",
                    path=self.path,
                    months=months,
                    use=use,
                )
            )
        if self.given is not None:
            given = {s: self.given[start : start + count, s - 1] for s, _ in cascade.wet_rows}
            gaps = [f"{s} ({first + int(a.argmin())})" for s, a in given.items() if not a.all()]
            if gaps:
                raise InputError(
                    plural(
                        "{path}: no flow for station {gaps}, needed for {use}",
                        "{path}: no flow for stations {gaps}, needed for {use}",
                        path=self.path,
                        gaps=listing(gaps, 6),
                        use=use,
                    )
                )
        return cascade.totals_of(self.flows[start : start + count].T)

    def whole_years(self, cascade: Cascade, first: int, last: int) -> Floats:
        """As ``fitted``, for as many of those years as the file holds whole."""
        held = int(np.flatnonzero(self.flows.any(axis=1)).max(initial=-1)) + 1
        return self.fitted(cascade, range(first, min(last + 1, self.first_year + held // 12)))

    def fitted(self, cascade: Cascade, years: range) -> Floats:
        """Totals as [row, year, month]."""
        check_length(years, str(self.path))
        use = msg("the fit on {first}-{last}", first=years[0], last=years[-1])
        totals = self.months(cascade, Month(years[0], 1), 12 * len(years), use)
        return totals.reshape(-1, len(years), 12)


def check_length(years: range, place: str) -> None:
    if len(years) < limits.FEWEST_YEARS:
        raise InputError(
            plural(
                "{place}: the history is too short: {n} whole year to fit (from {start} to "
                "{stop}), where {limit} are needed",
                "{place}: the history is too short: {n} whole years to fit (from {start} to "
                "{stop}), where {limit} are needed",
                len(years),
                place=place,
                start=years.start,
                stop=years.stop - 1,
                limit=limits.FEWEST_YEARS,
            )
        )


def within_history(
    years: range, history: History, request: Request, notes: list[str], asked: int = 0
) -> range:
    """A history given in place of the deck's may end before the years that the deck names."""
    years = cut(years, request.last_year)
    asked = request.last_year or asked
    if asked and asked >= years.stop:
        notes.append(
            msg(
                "warning: the fit was to run through {asked}, but the stations' years of record "
                "(postos.dat) end in {stop}, so it ends there",
                asked=asked,
                stop=years.stop - 1,
            )
        )
    held = int(np.flatnonzero(history.flows.any(axis=1)).max(initial=-1)) + 1
    last = history.first_year + held // 12 - 1
    if request.history is None or request.last_year is not None or last >= years.stop - 1:
        return years
    notes.append(
        msg(
            "warning: {path} has whole years up to {last} only, so the fit ends there",
            path=history.path,
            last=last,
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
    return years if last_year is None else range(years.start, min(years.stop, last_year + 1))
