"""Natural flows that an official file shows only through the artificial rules.

The rules leave some of them open. But the scenarios follow from the recent past, and GEVAZP's
noise is known, so the one past that gives the file's leaves can be searched for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.arrays import Flags, Floats, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.generator import as_past
from gevazp_compat.generation.plan import Choices, Plan, prepare
from gevazp_compat.generation.replay import why_no_replay
from gevazp_compat.generation.scenarios import scenarios_of
from gevazp_compat.generation.versions import Version
from gevazp_compat.recovery.official_tree import series_in_tree
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.noise.streams import Purpose, Streams
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.study import Study

_NUDGES = (1, -1, 1, -1, 30, -30, 1, -1, 1000, -1000, 1, -1, 0.02, -0.02, 0.02, -0.02)
"""Slopes are taken to both sides and far out, or the search would stop at a rule's first bend."""
_TRUST_IN_GUESS, _TRUST_IN_LEAVES = 1e-3, 300.0
_STARTS = 25
_RULE_BROKEN = 1.0
"""In m3/s: more than the rounding of the file, and of a flow that was fitted."""
_SEARCHED = np.arange(-40, 41)
_MISFITS_ALLOWED = 0.1


@dataclass(frozen=True, eq=False)
class Means:
    """What the leaves say of some series in one month, whose columns count by ``weights``."""

    incidence: Floats
    """[series, row]: how each series is made of totals."""
    bounds: Floats
    """[2, series, 1]: the least and the greatest mean that give the file's leaves."""
    stations: list[int]
    weights: Floats


def ruled_rows(study: Study) -> Flags:
    """Mark the rows whose natural flow a rule replaces in the coupling blocks."""
    return np.array([bool(row.artificial) and not row.dry for row in study.cascade.rows])


def rows_behind(study: Study, month: Month, rows: Flags) -> Flags:
    """Mark the rows whose natural flow enters the coupling totals of ``rows[row, column]``."""
    behind = set(study.cascade.coupling_stations[np.nonzero(rows)[0]].tolist())
    for rule in reversed(study.rules.in_force(study.cascade, month)):
        behind |= rule.formula.stations if rule.station in behind else set()
    return np.isin(study.cascade.stations, list(behind))


