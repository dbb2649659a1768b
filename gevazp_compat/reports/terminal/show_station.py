"""One station's values in a file: as lines of text, and as something to draw."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.cells import Cell
from gevazp_compat.files.tables.table import Table
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow
from gevazp_compat.messages import arranged, joined, msg
from gevazp_compat.recovery.flow_files import Flows
from gevazp_compat.reports.terminal.field_names import fields_of
from gevazp_compat.reports.wording import month_word
from gevazp_compat.river.calendar import Month

_MONTHS = tuple(month_word(index, short=True) for index in range(12))


@dataclass(frozen=True, eq=False)
class View:
    """The lines to print, and what a plot would draw."""

    lines: list[str]
    labels: list[str] = field(default_factory=list)
    """Of each known value, then of each month of ``fan``. Empty when there is nothing to draw."""
    known: Sequence[float] = ()
    fan: Sequence[tuple[Floats, Floats]] = ()
    """For each stochastic month, its scenarios and their probabilities."""
    quantity: str = "total"
    """A key of the plot's names and units."""
    long_term: Sequence[float] = ()
    """The MLT at each label, where it is known."""
    weeks: int = 0
    """How many of the labels are weeks. The others are months."""


def _row(label: object, values: Iterable[object]) -> str:
    cells = (arranged(" {:>9.7g}" if isinstance(v, float) else " {!s:>9}", v) for v in values)
    return arranged("{!s:<14}{}", label, joined("", cells))


def _absent(station: int) -> InputError:
    return InputError(msg("it has nothing for station {station}", station=station))


def _index(station: int, count: int) -> int:
    if not 1 <= station <= count:
        raise InputError(
            msg("it holds stations 1 to {count}, not {station}", count=count, station=station)
        )
    return station - 1


def _pick(items: dict[int, Any], station: int) -> Any:
    if station not in items:
        raise _absent(station)
    return items[station]


