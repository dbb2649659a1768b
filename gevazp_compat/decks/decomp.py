"""A DECOMP deck becomes a Study."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.control import Control, output_name
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.plants import decomp_cascade, rule_book
from gevazp_compat.decks.prospect import prospect
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.trend import past_from_trend, suspect_zeros
from gevazp_compat.errors import InputError, Problems, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.forecasts.dates import calendar_notes
from gevazp_compat.forecasts.weekly import Forecast, past_week_totals, read_weeks
from gevazp_compat.formats.decomp.dadger_block import FlowBlock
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
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.river.travel import lagged_rows
from gevazp_compat.study.history import (
    History,
    check_length,
    common_years,
    cut,
    fitted_stations,
    within_history,
)
from gevazp_compat.study.study import Options, Study, check_tree_size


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
    year = block.last_month_year or first.year + (block.last_month <= first.month)
    last = Month(year, block.last_month)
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


class _Deck:
    """The steps of reading one deck. Each may fail alone, so that all faults are told at once."""

    def __init__(self, files: DecompFiles, request: Request) -> None:
        self.folder, self.control, self.request = files.folder, files.control, request
        self.dadger, self.block = files.dadger, files.dadger.block
        self.notes: list[str] = []
        self.trend: TrendFile | None = None

    def modifications(self) -> Modifications:
        path = self.folder.find("modif.dat")
        return read_modifications(path) if path else Modifications()

    def stations(self) -> tuple[Path, tuple[Station, ...]]:
        path = self.folder.need(self.block.stations, msg("the stations"))
        return path, read_stations(path)

    def history(self, listed: int | None) -> History:
        path = self.request.history or self.folder.need(self.block.history, msg("the flow history"))
        width = self.block.station_count or self.control.width or listed or None
        return History.read(path, self.control.general.first_year, width)

    def years(self, cascade: Cascade, stations: tuple[Path, tuple[Station, ...]]) -> range:
        path, records = stations
        years = common_years(fitted_stations(cascade), records, path)
        check_length(years, str(path))
        years = cut(years, self.request.last_year or self.block.last_fit_year)
        check_length(years, self.block.place(2))
        return years

    def rules(self, modif: Modifications, first: Month) -> RuleBook:
        codes = {plant.code for plant in self.dadger.plants} - modif.lateral.keys()
        if any(self.dadger.artificial.get(code) for code in codes):
            return rule_book(self.folder, self.control.names.rules, first)
        return RuleBook()

    def past(self, cascade: Cascade, history: History, first: Month, gives_first: bool) -> Floats:
        if self.block.trend_from_file:
            path = self.folder.need(self.control.names.trend, msg("the trend"))
            self.trend = read_trend(path, (first.year, first.month))
            return past_from_trend(self.trend, path, cascade, first, self.notes)
        # The oldest month is read only by the lag rule, and by a first month that is given.
        if gives_first or self.lags_the_past(cascade):
            return history.months(cascade, first + -12, 12, msg("the trend"))
        return history.months(cascade, first + -11, 11, msg("the trend"))[:, [0, *range(11)]]

    def lags_the_past(self, cascade: Cascade) -> bool:
        return bool(self.block.past_weeks and lagged_rows(cascade))

    def check_rules(self, rules: RuleBook, cascade: Cascade, months: list[Month]) -> None:
        """A plant with a lateral station looks, with no modif.dat, like one that lacks a rule."""
        ruled = {rule.station for rule in rules.rules}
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
        rules.check(cascade, months)

    def past_weeks(self, cascade: Cascade, first: Month) -> Floats:
        path = self.folder.need(self.block.past_weeks, msg("the past weeks"))
        return past_week_totals(path, cascade, first, self.notes)

    def prospect_file(self, weeks: Weeks) -> tuple[Path, ProspectFile]:
        path = self.folder.need(self.block.prospective_file, msg("the prospective study"))
        file = read_prospect(path)
        if file.includes_first_month and weeks.split:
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

    def forecast_path(self) -> Path:
        what = msg("the forecast; for a published deck, 'gevazp import' rebuilds it")
        return self.request.forecast or self.folder.need(self.block.forecast, what)

    def forecast(self, path: Path, cascade: Cascade, weeks: Weeks) -> Forecast:
        trusted = self.request.ignore_name or not self.request.forecast
        return read_weeks(path, cascade, weeks, by_name=not trusted)

    def own_forecast(self, cascade: Cascade, weeks: Weeks) -> Floats | None:
        """Another forecast runs in its place, so it may be absent or faulty."""
        with suppress(InputError):
            if weeks.observed and (path := Folder(self.folder.path).find(self.block.forecast)):
                return read_weeks(path, cascade, weeks, by_name=False).totals
        return None


def _check_forecast(path: Path) -> None:
    flows = scan_forecast(path).flows
    flows.refuse(flows.faults)


def _check_usual_files(folder: Folder, control: Control, problems: Problems) -> None:
    """With no dadger to name them, the files under the usual names can still be looked at."""
    readers = {
        "modif.dat": read_modifications,
        control.names.rules: read_rules,
        control.names.stations: read_stations,
        control.names.history: read_history,
        f"prevs.{control.names.decomp_list}": _check_forecast,
    }
    for name, read in readers.items():
        problems.attempt(read, problems.attempt(folder.find, name))


def load_decomp(deck_files: DecompFiles, request: Request) -> Study:
    folder, control = deck_files.folder, deck_files.control
    if control.general.energy:
        raise InputError(
            msg(
                "{general_path}, line 5: a DECOMP run cannot generate energy",
                general_path=control.general_path,
            )
        )
    listed, problems = deck_files.listed, Problems()
    attempt = problems.attempt
    dadger, registry = attempt(lambda: deck_files.dadger), attempt(lambda: deck_files.registry)
    if dadger is None:
        _check_usual_files(folder, control, problems)
        problems.raise_any()
    assert dadger is not None
    deck, block = _Deck(deck_files, request), dadger.block

    first = attempt(_first_month, block)
    weeks = attempt(_weeks, block, first)
    openings = attempt(_openings, block, first)
    modif = attempt(deck.modifications)
    cascade = attempt(decomp_cascade, dadger, registry, modif)
    stations = attempt(deck.stations)
    history = attempt(deck.history, len(stations[1]) if stations else 0)
    years = attempt(deck.years, cascade, stations)
    years = attempt(within_history, years, history, request, deck.notes, block.last_fit_year)
    fitted = attempt(History.fitted, history, cascade, years)
    given = attempt(deck.prospect_file, weeks) if block.prospective else None
    gives_first = given[1].includes_first_month if given else False
    past = attempt(deck.past, cascade, history, first, gives_first)
    span = first and [first + n for n in range(-11, len(openings or ()) + 1)]
    rules = attempt(deck.rules, modif or Modifications(), first or Month(block.year, 1))
    attempt(deck.check_rules, rules, cascade, span)
    past_weeks = (
        attempt(deck.past_weeks, cascade, first)
        if cascade and deck.lags_the_past(cascade)
        else None
    )
    forecast = None
    if not (gives_first or request.forecast_later or request.unconditioned):
        path = attempt(deck.forecast_path)
        if cascade and weeks:
            forecast = attempt(deck.forecast, path, cascade, weeks)
        else:
            attempt(_check_forecast, path)
    problems.raise_any()
    assert first and weeks and openings and cascade and history and years and rules
    assert fitted is not None and past is not None

    months = [first + n for n in range(not gives_first, len(openings) + (block.prospective == 1))]
    files = replace(
        control.files(folder),
        tree=output_name(listed.tree, folder),
        decomp_list=control.names.decomp_list,
        forecast=block.forecast_output and output_name(block.forecast_output, folder),
        trend=block.trend_output and output_name(block.trend_output, folder),
    )
    study = Study(
        kind="decomp",
        title=control.general.title,
        folder=folder.path,
        cascade=cascade,
        history=fitted,
        first_year=years.start,
        first_month=first,
        openings=openings,
        past=past,
        options=request.options(_options(block, control)),
        rules=rules,
        width=history.width,
        weeks=weeks,
        past_weeks=past_weeks,
        prospect=given and prospect(given[1], given[0], cascade, history, fitted, months),
        files=files,
        deck=deck_files,
        record=history,
        trend_file=deck.trend,
        notes=(
            *calendar_notes(weeks, block.place(7), dadger.start),
            *deck.notes,
            *suspect_zeros(fitted, past, cascade, first),
        ),
    )
    if request.forecast or request.forecast_later:
        study = replace(study, own_forecast=deck.own_forecast(cascade, weeks))
    elif forecast:
        study = replace(study, own_forecast=forecast.totals)
    study = forecast.applied_to(study) if forecast else study
    if not request.parallel:
        return study
    # The deck's switch for the scenario files was set with a small tree in mind.
    study = replace(study, files=replace(files, print_scenarios=False))
    return request.resize(study, openings[0], 1)
