"""Recent months that a flow history lacks, from the past that an official file carries."""

import numpy as np

from gevazp_compat.arrays import Floats, round_half_away
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.decomp_tree import known_coupling_totals
from gevazp_compat.recovery.hidden_flows import (
    fit_within_rules,
    fitted_means,
    plan_behind,
    rows_behind,
    ruled_rows,
    solve_rules,
)
from gevazp_compat.recovery.official_tree import coupling_totals
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.study import Study

_MOST_REVISED = 3


def stale_months(tree: Tree, study: Study, past: Floats) -> list[int]:
    """The months of ``past[row, month]`` that do not give the file's, rules and all.

    Where most months miss at a rule, it is the rule that is wrong, and not the history.
    """
    cascade, months = study.cascade, range(-PAST_MONTHS, 0)
    ours = [known_coupling_totals(study, past[:, n], study.first_month + n) for n in months]
    differing = coupling_totals(cascade, tree.past_months) != np.column_stack(ours)
    ruled = np.array([bool(row.artificial) for row in cascade.rows])
    differing[[row.dry and not row.artificial for row in cascade.rows]] = False
    plain = differing[~ruled].any(axis=0)
    differing[ruled & (differing[:, ~plain].sum(axis=1) > _MOST_REVISED)] = False
    return (np.flatnonzero(differing.any(axis=0)) - PAST_MONTHS).tolist()


def _solved(study: DecompDeck, past: Floats, n: int, target: Floats) -> Floats:
    """Return the totals [row, 1] of month n that give the file's coupling totals."""
    month, hidden = study.first_month + n, ruled_rows(study)[:, None]
    usual = study.history[..., [month.index]].mean(axis=1)
    guess = np.where(hidden, past[:, [n]] if past[:, n].any() else usual, target)
    guess[[row.dry for row in study.cascade.rows]] = 0
    # Where a rule holds already, solving would only move its flows by their rounding.
    missed = known_coupling_totals(study, guess, month) != target
    loose = hidden & rows_behind(study, month, missed)[:, None]
    return round_half_away(solve_rules(study, month, guess, loose, target))


def rebuild_past(tree: Tree, study: DecompDeck, months: list[int]) -> Floats:
    """Return the study's past, with those months (-1 is the newest) taken from the file."""
    past, shown = study.past.copy(), coupling_totals(study.cascade, tree.past_months)
    for n in months:
        past[:, [n]] = _solved(study, past, n, shown[:, [n]])
    return past


def fit_past_to_leaves(tree: Tree, study: DecompStudy, n: int, cache: Cache) -> Floats:
    """Return the study's past, with month n moved until it gives the file's scenarios too."""
    past = study.past.copy()
    if plan := plan_behind(tree, study, cache):
        target = coupling_totals(study.cascade, tree.past_months)[:, [n]]
        month, hidden = study.first_month + n, ruled_rows(study)[:, None]
        means = fitted_means(tree, study, plan, 1 - n, np.ones(1), 1.0)
        past[:, [n]] = round_half_away(
            fit_within_rules(study, month, past[:, [n]], hidden, target, means)
        )
    return past