def monthly_view(flows: Floats, first_year: int, quantity: str = View.quantity) -> View:
    """Lay out monthly values, with a year to a row."""
    values = flows.tolist()
    rows = [_row(first_year + n // 12, values[n : n + 12]) for n in range(0, len(values), 12)]
    held = np.trim_zeros(flows, "b").tolist()
    months = [str(Month(first_year, 1) + n) for n in range(len(held))]
    return View([_row(msg("year"), _MONTHS), *rows], months, held, quantity=quantity)


def dated_view(kind: str, content: Any, station: int, first_year: int) -> View:
    """Lay out a station of a flow history or an energy history, which have no dates."""
    if kind == "history":
        return monthly_view(content[:, _index(station, content.shape[1])], first_year)
    return monthly_view(_pick(dict(zip(*content, strict=True)), station), first_year, "energy")


def _week_labels(tree: Tree, count: int) -> list[str]:
    if not tree.weeks_ahead:
        return [str(Month(tree.year, tree.month))]
    return [msg("week {number}", number=n + 1) for n in range(count)]


def _tree(tree: Tree, station: int) -> View:
    column, first = _index(station, tree.width), Month(tree.year, tree.month)
    lines = [_row(msg("incrementals"), (msg("natural"), msg("coupling"), msg("probability")))]
    lines += [
        _row(first + (n - PAST_MONTHS), ("-", f)) for n, f in enumerate(tree.past_months[:, column])
    ]
    lines += [
        _row(msg("observed {number}", number=n), ("-", f))
        for n, f in enumerate(tree.observed_weeks[:, column], 1)
    ]
    weeks = zip(tree.natural_weeks[:, column], tree.coupling_weeks[:, column], strict=True)
    labels, fan = _week_labels(tree, len(tree.natural_weeks)), []
    lines += [_row(label, pair) for label, pair in zip(labels, weeks, strict=True)]
    # An artificial station has only coupling values.
    natural = tree.natural[:, column].any() or not tree.coupling[:, column].any()
    known, leaves = (
        (tree.natural_weeks, tree.natural) if natural else (tree.coupling_weeks, tree.coupling)
    )
    for stage, nodes in enumerate(tree.stage_nodes):
        labels.append(str(first + (stage + 1)))
        fan.append((leaves[nodes, column].astype(float), tree.weights(stage)))
        records = zip(
            tree.natural[nodes, column], tree.coupling[nodes, column], fan[-1][1], strict=True
        )
        lines += [
            _row(f"{labels[-1]} #{n}", (a, b, arranged("{:.5f}", p)))
            for n, (a, b, p) in enumerate(records, 1)
        ]
    quantity = "natural" if natural else "coupling"
    return View(lines, labels, known[:, column].tolist(), fan, quantity, weeks=tree.weeks_ahead)


def total_view(tree: Tree, known: Floats, leaves: Floats, means: Floats) -> View:
    """Lay out a total. ``known`` has the past months and the weeks; ``means`` is by month."""
    first, weeks = Month(tree.year, tree.month), len(known) - PAST_MONTHS
    months = [
        first + n
        for n in (*range(-PAST_MONTHS, 0), *[0] * weeks, *range(1, len(tree.openings) + 1))
    ]
    labels, long_term = list(map(str, months)), [float(means[month.index]) for month in months]
    labels[PAST_MONTHS : len(known)] = _week_labels(tree, weeks)
    fan = [(leaves[nodes], tree.weights(stage)) for stage, nodes in enumerate(tree.stage_nodes)]
    flows = [*known.tolist(), *(float(values @ weights) for values, weights in fan)]
    rows = zip(labels, flows, long_term, strict=True)
    lines = [_row(label, ("-" if v != v else round(v) for v in values)) for label, *values in rows]
    return View(
        [_row("m3/s", ("total", "MLT")), *lines],
        labels,
        known.tolist(),
        fan,
        "total",
        long_term,
        weeks if tree.weeks_ahead else 0,
    )


def _flows(flows: Flows, station: int) -> View:
    stations = flows.study.cascade.stations_of(flows.artificial)
    row = _pick({number: row for row, number in enumerate(stations.tolist())}, station)
    lines = [
        _row(month, values[row].round(2).tolist())
        for month, values in zip(flows.months, flows.values, strict=True)
    ]
    fan = [(values[row], np.full(values.shape[1], 1 / values.shape[1])) for values in flows.values]
    return View(
        lines,
        [str(month) for month in flows.months],
        (),
        fan,
        "unweighted",
    )


def _simple(labels: Sequence[str], values: Sequence[float | None]) -> View:
    known = {
        label: value for label, value in zip(labels, values, strict=False) if value is not None
    }
    return View(
        [_row(label, [value]) for label, value in known.items()], list(known), list(known.values())
    )


def _forecast(rows: dict[int, ForecastRow], station: int) -> View:
    labels = [msg("week {number}", number=week + 1) for week in range(WEEKS)]
    view = _simple(labels, _pick(rows, station))
    return replace(view, weeks=len(view.labels))


def _records(records: Iterable[Any], station: int, key: str = "station") -> View:
    rows = [fields_of(record).items() for record in records if getattr(record, key) == station]
    if not rows:
        raise _absent(station)
    return View([joined(", ", (arranged("{}: {}", *field) for field in row)) for row in rows])


def _table(table: Table, station: int) -> View:
    if "station" in table.keys:
        rows = [
            table.rows[n] for n, s in enumerate(table.integer_column("station")) if s == station
        ]
        if not rows:
            raise _absent(station)
        return View([_row("", row) for row in [list[Cell](table.header), *rows]])
    column = _pick({int(key): n for n, key in enumerate(table.keys) if key.isdecimal()}, station)
    keys = [n for n, key in enumerate(table.keys) if not key[:1].isdecimal()][:3]
    labels = ["-".join(str(row[n]) for n in keys) for row in table.rows]
    values = table.reals([column], float("nan"))[:, 0].tolist()
    return View(
        [_row(label, [row[column]]) for label, row in zip(labels, table.rows, strict=True)],
        labels,
        values,
    )


def _past_flows(past: Any, station: int) -> View:
    column = _index(station, past.totals.shape[1])
    rows = [
        _row(msg("totals"), past.totals[:, column].tolist()),
        _row(msg("incrementals"), past.incrementals[:, column].tolist()),
    ]
    return View([_row("", _MONTHS), *rows], list(_MONTHS), past.totals[:, column].tolist())


def _noise(noise: Any, station: int) -> View:
    row = _pick({number: row for row, number in enumerate(noise.stations)}, station)
    return View(
        [
            _row(msg("stage {number}", number=n), draws[row].round(4).tolist())
            for n, draws in enumerate(noise.draws, 1)
        ]
    )


def _station(stations: Sequence[Any], station: int) -> View:
    record = fields_of(stations[_index(station, len(stations))])
    return View([_row(name, [value]) for name, value in record.items()])


VIEWS: dict[str, Callable[[Any, int], View]] = {
    "tree": _tree,
    "flows": _flows,
    "table": _table,
    "past flows": _past_flows,
    "noise": _noise,
    "means": lambda means, n: _simple(_MONTHS, means[:, _index(n, means.shape[1])].tolist()),
    "forecast": _forecast,
    "trend": lambda trend, n: _simple(_MONTHS, _pick(trend.rows, n).flows),
    "stations": _station,
    "registry": lambda plants, n: _records(plants.values(), n),
    "rules": lambda file, n: _records(file.rules, n),
    "configuration": _records,
    "newave plants": _records,
}
