"""What the papers look at before they test: the history itself, and the lognormal's effect."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.stationarity.level_tests import autocorrelations
from gevazp_compat.analysis.stationarity.variance_split import VarianceSplit, variance_split
from gevazp_compat.arrays import Floats
from gevazp_compat.generation.generator import as_past
from gevazp_compat.generation.model import Model
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.model.compensation import compensated, flow_correlation, halved
from gevazp_compat.study.study import Study

_LAGS = 48
PASTS = (1.0, 0.5, 0.3)


@dataclass(frozen=True, eq=False)
class Exploration:
    """One series' history, as it is looked at before any test."""

    flows: Floats
    """Month by month."""
    autocorrelation: Floats
    """Of those flows, season and all, from lag 1."""
    partial: Floats
    """[month, lag - 1]: what the orders are identified from."""
    variance: VarianceSplit


def explore(model: Model) -> list[Exploration]:
    """Describe the history of each of a model's series."""
    flows = model.history.reshape(len(model.history), -1)
    return [
        Exploration(f, autocorrelations(f, _LAGS)[1:], partial, variance_split(f))
        for f, partial in zip(flows, model.par.partial, strict=True)
    ]


def correlation_errors(study: Study, model: Model, month: Month) -> dict[str, list[float]]:
    """The RMS gap between the flows' correlations in a month and the history's, by method.

    There is a figure for each of ``PASTS``: a past year at that share of the monthly means.
    """
    count = model.series.plant_series
    means = np.roll(study.history.mean(axis=1), -month.index, axis=1)
    matrix, pairs = model.mixer(month.index).matrix, np.triu_indices(count, 1)
    errors: dict[str, list[float]] = {}
    for share in PASTS if count > 1 else ():
        sigma = model.par.law(month.index, as_past(model, share * means)).sigma
        noises = {
            "none": matrix,
            "halving": halved(matrix, sigma),
            "least-squares": compensated(matrix, sigma),
        }
        for method, noise in noises.items():
            gaps = (flow_correlation(noise, np.minimum(sigma[:, 0], 10)) - matrix)[pairs]
            errors.setdefault(method, []).append(float(np.sqrt(np.mean(gaps**2))))
    return errors
