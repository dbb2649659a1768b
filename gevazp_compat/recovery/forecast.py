"""The forecast behind an official ``VAZOES.RVx``: public decks carry none."""

from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.arrays import Floats, Ints, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.decomp_tree import known_coupling_totals
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.recovery.hidden_flows import (
    fit_within_rules,
    fitted_means,
    plan_behind,
    ruled_rows,
    solve_rules,
)
from gevazp_compat.recovery.official_tree import coupling_totals, header_mismatches, natural_totals
from gevazp_compat.river.calendar import COMMON_YEAR_DAYS
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class Rebuilt:
    totals: Floats
    """[row, week], observed weeks first."""
    flows: dict[int, list[float]]
    """The same by station."""
    notes: list[str]


def _misses(study: Study, totals: Floats, records: Ints) -> Ints:
    """[row]: in how many weeks these totals do not give back the file's coupling records."""
    cascade = study.cascade
    again = cascade.coupling_incrementals(known_coupling_totals(study, totals, study.first_month))
    counts: Ints = (again != records.T[cascade.coupling_stations - 1]).sum(axis=1)
    return counts


def rebuild_forecast(tree: Tree, study: Study, cache: Cache) -> Rebuilt:
    """Observed weeks are stored only after the rules, as are all the weeks of an NW plant."""
    if mismatches := header_mismatches(tree, study):
        raise InputError(
            msg("the file and the deck differ in {mismatches}", mismatches=joined("; ", mismatches))
        )
    cascade, weeks, month = study.cascade, study.weeks, study.first_month
    assert weeks is not None
    records = np.vstack([tree.observed_weeks, tree.coupling_weeks])
    target, ruled = coupling_totals(cascade, records), ruled_rows(study)
    observed = np.arange(weeks.count) < weeks.observed
    ahead = natural_totals(cascade, tree.natural_weeks, target[:, ~observed])
    guess = np.hstack([np.where(ruled[:, None], ahead[:, :1], target[:, observed]), ahead])
    guess[[plant.dry for plant in cascade.rows]] = 0
    hidden = ruled[:, None] & (observed | np.array([[plant.nw] for plant in cascade.rows]))
    totals = round_half_away(solve_rules(study, month, guess, hidden, target))
    notes: list[str] = [msg("no value had to be estimated: the weekly blocks come back exactly")]
    if hidden.any():
        stations = listing(sorted(cascade.stations[hidden.any(axis=1)].tolist()), 99)
        notes = [
            plural(
                "the weeks hidden behind the rules can only be estimated, at station {stations}",
                "the weeks hidden behind the rules can only be estimated, at stations {stations}",
                stations=stations,
            )
        ]
    if hidden.any() and (plan := plan_behind(tree, study, cache)):
        # Whole weekly flows make the month a whole number of flow-days.
        shares, unit = weeks.month_mean(np.eye(weeks.count)), 1 / COMMON_YEAR_DAYS[month.index]
        means = fitted_means(tree, replace(study, forecast=totals), plan, 1, shares, unit)
        if means.stations:
            totals = fit_within_rules(study, month, totals, hidden, target, means)
            whole = round_half_away(totals)
            totals = np.where(np.abs(totals - whole) < 2e-3, whole, totals.round(4))
            notes.append(
                plural(
                    "their monthly means were fitted to the official scenarios at station "
                    "{stations}",
                    "their monthly means were fitted to the official scenarios at stations "
                    "{stations}",
                    stations=listing(sorted(means.stations), 99),
                )
            )
    if wrong := sorted(
        set(cascade.coupling_stations[_misses(study, totals, records) > 0].tolist())
    ):
        notes.append(
            plural(
                "warning: the deck's rules do not give back the weeks of station {wrong}",
                "warning: the deck's rules do not give back the weeks of stations {wrong}",
                wrong=listing(wrong, 99),
            )
        )
    return Rebuilt(
        totals, {station: totals[row].tolist() for station, row in cascade.wet_rows}, notes
    )
