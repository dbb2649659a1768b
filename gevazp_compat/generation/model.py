"""The fitted model of a study: its series, their PAR models and their spatial correlation."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.errors import InputError, blame
from gevazp_compat.generation.cache import NO_CACHE, Cache
from gevazp_compat.generation.versions import USUAL_RULES, ModelRules
from gevazp_compat.messages import msg
from gevazp_compat.river.cascade import Plant
from gevazp_compat.river.satellites import with_satellites
from gevazp_compat.river.series import SeriesMap, every_plant, every_real_plant
from gevazp_compat.stochastic.model import par
from gevazp_compat.stochastic.model.correlation import Mixer, correlation_matrix
from gevazp_compat.stochastic.model.moments import usual_values
from gevazp_compat.stochastic.model.newave import as_newave
from gevazp_compat.stochastic.model.stability import PILOT_MONTHS, PILOT_PATHS, stabilise
from gevazp_compat.stochastic.noise.streams import Purpose, Streams
from gevazp_compat.study.notes import Note, warning
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class Model:
    """Nothing here depends on the forecast or on the trend."""

    series: SeriesMap
    plants: tuple[Plant, ...]
    """The plant, or the lateral station, of each series."""
    history: Floats
    """[series, year, month]"""
    par: par.Par
    monthly_correlation: bool
    halving: bool = False
    """Whether correlations are compensated by the paper's algorithm, and not by least squares."""
    notes: tuple[Note, ...] = ()
    rules: ModelRules = USUAL_RULES
    _mixers: dict[int, Mixer] = field(default_factory=dict, repr=False)

    @property
    def stations(self) -> tuple[int, ...]:
        """The station of each series."""
        return tuple(plant.station for plant in self.plants)

    @cached_property
    def keys(self) -> tuple[int, ...]:
        """What names each series' random stream: its station, and how often that came before."""
        seen: Counter[int] = Counter()
        keys = []
        for station in self.stations:
            keys.append(station + 1000 * seen[station])
            seen[station] += 1
        return tuple(keys)

    @cached_property
    def modelled_history(self) -> Floats:
        """The history as it was fitted: in logarithms, for the series that are modelled so."""
        return par.as_modelled(self.history, self.par.shift[:, None])

    @property
    def digest(self) -> str:
        """The SHA-256 of the series' history, whatever their order."""
        ordered = self.history[np.argsort(self.keys)] + 0.0
        return hashlib.sha256(ordered.astype("<f8").tobytes()).hexdigest()

    def mixer_of(self, matrix: Floats) -> Mixer:
        """Return the mixer of a correlation matrix, under this model's rules."""
        return Mixer.of(matrix, self.series.guides, self.rules.cholesky)

    def mixer(self, month: int) -> Mixer:
        """Return the mixer of a calendar month, counted from 0."""
        month = month if self.monthly_correlation else -1
        if month not in self._mixers:
            history = self.modelled_history
            if self.rules.newave:
                varies = np.any(np.isnan(usual_values(history)), axis=1)
                history = np.where(varies[:, None, None], history, 0.0)
            samples = history[..., month] if month >= 0 else history.mean(axis=2)
            self._mixers[month] = self.mixer_of(correlation_matrix(samples))
        return self._mixers[month]


class ListedSeries(NamedTuple):
    """The series as GEVAZP's outputs list them: those that are zero throughout too."""

    rows: list[int]
    modelled: Ints
    """The model's series behind each, or -1."""

    @classmethod
    def of(cls, study: Study, model: Model) -> "ListedSeries":
        """List a study's."""
        series = model.series
        if not study.options.every_plant:
            return cls([item.row for item in series.series], np.arange(len(series.series)))
        rows = [row for row, plant in enumerate(study.cascade.rows) if not plant.null]
        return cls(rows, np.where(series.share[0, rows], series.source[rows], -1))

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Turn the model's [series, ...] into [listed series, ...], with zeros for the rest."""
        return np.concatenate([values, np.zeros_like(values[:1])])[self.modelled]

    def incrementals(self, study: Study, model: Model, totals: Floats) -> Floats:
        """Turn totals into the listed series' values."""
        if study.options.every_plant:
            return study.cascade.own_incrementals(totals)[self.rows]
        return model.series.values(totals)


def series_map(study: Study) -> SeriesMap:
    """Choose the series to model: every plant's, or the principals'."""
    with blame(str(study.place)):
        if study.options.every_plant:
            series = every_plant(study.cascade, study.history)
        else:
            series = with_satellites(
                study.cascade, study.history, study.options.satellite_threshold
            )
        if not series.plant_series:
            raise InputError(msg("every plant's incremental is zero throughout the history"))
    return series


def stabilised(model: Model) -> Model:
    """Change the series that would diverge in a long run, with a warning for each."""
    noise = (
        Streams(0, Purpose.SIMULATION, 3)
        .normals(PILOT_MONTHS * PILOT_PATHS)
        .reshape(PILOT_MONTHS, -1)
    )
    stable, *treated = stabilise(model.par, model.history, noise)
    remedies = (
        msg("its lower bound is set three deviations under its mean"),
        msg("it gets a plain model of order 1"),
    )
    notes = (
        warning(
            "diverging-series",
            msg(
                "the series of {name} (station {station}) would diverge under GEVAZP's law, "
                "so {remedy}",
                name=model.plants[s].name,
                station=model.stations[s],
                remedy=remedy,
            ),
            stations=[model.stations[s]],
        )
        for flags, remedy in zip(treated, remedies, strict=True)
        for s in np.flatnonzero(flags)
    )
    return replace(model, par=stable, notes=tuple(notes))


def fit_model(study: Study, cache: Cache = NO_CACHE, rules: ModelRules = USUAL_RULES) -> Model:
    """Fit a study's model under a program's rules, or take it from the cache."""
    options = study.options
    series = every_real_plant(study.cascade) if rules.newave else series_map(study)
    plants = tuple(study.cascade.rows[item.row] for item in series.series)
    history = series.values(study.history)
    reduce = np.array([plant.reduce_order for plant in plants])
    fitted = cache.get(
        par.Par,
        (
            history,
            reduce,
            options.max_order,
            options.annual_term,
            options.order_criterion,
            options.log_flows,
            rules.newave,
        ),
        lambda: par.fit(
            history,
            options.max_order,
            annual=options.annual_term,
            criterion=options.order_criterion,
            reduce=reduce,
            logs=options.log_flows,
            newave=rules.newave,
        ),
    )
    if rules.bound == "zero":
        fitted = replace(
            fitted, lower=np.where(fitted.logged[:, None], fitted.lower, 0 * fitted.lower)
        )
    if rules.newave:
        fitted = as_newave(fitted, history)
    return Model(
        series,
        plants,
        history,
        fitted,
        options.monthly_correlation,
        options.compensation == "halving",
        rules=rules,
    )
