"""The inflow energy of NEWAVE's series, as a page."""

from gevazp_compat.energy.regions import columns_of, full_name
from gevazp_compat.energy.result import InflowEnergy, stacked
from gevazp_compat.messages import Language
from gevazp_compat.reports.documents.plain import plain
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.wording import deck_name, region_title, short_month
from gevazp_compat.study.study import Study

PAGES = (".html", ".htm")


def series_page(energy: InflowEnergy, study: Study, language: Language) -> bytes:
    """Draw the mean and the quantiles of the series, month by month."""
    blocks = {name: block for name, block in energy.blocks.items() if len(block)}
    months = [study.start + n for n in range(-len(energy.past), len(energy.months))]
    names = [full_name(region, energy.regions) for region in energy.regions]
    document = {
        "title": deck_name(study, study.place),
        "regions": names,
        "titles": [region_title(name) for name in names],
        "submarkets": len(columns_of(energy.regions, "submarket", "system")),
        "months": [short_month(month) for month in months],
        "mlt": plain(stacked([energy.past, energy.months]).mlt.T, 5),
        "blocks": {name: plain(block.mwmed.T, 5) for name, block in blocks.items()},
        "notes": list(energy.notes),
    }
    more = {"energy": energy, "series": study.openings[0], "months": months[len(energy.past) :]}
    return render("series", document, language, **more)
