"""The page that ends a chained study."""

from dataclasses import replace

from gevazp_compat.energy.chain import ChainEnergy, Chains, StepOutcome
from gevazp_compat.energy.result import Energies, stacked
from gevazp_compat.files.text import readable
from gevazp_compat.messages import Language, msg
from gevazp_compat.reports.documents.plain import Document, plain
from gevazp_compat.reports.pages.ranking import basin_columns, ranking
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.tables.chain import chain_doubts
from gevazp_compat.reports.terminal.chain import mark_keys, marks_of
from gevazp_compat.reports.wording import revision_name, short_month
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.notes import Note, warnings_in


def _drawn(line: ChainEnergy, months: list[Month]) -> Document:
    """Time is in days from the first month's start, or in months from 1."""
    origin, weeks = months[0].first_day, sorted(line.weeks.items())

    def by_region(energies: Energies) -> Document:
        return {"mwmed": plain(energies.mwmed.T, 5), "mlt": plain(energies.mlt.T, 5)}

    return {
        "weeks": by_region(stacked([figure.energy for _, figure in weeks]))
        | {
            "x": [
                ((first - origin).days + (last - origin).days + 1) / 2 for (first, last), _ in weeks
            ]
        },
        "months": by_region(stacked([figure.energy for figure in line.months.values()]))
        | {"x": [months.index(month) + 1 for month in line.months]},
        "fan": by_region(line.fan) | {"x": months.index(line.fan_month) + 1},
        "estimated": [
            months.index(m) + 1 for m, f in line.months.items() if f.source == "estimate"
        ],
    }


def _as_listed(step: StepOutcome, first: set[tuple[str, Note]]) -> StepOutcome:
    """The end of the page lists a warning only at the ``first`` step of a chain that has it."""
    doubts = tuple(note for note in step.doubts if not step.outlook or (step.name, note) in first)
    return replace(step, name=step.name or readable(step.forecast.name), doubts=doubts)


def chain_page(chains: Chains, language: Language) -> bytes:
    """Rank the chains by inflow energy, and draw them along time."""
    ranked, months = chains.ranked, chains.months
    first = {(step.name, note) for line in ranked for note, step in line.doubts.items()}
    document: Document = {
        "title": msg("chains from {revision}", revision=revision_name(chains.study.weeks)),
        "version": chains.version,
        "regions": chains.regions,
        "months": [short_month(month) for month in months],
        "month_starts": [(m.first_day - months[0].first_day).days for m in months],
        "chains": [_drawn(line, months) for line in ranked],
        "notes": warnings_in((*chains.study.notes, *chains.notes)),
        **ranking(
            [line.label for line in ranked],
            [chain_doubts(line) for line in ranked],
            [_as_listed(step, first) for step in chains],
        ),
    }
    weeks = sorted({days for line in ranked for days in line.weeks})
    return render(
        "chain",
        document,
        language,
        chains=chains,
        weeks=weeks,
        basins=basin_columns(document, months, lambda row, n: ranked[row].basins_in(months[n])),
        marks_of=marks_of,
        mark_keys=mark_keys(chains),
    )
