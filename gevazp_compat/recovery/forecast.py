"""The forecast behind an official ``VAZOES.RVx``: public decks carry none."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats, Ints, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.formats.vazoes_rv import Tree
from gevazp_compat.generation.decomp_tree import known_coupling_totals
from gevazp_compat.recovery.official_tree import header_mismatches
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.study import Study

_STEPS = 8
_TRUST_IN_GUESS = 1e-3


@dataclass(frozen=True)
class Extracted:
    flows: dict[int, list[float]]
    """Weekly totals by station, observed weeks first."""
    estimated_past: list[int]
    """Stations whose observed weeks are hidden behind artificial rules."""
    estimated_ahead: list[int]
    """NW stations with an artificial rule, whose weeks ahead are hidden too."""
    unmatched: list[int]
    """Columns of the weekly coupling records that this forecast does not give back."""


def _coupling_totals(cascade: Cascade, records: Ints) -> Floats:
    totals = records.T[cascade.coupling_stations - 1].astype(float)
    for row in cascade.flow_order:
        if cascade.plants[row].artificial or not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.above[row])].sum(axis=0)
    return totals


def _natural_totals(cascade: Cascade, records: Ints, coupling: Floats) -> Floats:
    totals = cascade.totals_of(records.T)
    for row in cascade.flow_order:
        if cascade.plants[row].nw:
            totals[row] = coupling[row] * (not cascade.plants[row].dry)
        elif not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.dispatched_above[row])].sum(axis=0)
    return totals


def _solve_rules(study: Study, guess: Floats, hidden: list[int], target: Floats) -> Floats:
    """One week's totals: ``hidden`` rows move from the guess until the rules give ``target``."""
    totals, scale = guess.copy(), np.sqrt(np.maximum(guess[hidden], 1))
    nudges = np.zeros((len(guess), len(hidden) + 1))
    nudges[hidden, range(1, len(hidden) + 1)] = 1
    for _ in range(_STEPS * bool(hidden)):
        values = study.rules.coupling_totals(
            study.cascade, totals[:, None] + nudges, study.first_month
        )
        slopes = np.vstack([values[:, 1:] - values[:, :1], np.diag(_TRUST_IN_GUESS / scale)])
        gaps = np.concatenate(
            [target - values[:, 0], _TRUST_IN_GUESS * (guess - totals)[hidden] / scale]
        )
        totals[hidden] = np.maximum(
            totals[hidden] + np.linalg.lstsq(slopes, gaps, rcond=None)[0], 0
        )
    return round_half_away(totals)


def extract_forecast(tree: Tree, study: Study) -> Extracted:
    if mismatches := header_mismatches(tree, study):
        raise InputError(f"the file and the deck differ in {'; '.join(mismatches)}")
    cascade, observed = study.cascade, len(tree.observed_weeks)
    records = np.vstack([tree.observed_weeks, tree.coupling_weeks])
    coupling = _coupling_totals(cascade, records)
    ahead = _natural_totals(cascade, tree.natural_weeks, coupling[:, observed:])
    ruled = [row for row, plant in enumerate(cascade.plants) if plant.artificial and not plant.dry]
    ruled_nw = [row for row in ruled if cascade.plants[row].nw]
    weeks = []
    for week, target in enumerate(coupling.T):
        guess = target.copy() if week < observed else ahead[:, week - observed]
        if week < observed:
            guess[ruled] = ahead[ruled, 0]
        guess[[plant.dry for plant in cascade.rows]] = 0
        weeks.append(_solve_rules(study, guess, ruled if week < observed else ruled_nw, target))
    totals = np.column_stack(weeks)
    again = cascade.coupling_incrementals(known_coupling_totals(study, totals, study.first_month))
    wrong = np.any(again != records.T[cascade.coupling_stations - 1], axis=1)
    return Extracted(
        {station: totals[row].tolist() for station, row in cascade.wet_rows},
        sorted(cascade.stations[ruled].tolist()) if observed else [],
        sorted(cascade.stations[ruled_nw].tolist()),
        sorted(set(cascade.coupling_stations[wrong].tolist())),
    )
