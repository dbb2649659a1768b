"""A DECOMP deck becomes a Study."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.control import Control, output_name
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.plants import decomp_cascade, rule_book
from gevazp_compat.decks.prospect import given_months
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.trend import past_from_trend
from gevazp_compat.decks.years import (
    common_years,
    cut,
    fitted_stations,
    open_history,
    within_history,
)
from gevazp_compat.errors import InputError, Problems, Steps, blame, step
from gevazp_compat.files.folder import Folder
from gevazp_compat.forecasts.dates import calendar_notes
from gevazp_compat.forecasts.doubts import lost_in_months, off_the_record, suspect_zeros
from gevazp_compat.forecasts.weekly import Forecast, past_week_totals, read_weeks
from gevazp_compat.formats.decomp.dadger_block import FlowBlock
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.modif import Modifications, read_modifications
from gevazp_compat.formats.gevazp.postos import Station, read_stations
from gevazp_compat.formats.gevazp.prevs import scan_forecast
from gevazp_compat.formats.gevazp.prospec import ProspectFile, read_prospect
from gevazp_compat.formats.gevazp.regras import read_rules
from gevazp_compat.formats.gevazp.vazoes import read_history
from gevazp_compat.formats.gevazp.vazpast import TrendFile, read_trend
from gevazp_compat.messages import msg, plural
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.river.travel import lagged_rows
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.history import History, check_length
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Files, Options, Prospect, Study, check_tree_size


def _first_month(block: FlowBlock) -> Month:
    if block.first_month_year not in (0, block.year):
        raise InputError(
            msg(
                "{place}: the first year is {year}, but the first month is in {first_month_year}",
                place=block.place(6),
                year=block.year,
                first_month_year=block.first_month_year,
            )
        )
    return Month(block.year, block.first_month)


def _weeks(block: FlowBlock, first: Month) -> Weeks:
    with blame(block.place(7)):
        return Weeks(first, block.weeks_ahead, block.weeks_observed, block.extra_days)


def _openings(block: FlowBlock, first: Month) -> tuple[int, ...]:
    next_such_year = first.year if block.last_month > first.month else first.year + 1
    last = Month(block.last_month_year or next_such_year, block.last_month)
    count = last - first
    if not 1 <= count <= 11:
        raise InputError(
            msg(
                "{place}: the last month, {last}, must be 1 to 11 months after the first, {first}",
                place=block.place(5),
                last=last,
                first=first,
            )
        )
    if block.prospective:
        return (1,) * (count - 1) + (block.openings[-1] if block.prospective == 2 else 1,)
    if len(block.openings) != count:
        raise InputError(
            plural(
                "{place}: openings for {n} month, but the study has {needed} after {first} (it "
                "ends in {last})",
                "{place}: openings for {n} months, but the study has {needed} after {first} (it "
                "ends in {last})",
                len(block.openings),
                place=block.place(9),
                needed=count,
                first=first,
                last=last,
            )
        )
    check_tree_size(block.openings, block.place(9))
    return block.openings


def _options(block: FlowBlock, control: Control) -> Options:
    return Options(
        max_order=block.max_order,
        annual_term=block.annual_term,
        every_plant=block.every_plant,
        monthly_correlation=block.monthly_correlation,
        aggregation=block.aggregation,
        centroid=block.centroid,
        sort_plants=block.sort_plants,
        compensate_correlation=bool(control.general.compensate),
    )


class _Reading(Steps):
    def __init__(self, files: DecompFiles, request: Request) -> None:
        self.files, self.request = files, request
        self.folder, self.control = files.folder, files.control
        self.dadger, self.block = files.dadger, files.dadger.block
        self.directory = Directory(files.folder.path)
        self.notes: list[Note] = []

    @step
    def registry(self) -> Registry:
        return self.files.registry

    @step
    def first(self) -> Month:
        return _first_month(self.block)

    @step
    def weeks(self) -> Weeks:
        return _weeks(self.block, self.first)

    @step
    def openings(self) -> tuple[int, ...]:
        return _openings(self.block, self.first)

    @step
    def modifications(self) -> Modifications:
        path = self.folder.find("modif.dat")
        return read_modifications(path) if path else Modifications()

    @step
    def cascade(self) -> Cascade:
        return decomp_cascade(self.dadger, self.registry, self.modifications)

    @step
    def stations(self) -> tuple[Path, tuple[Station, ...]]:
        path = self.folder.need(self.block.stations, msg("the stations"))
        return path, read_stations(path)

    @step
    def history(self) -> History:
        path = self.request.history or self.folder.need(self.block.history, msg("the flow history"))
        width = self.block.station_count or self.control.width
        with suppress(InputError):
            width = width or len(self.stations[1])
        return open_history(
            path, self.control.general.first_year, width, self.folder.path, self.notes
        )

    @step
    def years(self) -> range:
        path, records = self.stations
        years = common_years(fitted_stations(self.cascade), records, path)
        check_length(years, str(path))
        asked = self.block.last_fit_year
        years = cut(years, self.request.last_year or asked)
        check_length(years, self.block.place(2))
        return within_history(years, self.history, self.request, self.notes, asked)

    @step
    def fitted(self) -> Floats:
        return self.history.fitted(self.cascade, self.years)

    @step
    def prospect_file(self) -> tuple[Path, ProspectFile] | None:
        if not self.block.prospective:
            return None
        path = self.folder.need(self.block.prospective_file, msg("the prospective study"))
        file = read_prospect(path)
        if file.includes_first_month and self.weeks.split:
            raise InputError(
                msg(
                    "{path}, line 1: the first month can be given only if it has no weeks",
                    path=path,
                )
            )
        if file.includes_first_month and self.request.forecast:
            raise InputError(
                msg("{path}, line 1: the first month is given, so no forecast is taken", path=path)
            )
        return path, file

    @property
    def gives_first_month(self) -> bool:
        return self.prospect_file is not None and self.prospect_file[1].includes_first_month

    @property
    def lags_the_past(self) -> bool:
        return bool(self.block.past_weeks and lagged_rows(self.cascade))

    @step
    def trend(self) -> tuple[TrendFile, Path] | None:
        if not self.block.trend_from_file:
            return None
        path = self.folder.need(self.control.names.trend, msg("the trend"))
        return read_trend(path, (self.first.year, self.first.month)), path

    @step
    def past(self) -> Floats:
        cascade, history, first = self.cascade, self.history, self.first
        if self.trend:
            return past_from_trend(*self.trend, cascade, first, self.notes)
        # The oldest month is read only by the lag rule, and by a first month that is given.
        if self.gives_first_month or self.lags_the_past:
            return history.months(cascade, first + -12, 12, msg("the trend"))
        return history.months(cascade, first + -11, 11, msg("the trend"))[:, [0, *range(11)]]

    @step
    def rules(self) -> RuleBook:
        codes = {plant.code for plant in self.dadger.plants}
        with suppress(InputError):
            codes -= self.modifications.lateral.keys()
        if any(self.dadger.artificial.get(code) for code in codes):
            return rule_book(self.folder, self.control.names.rules, Month(self.block.year, 1))
        return RuleBook()

    @step
    def rules_fit(self) -> None:
        """A plant with a lateral station looks, with no modif.dat, like one that lacks a rule."""
        cascade, ruled = self.cascade, {rule.station for rule in self.rules.rules}
        for plant, above in zip(cascade.plants, cascade.above, strict=True):
            lagged = any(cascade.plants[up].travel_days for up in above)
            if lagged and plant.artificial not in {0, *ruled} and not self.folder.has("modif.dat"):
                raise InputError(
                    msg(
                        "{path}: file not found (the null plants, and the lateral station of "
                        "plant {code}, {name}); 'gevazp import' writes it",
                        path=self.folder.path / "modif.dat",
                        code=plant.code,
                        name=plant.name,
                    )
                )
        self.rules.check(cascade, [self.first + n for n in range(-11, len(self.openings) + 1)])

    @step
    def past_weeks(self) -> Floats | None:
        if not self.lags_the_past:
            return None
        path = self.folder.need(self.block.past_weeks, msg("the past weeks"))
        return past_week_totals(path, self.cascade, self.first, self.notes)

    @step
    def forecast(self) -> Forecast | None:
        request = self.request
        if request.forecast_later or request.unconditioned or self.gives_first_month:
            return None
        what = msg("the forecast; for a published deck, 'gevazp import' rebuilds it")
        path = request.forecast or self.folder.need(self.block.forecast, what)
        try:
            cascade, weeks = self.cascade, self.weeks
        except InputError:
            _check_forecast(path)
            raise
        by_name = bool(request.forecast) and not request.ignore_name
        return read_weeks(path, cascade, weeks, self.directory, by_name)

    def own_forecast(self) -> Floats | None:
        if not (self.request.forecast or self.request.forecast_later):
            return self.forecast.totals if self.forecast else None
        # Another forecast runs in its place, so it may be absent or faulty.
        with suppress(InputError):
            if self.weeks.observed and (path := Folder(self.folder.path).find(self.block.forecast)):
                own = read_weeks(path, self.cascade, self.weeks, self.directory, by_name=False)
                return own.totals
        return None

    def prospect(self) -> Prospect | None:
        if not self.prospect_file:
            return None
        path, file = self.prospect_file
        first = 0 if file.includes_first_month else 1
        last = len(self.openings) if self.block.prospective == 1 else len(self.openings) - 1
        months = [self.first + n for n in range(first, last + 1)]
        return given_months(file, path, self.cascade, self.history, self.fitted, months)

    def trend_doubts(self, extremes: Extremes) -> Iterator[Note]:
        """Doubt the months past the fit, which are those that users add."""
        yield from suspect_zeros(self.fitted, self.past, self.cascade, self.first)
        months = {self.first + (n - 12): self.past[:, n] for n in range(1, 12)}
        new = {month: totals for month, totals in months.items() if month.year >= self.years.stop}
        path = self.trend[1] if self.trend else self.history.path
        yield from off_the_record(new, extremes, path)
        yield from lost_in_months(new, extremes, path)

    def output_names(self) -> Files:
        folder, block = self.folder, self.block
        return replace(
            self.control.files(folder),
            tree=output_name(self.files.listed.tree, folder),
            decomp_list=self.control.names.decomp_list,
            forecast=block.forecast_output and output_name(block.forecast_output, folder),
            trend=block.trend_output and output_name(block.trend_output, folder),
        )


def _check_forecast(path: Path) -> None:
    flows = scan_forecast(path).flows
    flows.refuse(flows.faults)


def _fail_with_no_dadger(files: DecompFiles, error: InputError) -> NoReturn:
    """Raise the dadger's faults, with those of the files that have the usual names."""
    problems, names = Problems(), files.control.names
    problems.add(*error.problems)
    with problems.gather():
        _ = files.registry
    readers = {
        "modif.dat": read_modifications,
        names.rules: read_rules,
        names.stations: read_stations,
        names.history: read_history,
        f"prevs.{names.decomp_list}": _check_forecast,
    }
    for name, read in readers.items():
        with problems.gather():
            if path := files.folder.find(name):
                read(path)
    raise problems.error() from None


