"""Series with no cascade become a Study: NEWAVE's inflow energy, or a table."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.years import cut
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.basins import read_reservoirs
from gevazp_compat.formats.monthly_table import read_monthly_table
from gevazp_compat.formats.newave.dger import NewaveGeneral
from gevazp_compat.formats.newave.engnat import read_energy
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.study.history import check_length
from gevazp_compat.study.notes import remark
from gevazp_compat.study.study import Options, Study

_USUAL = NewaveGeneral()


def _study(
    path: Path,
    names: Mapping[int, str],
    values: Floats,
    origin: Month,
    request: Request,
    first: Month | None = None,
    conditioned: bool = True,
) -> Study:
    """Whole calendar years are fitted. The study goes on from the last value, or from ``first``."""
    if request.satellite_threshold is not None:
        raise InputError(msg("{path}: series with no cascade have no satellites", path=path))
    end = origin + values.shape[1]
    years = cut(range((origin + 11).year, end.year), request.last_year)
    check_length(years, str(path))
    skipped = Month(years.start, 1) - origin
    first = first or end
    if conditioned and not 12 <= first - origin <= values.shape[1]:
        raise InputError(
            msg(
                "{path}: it does not hold the twelve months before {first}, the trend",
                path=path,
                first=first,
            )
        )
    return Study(
        title=path.name,
        folder=path.parent.absolute(),
        given_folder=path.parent,
        cascade=Cascade(tuple(Plant(n, name, n, basin=n) for n, name in names.items())),
        history=values[:, skipped : skipped + 12 * len(years)].reshape(len(names), -1, 12),
        first_year=years.start,
        first_month=first,
        past=values[:, first - origin - 12 : first - origin] if conditioned else None,
        options=request.options(Options(max_order=_USUAL.max_order)),
        width=STATION_COUNTS[max(names) > STATION_COUNTS[0]],
        has_cascade=False,
        inputs=(path,),
    )


def energy_study(
    folder: Folder, request: Request, first_year: int, first: Month | None, conditioned: bool
) -> Study:
    """Read ``engnat.dat`` and ``ree.dat``, as a study that has no openings yet."""
    listing = folder.need("ree.dat", msg("the equivalent reservoirs"))
    names = read_reservoirs(listing)
    if not names or not all(1 <= number <= STATION_COUNTS[1] for number in names):
        raise InputError(
            msg(
                "{path}: reservoirs numbered from 1 to {station_counts} are needed",
                path=listing,
                station_counts=STATION_COUNTS[1],
            )
        )
    path = request.history or folder.need("engnat.dat", msg("the history of inflow energy"))
    energy = read_energy(path, len(names))
    study = _study(path, names, energy[0], Month(first_year, 1), request, first, conditioned)
    if len(energy) == 1:
        return study
    text = msg("{path} has {count} configurations: the first is used", path=path, count=len(energy))
    return replace(study, notes=(remark("first-configuration", text, path=path),))


def load_energy(folder: Folder, request: Request) -> Study:
    """Read a folder's inflow energy, as parallel series."""
    study = energy_study(folder, request, _USUAL.first_year, None, True)
    return request.resize(study, _USUAL.series, _USUAL.years)


def load_table(path: Path, request: Request) -> Study:
    """Read a table of monthly series, as parallel series."""
    if request.history:
        raise InputError(msg("{path}: a table is its own history, and takes no other", path=path))
    table = read_monthly_table(path)
    names = dict(enumerate(table.names, start=1))
    study = _study(path, names, table.values, Month(table.year, table.month), request)
    return request.resize(study, _USUAL.series, _USUAL.years)


def load_series_folder(folder: Folder, request: Request) -> Study:
    """Read a folder that holds an ``engnat.dat``, or one table."""
    if folder.has("engnat.dat"):
        return load_energy(folder, request)
    tables = [name for name in folder.names() if Path(name).suffix.lower() in SUFFIXES]
    # An .xls beside another table is taken for that table's source.
    tables = [name for name in tables if not name.lower().endswith(".xls")] or tables
    if len(tables) != 1:
        raise InputError(
            msg(
                "{path}: no deck here: caso.dat, dadger.rvN, confhd.dat, engnat.dat or one table "
                "is needed",
                path=folder.path,
            )
        )
    return load_table(folder.path / tables[0], request)


def load_series_file(path: Path, request: Request) -> Study:
    """Read an ``engnat.dat`` or a table, given by itself."""
    if path.suffix.lower() in SUFFIXES:
        return load_table(path, request)
    if path.name.lower() != "engnat.dat":
        raise InputError(
            msg(
                "{path}: give a deck's folder, an engnat.dat or a table of monthly series",
                path=path,
            )
        )
    folder = Folder(path.parent)
    study = load_energy(folder, replace(request, history=request.history or path))
    return replace(study, inputs=(*study.inputs, *folder.used))
