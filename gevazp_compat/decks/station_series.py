"""The series of a flow history or of a table, one by one, for the stationarity tests."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.labels import label_number, read_label
from gevazp_compat.files.tables.table import SUFFIXES, column_key
from gevazp_compat.formats.beside_history import first_year_beside, first_year_of
from gevazp_compat.formats.gevazp.directory import Directory, is_named
from gevazp_compat.formats.gevazp.vazoes_text import holds_years
from gevazp_compat.formats.identify import identify
from gevazp_compat.formats.monthly_table import read_monthly_table
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.history import months_filled


@dataclass(frozen=True, eq=False)
class StationSeries:
    """One station's record, or one column's."""

    number: int
    """The station, or the column's place among a table's series."""
    name: str
    first_year: int
    values: Floats
    """[year, month] over whole years; one column for a table of yearly values."""


def _table(path: Path) -> tuple[dict[int, str], Month, Floats, int]:
    table = read_monthly_table(path, apart=True)
    labels = table.names
    numbers = [label_number(label) or 0 for label in labels]
    names = dict(enumerate(labels, start=1))
    if all(numbers) and len(set(numbers)) == len(labels):
        names = {
            n: "" if label.isdecimal() else label for n, label in zip(numbers, labels, strict=True)
        }
    return names, Month(table.year, table.month or 1), table.values, 12 if table.month else 1


def _binary(path: Path, first_year: int | None) -> tuple[dict[int, str], Month, Floats, int]:
    kind, content = identify(path)
    if kind == "energy":
        return content[0], Month(first_year or first_year_beside(path), 1), content[1], 12
    if kind != "history":
        raise InputError(msg("{path}: neither a flow history nor a table of series", path=path))
    known, flows = Directory(path.parent).stations, content.flows[: months_filled(content.flows)].T
    origin = Month(first_year_of(content, path, first_year), 1)
    return {n + 1: known.get(n + 1, "") for n in range(len(flows))}, origin, flows, 12


def _is_called(word: str, number: int, name: str) -> bool:
    if column_key(word).lstrip("0") in (str(number), column_key(name)):
        return True
    return not word.isdecimal() and is_named(word, read_label(name).name)


def read_station_series(
    path: Path,
    station: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> list[StationSeries]:
    """The one asked for, by number or name; or all those that are not zero throughout.

    Years of zeros before a station's record starts or after it ends are not its flow.
    """
    is_table = path.suffix.lower() in SUFFIXES and not holds_years(path)
    if is_table and first_year:
        raise InputError(
            msg("{path}: a table has its own dates, and takes no first year", path=path)
        )
    names, origin, values, per_year = _table(path) if is_table else _binary(path, first_year)
    skipped = -origin.index % 12
    # A binary history is padded with zeros past its last month.
    observed = values.shape[1] if is_table else len(np.trim_zeros(np.any(values, axis=0), "b"))
    start, count = (origin + skipped).year, max((observed - skipped) // per_year, 0)
    count = count if last_year is None else max(min(count, last_year - start + 1), 0)
    records = []
    for (number, name), flows in zip(names.items(), values, strict=True):
        years = flows[skipped : skipped + count * per_year].reshape(count, per_year).astype(float)
        held = np.flatnonzero(years.any(axis=1))
        first, last = np.isnan(years).any(axis=1).sum(), count
        if len(held) and not is_table:
            first, last = held[0], held[-1] + 1
        asked = station is not None and _is_called(station, number, name)
        if asked or (station is None and (len(held) or (name and is_table))):
            records.append(StationSeries(number, name, start + int(first), years[first:last]))
    if not records:
        raise InputError(
            msg("{path}: no station or column {station!r}", path=path, station=station)
            if station
            else msg("{path}: no flows", path=path)
        )
    return records
