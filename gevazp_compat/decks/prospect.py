"""The given months of a prospective study."""

from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.decks.trend import by_calendar_month
from gevazp_compat.errors import InputError, blame
from gevazp_compat.formats.gevazp.prospec import Choice, ProspectFile
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.history import History
from gevazp_compat.study.study import Prospect


def given_months(
    file: ProspectFile,
    path: Path,
    cascade: Cascade,
    history: History,
    fitted: Floats,
    months: list[Month],
) -> Prospect | None:
    """Each row follows the choice made for its equivalent reservoir."""
    if not months:
        return None
    calendar = [month.index for month in months]
    given = np.ones(len(cascade.rows), bool)
    if any(choice.kind == "ESPC" for choice in file.choices.values()):
        totals = by_calendar_month(file.given, cascade, path)[:, calendar]
        return Prospect(months[0], given, cascade.own_incrementals(totals))
    basins = np.array([row.basin for row in cascade.rows])
    if missing := sorted({row.basin for row in cascade.rows if not row.dry} - file.choices.keys()):
        raise InputError(
            plural(
                "{path}: no row for REE {missing}",
                "{path}: no row for REEs {missing}",
                path=path,
                missing=listing(missing),
            )
        )

    def totals_under(choice: Choice) -> Floats:
        if choice.kind in ("MLT", "VEC"):
            means: Floats = fitted.mean(axis=1)[:, calendar]
            return means * choice.percentage / 100
        with blame(choice.place):
            first = Month(int(choice.kind), months[0].month)
            return history.months(cascade, first, len(months), msg("the prospective study"))

    own = np.zeros((len(cascade.rows), len(months)))
    for basin, choice in file.choices.items():
        own[basins == basin] = cascade.own_incrementals(totals_under(choice))[basins == basin]
        given[basins == basin] = choice.kind != "VEC"
    return Prospect(months[0], given, own)
