"""A deck's flow history, and the flows of any of its months."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.errors import InputError
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade

_ENOUGH_MONTHS = 60
"""In fewer months than these, a station that was never zero may still be one that dries up."""


class Gap(NamedTuple):
    """The stations that a partly filled month lacks."""

    stations: list[int]
    is_most: bool
    """Whether they outnumber those that it has, so that no drought can explain it."""


def partly_filled(flows: Ints, first: int, stations: Collection[int] = ()) -> dict[int, Gap]:
    """Find the months, from the ``first``, that are zero at a station which never was before.

    Parameters
    ----------
    flows : ndarray of shape (month, station - 1)
        A history.
    first : int
        The first month to look at, counted from 0.
    stations : collection of int, optional
        The stations that matter. By default all do.
    """
    if not _ENOUGH_MONTHS <= first < len(flows):
        return {}
    columns = np.array(sorted(stations) or range(1, flows.shape[1] + 1)) - 1
    later, is_held = flows[first:, columns], np.count_nonzero(flows[first:], axis=1) > 0
    suspects = np.flatnonzero((later[is_held] == 0).any(axis=0))
    before = flows[:first, columns[suspects]] != 0
    # A station's record may start later than the file does.
    never_zero = before.any(axis=0) & (before[1:] >= before[:-1]).all(axis=0)
    lacking = (later[:, suspects] == 0) & never_zero & is_held[:, None]
    return {
        first + n: Gap(
            (columns[suspects[lacking[n]]] + 1).tolist(),
            lacking[n].sum() > max(np.count_nonzero(later[n]), 2),
        )
        for n in np.flatnonzero(lacking.any(axis=1)).tolist()
    }


def months_filled(flows: Ints) -> int:
    """Count a history's months, less those at its end that are empty, or empty at most stations."""
    end = int(np.flatnonzero(flows.any(axis=1)).max(initial=-1)) + 1
    gaps = partly_filled(flows[:end], end - 12)
    while end - 1 in gaps and gaps[end - 1].is_most:
        end -= 1
    return end


class History(NamedTuple):
    """A whole history file, with the year in which it starts."""

    path: Path
    """As the user gave it, for messages."""
    first_year: int
    flows: Ints
    """[month, station - 1]"""
    given: Flags | None = None

    @property
    def width(self) -> int:
        """The stations in a record."""
        return int(self.flows.shape[1])

    @property
    def whole_years_held(self) -> int:
        """How many calendar years the file holds whole, from its first."""
        return months_filled(self.flows) // 12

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
        self._check_filled(cascade, start + max(count - 12, 0), start + count, use)
        return cascade.totals_of(self.flows[start : start + count].T)

    def _check_filled(self, cascade: Cascade, start: int, end: int, use: str) -> None:
        """A few zeros may be true, and GEVAZP would take them, so those get only a warning."""
        stations = cascade.stations[cascade.wet].tolist()
        for month, gap in partly_filled(self.flows[:end], start, set(stations)).items():
            if gap.is_most:
                raise InputError(
                    msg(
                        "{path}: {month}, needed for {use}, is only partly filled: it has no flow "
                        "at stations {stations}",
                        path=self.path,
                        month=Month(self.first_year, 1) + month,
                        use=use,
                        stations=listing(gap.stations, 6),
                    )
                )

    def whole_years(self, cascade: Cascade, first: int, last: int) -> Floats:
        """Return what ``fitted`` does, for as many of those years as the file holds whole."""
        return self.fitted(
            cascade, range(first, min(last + 1, self.first_year + self.whole_years_held))
        )

    def fitted(self, cascade: Cascade, years: range) -> Floats:
        """Totals as [row, year, month]."""
        check_length(years, str(self.path))
        use = msg("the fit on {first}-{last}", first=years[0], last=years[-1])
        totals = self.months(cascade, Month(years[0], 1), 12 * len(years), use)
        return totals.reshape(-1, len(years), 12)


def check_length(years: range, place: str) -> None:
    """Refuse too few years to fit."""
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
