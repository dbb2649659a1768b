"""A deck's names for its stations and plants, against which a table's numbers are checked.

Plants and stations are numbered apart, and about half of the plants have another number than their
station. A table of one, read as the other, puts plausible flows on the wrong rivers.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.tables.flow_table import FlowTable
from gevazp_compat.files.tables.layout import is_plant, stations_or_plants
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.formats.decomp.dadger import read_dadger
from gevazp_compat.formats.decomp.hidr import Registered, read_registry
from gevazp_compat.formats.gevazp.postos import read_stations
from gevazp_compat.messages import msg

_NAME_WIDTH = 12
_NO_STATIONS = (0, 300)
"""What the registry gives a plant that has no flows of its own."""
_FILLERS = frozenset({"DA", "DAS", "DE", "DO", "DOS", "UHE", "PCH"})
_NUMERAL = re.compile(r"[IVX]+|[0-9]+")
_Words = tuple[str, ...]


@lru_cache(maxsize=2**11)
def _words(name: str) -> _Words:
    found = re.findall(r"[A-Z]+|[0-9]+", plain_ascii(name).upper())
    return tuple(word for word in found if word not in _FILLERS)


def _shortens(short: str, long: str) -> bool:
    """Tell whether a word may stand for another, as ``STA`` does for ``SANTA``."""
    if _NUMERAL.fullmatch(short) and _NUMERAL.fullmatch(long):
        return short == long
    return re.match(".*".join(short), long) is not None


def _may_be(name: str, known: str) -> bool:
    """Tell whether each word of one of two names has its like in the other."""
    fewer, more = sorted((_words(name), _words(known)), key=len)
    alike = (any(_shortens(a, b) or _shortens(b, a) for b in more) for a in fewer)
    return bool(fewer) and all(alike)


def is_named(name: str, known: str) -> bool:
    """Tell whether two names are the same, but for the width of the deck's field."""
    return bool(_words(name)) and _words(known) in (_words(name), _words(name[:_NAME_WIDTH]))


@dataclass(frozen=True)
class Directory:
    """The names in a folder's ``postos.dat`` and ``hidr.dat``. Each is read when first needed."""

    folder: Path

    @cached_property
    def stations(self) -> dict[int, str]:
        """Each station's name; none if the folder has no such file."""
        with suppress(InputError):
            stations = read_stations(Folder(self.folder).need("postos.dat", msg("the names")))
            return {number: station.name.strip() for number, station in enumerate(stations, 1)}
        return {}

    @cached_property
    def plants(self) -> dict[int, Registered]:
        """The plants by code; none if the folder has no registry."""
        with suppress(InputError):
            registry = read_registry(Folder(self.folder).need("hidr.dat", msg("the names")))
            return {code: plant for code, plant in registry.items() if plant.name}
        return {}

    @cached_property
    def _names(self) -> dict[int, list[str]]:
        """Each station's own name, and those of its plants."""
        names = {number: [name] for number, name in self.stations.items() if name}
        for plant in self.plants.values():
            names.setdefault(plant.station, []).append(plant.name)
        return names

    @cached_property
    def _moved(self) -> list[tuple[int, str]]:
        """Each station, natural or artificial, that a dadger gives a plant, with its name."""
        moved: list[tuple[int, int]] = []
        with suppress(InputError):
            folder = Folder(self.folder)
            for name in (name for name in folder.names() if name.lower().startswith("dadger.")):
                dadger = read_dadger(folder.path / name)
                moved += [*dadger.stations.items(), *dadger.artificial.items()]
        return [(station, self.plants[code].name) for code, station in moved if code in self.plants]

    def _owner(self, name: str) -> int | None:
        """Find the station that has exactly this name."""
        known = ((n, own) for n, names in self._names.items() for own in names)
        return next((n for n, own in known if n not in _NO_STATIONS and is_named(name, own)), None)

    def _misnamed(self, flows: FlowTable, stations: list[int]) -> Iterator[str]:
        """Word each name that is another station's. One that the deck lacks may be anything."""
        for series, (name, station) in enumerate(zip(flows.names, stations, strict=True)):
            if not name or any(_may_be(name, own) for own in self._names.get(station, ())):
                continue
            if (owner := self._owner(name)) is None:
                continue
            if any(n == station and _may_be(name, own) for n, own in self._moved):
                continue
            plant, place = self.plants.get(station), flows.label_place(series)
            facts = {"place": place, "name": name, "owner": owner, "number": station}
            if flows.by_plant:
                facts["number"] = flows.labels[series]
                yield msg("{place}: in the deck, plant {number} is not {name}", **facts)
            elif plant and _may_be(name, plant.name):
                yield msg(
                    "{place}: {name} is plant {number}, but station {owner}; if the table numbers "
                    "plants, head their column 'cod_usina'",
                    **facts,
                )
            else:
                yield msg("{place}: {name} is station {owner} in the deck, not {number}", **facts)

    def _namesake(self, flows: FlowTable, codes: list[int], sharing: list[int]) -> int:
        """Choose among the series of plants that share a station: the one that has its name."""
        station = self.plants[codes[sharing[0]]].station
        own = self.stations.get(station, "")
        first, *others = [
            n for n in sharing if is_named(self.plants[codes[n]].name, own)
        ] or sharing
        for other in others:
            if not np.array_equal(flows.values[first], flows.values[other], equal_nan=True):
                raise InputError(
                    msg(
                        "{place}: plants {one} and {other} are both on station {station}, and "
                        "their flows differ",
                        place=flows.label_place(other),
                        one=codes[first],
                        other=codes[other],
                        station=station,
                    )
                )
        return first

    def _of_plants(self, flows: FlowTable, codes: list[int]) -> tuple[FlowTable, list[int]]:
        """Keep a series for each station. Plants with no station of their own are passed over."""
        if not self.plants:
            raise InputError(
                msg(
                    "{path}: it numbers plants, and only a deck's hidr.dat tells their stations: "
                    "give --deck",
                    path=flows.path,
                )
            )
        sharing: dict[int, list[int]] = {}
        for series, code in enumerate(codes):
            if code in self.plants and self.plants[code].station not in _NO_STATIONS:
                sharing.setdefault(self.plants[code].station, []).append(series)
        if not sharing:
            raise InputError(msg("{path}: no station's flows in the file", path=flows.path))
        kept = [self._namesake(flows, codes, series) for series in sharing.values()]
        return flows.take(kept), list(sharing)

    def refuse_unchecked_codes(self, flows: FlowTable) -> None:
        """Refuse a column of codes beside one of plants, with no deck to tell what they number."""
        table, column = flows.table, flows.layout.station
        if column is None or table.keys[column] != "code" or not any(map(is_plant, table.keys)):
            return
        if not self._names:
            raise table.header_error(stations_or_plants(table.header[column]))

    def stations_in(self, table: FlowTable, highest: int) -> tuple[FlowTable, list[int]]:
        """Return a table's series that are stations, and their numbers, if its names agree."""
        flows, numbers = table.numbered(99_999 if table.by_plant else highest)
        if table.by_plant:
            flows, numbers = self._of_plants(flows, numbers)
        if misnamed := list(self._misnamed(flows, numbers)):
            raise InputError(*misnamed)
        return flows, numbers
