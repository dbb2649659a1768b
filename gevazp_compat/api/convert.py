"""Converting between GEVAZP's files and tables, and deriving one file from another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gevazp_compat.errors import InputError, blame, listing
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.table import SUFFIXES, Cell, NoHeaderError
from gevazp_compat.files.table_writer import Sheet, encode_table
from gevazp_compat.formats import sheets
from gevazp_compat.formats.beside_history import first_year_beside
from gevazp_compat.formats.identify import KINDS, identify, kind_of_name
from gevazp_compat.formats.postos import encode_stations
from gevazp_compat.formats.prevs import encode_forecast, read_forecast
from gevazp_compat.formats.tree_sheet import tree_from_table, tree_sheet
from gevazp_compat.formats.vazoes import FIRST_YEAR, encode_history
from gevazp_compat.formats.vazoes_rv import Tree, encode_tree
from gevazp_compat.formats.vazpast import encode_trend
from gevazp_compat.recovery.flow_files import Flows, read_flows_of_deck
from gevazp_compat.recovery.forecast import extract_forecast
from gevazp_compat.river.no_travel import without_travel_time
from gevazp_compat.study.load import load
from gevazp_compat.study.request import Request

TARGETS = ("history", "stations", "forecast", "trend", "tree")

_SHEETS: dict[str, Callable[[Any], Sheet]] = {
    "stations": sheets.stations_sheet,
    "forecast": sheets.forecast_sheet,
    "trend": sheets.trend_sheet,
    "tree": tree_sheet,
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
class Conversion:
    source: Path
    target: Path
    deck: Path | None = None
    request: Request = field(default_factory=Request)
    kind: str | None = None
    brazilian: bool = False
    first_year: int | None = None
    width: int | None = None
    notes: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)

    def _to_table(self, kind: str, content: Any) -> Sheet:
        if kind == "history":
            return sheets.monthly_sheet(content, self.first_year or first_year_beside(self.source))
        if kind == "energy":
            names, energy = content
            year = self.first_year or first_year_beside(self.source)
            return sheets.monthly_sheet(energy.T, year, list(names.values()))
        if kind == "flows":
            return _flows_sheet(read_flows_of_deck(self.source, self.deck, self.request))
        if kind not in _SHEETS:
            raise InputError(f"{self.source}: this file ({KINDS[kind].title}) has no table form")
        return _SHEETS[kind](content)

    def _history(self) -> bytes:
        flows, year = sheets.history_from_table(self.source, self.width)
        if self.first_year not in (None, year):
            raise InputError(f"{self.source}: the table starts in {year}, not {self.first_year}")
        if year != (self.first_year or FIRST_YEAR):
            self.notes.append(
                f"warning: the history starts in {year}: say so in line 16 of gevazp.dat"
            )
        return encode_history(flows)

    def _forecast(self) -> bytes:
        try:
            return encode_forecast(sheets.forecast_from_table(self.source))
        except NoHeaderError:
            if self.source.suffix.lower() == ".xlsx":
                raise
            return encode_forecast({n: row.flows for n, row in read_forecast(self.source).items()})

    def _from_table(self, wanted: str) -> bytes:
        encoders: dict[str, Callable[[], bytes]] = {
            "history": self._history,
            "stations": lambda: encode_stations(
                sheets.stations_from_table(self.source, self.width)
            ),
            "forecast": self._forecast,
            "trend": lambda: encode_trend(sheets.trend_from_table(self.source)),
            "tree": lambda: encode_tree(tree_from_table(self.source)),
        }
        return encoders[wanted]()

    def _extracted(self, tree: Tree) -> bytes:
        if self.deck is None:
            raise InputError(
                f"{self.source}: a forecast is rebuilt through the cascade: give --deck"
            )
        study = load(self.deck, replace(self.request, forecast_later=True))
        self.inputs += study.inputs
        with blame(str(self.source)):
            found = extract_forecast(tree, study)
        remarks = {
            "the observed weeks can only be estimated at station": found.estimated_past,
            "the weeks ahead can only be estimated at station": found.estimated_ahead,
            "warning: the deck's rules do not give back the weeks of station": found.unmatched,
        }
        self.notes += [f"{text} {listing(items, 99)}" for text, items in remarks.items() if items]
        if not any(remarks.values()):
            self.notes.append("no value had to be estimated: the weekly blocks come back exactly")
        return encode_forecast(found.flows)

    def _derived(self, kind: str, content: Any, wanted: str) -> bytes:
        source, target = (
            path.name.lower().startswith("vazoesc") for path in (self.source, self.target)
        )
        if kind == wanted == "history" and target:
            return encode_history(without_travel_time(content))
        if kind == wanted == "history" and source:
            raise InputError(
                f"{self.source}: vazoesc.dat has lost the travel time; there is no way back"
            )
        if kind == wanted == "forecast":
            return encode_forecast({station: row.flows for station, row in content.items()})
        if (kind, wanted) == ("tree", "forecast"):
            return self._extracted(content)
        raise InputError(
            f"{self.source}: no conversion from {KINDS[kind].title} to {KINDS[wanted].title}; "
            "one of the two must be a .csv or .xlsx"
        )

    def _encoded(self) -> bytes:
        if self.target.suffix.lower() in SUFFIXES and not self.kind:
            sheet = self._to_table(*identify(self.source))
            return encode_table(self.target, *sheet, brazilian=self.brazilian)
        wanted = self.kind or kind_of_name(self.target)
        if wanted is None and self.target.suffix.lower().startswith(".rv") and self.deck:
            wanted = "forecast"
        if wanted not in TARGETS:
            raise InputError(
                f"{self.target}: its name does not tell what to write; use a usual name "
                f"(vazoes.dat, prevs.rv0, table.csv ...) or --kind {'|'.join(TARGETS)}"
            )
        if self.source.suffix.lower() in SUFFIXES:
            return self._from_table(wanted)
        return self._derived(*identify(self.source), wanted)

    def run(self) -> list[str]:
        write_file(self.target, self._encoded(), [self.source, *self.inputs])
        return self.notes


def convert(
    source: str | Path,
    target: str | Path,
    *,
    deck: str | Path | None = None,
    kind: str | None = None,
    brazilian: bool = False,
    first_year: int | None = None,
    stations: int | None = None,
) -> list[str]:
    """Convert a file as ``gevazp convert`` does, and return its remarks."""
    folder = None if deck is None else Path(deck)
    job = Conversion(
        Path(source), Path(target), folder, Request(), kind, brazilian, first_year, stations
    )
    return job.run()
