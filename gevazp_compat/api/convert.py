"""Converting between GEVAZP's files and tables, and deriving one file from another."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.api.arguments import AnyDeck, path_of, study_of
from gevazp_compat.api.convert_history import updated_history
from gevazp_compat.api.flows import read_flows_of_deck
from gevazp_compat.decks.load import as_decomp
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.years import rounding_notes
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, spellings
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.tables.writer import Sheet, encode_table
from gevazp_compat.forecasts.newave_trend import newave_trend
from gevazp_compat.forecasts.weekly import layout_notes, under_forecast
from gevazp_compat.formats.beside_history import first_year_beside, first_year_of
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree, read_tree
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.postos import encode_stations
from gevazp_compat.formats.gevazp.prevs import WEEKS, encode_forecast, read_forecast, scan_forecast
from gevazp_compat.formats.gevazp.vazoes import (
    FIRST_YEAR,
    HistoryFile,
    encode_history,
    read_history,
)
from gevazp_compat.formats.gevazp.vazoes_text import encode_text_history
from gevazp_compat.formats.gevazp.vazpast import encode_trend, read_trend
from gevazp_compat.formats.identify import KINDS, identify, kind_of_name
from gevazp_compat.formats.ours import sheets
from gevazp_compat.formats.ours.tree_sheet import tree_from_table, tree_sheet
from gevazp_compat.generation.cache import Cache
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.recovery.flow_files import Flows
from gevazp_compat.recovery.forecast import rebuild_forecast
from gevazp_compat.reports.tables.forecast import encode_forecast_table
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.no_travel import without_travel_time
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.history import months_filled, partly_filled
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study

TARGETS = ("history", "text-history", "stations", "forecast", "trend", "tree")

_SHEETS: dict[str, Callable[[Any], Sheet]] = {
    "stations": sheets.stations_sheet,
    "trend": sheets.trend_sheet,
    "tree": tree_sheet,
    "means": sheets.means_sheet,
    "registry": sheets.registry_sheet,
    "probabilities": sheets.probabilities_sheet,
    "past flows": sheets.past_flows_sheet,
    "noise": sheets.noise_sheet,
}


def _flows_sheet(flows: Flows) -> Sheet:
    cascade = flows.study.cascade
    stations = cascade.stations_of(flows.artificial).tolist()
    labels: list[Cell] = [
        station if stations.count(station) == 1 else f"{station} (plant {plant.code})"
        for station, plant in zip(stations, cascade.rows, strict=True)
    ]

    def rows() -> Iterator[list[Cell]]:
        for month, values in zip(flows.months, flows.values, strict=True):
            for scenario, row in enumerate(values.T.tolist(), start=1):
                yield [month.year, month.month, scenario, *row]

    return ["year", "month", "scenario", *labels], rows()


@dataclass
class _Conversion:
    source: Path
    target: Path
    deck: AnyDeck | None
    options: Mapping[str, Any]
    kind: str | None
    brazilian: bool
    first_year: int | None
    width: int | None
    update: bool
    cache: bool | None
    ignore_name: bool
    notes: list[Note] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)

    def _study(self, deck: AnyDeck, **needs: bool) -> Study:
        study = study_of(deck, self.options, **needs)
        self.inputs += study.inputs
        return study

    def _deck_folder(self, beside: Path) -> Path:
        """Return the deck's folder: the one given, or else that of a file."""
        return beside.parent if self.deck is None else path_of(self.deck)

    def _read_history(self) -> HistoryFile:
        has_names = self.deck or spellings(self.source.with_name("hidr.dat"))
        directory = Directory(self._deck_folder(self.source if has_names else self.target))
        history = read_history(self.source, self.width, directory)
        self.notes += rounding_notes(history, self.source)
        return history

    def _to_table(self, kind: str, content: Any) -> Sheet:
        if kind == "history":
            return sheets.monthly_sheet(
                content.flows, first_year_of(content, self.source, self.first_year)
            )
        if kind == "energy":
            names, energy = content
            year = self.first_year or first_year_beside(self.source)
            return sheets.monthly_sheet(energy.T, year, list(names.values()))
        if kind == "flows":
            return _flows_sheet(read_flows_of_deck(self.source, self.deck, self.options))
        if kind not in _SHEETS:
            raise InputError(
                msg(
                    "{source}: this file ({title}) has no table form",
                    source=self.source,
                    title=KINDS[kind].title,
                )
            )
        return _SHEETS[kind](content)

    def _history(self, as_text: bool) -> bytes:
        history = self._read_history()
        flows, year = history.flows, first_year_of(history, self.source, self.first_year)
        source, target = (p.name.lower().startswith("vazoesc") for p in (self.source, self.target))
        if source and not target and not (history.first_year or as_text):
            raise InputError(
                msg(
                    "{source}: vazoesc.dat has lost the travel time; there is no way back",
                    source=self.source,
                )
            )
        if target and not source and self.source.suffix.lower() not in SUFFIXES:
            flows = without_travel_time(flows)
        if as_text:
            with blame(str(self.source)):
                return encode_text_history(flows, year)
        if history.first_year not in (None, self.first_year or FIRST_YEAR):
            self.notes.append(
                warning(
                    "first-year",
                    msg(
                        "the history starts in {year}: say so in line 16 of gevazp.dat",
                        year=year,
                    ),
                    path=self.source,
                )
            )
        return encode_history(flows)

    def _trend(self) -> bytes:
        """The twelve months before the deck's, or else the last that the history holds."""
        history = self._read_history()
        origin = Month(first_year_of(history, self.source, self.first_year), 1)
        held = np.any(history.flows, axis=1)
        end = months_filled(history.flows)
        if self.deck:
            end = self._study(self.deck).first_month - origin
        elif held[end:].any():
            text = msg(
                "{path}: {month} is only partly filled, so the trend ends before it",
                path=self.source,
                month=origin + end,
            )
            self.notes.append(warning("partial-month", text, self.source, origin + end))
        if held[max(end - 12, 0) : max(end, 0)].sum() < 12:
            raise InputError(
                msg(
                    "{path}: it does not hold the twelve months before {month}",
                    path=self.source,
                    month=origin + end,
                )
            )
        text = msg(
            "the trend holds {first} to {last}, for a study that starts in {start}",
            first=origin + (end - 12),
            last=origin + (end - 1),
            start=origin + end,
        )
        self.notes.append(remark("trend-months", text, month=origin + end))
        months = history.flows[end - 12 : end].astype(float)
        for index, gap in partly_filled(history.flows[:end], end - 12).items():
            months[index - end, np.array(gap.stations) - 1] = np.nan
            text = plural(
                "{path}: {month} is only partly filled, so the trend lacks station {stations}",
                "{path}: {month} is only partly filled, so the trend lacks stations {stations}",
                path=self.source,
                month=origin + index,
                stations=listing(gap.stations),
            )
            self.notes.append(
                warning("partial-month", text, self.source, origin + index, gap.stations)
            )
        return encode_trend(
            newave_trend(months, origin + end, Directory(self.source.parent).stations)
        )

    def _under_source(self, deck: AnyDeck) -> DecompStudy:
        """Return a deck's study with the source as its forecast."""
        decomp = as_decomp(self._study(deck, forecast_later=True))
        return under_forecast(decomp, self.source, self.ignore_name)

    def _study_beside(self) -> DecompStudy | None:
        """Take the deck in whose folder the source lies, if the source is a forecast for it."""
        with suppress(InputError):
            if any(n.lower().startswith("dadger") for n in Folder(self.source.parent).names()):
                return self._under_source(self.source.parent)
        return None

    def _forecast_table(self) -> bytes:
        is_workbook, study = self.target.suffix.lower() == ".xlsx", None
        if self.deck:
            study = self._under_source(self.deck)
        elif is_workbook:
            study = self._study_beside()
        if study is None:
            return encode_forecast_table(
                self.target, read_forecast(self.source), None, self.brazilian
            )
        self.notes += study.forecast_notes
        file = scan_forecast(self.source, study.directory)
        rows = file.whole() if file.numbered_weeks else study.forecast_rows
        if is_workbook:
            text = msg("the names and the dates are those of the deck in {deck}", deck=study.place)
            self.notes.append(remark("deck-dates", text, path=self.target))
        return encode_forecast_table(self.target, rows, study, self.brazilian)

    def _forecast(self) -> bytes:
        if self.deck:
            study = self._under_source(self.deck)
            self.notes += study.forecast_notes
            return encode_forecast(study.forecast_rows)
        file = scan_forecast(self.source)
        rows, periods = file.whole(), file.flows.periods
        self.notes += layout_notes(file)
        if not file.numbered_weeks:
            text = msg(
                "its dates ({periods}) are dropped; --deck checks them against a deck's",
                periods=listing(periods),
            )
            self.notes.append(remark("dates-dropped", text, path=self.source))
        elif len(periods) > WEEKS:
            self.notes.append(
                warning(
                    "weeks-dropped",
                    msg(
                        "only the first {weeks} of {count} weeks are kept",
                        weeks=WEEKS,
                        count=len(periods),
                    ),
                    path=self.source,
                )
            )
        if negative := [n for n, row in rows.items() if any((f or 0) < 0 for f in row)]:
            self.notes.append(
                warning(
                    "negative-flow",
                    plural(
                        "a flow is negative at station {negative}; a study that uses it will "
                        "refuse that",
                        "a flow is negative at stations {negative}; a study that uses it "
                        "will refuse that",
                        negative=listing(negative),
                    ),
                    path=self.source,
                    stations=negative,
                )
            )
        return encode_forecast(rows)

    def _rebuilt(self) -> bytes:
        if self.deck is None:
            raise InputError(
                msg(
                    "{source}: a forecast is rebuilt through the cascade: give --deck",
                    source=self.source,
                )
            )
        study = as_decomp(self._study(self.deck, forecast_later=True))
        tree = read_tree(self.source)
        with blame(str(self.source)):
            rebuilt = rebuild_forecast(tree, study, Cache.chosen(self.cache))
        self.notes += rebuilt.notes
        return encode_forecast(rebuilt.flows)

    def _wanted(self, kind: str) -> str:
        suffix, wanted = self.target.suffix.lower(), self.kind or kind_of_name(self.target)
        if not self.kind and suffix == ".txt" and "history" in (kind, wanted):
            return "text-history"
        if wanted is None and suffix.startswith(".rv") and self.deck:
            return "forecast"
        if wanted not in TARGETS:
            raise InputError(
                msg(
                    "{target}: its name does not tell what to write; use a usual name "
                    "(vazoes.dat, prevs.rv0, table.csv ...) or --kind {targets}",
                    target=self.target,
                    targets="|".join(TARGETS),
                )
            )
        return wanted

    def _encoded(self) -> bytes:
        if self.update:
            deck = self._deck_folder(self.target)
            data, self.notes = updated_history(self.source, self.target, self.first_year, deck)
            return data
        if self.target.suffix.lower() in SUFFIXES and not self.kind:
            kind, content = identify(self.source)
            if kind == "forecast" or (kind == "table" and self.deck):
                return self._forecast_table()
            return encode_table(self.target, *self._to_table(kind, content), self.brazilian)
        kind = "table" if self.source.suffix.lower() in SUFFIXES else identify(self.source)[0]
        wanted = self._wanted(kind)
        encoders: dict[tuple[str, str], Callable[[], bytes]] = {
            ("table", "stations"): lambda: encode_stations(
                sheets.stations_from_table(self.source, self.width)
            ),
            ("table", "trend"): lambda: encode_trend(
                read_trend(self.source, None, Directory(self._deck_folder(self.source)))
            ),
            ("table", "tree"): lambda: encode_tree(tree_from_table(self.source)),
            ("history", "trend"): self._trend,
            ("tree", "forecast"): self._rebuilt,
        }
        if wanted.endswith("history") and kind in ("table", "history"):
            return self._history(wanted != "history")
        if wanted == "forecast" and kind in ("table", "forecast"):
            return self._forecast()
        if (kind, wanted) not in encoders:
            raise InputError(
                msg(
                    "{source}: no conversion from {kind} to {wanted}; one of the two must be a "
                    ".csv or .xlsx",
                    source=self.source,
                    kind=KINDS[kind].title,
                    wanted=KINDS[wanted.removeprefix("text-")].title,
                )
            )
        return encoders[kind, wanted]()

    def run(self) -> list[Note]:
        replaces = self.target.exists() and not self.update
        write_file(self.target, self._encoded(), [self.source, *self.inputs])
        if replaces:
            text = msg("{target} existed, and was replaced", target=self.target)
            self.notes.append(warning("replaced", text, path=self.target))
        return self.notes


