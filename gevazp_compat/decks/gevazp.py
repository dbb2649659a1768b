"""A deck of GEVAZP's own kinds, parallel series (0) or a tree (1), becomes a Study."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.decks.control import Control
from gevazp_compat.decks.plants import listed_cascade, rule_book
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.series import energy_study
from gevazp_compat.decks.trend import past_from_trend
from gevazp_compat.decks.years import (
    listed_years,
    open_history,
    within_history,
)
from gevazp_compat.errors import InputError, Steps, step
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.gevazp.basins import read_basins
from gevazp_compat.formats.gevazp.config import PlantRow, read_configuration
from gevazp_compat.formats.gevazp.gevazp_dat import TREE, General
from gevazp_compat.formats.gevazp.vazpast import read_trend
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.study.history import History
from gevazp_compat.study.notes import Note, remark
from gevazp_compat.study.study import Options, Study, TreeStudy, check_tree_size, recast


def _aggregation(general: General) -> str:
    if not general.sampling:
        return "none"
    return "noise" if general.aggregate_on else "flows"


def _options(general: General) -> Options:
    return Options(
        max_order=general.max_order,
        every_plant=bool(general.every_plant),
        monthly_correlation=bool(general.monthly_correlation),
        aggregation=_aggregation(general),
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


@dataclass
class _Reading(Steps):
    folder: Folder
    control: Control
    request: Request
    first: Month
    conditioned: bool
    notes: list[Note] = field(default_factory=list)

    @step
    def configuration(self) -> Path:
        return self.folder.need(self.control.names.configuration, msg("the plant configuration"))

    @step
    def rows(self) -> list[PlantRow]:
        rows = read_configuration(self.configuration)
        return sorted(rows, key=lambda row: row.code) if self.control.general.sort_plants else rows

    @step
    def cascade(self) -> Cascade:
        return listed_cascade(self.rows, self.configuration)

    @step
    def history(self) -> History:
        name, control = self.control.names.history, self.control
        path = self.request.history or self.folder.need(name, msg("the flow history"))
        return open_history(
            path, control.general.first_year, control.width, self.folder.path, self.notes
        )

    @step
    def years(self) -> range:
        years = listed_years(self.rows, self.cascade, self.folder, self.control.names.stations)
        return within_history(years, self.history, self.request, self.notes)

    @step
    def fitted(self) -> Floats:
        return self.history.fitted(self.cascade, self.years)

    @step
    def past(self) -> Floats | None:
        if not self.conditioned:
            return None
        cascade, first = self.cascade, self.first
        path = self.folder.need(self.control.names.trend, msg("the trend"))
        trend = read_trend(path, (first.year, first.month))
        return past_from_trend(trend, path, cascade, first, self.notes)

    @step
    def rules(self) -> RuleBook:
        if any(plant.artificial for plant in self.cascade.plants):
            return rule_book(self.folder, self.control.names.rules, self.first)
        return RuleBook()

    @step
    def basins(self) -> dict[int, str]:
        path = self.folder.find(self.control.names.basins)
        return read_basins(path) if path else {}

    def study(self) -> Study:
        self.run_steps()
        return Study(
            title=self.control.general.title,
            folder=self.folder.path.absolute(),
            given_folder=self.folder.path,
            cascade=self.cascade,
            history=self.fitted,
            first_year=self.years.start,
            first_month=self.first,
            past=self.past,
            rules=self.rules,
            width=self.history.width,
            basin_names=self.basins,
            record=self.history,
            notes=tuple(self.notes),
        )


def load_gevazp(folder: Folder, control: Control, request: Request) -> Study:
    """Read such a deck, whose series are flows or inflow energy."""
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
        study = _Reading(folder, control, request, first, conditioned).study()
    options = request.options(_options(general))
    study = replace(study, title=general.title, options=options, files=control.files(folder))
    if tree:
        return recast(study, TreeStudy, openings=openings)
    if general.sampling and general.kind != TREE:
        note = msg(
            "parallel series draw fresh noise each month: aggregation (line 3) is for trees only"
        )
        study = replace(study, notes=(*study.notes, remark("no-aggregation", note)))
    return request.resize(study, general.series, general.years)
