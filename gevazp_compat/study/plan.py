"""The plan of a run: the model and each month's leaves, which serve any forecast."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.errors import InputError
from gevazp_compat.formats.noise_file import Noise, read_noise
from gevazp_compat.stochastic.aggregation import Leaves, aggregate_noise, equal_draws
from gevazp_compat.stochastic.streams import DEFAULT_SEED, Purpose, Streams
from gevazp_compat.study.cache import Cache
from gevazp_compat.study.model import Model, fit_model
from gevazp_compat.study.notes import model_notes, spread_notes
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
    notes = model_notes(study, model, cache)
    if noise:
        leaves, note = stored_leaves(noise, study, model)
        return Plan(model, seed, version, leaves, (*notes, note), replayed=True)
    leaves = {}
    if study.kind != "parallel" and study.options.aggregation != "flows":
        for stage, month in enumerate(study.months):
            if not (study.prospect and study.prospect.covers(month)):
                leaves[stage] = _leaves(study, model, stage, seed, version, cache, progress)
    return Plan(model, seed, version, leaves, (*notes, *spread_notes(study, model, leaves)))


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
