"""What ends a batch: a table for scripts, a workbook, and a page."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gevazp_compat.energy.batch import Batch, Outcome, summary_columns
from gevazp_compat.energy.inflow import Energies, InflowEnergy
from gevazp_compat.energy.outlook import Outlook, figures, regions_shown, shown
from gevazp_compat.files.tables import writer
from gevazp_compat.files.tables.workbook import Cell
from gevazp_compat.files.tables.writer import Sheet
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS
from gevazp_compat.messages import ENGLISH, Language, msg
from gevazp_compat.reports.pages.documents import Document, plain
from gevazp_compat.reports.pages.energy import rounded
from gevazp_compat.reports.pages.language import day_name, month_name, revision_name, short_month
from gevazp_compat.reports.pages.ranking import doubts_cell, ranking
from gevazp_compat.reports.pages.render import render


def _records(sample: InflowEnergy, language: Language) -> dict[int, str]:
    """The figures that the tables show: each one's record, and its label."""
    weeks = sample.model.weeks
    at, following = Outlook(weeks.count), weeks.month + 1
    months = {at.month: f"{weeks.month}", at.next_month: f"{following}"}
    fan = {at.fan.start: f"{following} P10", at.fan.stop - 1: f"{following} P90"}
    return (
        months | fan | {n: language(msg("week {number}", number=n + 1)) for n in range(weeks.count)}
    )


def _flows_sheet(batch: Batch, language: Language) -> tuple[list[Cell], Iterator[list[Cell]]]:
    basins = [
        language(msg("basin {basin} {month}", basin=basin, month=month))
        for month, basin in summary_columns(batch.study)
    ]

    def row(outcome: Outcome) -> list[Cell]:
        flows: list[Cell] = [round(flow, 1) for flow in outcome.flows]
        status = language(msg("failed")) if outcome.error else "ok"
        return [
            outcome.name,
            status,
            *(flows or [""] * len(basins)),
            " ".join(language(outcome.error).split()),
        ]

    return [
        language(msg("forecast")),
        language(msg("status")),
        *basins,
        language(msg("error")),
    ], map(row, batch.outcomes)


def encode_summary(batch: Batch, brazilian: bool) -> bytes:
    """For scripts, so always in English, and with the energy after the columns of flows."""
    header, rows = _flows_sheet(batch, ENGLISH)
    if batch.sample:
        records, mlt = _records(batch.sample, ENGLISH), figures(batch.sample).mlt
        names = regions_shown(batch.sample.model)
        header += [
            f"{name} {label} {unit}"
            for name in names
            for label in records.values()
            for unit in ("mwmed", "percent_of_mlt")
        ]

        def cells(outcome: Outcome) -> list[Cell]:
            energy = Energies(mlt * np.nan if outcome.energy is None else outcome.energy, mlt)
            both = np.stack([energy.mwmed, energy.percent])[:, list(records)].T
            return [rounded(value, 1) for value in both.ravel().tolist()]

        rows = (row + cells(outcome) for row, outcome in zip(rows, batch.outcomes, strict=True))
    pairs = zip(rows, batch.outcomes, strict=True)
    warned = ([*row, doubts_cell(outcome.doubts)] for row, outcome in pairs)
    return writer.encode_table(Path("summary.csv"), [*header, "warning"], warned, brazilian)


def encode_workbook(batch: Batch, path: Path, language: Language) -> bytes:
    sheets: dict[str, Sheet] = {}
    if batch.sample:
        records = _records(batch.sample, language)
        names = regions_shown(batch.sample.model)
        ranked = batch.ranked
        header = [language(msg("rank")), language(msg("forecast"))]
        header += [f"{name} {label}" for label in records.values() for name in names]
        header.append(language(msg("warning")))

        def rows(unit: str, decimals: int) -> Iterator[list[Cell]]:
            for rank, (outcome, energy) in enumerate(ranked, start=1):
                values = getattr(energy, unit)[list(records)].ravel().tolist()
                cells = (rounded(value, decimals) for value in values)
                yield [rank, outcome.name, *cells, language(doubts_cell(outcome.doubts))]

        sheets[language(msg("ENA, % of MLT"))] = header, rows("percent", 1)
        sheets["ENA, MWmed"] = header, rows("mwmed", 0)
    labels, flows = _flows_sheet(batch, language)
    sheets[language(msg("Flows, m³ per s"))] = (
        [*labels, language(msg("warning"))],
        (
            [*row, language(doubts_cell(o.doubts))]
            for row, o in zip(flows, batch.outcomes, strict=True)
        ),
    )
    return writer.encode_workbook(path, sheets)


def encode_page(batch: Batch, language: Language) -> bytes:
    first, weeks, ranked = batch.study.first_month, batch.study.weeks, batch.ranked
    assert weeks is not None
    document: Document = {
        "title": revision_name(weeks),
        "version": batch.version,
        "dates": [day_name(day) for day in (*weeks.starts, weeks.end)],
        "months": [month_name(first), month_name(first + 1)],
        "short_months": [short_month(first + n) for n in range(-PAST_MONTHS, 2)],
        "notes": [
            note for note in (*batch.study.notes, *batch.notes) if note.startswith("warning")
        ],
        **ranking(
            [o.name for o, _ in ranked], [doubts_cell(o.doubts) for o, _ in ranked], batch.outcomes
        ),
    }
    view: Document = {}
    if batch.sample:
        past = shown(batch.sample, "past")
        mlt = figures(batch.sample).mlt
        at, values = Outlook(weeks.count), np.array([energy.mwmed for _, energy in ranked])
        document |= {
            "regions": regions_shown(batch.sample.model),
            "weeks": weeks.count,
            "observed": weeks.observed,
            "past": plain(past.mwmed.T),
            "past_mlt": plain(past.mlt.T),
            "mlt": plain(mlt.T),
            # As text, because thousands of forecasts would take megabytes as Python's numbers.
            "energy": [
                ";".join(" ".join(f"{value:.0f}" for value in row) for row in region)
                for region in values.transpose(2, 0, 1)
            ],
        }
        months = [at.month, at.next_month]
        view = {
            "mwmed": values[:, months],
            "shares": Energies(values[:, months], mlt[months]).percent,
        }
    return render("batch", document, language, **view)
