"""A NEWAVE deck, as it is, becomes a Study of parallel series."""

from dataclasses import dataclass
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.gevazp import listed_years
from gevazp_compat.decks.plants import listed_cascade
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.trend import estimate_missing, past_from_trend
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.arquivos import NewaveFiles
from gevazp_compat.formats.gevazp.config import PlantRow
from gevazp_compat.formats.gevazp.vazpast import TrendFile, read_trend
from gevazp_compat.formats.newave.confhd import read_confhd
from gevazp_compat.formats.newave.dger import NewaveGeneral, read_dger
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION, Cascade
from gevazp_compat.study.history import History, within_history
from gevazp_compat.study.study import Options, Study


@dataclass(frozen=True, eq=False)
class NewaveDeck:
    names: NewaveFiles
    general: NewaveGeneral
    rows: list[PlantRow]


def _completed(
    trend: TrendFile, rows: list[PlantRow], cascade: Cascade, fitted: Floats, notes: list[str]
) -> TrendFile:
    """Expansion decks give no recent flows for plants that are yet to be built."""
    future = (
        {row.station for row in rows if row.status == "NE"} - trend.rows.keys() - {ZERO_STATION}
    )
    if not future:
        return trend
    notes.append(
        plural(
            "warning: the trend lacks station {future}, of plants not yet built; each is "
            "estimated from the station most correlated with it",
            "warning: the trend lacks stations {future}, of plants not yet built; each is "
            "estimated from the station most correlated with it",
            future=listing(sorted(future)),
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


def load_newave(folder: Folder, names: NewaveFiles, request: Request) -> Study:
    problems = Problems()
    attempt = problems.attempt
    usual = names.general.lower() == NewaveFiles().general
    dger = folder.find(names.general) if usual else folder.need(names.general, msg("general data"))
    general = attempt(read_dger, dger) or NewaveGeneral()
    notes: list[str] = []

    def flows() -> History:
        path = request.history or folder.need("vazoes.dat", msg("the flow history"))
        width = None if general.wide is None or request.history else STATION_COUNTS[general.wide]
        return History.read(path, general.first_year, width)

    plants = folder.need(names.plants, msg("the plants"))
    rows = attempt(read_confhd, plants)
    cascade = attempt(listed_cascade, rows, plants, general.keep_order == 1)
    history = attempt(flows)
    years = attempt(listed_years, rows, cascade, folder, "postos.dat")
    years = attempt(within_history, years, history, request, notes)
    fitted = attempt(History.fitted, history, cascade, years)
    first = Month(general.year, general.month) if general.month else None
    past = None
    by_reservoir = general.trend_by_reservoir
    if general.conditioned and names.trend.lower().startswith("eafpast"):
        by_reservoir = str(folder.path / names.trend)
    elif general.conditioned and not folder.has(names.trend) and folder.has("eafpast.dat"):
        by_reservoir = str(folder.path / "eafpast.dat")
    if by_reservoir and not request.unconditioned:
        problems.add(
            msg(
                "{by_reservoir}: a trend by equivalent reservoir (1) is not supported; give one "
                "by station (2), or run with --unconditioned",
                by_reservoir=by_reservoir,
            )
        )
    elif general.conditioned and not request.unconditioned:
        path = attempt(folder.need, names.trend, msg("the trend; or run with --unconditioned"))
        start = (general.year, general.month) if first else None
        trend = attempt(lambda found: read_trend(found, start), path)
        first = first or attempt(_trend_month, trend, path)
        trend = attempt(_completed, trend, rows, cascade, fitted, notes)
        past = attempt(past_from_trend, trend, path, cascade, first, notes)
    problems.raise_any()
    assert rows and cascade and history and years and fitted is not None
    options = Options(
        max_order=general.max_order,
        annual_term=bool(general.annual_term),
        monthly_correlation=bool(general.monthly_correlation),
    )
    study = Study(
        kind="parallel",
        title=general.title,
        folder=folder.path,
        cascade=cascade,
        history=fitted,
        first_year=years.start,
        first_month=first or Month(years.stop, 1),
        openings=(1,),
        past=past,
        options=request.options(options),
        width=history.width,
        record=history,
        newave=NewaveDeck(names, general, rows),
        notes=tuple(notes),
    )
    return request.resize(study, general.series, general.years)
