"""A NEWAVE deck, as it is, becomes a Study of parallel series."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.plants import listed_cascade
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.trend import estimate_missing, past_from_trend
from gevazp_compat.decks.years import listed_years, open_history, within_history
from gevazp_compat.errors import InputError, Steps, step
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.arquivos import NewaveFiles
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.gevazp.postos import Station, read_stations
from gevazp_compat.formats.gevazp.vazpast import TrendFile, read_trend
from gevazp_compat.formats.newave.confhd import read_confhd
from gevazp_compat.formats.newave.dger import NewaveGeneral, read_dger
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION, Cascade
from gevazp_compat.study.history import History
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, warning
from gevazp_compat.study.study import Options, SeriesStudy


def _completed(
    trend: TrendFile, rows: list[PlantRow], cascade: Cascade, fitted: Floats, notes: list[Note]
) -> TrendFile:
    """Expansion decks give no recent flows for plants that are yet to be built."""
    future = (
        {row.station for row in rows if row.status == "NE"} - trend.rows.keys() - {ZERO_STATION}
    )
    if not future:
        return trend
    notes.append(
        warning(
            "estimated-trend",
            plural(
                "the trend lacks station {future}, of plants not yet built; each is "
                "estimated from the station most correlated with it",
                "the trend lacks stations {future}, of plants not yet built; each is "
                "estimated from the station most correlated with it",
                future=listing(sorted(future)),
            ),
            stations=future,
        )
    )
    return estimate_missing(trend, future, cascade, fitted)


def _trend_month(trend: TrendFile, path: Path) -> Month:
    start = trend.start
    if not start or not 1 <= start[1] <= 12:
        raise InputError(
            msg("{path}: with no dger.dat, its header must give MESPLAN and ANOPLAN", path=path)
        )
    return Month(*start)


@dataclass
class _Reading(Steps):
    folder: Folder
    names: NewaveFiles
    request: Request
    notes: list[Note] = field(default_factory=list)

    @step
    def dger(self) -> NewaveGeneral:
        name = self.names.general
        if name.lower() == NewaveFiles().general and not self.folder.has(name):
            return NewaveGeneral()
        return read_dger(self.folder.need(name, msg("general data")))

    @property
    def general(self) -> NewaveGeneral:
        """The usual values stand for a faulty ``dger.dat``, so that the other files are checked."""
        with suppress(InputError):
            return self.dger
        return NewaveGeneral()

    @step
    def plants(self) -> Path:
        return self.folder.need(self.names.plants, msg("the plants"))

    @step
    def rows(self) -> list[PlantRow]:
        """A year that is zero or blank is that of ``postos.dat``."""
        rows = read_confhd(self.plants)
        path = self.folder.find("postos.dat")
        if path is None or all(row.first_year and row.last_year for row in rows):
            return rows
        stations = dict(enumerate(read_stations(path), start=1))
        return [
            row._replace(
                first_year=row.first_year or stations.get(row.station, Station()).first_year,
                last_year=row.last_year or stations.get(row.station, Station()).last_year,
            )
            for row in rows
        ]

    @step
    def cascade(self) -> Cascade:
        return listed_cascade(self.rows, self.plants, self.general.keep_order == 1)

    @step
    def history(self) -> History:
        general, given = self.general, self.request.history
        path = given or self.folder.need("vazoes.dat", msg("the flow history"))
        width = None if general.wide is None or given else STATION_COUNTS[general.wide]
        return open_history(path, general.first_year, width, self.folder.path, self.notes)

    @step
    def years(self) -> range:
        years = listed_years(self.rows, self.cascade, self.folder, "postos.dat")
        return within_history(years, self.history, self.request, self.notes)

    @step
    def fitted(self) -> Floats:
        return self.history.fitted(self.cascade, self.years)

    def _trend_by_reservoir(self) -> str:
        """Return the place that asks for such a trend, if any does."""
        folder, name = self.folder, self.names.trend
        if name.lower().startswith("eafpast"):
            return str(folder.path / name)
        if not folder.has(name) and folder.has("eafpast.dat"):
            return str(folder.path / "eafpast.dat")
        return self.general.places["trend"] if self.general.trend[1:] == (1,) else ""

    @step
    def trend(self) -> tuple[TrendFile, Path] | None:
        general = self.general
        if not general.trend[-1] or self.request.unconditioned:
            return None
        if place := self._trend_by_reservoir():
            raise InputError(
                msg(
                    "{by_reservoir}: a trend by equivalent reservoir (1) is not supported; give "
                    "one by station (2), or run with --unconditioned",
                    by_reservoir=place,
                )
            )
        path = self.folder.need(self.names.trend, msg("the trend; or run with --unconditioned"))
        return read_trend(path, (general.year, general.month) if general.month else None), path

    @step
    def first_month(self) -> Month:
        if self.general.month:
            return Month(self.general.year, self.general.month)
        return _trend_month(*self.trend) if self.trend else Month(self.years.stop, 1)

    @step
    def past(self) -> Floats | None:
        if not self.trend:
            return None
        trend, path = self.trend
        trend = _completed(trend, self.rows, self.cascade, self.fitted, self.notes)
        return past_from_trend(trend, path, self.cascade, self.first_month, self.notes)


def load_newave(folder: Folder, names: NewaveFiles, request: Request) -> SeriesStudy:
    """Read a NEWAVE deck, whose files are called as in ``names``."""
    deck = _Reading(folder, names, request)
    deck.run_steps()
    general = deck.general
    options = Options(
        max_order=general.max_order,
        annual_term=bool(general.annual_term),
        monthly_correlation=bool(general.monthly_correlation),
    )
    study = NewaveStudy(
        title=general.title,
        folder=folder.path.absolute(),
        given_folder=folder.path,
        cascade=deck.cascade,
        history=deck.fitted,
        first_year=deck.years.start,
        first_month=deck.first_month,
        past=deck.past,
        options=request.options(options),
        width=deck.history.width,
        record=deck.history,
        names=names,
        general=general,
        plant_rows=tuple(deck.rows),
        notes=tuple(deck.notes),
    )
    return request.resize(study, general.series, general.years)
