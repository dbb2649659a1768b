"""The forecast behind an official ``VAZOES.RVx``: public decks carry none."""

from dataclasses import dataclass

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
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class Rebuilt:
    """A forecast that gives an official file."""

    totals: Floats
    """[row, week], observed weeks first."""
    flows: dict[int, list[float]]
    """The same by station."""
    notes: list[Note]


def _misses(study: Study, totals: Floats, records: Ints) -> Ints:
    """Count, by row, the weeks in which these totals do not give back the coupling records."""
    cascade = study.cascade
    again = cascade.coupling_incrementals(known_coupling_totals(study, totals, study.first_month))
    counts: Ints = (again != records.T[cascade.coupling_stations - 1]).sum(axis=1)
    return counts


def _estimates_note(stations: list[int]) -> Note:
    if not stations:
        text = msg("no value had to be estimated: the weekly blocks come back exactly")
        return remark("exact-weeks", text)
    text = plural(
        "the weeks hidden behind the rules can only be estimated, at station {stations}",
        "the weeks hidden behind the rules can only be estimated, at stations {stations}",
        stations=listing(sorted(stations), 99),
    )
    return remark("estimated-weeks", text, stations=stations)


def rebuild_forecast(tree: Tree, study: DecompDeck, cache: Cache) -> Rebuilt:
    """Observed weeks are stored only after the rules, as are all the weeks of an NW plant."""
    if mismatches := header_mismatches(tree, study):
        raise InputError(
            msg("the file and the deck differ in {mismatches}", mismatches=joined("; ", mismatches))
        )
    cascade, weeks, month = study.cascade, study.weeks, study.first_month

    records = np.vstack([tree.observed_weeks, tree.coupling_weeks])
    target, ruled = coupling_totals(cascade, records), ruled_rows(study)
    observed = np.arange(weeks.count) < weeks.observed
    ahead = natural_totals(cascade, tree.natural_weeks, target[:, ~observed])
    guess = np.hstack([np.where(ruled[:, None], ahead[:, :1], target[:, observed]), ahead])
    guess[[plant.dry for plant in cascade.rows]] = 0
    hidden = ruled[:, None] & (observed | np.array([[plant.nw] for plant in cascade.rows]))
    totals = round_half_away(solve_rules(study, month, guess, hidden, target))
    notes = [_estimates_note(cascade.stations[hidden.any(axis=1)].tolist())]
    if hidden.any() and (plan := plan_behind(tree, study, cache)):
        # Whole weekly flows make the month a whole number of flow-days.
        shares, unit = weeks.month_mean(np.eye(weeks.count)), 1 / COMMON_YEAR_DAYS[month.index]
        means = fitted_means(tree, study.with_totals(totals), plan, 1, shares, unit)
        if means.stations:
            totals = fit_within_rules(study, month, totals, hidden, target, means)
            whole = round_half_away(totals)
            totals = np.where(np.abs(totals - whole) < 2e-3, whole, totals.round(4))
            text = plural(
                "their monthly means were fitted to the official scenarios at station {stations}",
                "their monthly means were fitted to the official scenarios at stations {stations}",
                stations=listing(sorted(means.stations), 99),
            )
            notes.append(remark("fitted-means", text, stations=means.stations))
    if wrong := sorted(
        set(cascade.coupling_stations[_misses(study, totals, records) > 0].tolist())
    ):
        notes.append(
            warning(
                "rules-misfit",
                plural(
                    "the deck's rules do not give back the weeks of station {wrong}",
                    "the deck's rules do not give back the weeks of stations {wrong}",
                    wrong=listing(wrong, 99),
                ),
                stations=wrong,
            )
        )
    return Rebuilt(
        totals, {station: totals[row].tolist() for station, row in cascade.wet_rows}, notes
    )