def load_decomp(files: DecompFiles, request: Request) -> Study:
    """Read a DECOMP deck, as a tree or, if the request asks for them, as parallel series."""
    control = files.control
    if control.general.energy:
        raise InputError(
            msg(
                "{general_path}, line 5: a DECOMP run cannot generate energy",
                general_path=control.general_path,
            )
        )
    try:
        read = _Reading(files, request)
    except InputError as error:
        _fail_with_no_dadger(files, error)
    read.run_steps()
    extremes = Extremes(read.cascade, read.fitted)
    deck = DecompDeck(
        title=control.general.title,
        folder=files.folder.path.absolute(),
        given_folder=files.folder.path,
        cascade=read.cascade,
        history=read.fitted,
        first_year=read.years.start,
        first_month=read.first,
        openings=read.openings,
        past=read.past,
        options=request.options(_options(read.block, control)),
        rules=read.rules,
        width=read.history.width,
        weeks=read.weeks,
        past_weeks=read.past_weeks,
        files=read.output_names(),
        prospect=read.prospect(),
        records=files.records,
        record=read.history,
        own_forecast=read.own_forecast(),
        trend_file=read.trend[0] if read.trend else None,
        notes=(
            *calendar_notes(read.weeks, read.block.place(7), read.dadger.start),
            *read.notes,
            *read.trend_doubts(extremes),
        ),
    )
    study = read.forecast.applied_to(deck, extremes) if read.forecast else deck
    if not request.parallel:
        return study
    # The deck's switch for the scenario files was set with a small tree in mind.
    study = replace(study, files=replace(study.files, print_scenarios=False))
    return request.resize(study, read.openings[0], 1)
