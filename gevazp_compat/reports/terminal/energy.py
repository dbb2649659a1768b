"""Inflow energy for the terminal: one tree by week and month, and a batch ranked."""

import re
from collections.abc import Sequence

from gevazp_compat.analysis.energy.batch import Batch, Outcome
from gevazp_compat.analysis.energy.inflow import Energies, InflowEnergy
from gevazp_compat.analysis.energy.outlook import Outlook, figures, regions_shown
from gevazp_compat.analysis.energy.series import SeriesEnergy
from gevazp_compat.errors import listing
from gevazp_compat.messages import joined, layout, msg
from gevazp_compat.reports.pages.language import percent
from gevazp_compat.reports.terminal.run import describe_study, describe_weeks

_RANKED = 10
"""Of a long batch, so many are shown from each end."""


def _cells(values: Sequence[float], width: int, unit: str = "") -> str:
    return "".join(
        f"{value:{width - len(unit)}.0f}{unit}" if value == value else f"{'n/a':>{width}}"
        for value in values
    )


def energy_lines(energy: InflowEnergy, rees: bool) -> list[str]:
    weeks, found = energy.model.weeks, figures(energy, rees)
    at = Outlook(weeks.count)
    shown = range(weeks.count * weeks.split)
    records = [*shown, at.month, at.next_month, at.fan.start, at.fan.stop - 1]
    labels = [f"week {n + 1}{'*' * (n < weeks.observed)}" for n in shown]
    heading = "".join(
        f"{label:>9}" for label in (*labels, str(weeks.month), str(weeks.month + 1), "P10", "P90")
    )
    lines, dates = [], "".join(f"{day:%d/%m}".rjust(9) for day in weeks.starts)
    for title, values, unit in (("ENA, MWmed", found.mwmed, ""), ("% of MLT", found.percent, "%")):
        rows = zip(regions_shown(energy.model, rees), values[records].T.tolist(), strict=True)
        lines += [
            "",
            f"{title:<11}{heading}",
            *[f"{'from':<11}{dates}"] * weeks.split,
            *(f"{name:<11}{_cells(row, 9, unit)}" for name, row in rows),
        ]
    key = (
        f"{weeks.month + 1} is the mean of its scenarios; P10 and P90 are their 10% and 90% "
        "quantiles"
    )
    return [describe_weeks(weeks), *lines, "", key + "; * observed" * bool(weeks.observed)]


def series_lines(energy: SeriesEnergy, rees: bool) -> list[str]:
    """A row for each month, so that the table grows downwards."""
    mean, low, high = (energy.blocks[name] for name in ("month", "p10", "p90"))
    lines, columns = [describe_study(energy.study)], list(energy.shown(rees).items())
    for start in range(0, len(columns), 5):
        part = columns[start : start + 5]
        lines += ["", " " * 7 + "".join(f"{name:>22}" for _, name in part)]
        for n, month in enumerate(energy.study.months[: len(mean.mwmed)]):
            cells = (
                layout(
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


def both_ends(rows: Sequence[str]) -> list[str]:
    if len(rows) <= 2 * _RANKED + 1:
        return list(rows)
    gap = msg("      ... {count} more in the summary", count=len(rows) - 2 * _RANKED)
    return [*rows[:_RANKED], gap, *rows[-_RANKED:]]


def ranking_lines(batch: Batch) -> list[str]:
    if batch.sample is None:
        return []
    weeks, names, ranked = batch.sample.model.weeks, regions_shown(batch.sample.model), batch.ranked
    at, width = Outlook(weeks.count), max([len("forecast"), *(len(o.name) for o, _ in ranked)])

    def row(rank: int, outcome: Outcome, energy: Energies) -> str:
        now, following = (
            _cells(energy.percent[n].tolist(), 6, "%") for n in (at.month, at.next_month)
        )
        cells = f"{now}{energy.mwmed[at.month, -1]:8.0f}  {following}"
        return f"{rank:4d}  {outcome.name:<{width}}{cells}" + "  (has a warning)" * bool(
            outcome.doubts
        )

    rows = [row(rank, outcome, energy) for rank, (outcome, energy) in enumerate(ranked, 1)]
    columns = "".join(f"{name:>6}" for name in names)
    months = str(weeks.month).center(len(columns) + 10) + f"{weeks.month + 1}, mean".center(
        len(columns)
    )
    return [
        f"{'ENA, % of MLT':<{width + 6}}{months}".rstrip(),
        f"rank  {'forecast':<{width}}{columns}{'MWmed':>8}  {columns}",
        *both_ends(rows),
    ]


def warning_lines(outcomes: Sequence[Outcome]) -> list[str]:
    """Each fault of a forecast's own; and once, what the scenarios of many have in common."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for outcome in outcomes:
        for note in outcome.warnings:
            common = re.match(r"warning: (totals \w+|with .* in [0-9-]+)", note)
            groups.setdefault(common[0] if common else note, []).append((note, outcome.name))
    return [
        f"{found[0][0]} ({listing((name for _, name in found), 3)})" for found in groups.values()
    ]
