"""What ends a batch: a table for scripts, a workbook, and a page."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from gevazp_compat.analysis.energy.batch import Batch, Outcome, summary_columns
from gevazp_compat.analysis.energy.inflow import Energies, InflowEnergy
from gevazp_compat.analysis.energy.outlook import Outlook, figures, regions_shown, shown
from gevazp_compat.files import table_writer
from gevazp_compat.files.table_writer import Sheet
from gevazp_compat.files.text import readable
from gevazp_compat.files.workbook import Cell
from gevazp_compat.formats.vazoes_rv import PAST_MONTHS
from gevazp_compat.reports.pages.documents import Document, plain
from gevazp_compat.reports.pages.energy import rounded
from gevazp_compat.reports.pages.language import Language
from gevazp_compat.reports.pages.render import render


def doubts_cell(doubts: Sequence[str]) -> str:
    return "; ".join(readable(doubt).removeprefix("warning: ") for doubt in doubts)


def _records(sample: InflowEnergy, say: Language) -> dict[int, str]:
    """The figures that the tables show: each one's record, and its label."""
    weeks = sample.model.weeks
    at, following = Outlook(weeks.count), weeks.month + 1
    months = {at.month: f"{weeks.month}", at.next_month: f"{following}"}
    fan = {at.fan.start: f"{following} P10", at.fan.stop - 1: f"{following} P90"}
    return months | fan | {n: f"{say('week', 'semana')} {n + 1}" for n in range(weeks.count)}


def _flows_sheet(batch: Batch, say: Language) -> tuple[list[Cell], Iterator[list[Cell]]]:
    basins = [
        f"{say('basin', 'bacia')} {basin} {month}" for month, basin in summary_columns(batch.study)
    ]

    def row(outcome: Outcome) -> list[Cell]:
        flows: list[Cell] = [round(flow, 1) for flow in outcome.flows]
        status = say("failed", "falhou") if outcome.error else "ok"
        return [
            outcome.name,
            status,
            *(flows or [""] * len(basins)),
            " ".join(outcome.error.split()),
        ]

    return [
        say("forecast", "previsão"),
        say("status", "situação"),
        *basins,
        say("error", "erro"),
    ], map(row, batch.outcomes)


def encode_summary(batch: Batch, brazilian: bool) -> bytes:
    """For scripts, so always in English, and with the energy after the columns of flows."""
    header, rows = _flows_sheet(batch, english := Language("en"))
    if batch.sample:
        records, mlt = _records(batch.sample, english), figures(batch.sample).mlt
        names = regions_shown(batch.sample)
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
    return table_writer.encode_table(Path("summary.csv"), [*header, "warning"], warned, brazilian)


def encode_workbook(batch: Batch, path: Path, say: Language) -> bytes:
    sheets: dict[str, Sheet] = {}
    if batch.sample:
        records = _records(batch.sample, say)
        names = regions_shown(batch.sample)
        ranked = batch.ranked
        header = [say("rank", "posição"), say("forecast", "previsão")]
        header += [f"{name} {label}" for label in records.values() for name in names]
        header.append(say("warning", "aviso"))

        def rows(unit: str, decimals: int) -> Iterator[list[Cell]]:
            for rank, (outcome, energy) in enumerate(ranked, start=1):
                values = getattr(energy, unit)[list(records)].ravel().tolist()
                cells = (rounded(value, decimals) for value in values)
                yield [rank, outcome.name, *cells, doubts_cell(outcome.doubts)]

        sheets[say("ENA, % of MLT", "ENA, % da MLT")] = header, rows("percent", 1)
        sheets["ENA, MWmed"] = header, rows("mwmed", 0)
    labels, flows = _flows_sheet(batch, say)
    sheets[say("Flows, m³ per s", "Vazões, m³ por s")] = (
        [*labels, say("warning", "aviso")],
        ([*row, doubts_cell(o.doubts)] for row, o in zip(flows, batch.outcomes, strict=True)),
    )
    return table_writer.encode_workbook(path, sheets)


def encode_page(batch: Batch, say: Language) -> bytes:
    first, weeks, ranked = batch.study.first_month, batch.study.weeks, batch.ranked
    assert weeks is not None
    document: Document = {
        "title": say.revision(weeks),
        "version": batch.version,
        "dates": [say.day(day) for day in (*weeks.starts, weeks.end)],
        "months": [say.month(first), say.month(first + 1)],
        "short_months": [say.short_month(first + n) for n in range(-PAST_MONTHS, 2)],
        "failed": [{"name": o.name, "error": o.error} for o in batch.outcomes if o.error],
        "warned": [
            {"name": o.name, "warning": doubts_cell(o.doubts)} for o in batch.outcomes if o.doubts
        ],
        "doubts": [doubts_cell(outcome.doubts) for outcome, _ in ranked],
        "trusted": [n for n, (o, _) in enumerate(ranked) if not o.doubts]
        or list(range(len(ranked))),
        "notes": [
            note for note in (*batch.study.notes, *batch.notes) if note.startswith("warning")
        ],
        "names": [outcome.name for outcome, _ in ranked],
    }
    view: Document = {}
    if batch.sample:
        past = shown(batch.sample, "past")
        mlt = figures(batch.sample).mlt
        at, values = Outlook(weeks.count), np.array([energy.mwmed for _, energy in ranked])
        document |= {
            "regions": regions_shown(batch.sample),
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
            "percent": Energies(values[:, months], mlt[months]).percent,
        }
    return render("batch", document, say, **view)
