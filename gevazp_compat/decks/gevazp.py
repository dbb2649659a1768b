"""A deck of GEVAZP's own kinds, parallel series (0) or a tree (1), becomes a Study."""

from collections.abc import Sequence
from dataclasses import replace

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.decks.control import Control
from gevazp_compat.decks.plants import listed_cascade, rule_book
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.series import energy_study
from gevazp_compat.decks.trend import past_from_file
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.gevazp.basins import read_basins
from gevazp_compat.formats.gevazp.config import PlantRow, read_configuration
from gevazp_compat.formats.gevazp.gevazp_dat import TREE, General
from gevazp_compat.formats.gevazp.postos import read_stations
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.study.history import History, common_years, fitted_stations, within_history
from gevazp_compat.study.study import Options, Study, check_tree_size


def _options(general: General) -> Options:
    return Options(
        max_order=general.max_order,
        every_plant=bool(general.every_plant),
        monthly_correlation=bool(general.monthly_correlation),
        aggregation="none"
        if not general.sampling
        else "noise"
        if general.aggregate_on
        else "flows",
        centroid=bool(general.centroid),
        sort_plants=bool(general.sort_plants),
        compensate_correlation=bool(general.compensate),
    )


def _tree_openings(control: Control) -> tuple[int, ...]:
    general, path = control.general, control.general_path
    if general.years > 2:
        raise InputError(
            msg(
                "{path}, line 7: a tree has openings for 2 years, not {years}",
                path=path,
                years=general.years,
            )
        )
    openings = general.openings[
        general.first_month - 1 : 12 * (general.years - 1) + general.last_month
    ]
    if not openings:
        raise InputError(msg("{path}, line 9: the last month comes before the first", path=path))
    if not all(1 <= count <= limits.OPENINGS for count in openings):
        raise InputError(
            msg(
                "{path}, lines 13-14: each month needs 1 to {limit} openings",
                path=path,
                limit=limits.OPENINGS,
            )
        )
    check_tree_size(openings, msg("{path}, lines 13-14", path=path))
    return openings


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


def _flow_study(
    folder: Folder, control: Control, request: Request, first: Month, conditioned: bool
) -> Study:
    names, general = control.names, control.general
    notes: list[str] = []

    def plants() -> tuple[list[PlantRow], Cascade]:
        path = folder.need(names.configuration, msg("the plant configuration"))
        rows = read_configuration(path)
        rows = sorted(rows, key=lambda row: row.code) if general.sort_plants else rows
        return rows, listed_cascade(rows, path)

    def flows() -> History:
        path = request.history or folder.need(names.history, msg("the flow history"))
        return History.read(path, general.first_year, control.width)

    def trend(cascade: Cascade) -> Floats:
        return past_from_file(folder.need(names.trend, msg("the trend")), cascade, first, notes)

    def book(cascade: Cascade) -> RuleBook:
        needed = any(plant.artificial for plant in cascade.plants)
        return rule_book(folder, names.rules, first) if needed else RuleBook()

    problems = Problems()
    attempt = problems.attempt
    rows, cascade = attempt(plants) or (None, None)
    history = attempt(flows)
    years = attempt(listed_years, rows, cascade, folder, names.stations)
    years = attempt(within_history, years, history, request, notes)
    fitted = attempt(History.fitted, history, cascade, years)
    past = attempt(trend, cascade) if conditioned else None
    rules = attempt(book, cascade)
    basins = attempt(read_basins, folder.find(names.basins))
    problems.raise_any()
    assert cascade and history and years and rules and fitted is not None
    return Study(
        kind="tree",
        title=general.title,
        folder=folder.path,
        cascade=cascade,
        history=fitted,
        first_year=years.start,
        first_month=first,
        openings=(1,),
        past=past,
        rules=rules,
        width=history.width,
        basin_names=basins or {},
        record=history,
        notes=tuple(notes),
    )


def load_gevazp(folder: Folder, control: Control, request: Request) -> Study:
    general = control.general
    required = {6: general.year, 7: general.years, 8: general.first_month, 15: general.max_order}
    required |= {9: general.last_month} if general.kind == TREE else {10: general.series}
    if zero := [
        msg("{general_path}, line {line}: cannot be 0", general_path=control.general_path, line=n)
        for n, v in required.items()
        if not v
    ]:
        raise InputError(*zero)
    tree = general.kind == TREE and not request.parallel
    if tree and not general.conditioned:
        raise InputError(
            msg(
                "{general_path}, line 18: a tree must be conditioned on the trend",
                general_path=control.general_path,
            )
        )
    openings = _tree_openings(control) if tree else ()
    first = Month(general.year, general.first_month)
    conditioned = bool(general.conditioned) and not request.unconditioned
    if general.energy:
        study = energy_study(folder, request, general.first_year, first, conditioned)
    else:
        study = _flow_study(folder, control, request, first, conditioned)
    options = request.options(_options(general))
    study = replace(study, title=general.title, options=options, files=control.files(folder))
    if tree:
        return replace(study, openings=openings)
    if general.sampling and general.kind != TREE:
        note = msg(
            "parallel series draw fresh noise each month: aggregation (line 3) is for trees only"
        )
        study = replace(study, notes=(*study.notes, note))
    return request.resize(study, general.series, general.years)
