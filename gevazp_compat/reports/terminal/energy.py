"""Inflow energy for the terminal: one tree by week and month, and a batch ranked."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from gevazp_compat.energy.batch import Batch, Outcome
from gevazp_compat.energy.inflow import InflowEnergy
from gevazp_compat.energy.outlook import Outlook, figures, regions_shown
from gevazp_compat.energy.series import SeriesEnergy
from gevazp_compat.messages import arranged, changed, columns, joined, listing, msg
from gevazp_compat.reports.pages.language import percent
from gevazp_compat.reports.terminal.run import describe_study, describe_weeks

_RANKED = 10
"""Of a long batch, so many are shown from each end."""


def _cells(values: Sequence[float], width: int, unit: str = "") -> str:
    cells = (f"{value:.0f}{unit}" if value == value else msg("n/a") for value in values)
    return columns(cells, width)


def energy_lines(energy: InflowEnergy, rees: bool) -> list[str]:
    weeks, found = energy.model.weeks, figures(energy, rees)
    at = Outlook(weeks.count)
    shown = range(weeks.count * weeks.split)
    records = [*shown, at.month, at.next_month, at.fan.start, at.fan.stop - 1]
    labels = [msg("week {number}", number=n + 1) + "*" * (n < weeks.observed) for n in shown]
    heading = columns((*labels, str(weeks.month), str(weeks.month + 1), "P10", "P90"), 9)
    lines, dates = list[str](), columns((f"{day:%d/%m}" for day in weeks.starts), 9)
    for title, values, unit in (
        ("ENA, MWmed", found.mwmed, ""),
        (msg("% of MLT"), found.percent, "%"),
    ):
        rows = zip(regions_shown(energy.model, rees), values[records].T.tolist(), strict=True)
        table: list[tuple[str, str]] = [(title, heading), *[(msg("from"), dates)] * weeks.split]
        table += [(name, _cells(row, 9, unit)) for name, row in rows]
        lines += ["", *(arranged("{:<11}{}", *row) for row in table)]
    key = msg(
        "{month} is the mean of its scenarios; P10 and P90 are their 10% and 90% quantiles",
        month=weeks.month + 1,
    )
    return [describe_weeks(weeks), *lines, "", key + msg("; * observed") * bool(weeks.observed)]


def series_lines(energy: SeriesEnergy, rees: bool) -> list[str]:
    """A row for each month, so that the table grows downwards."""
    mean, low, high = (energy.blocks[name] for name in ("month", "p10", "p90"))
    lines, shown = [describe_study(energy.study)], list(energy.shown(rees).items())
    for start in range(0, len(shown), 5):
        part = shown[start : start + 5]
        lines += ["", " " * 7 + "".join(f"{name:>22}" for _, name in part)]
        for n, month in enumerate(energy.study.months[: len(mean.mwmed)]):
            cells = (
                arranged(
                    "{:7.0f}{:>5}{:>10}",
                    mean.mwmed[n, c],
                    percent(mean.percent[n, c] / 100),
                    f"({low.percent[n, c]:.0f}-{high.percent[n, c]:.0f})"
                    * bool(mean.mlt[n, c] > 0),
                )
                for c, _ in part
            )
            lines.append(str(month) + joined("", cells))
    key = msg(
        "the series' mean ENA, in MWmed and in % of the MLT; in brackets, their 10% and 90% "
        "quantiles in %"
    )
    return [*lines, "", key]


def both_ends(count: int, row: Callable[[int], str]) -> list[str]:
    if count <= 2 * _RANKED + 1:
        return [*map(row, range(count))]
    gap = msg("      ... {count} more in the summary", count=count - 2 * _RANKED)
    return [*map(row, range(_RANKED)), gap, *map(row, range(count - _RANKED, count))]


def ranking_lines(batch: Batch) -> list[str]:
    if batch.sample is None:
        return []
    weeks, names, ranked = batch.sample.model.weeks, regions_shown(batch.sample.model), batch.ranked
    at, width = Outlook(weeks.count), max([len("forecast"), *(len(o.name) for o, _ in ranked)])
    line = partial(arranged, f"{{:>4}}  {{:<{width}}}{{}}{{:>8}}  {{}}")

    def row(place: int) -> str:
        rank, (outcome, energy) = place + 1, ranked[place]
        now, following = (
            _cells(energy.percent[n].tolist(), 6, "%") for n in (at.month, at.next_month)
        )
        figures = line(rank, outcome.name, now, f"{energy.mwmed[at.month, -1]:.0f}", following)
        return figures + msg("  (has a warning)") * bool(outcome.doubts)

    heading, size = columns(names, 6), 6 * len(names)
    title = arranged(
        f"{{:<{width + 6}}}{{!s:^{size + 10}}}{{:^{size}}}",
        msg("ENA, % of MLT"),
        weeks.month,
        msg("{month}, mean", month=weeks.month + 1),
    )
    return [
        changed(title, str.rstrip),
        line(msg("rank"), msg("forecast"), heading, "MWmed", heading),
        *both_ends(len(ranked), row),
    ]


def warning_lines(outcomes: Sequence[Outcome]) -> list[str]:
    """Each fault of a forecast's own; and once, what the scenarios of many have in common."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for outcome in outcomes:
        for note in outcome.warnings:
            common = re.match(r"warning: (totals \w+|with .* in [0-9-]+)", note)
            groups.setdefault(common[0] if common else note, []).append((note, outcome.name))
    return [
        arranged("{} ({})", found[0][0], listing((name for _, name in found), 3))
        for found in groups.values()
    ]
