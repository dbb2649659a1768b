"""Forecasting each past month from its true past, with a model that has not seen it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gevazp_compat.analysis.skill.scores import Scores, score
from gevazp_compat.arrays import Floats, Progress
from gevazp_compat.energy.model import EnergyModel
from gevazp_compat.generation.generator import as_past
from gevazp_compat.generation.model import Model, fit_model
from gevazp_compat.generation.sampling import mixer_for
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.travel import after_month, totalise
from gevazp_compat.stochastic.noise.streams import Purpose, Streams
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Options, Study

DRAWS = 600
YEARS_BEHIND = 2
"""As in a PMO, the fit ends so many years before the year forecast."""
SMALLEST_FLOW = 20
"""In m3/s. The relative errors of smaller rivers are mostly rounding."""


@dataclass(frozen=True)
class Candidate:
    """A model, and which of the years available it is fitted on."""

    options: Options
    fit_years: int | None = None
    last_year: int | None = None

    def years(self, study: Study, year: int) -> range:
        """Return the years to fit, for the forecasts of a year."""
        last = min(year - YEARS_BEHIND, self.last_year or year)
        return range(max(study.first_year, last + 1 - (self.fit_years or last)), last + 1)


@dataclass(frozen=True, eq=False)
class Hindcast:
    """The scores of a model's forecasts of past months, beside those of the deck's own.

    Attributes
    ----------
    study : Study
        The deck.
    years : range
        The years that were forecast.
    candidates : tuple of Candidate
        The model on trial, then the deck's own.
    plants : Scores
        The scores of the plants' total flows, in m3/s.
    stations : tuple of int
        The stations of those plants.
    energy : Scores or None
        The scores of each submarket's inflow energy, in MWmed, where the deck has one.
    notes : tuple of Note
        What to keep in mind when reading them.
    """

    study: Study
    years: range
    candidates: tuple[Candidate, Candidate]
    plants: Scores
    stations: tuple[int, ...]
    energy: Scores | None
    notes: tuple[Note, ...]

    @property
    def crps_change(self) -> float:
        """The mean relative change over plants: -0.01 when the model is 1% better."""
        return self.plants.crps_change


def _draw(study: Study, model: Model, past: Floats, month: Month, noise: Floats) -> Floats:
    """Totals [row, draw]."""
    law = model.par.law(month.index, as_past(model, past))
    mixer = mixer_for(study, model, month.index, law)
    values = law.flows(mixer.mix(*np.split(noise, [len(mixer.root)]))[:, None])[:, 0]
    model.par.floor(values)
    own = model.series.own_incrementals(values, month.index)
    return totalise(study.cascade, own, after_month(past[:, -1], month.days))


def _to_energy(study: Study, model: EnergyModel) -> Callable[[Floats, Month], Floats]:
    cascade, weights = study.cascade, model.weights[0][: len(model.submarkets)]
    by_row = weights[:, cascade.coupling_stations - 1]
    return lambda totals, month: (
        by_row
        @ cascade.coupling_incrementals(
            study.rules.coupling_totals(cascade, totals, Month(study.first_month.year, month.month))
        )
    )


def run_hindcast(
    study: Study,
    candidate: Candidate,
    years: range,
    energy: EnergyModel | None,
    seed: int,
    progress: Progress,
) -> Hindcast:
    """Fit both models for each year, and score their forecasts of its months."""
    cascade, flat = study.cascade, study.history.reshape(len(study.history), -1)
    rows = [
        r
        for r in range(len(cascade.plants))
        if not study.has_cascade or flat[r].mean() > SMALLEST_FLOW
    ]
    rows = rows or [r for r, plant in enumerate(cascade.plants) if not plant.dry]
    to_energy = energy and _to_energy(study, energy)
    names = [cascade.plants[r].name for r in rows] + [
        s.name for s in (energy.submarkets if energy else ())
    ]

    def scored(totals: Floats, month: Month) -> Floats:
        return np.vstack([totals[rows], *([to_energy(totals, month)] if to_energy else [])])

    candidates = candidate, Candidate(study.options)
    observed = np.empty((len(years), 12, len(names)))
    results = np.empty((3, 2, len(years), 12, len(names)))
    for y, year in enumerate(years):
        for c, each in enumerate(candidates):
            fitted = each.years(study, year)
            known = study.history[
                :, fitted.start - study.first_year : fitted.stop - study.first_year
            ]
            then = replace(study, history=known, first_year=fitted.start, options=each.options)
            model = fit_model(then)
            # Each station has its own stream, so two models get the same noise.
            streams = Streams(seed, Purpose.SIMULATION, year, model.keys)
            for m in range(12):
                month, now = Month(year, m + 1), 12 * (year - study.first_year) + m
                totals = _draw(then, model, flat[:, now - 12 : now], month, streams.normals(DRAWS))
                draws = scored(totals, month)
                observed[y, m] = scored(flat[:, now : now + 1], month)[:, 0]
                results[:, c, y, m] = score(draws, observed[y, m])
        progress(msg("hindcast"), y + 1, len(years))
    scores, count = Scores(tuple(names), observed, *results), len(rows)
    by_submarket = scores.take(list(range(count, len(names)))) if energy else None
    stations = tuple(cascade.stations[rows].tolist())
    return Hindcast(
        study,
        years,
        candidates,
        scores.take(list(range(count))),
        stations,
        by_submarket,
        study.notes,
    )
