"""The plan of a run: the model and each month's leaves, which serve any forecast."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats, Progress, divide, no_progress
from gevazp_compat.errors import InputError, listing
from gevazp_compat.formats.noise_file import Noise, read_noise
from gevazp_compat.stochastic.aggregation import Leaves, aggregate_noise, equal_draws
from gevazp_compat.stochastic.moments import weighted_moments
from gevazp_compat.stochastic.streams import DEFAULT_SEED, Purpose, Streams
from gevazp_compat.study.cache import Cache
from gevazp_compat.study.model import Model, fit_model
from gevazp_compat.study.replay import stored_leaves
from gevazp_compat.study.study import Study
from gevazp_compat.study.versions import DEFAULT_VERSION, Version


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    seed: int
    version: Version
    leaves: dict[int, Leaves]
    """By stage. Parallel series, given months and aggregation on flows have none."""
    notes: tuple[str, ...] = ()
    replayed: bool = False
    """Whether the leaves came from a noise file."""


def _leaves(
    study: Study,
    model: Model,
    stage: int,
    seed: int,
    version: Version,
    cache: Cache,
    progress: Progress,
) -> Leaves:
    count, centroid = study.openings[stage], study.options.centroid
    keys, laterals = (
        model.keys[: model.series.plant_series],
        model.keys[model.series.plant_series :],
    )
    if study.options.aggregation == "noise":
        leaves = cache.get(
            Leaves,
            (seed, stage, keys, count, centroid),
            lambda: aggregate_noise(seed, stage, keys, count, centroid=centroid, progress=progress),
        )
    else:
        leaves = equal_draws(seed, stage, keys, count)
    fresh: Floats = np.zeros((len(laterals), count))
    if version.fresh_lateral_noise:
        fresh = Streams(seed, Purpose.LATERAL, stage, laterals).normals(count)
    return Leaves(np.vstack([leaves.noise, fresh]), leaves.probabilities)


def _spread_notes(study: Study, model: Model, leaves: dict[int, Leaves]) -> Iterator[str]:
    """With very few openings, the centroids' common factor misses the law's spread."""
    options = study.options
    for stage, drawn in leaves.items():
        count = len(drawn.probabilities)
        if count == 1 or options.aggregation != "noise" or not options.centroid or options.matched:
            continue
        deviation = weighted_moments(drawn.noise[: model.series.plant_series], drawn.probabilities)[
            1
        ]
        width, lead = (
            np.sqrt(np.mean(deviation**2)),
            f"warning: with {count} openings in {study.start + stage}",
        )
        if width > 1.25:
            yield f"{lead}, GEVAZP's scale factor makes the noise {width:.1f} times too wide"
        elif abs(divide(1.0, deviation).mean() - 1) > 1e-6:
            yield f"{lead}, GEVAZP's scale factor is unbounded; the mean variance was set to 1"


def _notes(study: Study, model: Model, cache: Cache) -> list[str]:
    options, notes = study.options, []
    if not options.every_plant:
        codes = [plant.code for plant in model.plants[: model.series.plant_series]]
        notes.append(
            f"{len(codes)} principal plants, {len(model.series.principal_of)} satellites "
            f"(threshold {options.satellite_threshold:g}); principals: {listing(codes, len(codes))}"
        )
    improvements = {
        "order criterion 2": options.order_criterion == 2,
        "compensation of cross-correlations": options.compensate_correlation,
        "matched sampling": options.matched,
    }
    notes += [f"{name} is on: GEVAZP does not do this" for name, on in improvements.items() if on]
    if options.order_criterion == 2:
        usual = fit_model(
            replace(study, options=replace(options, order_criterion=1)), cache
        ).par.order
        notes.append(
            f"mean order {model.par.order.mean():.2f} under criterion 2, {usual.mean():.2f} under "
            f"criterion 1; they differ in {np.sum(usual != model.par.order)} of {usual.size} months"
        )
    return notes


def prepare(
    study: Study,
    seed: int | None = None,
    emulate: str = DEFAULT_VERSION,
    noise: Noise | None = None,
    cache: Cache | None = None,
    progress: Progress = no_progress,
) -> Plan:
    version, cache = Version.parse(emulate), cache or Cache()
    if seed is not None and noise:
        raise InputError(f"{noise.source}: stored noise takes no seed; give one or the other")
    seed = DEFAULT_SEED if seed is None else seed
    if seed < 0:
        raise InputError(f"the seed cannot be negative: {seed}")
    model = fit_model(study, cache)
    notes = _notes(study, model, cache)
    if noise:
        leaves, note = stored_leaves(noise, study, model)
        return Plan(model, seed, version, leaves, (*notes, note), replayed=True)
    leaves = {}
    if study.kind != "parallel" and study.options.aggregation != "flows":
        for stage, month in enumerate(study.months):
            if not (study.prospect and study.prospect.covers(month)):
                leaves[stage] = _leaves(study, model, stage, seed, version, cache, progress)
    return Plan(model, seed, version, leaves, (*notes, *_spread_notes(study, model, leaves)))


def prepare_from(
    study: Study,
    seed: int | None,
    emulate: str,
    noise: Noise | str | Path | None,
    cache: bool,
    progress: Progress,
) -> Plan:
    """``prepare``, from the arguments of the public API."""
    stored = read_noise(noise) if isinstance(noise, str | Path) else noise
    return prepare(study, seed, emulate, stored, Cache.of_user() if cache else None, progress)
