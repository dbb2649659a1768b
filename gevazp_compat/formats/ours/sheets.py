"""Each data file as a table, and back."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.month_names import MONTHS
from gevazp_compat.files.tables.table import read_table
from gevazp_compat.files.tables.writer import Sheet
from gevazp_compat.formats.decomp.hidr import Registered
from gevazp_compat.formats.direct_access import NAME_BYTES, STATION_COUNTS, decode_name, encode_name
from gevazp_compat.formats.gevazp.postos import Station
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow
from gevazp_compat.formats.gevazp.qpast import PastFlows
from gevazp_compat.formats.gevazp.vazoes import record_width
from gevazp_compat.formats.gevazp.vazpast import TrendFile
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.messages import msg


def monthly_sheet(flows: Floats | Ints, first_year: int, labels: Sequence[Cell] = ()) -> Sheet:
    """Lay out [month, series]. The series are stations from 1, unless ``labels`` names them."""
    rows = ([first_year + n // 12, n % 12 + 1, *month.tolist()] for n, month in enumerate(flows))
    return ["year", "month", *(labels or range(1, flows.shape[1] + 1))], rows


def means_sheet(means: Ints) -> Sheet:
    """Lay out ``mlt.dat``."""
    rows = ([month, *flows] for month, flows in enumerate(means.tolist(), start=1))
    return ["month", *range(1, means.shape[1] + 1)], rows


def stations_sheet(stations: Sequence[Station]) -> Sheet:
    """Lay out ``postos.dat``."""
    rows: list[list[Cell]] = [
        [n, s.name, s.first_year, s.last_year] for n, s in enumerate(stations, 1)
    ]
    return ["station", "name", "first_year", "last_year"], rows


def stations_from_table(path: Path, width: int | None) -> list[Station]:
    """Read the table of ``stations_sheet`` back."""
    wanted = msg("station, name, first_year and last_year")
    table = read_table(path, lambda keys: "station" in keys, wanted)
    numbers, seen = table.integer_column("station"), dict[int, int]()
    for row, number in enumerate(numbers):
        if not 1 <= number <= max(STATION_COUNTS):
            raise table.error(row, msg("there is no station {number}", number=number))
        if table.rows[seen.setdefault(number, row)] != table.rows[row]:
            raise table.error(
                row, msg("station {number} is given twice, with different values", number=number)
            )
    years = table.integers([table.column("first_year"), table.column("last_year")], 0).tolist()
    stations = [Station()] * record_width(max(numbers), width, path)
    for row, (number, name) in enumerate(zip(numbers, table.texts("name"), strict=True)):
        if decode_name(encode_name(name)) != name:
            raise table.error(
                row,
                msg(
                    "{name!r} does not fit {name_bytes} Latin characters",
                    name=name,
                    name_bytes=NAME_BYTES,
                ),
            )
        stations[number - 1] = Station(name, *years[row])
    return stations


def forecast_sheet(rows: Mapping[int, ForecastRow]) -> Sheet:
    """Lay out a forecast."""
    body: list[list[Cell]] = [
        [station, *("" if flow is None else flow for flow in row)] for station, row in rows.items()
    ]
    return ["station", *(f"week_{week + 1}" for week in range(WEEKS))], body


def trend_sheet(trend: TrendFile) -> Sheet:
    """Lay out the editable trend."""
    dated = ["study_year", "study_month"] if trend.start else []
    body: list[list[Cell]] = [
        [n, row.name, *row.flows, *(trend.start or ())] for n, row in trend.rows.items()
    ]
    return ["station", "name", *MONTHS, *dated], body


def registry_sheet(plants: Mapping[int, Registered]) -> Sheet:
    """Lay out the plants of ``hidr.dat``."""
    rows: list[list[Cell]] = [
        [code, p.name, p.station, p.downstream] for code, p in plants.items() if p.name
    ]
    return ["plant", "name", "station", "downstream"], rows


def shortest(probability: float) -> float:
    """The shortest decimal that is the same single-precision number."""
    return float(str(np.float32(probability)))


def probabilities_sheet(probabilities: Floats) -> Sheet:
    """Lay out ``probvaz.dat``."""
    return ["node", "probability"], [
        [n, shortest(p)] for n, p in enumerate(probabilities.tolist(), 1)
    ]


def past_flows_sheet(past: PastFlows) -> Sheet:
    """Lay out ``qpast.dat``."""
    blocks = {"incremental": past.incrementals, "total": past.totals}
    rows: Iterable[list[Cell]] = (
        [name, n, *row] for name, block in blocks.items() for n, row in enumerate(block.tolist(), 1)
    )
    return ["quantity", "month", *range(1, past.totals.shape[1] + 1)], rows


def noise_sheet(noise: Noise) -> Sheet:
    """Lay out a noise file."""
    rows: Iterable[list[Cell]] = (
        [stage, leaf + 1, shortest(probability), *draws[:, leaf].tolist()]
        for stage, (draws, weights) in enumerate(
            zip(noise.draws, noise.probabilities, strict=True), 1
        )
        for leaf, probability in enumerate(weights.tolist())
    )
    return ["stage", "leaf", "probability", *noise.stations], rows