def convert(
    source: str | Path,
    target: str | Path,
    *,
    deck: AnyDeck | None = None,
    kind: str | None = None,
    brazilian: bool = False,
    first_year: int | None = None,
    stations: int | None = None,
    update: bool = False,
    cache: bool | None = None,
    ignore_name: bool = False,
    sheet: str | Iterable[str] | None = None,
    **options: Any,
) -> list[Note]:
    """Convert between GEVAZP's files and tables, or derive one file from another.

    Parameters
    ----------
    source, target : str or Path
        The two files. Their names tell what to do.
    deck : Study, str or Path, optional
        The deck behind the source, or that a forecast or a table is for.
    kind : {"history", "text-history", "stations", "forecast", "trend", "tree"}, optional
        What the target is, when its name does not tell.
    brazilian : bool, default False
        Write a CSV with semicolons and decimal commas.
    first_year : int, optional
        When a binary history starts. The default is what the deck beside it says, or 1931.
    stations : {320, 600}, optional
        The width of the target's records. The default is the least that fits.
    update : bool, default False
        Put the months of the source into the history that the target is.
    cache : bool, optional
        As in ``generate``, for rebuilding a forecast from a ``VAZOES.RVx``.
    ignore_name, sheet : optional
        As in ``load_deck``.
    **options
        Other keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    list of Note
        What was done, and what to check.

    Raises
    ------
    InputError, OutputError
        If the source is faulty or has no such conversion. The target is then as it was.
    """
    if stations not in (None, *STATION_COUNTS):
        raise InputError(
            msg("the number of stations must be 320 or 600, not {count}", count=stations)
        )
    Request.of(**options)  # An unknown option is refused even where no deck is read.
    job = _Conversion(
        source=Path(source),
        target=Path(target),
        deck=deck,
        options=options,
        kind=kind,
        brazilian=brazilian,
        first_year=first_year,
        width=stations,
        update=update,
        cache=cache,
        ignore_name=ignore_name,
    )
    with only_sheets(sheet):
        return job.run()
