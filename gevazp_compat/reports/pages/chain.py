"""The page that ends a chained study."""

from dataclasses import replace

from gevazp_compat.energy.chain import ChainEnergy, Chains
from gevazp_compat.energy.result import Energies, stacked
from gevazp_compat.files.text import readable
from gevazp_compat.messages import Language, msg
from gevazp_compat.reports.documents.plain import Document, plain
from gevazp_compat.reports.pages.ranking import ranking
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.tables.chain import chain_doubts
from gevazp_compat.reports.wording import revision_name, short_month
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.notes import warnings_in


def _drawn(line: ChainEnergy, months: list[Month]) -> Document:
    """Time is in days from the first month's start, or in months from 1."""
    origin, weeks = months[0].first_day, sorted(line.weeks.items())

    def by_region(energies: Energies) -> Document:
        return {"mwmed": plain(energies.mwmed.T, 5), "mlt": plain(energies.mlt.T, 5)}

    return {
        "weeks": by_region(stacked([energy for _, energy in weeks]))
        | {
            "x": [
                ((first - origin).days + (last - origin).days + 1) / 2 for (first, last), _ in weeks
            ]
        },
        "months": by_region(stacked(list(line.months.values())))
        | {"x": [months.index(month) + 1 for month in line.months]},
        "fan": by_region(line.fan) | {"x": months.index(line.fan_month) + 1},
        "estimated": sorted(months.index(m) + 1 for m in line.estimated if m in months),
    }


def chain_page(chains: Chains, language: Language) -> bytes:
    """Rank the chains by inflow energy, and draw them along time."""
    ranked, months = chains.ranked, chains.months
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
            [replace(o, name=o.name or readable(o.forecast.name)) for o in chains],
        ),
    }
    return render("chain", document, language, chains=chains)
