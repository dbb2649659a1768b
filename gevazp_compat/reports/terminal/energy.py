"""Inflow energy for the terminal: one tree by week and month, and a batch ranked."""

from collections.abc import Callable, Sequence
from functools import partial

from gevazp_compat.energy.batch import Batch, Outcome
from gevazp_compat.energy.outlook import outlook_of
from gevazp_compat.energy.regions import columns_of, full_name
from gevazp_compat.energy.result import InflowEnergy, stacked
from gevazp_compat.messages import arranged, columns, joined, listing, msg, transformed
from gevazp_compat.reports.wording import percent, productivity_line
from gevazp_compat.study.notes import Note

_RANKED = 10
"""Of a long batch, so many are shown from each end."""


def _cells(values: Sequence[float], width: int, unit: str = "") -> str:
    cells = (f"{value:.0f}{unit}" if value == value else msg("n/a") for value in values)
    return columns(cells, width)


def _tree_lines(energy: InflowEnergy, shown: list[int]) -> list[str]:
    """A column for each week, and for the two months."""
    weeks, outlook = energy.calendar, outlook_of(energy)
    names = {n: full_name(energy.regions[n], energy.regions) for n in shown}
    width = max(11, *map(len, names.values()))
    labels = [str(weeks.month), str(weeks.month + 1), "P10", "P90"]
    figures, dates = outlook.headline, []
    if weeks.split:
        figures = stacked([outlook.weeks, figures])
        marks = ["*" if n < weeks.observed else "" for n in range(weeks.count)]
        labels[:0] = [msg("week {number}", number=n) + mark for n, mark in enumerate(marks, 1)]
        dates = [(msg("from"), columns((f"{day:%d/%m}" for day in weeks.starts), 9))]
    lines: list[str] = []
    for title, values, unit in (
        ("ENA, MWmed", figures.mwmed, ""),
        (msg("% of MLT"), figures.percent, "%"),
    ):
        rows = [(name, _cells(values[:, n].tolist(), 9, unit)) for n, name in names.items()]
        table = [(title, columns(labels, 9)), *dates, *rows]
        lines += ["", *(arranged(f"{{:<{width}}}{{}}", *row) for row in table)]
    key = msg(
        "{month} is the mean of its scenarios; P10 and P90 are their 10% and 90% quantiles",
        month=weeks.month + 1,
    )
    return [*lines, "", key + msg("; * observed") if weeks.observed else key]


def _series_lines(energy: InflowEnergy, shown: list[int]) -> list[str]:
    """A row for each month, so that the table grows downwards."""
    mean, lines = energy.months, list[str]()
    shares, low, high = (
        part.percent for part in (mean, energy.quantiles["p10"], energy.quantiles["p90"])
    )

    def cell(n: int, column: int) -> str:
        fan = f"({low[n, column]:.0f}-{high[n, column]:.0f})" if mean.mlt[n, column] > 0 else ""
        return arranged(
            "{:7.0f}{:>5}{:>10}", mean.mwmed[n, column], percent(shares[n, column] / 100), fan
        )

    for start in range(0, len(shown), 5):
        part = shown[start : start + 5]
        names = (full_name(energy.regions[column], energy.regions) for column in part)
        lines += ["", " " * 7 + "".join(f"{name:>22}" for name in names)]
        for n in range(len(mean)):
            lines.append(
                str(energy.calendar.month + n) + joined("", (cell(n, column) for column in part))
            )
    key = msg(
        "the series' mean ENA, in MWmed and in % of the MLT; in brackets, their 10% and 90% "
        "quantiles in %"
    )
    return [*lines, "", key]


def energy_lines(energy: InflowEnergy, levels: Sequence[str]) -> list[str]:
    """Lay out the submarkets and the system, and then the regions of those ``levels``."""
    shown = columns_of(energy.regions, "submarket", "system", *levels)
    table = (_tree_lines if energy.leaves else _series_lines)(energy, shown)
    return [energy.description, *table, productivity_line(energy.productivity)]


def both_ends(count: int, row: Callable[[int], str]) -> list[str]:
    """Lay out the rows of a ranking, or of a long one only those at its ends."""
    if count <= 2 * _RANKED + 1:
        return [*map(row, range(count))]
    gap = msg("      ... {count} more in the summary", count=count - 2 * _RANKED)
    return [*map(row, range(_RANKED)), gap, *map(row, range(count - _RANKED, count))]


def ranking_lines(batch: Batch) -> list[str]:
    """Rank a batch's forecasts."""
    if batch.sample is None:
        return []
    weeks, ranked = batch.study.weeks, batch.ranked
    names = [region.name for region in batch.sample.regions]
    width = max([len("forecast"), *(len(outcome.name) for outcome, _ in ranked)])
    line = partial(arranged, f"{{:>4}}  {{:<{width}}}{{}}{{:>8}}  {{}}")

    def row(place: int) -> str:
        outcome, outlook = ranked[place]
        now, following = (
            _cells(month.percent.tolist(), 6, "%") for month in (outlook.month, outlook.next_month)
        )
        text = line(place + 1, outcome.name, now, f"{outlook.month.mwmed[-1]:.0f}", following)
        return text + msg("  (has a warning)") if outcome.doubts else text

    heading, size = columns(names, 6), 6 * len(names)
    title = arranged(
        f"{{:<{width + 6}}}{{!s:^{size + 10}}}{{:^{size}}}",
        msg("ENA, % of MLT"),
        weeks.month,
        msg("{month}, mean", month=weeks.month + 1),
    )
    return [
        transformed(title, str.rstrip),
        line(msg("rank"), msg("forecast"), heading, "MWmed", heading),
        *both_ends(len(ranked), row),
        productivity_line(batch.sample.productivity),
    ]


def grouped_warnings(outcomes: Sequence[Outcome]) -> list[Note]:
    """Tell each doubt about a forecast, and only once what many forecasts have in common."""
    groups: dict[object, tuple[Note, list[str]]] = {}
    for outcome in outcomes:
        for note in outcome.warnings:
            key = note if note in outcome.doubts else (note.code, note.month, note.stations)
            groups.setdefault(key, (note, []))[1].append(outcome.name)
    return [
        note.reworded(arranged("{} ({})", note.text, listing(names, 3)))
        for note, names in groups.values()
    ]
