"""Recent months that a flow history lacks, from the past that an official file carries."""

from dataclasses import replace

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


def rebuild_past(tree: Tree, study: Study, months: list[int], cache: Cache | None) -> Floats:
    """The study's past, with those months (-1 is the newest) taken from the file.

    With a ``cache``, and the forecast known, the newest of them is also fitted to the leaves.
    """
    assert study.past is not None
    past, hidden = study.past.copy(), ruled_rows(study)[:, None]
    shown = coupling_totals(study.cascade, tree.past_months)
    wet = np.array([[not row.dry] for row in study.cascade.rows])
    plan = cache and plan_behind(tree, study, cache)
    for n in months:
        month, target = study.first_month + n, shown[:, [n]]
        usual = study.history[..., [month.index]].mean(axis=1)
        guess = np.where(hidden, past[:, [n]] if past[:, n].any() else usual, target) * wet
        # Where a rule holds already, solving would only move its flows by their rounding.
        missed = known_coupling_totals(study, guess, month) != target
        loose = hidden & rows_behind(study, month, missed)[:, None]
        past[:, [n]] = round_half_away(solve_rules(study, month, guess, loose, target))
        if plan and n == months[-1]:
            means = fitted_means(tree, replace(study, past=past), plan, 1 - n, np.ones(1), 1.0)
            past[:, [n]] = round_half_away(
                fit_within_rules(study, month, past[:, [n]], hidden, target, means)
            )
    return past