def _descend(residuals: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Gauss and Newton's method, for flows of zero or more. ``residuals`` takes them in columns."""
    best = start
    for nudge in _NUDGES:
        here, *nudged = residuals(best[:, None] + nudge * np.eye(len(best), len(best) + 1, 1)).T
        step = np.linalg.lstsq((np.array(nudged) - here).T / nudge, -here, rcond=None)[0]
        trials = np.maximum(best[:, None] + step[:, None] * [0, 1, 0.5, 0.1], 0)
        best = trials[:, np.square(residuals(trials)).sum(axis=0).argmin()]
    return best


def solve_rules(
    study: Study,
    month: Month,
    guess: Floats,
    hidden: Flags,
    target: Floats,
    means: Means | None = None,
) -> Floats:
    """Totals [row, column] whose ``hidden`` values have moved until the rules give ``target``."""
    if not hidden.any():
        return guess
    start, artificial = guess[hidden], [bool(row.artificial) for row in study.cascade.rows]
    # So weighted, the rounding of the targets is spread evenly over the weeks.
    emphasis = np.sqrt(means.weights / means.weights.max())[:, None] if means else 1.0

    def residuals(values: Floats) -> Floats:
        totals = np.repeat(guess[..., None], values.shape[1], axis=-1)
        totals[hidden] = values
        gaps = study.rules.coupling_totals(study.cascade, totals, month) - target[..., None]
        parts = [
            (gaps[artificial] * emphasis).reshape(-1, values.shape[1]),
            _TRUST_IN_GUESS * (values - start[:, None]) / np.sqrt(np.maximum(start, 1))[:, None],
        ]
        if means:
            found = means.incidence @ (means.weights @ totals)
            parts.append(_TRUST_IN_LEAVES * (found - found.clip(*means.bounds)))
        return np.vstack(parts)

    def cost(values: Floats) -> float:
        """Zero once the rules hold to their rounding, and the means are met."""
        gaps = np.abs(residuals(values[:, None])[:, 0])
        return float(np.square(np.maximum(gaps - 0.501, 0)).sum())

    # A rule that is flat at the guess hides the way to go, so other starts are tried too.
    best, streams = _descend(residuals, start), Streams(0, Purpose.SIMULATION, 2)
    for _ in range(_STARTS):
        if not cost(best):
            break
        by_column, by_value = streams.normals(guess.shape[1])[0], streams.normals(len(start))[0]
        shifts = np.broadcast_to(by_column, guess.shape)[hidden] + by_value
        best = min(best, _descend(residuals, start * np.exp(0.5 * shifts)), key=cost)
    solved = guess.copy()
    solved[hidden] = best
    return solved


def fit_within_rules(
    study: Study, month: Month, solved: Floats, hidden: Flags, target: Floats, means: Means
) -> Floats:
    """Move ``solved`` to give the means too, but for those that the rules contradict.

    The file's own records come first: a mean that is off has its cause in some other month.
    """

    def broken(totals: Floats) -> Flags:
        gaps = np.abs(study.rules.coupling_totals(study.cascade, totals, month) - target)
        return gaps > _RULE_BROKEN

    while means.stations:
        fitted = solve_rules(study, month, solved, hidden, target, means)
        if not (wrong := broken(fitted) & ~broken(solved)).any():
            return fitted
        moves = np.abs(means.incidence @ ((fitted - solved) @ means.weights))
        reaches = means.incidence[:, rows_behind(study, month, wrong)].any(axis=1)
        kept = np.arange(len(moves)) != np.where(reaches, 1e6 * moves + moves, moves).argmax()
        stations = np.array(means.stations)[kept].tolist()
        means = Means(means.incidence[kept], means.bounds[:, kept], stations, means.weights)
    return solved


def plan_behind(tree: Tree, study: Study, cache: Cache) -> Plan | None:
    """The model and leaves that gave the file; None if it does not have GEVAZP's own noise."""
    if why_no_replay(study) or study.options.aggregation == "none" or not study.options.every_plant:
        return None
    try:
        plan = prepare(study, Choices(emulate=str(Version(tree.version)), cache=cache))
    except InputError:
        return None
    same = np.allclose(plan.leaves[0].probabilities, tree.weights(0), rtol=0, atol=1e-7)
    return plan if same else None


def _narrow(
    tree: Tree, study: DecompStudy, plan: Plan, lag: int, options: dict[int, Floats]
) -> Floats:
    """Keep, among means that give a series' own column, those that best give the coupling ones."""

    forecast, past, now = study.forecast, study.past, plan.model.series.values(study.trend[:, -lag])
    to_totals = np.linalg.pinv(plan.model.series.values(np.eye(len(past))))

    def misses(chosen: dict[int, float]) -> int:
        shift = to_totals[:, list(chosen)] @ (np.array(list(chosen.values())) - now[list(chosen)])
        moved = replace(
            study,
            forecast=forecast + shift[:, None] if lag == 1 else forecast,
            past=past + np.outer(shift, np.arange(12) == 13 - lag),
        )
        return int(np.count_nonzero(scenarios_of(moved, plan).tree.coupling != tree.coupling))

    for series in [s for s, values in options.items() if len(values) > 1] * 2:
        middle = {s: float(values[len(values) // 2]) for s, values in options.items()}
        counts = np.array([misses(middle | {series: value}) for value in options[series]])
        options[series] = options[series][counts == counts.min()]
    return np.array([[values[end] for values in options.values()] for end in (0, -1)])[..., None]


def fitted_means(
    tree: Tree, study: DecompStudy, plan: Plan, lag: int, weights: Floats, unit: float
) -> Means:
    """The mean, ``lag`` months before the leaves, of each series that has a hidden station.

    It is searched for among the multiples of ``unit``, starting from the study's own trend.
    """
    model, month, trend = plan.model, study.start.index, study.trend

    noise = plan.leaves[0].correlated(model.mixer(month))[:, None]
    leaves, shown = series_in_tree(tree, study, model)
    leaves, past = leaves[:, None, tree.stage_nodes[0]], as_past(model, trend)
    incidence = model.series.values(np.eye(len(trend)))
    rows = shown & incidence[:, ruled_rows(study)].any(axis=1)
    rows &= model.par.weights[:, month, lag - 1] != 0
    par = model.par.take(rows)

    def errors(candidates: Floats) -> Floats:
        """[series, candidate, leaf]"""
        months = [np.broadcast_to(flows[rows], candidates.shape) for flows in past]
        months[-lag] = candidates
        return par.law(month, months).flows(noise[rows]) - leaves[rows]

    best = past[-lag][rows]
    for _ in range(6):
        here, nudged = np.moveaxis(errors(best + np.array([0, unit])), 1, 0)
        slope = (nudged - here) / unit
        best = best - ((slope * here).sum(axis=1) / ((slope * slope).sum(axis=1) + 1e-12))[:, None]
    candidates = unit * (np.rint(best / unit) + _SEARCHED)
    gaps = errors(candidates)
    wrong = (round_half_away(gaps + leaves[rows]) != leaves[rows]).mean(axis=-1)
    good = wrong.min(axis=1) <= _MISFITS_ALLOWED
    series, ties = np.flatnonzero(rows)[good], wrong == wrong.min(axis=1, keepdims=True)
    options = [values[tied] for values, tied in zip(candidates[good], ties[good], strict=True)]
    bounds = _narrow(tree, study, plan, lag, dict(zip(series.tolist(), options, strict=True)))
    return Means(incidence[series], bounds, np.array(model.stations)[series].tolist(), weights)
