"""What ends a chained study: a table for scripts, a workbook, and a page."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from gevazp_compat.energy.chain import Chains, StepOutcome, Timeline
from gevazp_compat.energy.inflow import Energies
from gevazp_compat.energy.outlook import LEVELS, Outlook
from gevazp_compat.files.tables import writer
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import Sheet
from gevazp_compat.files.text import readable
from gevazp_compat.formats.gevazp.prevs import WEEKS
from gevazp_compat.messages import ENGLISH, Language, Text, arranged, joined, msg
from gevazp_compat.reports.pages.documents import Document, plain
from gevazp_compat.reports.pages.energy import rounded
from gevazp_compat.reports.pages.language import revision_name, short_month
from gevazp_compat.reports.pages.ranking import doubts_cell, ranking
from gevazp_compat.reports.pages.render import render
from gevazp_compat.river.calendar import Month


def _steps_sheet(chains: Chains, language: Language) -> tuple[list[Cell], list[list[Cell]]]:
    header = [msg("folder"), msg("status"), msg("chain"), msg("month"), msg("revision")]
    header += [msg("forecast"), msg("estimated"), msg("error"), msg("warning")]
    rows: list[list[Cell]] = [
        [
            step.name,
            language(msg("failed")) if step.error else "ok",
            step.label,
            *((str(step.weeks.month), step.weeks.observed) if step.weeks else ("", "")),
            step.forecast.name,
            " ".join(map(str, step.estimated)),
            " ".join(language(step.error).split()),
            language(doubts_cell(step.doubts)),
        ]
        for step in chains.outcomes
    ]
    return list(map(language, header)), rows


def encode_summary(chains: Chains, brazilian: bool) -> bytes:
    """For scripts, so always in English, and with columns for six weeks in any month."""
    (header, rows), regions = _steps_sheet(chains, ENGLISH), chains.regions
    figures = ["month", "next month", "next month P10", "next month P90"]
    figures += [f"week {n + 1}" for n in range(WEEKS)]
    header[0] = "step"
    units = "mwmed", "percent_of_mlt"
    header += [
        f"{name} {figure} {unit}" for name in regions for figure in figures for unit in units
    ]

    def cells(step: StepOutcome) -> list[Cell]:
        weeks, values = step.weeks, np.full((2, len(figures), len(regions)), np.nan)
        if weeks and step.energy is not None:
            at, energy = Outlook(weeks.count), step.figures(slice(None))
            records = [at.month, at.next_month, at.fan.start, at.fan.stop - 1]
            records += range(weeks.count * weeks.split)
            values[:, : len(records)] = energy.mwmed[records], energy.percent[records]
        return [rounded(value, 1) for value in values.T.ravel().tolist()]

    whole = (row + cells(step) for row, step in zip(rows, chains.outcomes, strict=True))
    return writer.encode_table(Path("summary.csv"), header, whole, brazilian)


def _doubts(line: Timeline) -> str:
    steps = (
        arranged("{}: {}", s.name.rpartition("/")[2], doubts_cell(s.doubts)) for s in line.warned
    )
    return joined("; ", steps)


def _time_sheet(chains: Chains, language: Language, weekly: bool) -> Sheet:
    """A row for each chain and period."""
    header = [msg("chain"), *([msg("first day"), msg("last day")] if weekly else [msg("month")])]
    header += [msg("source"), *(msg("{region}, % of MLT", region=r) for r in chains.regions)]
    header += [*(arranged("{}, MWmed", region) for region in chains.regions), msg("warning")]

    def periods(line: Timeline) -> Iterator[tuple[list[str], Month, Energies, str]]:
        for (first, last), energy in sorted(line.weeks.items()) if weekly else ():
            yield [str(first), str(last)], Month(last.year, last.month), energy, ""
        for month, energy in () if weekly else line.months.items():
            yield [str(month)], month, energy, ""
        names = (
            msg("scenarios, mean"),
            *(msg("scenarios, P{level:.0f}", level=100 * q) for q in LEVELS),
        )
        for name, mwmed, mlt in () if weekly else zip(names, *line.fan, strict=True):
            yield [str(line.fan_month)], line.fan_month, Energies(mwmed, mlt), name

    rows: Iterator[list[Cell]] = (
        [
            line.label,
            *when,
            language(
                source
                or (
                    msg("forecast, and the estimated past of later steps")
                    if month in line.estimated
                    else msg("forecast")
                )
            ),
            *(rounded(value, 1) for value in energy.percent.tolist()),
            *(rounded(value, 0) for value in energy.mwmed.tolist()),
            language(_doubts(line)),
        ]
        for line in chains.ranked
        for when, month, energy, source in periods(line)
    )
    return list(map(language, header)), rows


def encode_workbook(chains: Chains, path: Path, language: Language) -> bytes:
    sheets: dict[Text, Sheet] = {msg("Steps"): _steps_sheet(chains, language)}
    if chains.ranked:
        sheets = {
            msg("ENA by month"): _time_sheet(chains, language, weekly=False),
            msg("ENA by week"): _time_sheet(chains, language, weekly=True),
        } | sheets
    return writer.encode_workbook(path, {language(k): sheet for k, sheet in sheets.items()})


def _drawn(line: Timeline, months: list[Month]) -> Document:
    """Time is in days from the first month's start, or in months from 1."""
    origin, weeks = months[0].first_day, sorted(line.weeks.items())

    def by_region(energies: list[Energies]) -> Document:
        mwmed, mlt = (np.array(part).T for part in zip(*energies, strict=True))
        return {"mwmed": plain(mwmed, 5), "mlt": plain(mlt, 5)}

    return {
        "weeks": by_region([energy for _, energy in weeks])
        | {
            "x": [
                ((first - origin).days + (last - origin).days + 1) / 2 for (first, last), _ in weeks
            ]
        },
        "months": by_region(list(line.months.values()))
        | {"x": [months.index(month) + 1 for month in line.months]},
        "fan": by_region([Energies(*pair) for pair in zip(*line.fan, strict=True)])
        | {"x": months.index(line.fan_month) + 1},
        "estimated": sorted(months.index(m) + 1 for m in line.estimated if m in months),
    }


def encode_page(chains: Chains, language: Language) -> bytes:
    ranked, months, outcomes = chains.ranked, chains.months, chains.outcomes
    assert chains.study.weeks is not None
    document: Document = {
        "title": msg("chains from {revision}", revision=revision_name(chains.study.weeks)),
        "version": chains.version,
        "regions": chains.regions,
        "months": [short_month(month) for month in months],
        "month_starts": [(m.first_day - months[0].first_day).days for m in months],
        "chains": [_drawn(line, months) for line in ranked],
        "notes": [n for n in (*chains.study.notes, *chains.notes) if n.startswith("warning")],
        **ranking(
            [line.label for line in ranked],
            [_doubts(line) for line in ranked],
            [replace(o, name=o.name or readable(o.forecast.name)) for o in outcomes],
        ),
    }
    return render("chain", document, language, chains=chains)
