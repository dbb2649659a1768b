"""The plan of a run: the model and each month's leaves, which serve any forecast."""

from dataclasses import dataclass, replace
from pathlib import Path

from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.formats.ours.noise_file import Noise, read_noise
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.model import Model, fit_model
from gevazp_compat.generation.noise_sources import (
    GevazpNoise,
    SeededNoise,
    Source,
    choose_source,
    not_newaves,
)
from gevazp_compat.generation.notes import model_notes, spread_notes
from gevazp_compat.generation.versions import DEFAULT_VERSION, NEWAVE_RULES, USUAL_RULES, Version
from gevazp_compat.stochastic.noise.leaves import Leaves
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED, Normals
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class Plan:
    model: Model
    seed: int
    version: Version
    source: Source
    leaves: dict[int, Leaves]
    """By stage. Parallel series, given months and a seed's aggregation on flows have none."""
    notes: tuple[str, ...] = ()
    bounded: bool = False
    """Whether GEVAZP's factor for two openings was bounded, because the flows overflowed."""

    @property
    def can_overflow(self) -> bool:
        two = any(len(leaves.probabilities) == 2 for leaves in self.leaves.values())
        return two and isinstance(self.source, GevazpNoise) and not self.bounded

    def streams(self, group: int) -> Normals:
        """The fresh noise of a group of parallel series."""
        assert isinstance(self.source, SeededNoise)
        return self.source.streams(self.seed, group)

    def with_bounded_noise(self) -> "Plan":
        leaves = {stage: drawn.bounded() for stage, drawn in self.leaves.items()}
        return replace(self, leaves=leaves, bounded=True)


def prepare(
    study: Study,
    seed: int | None = None,
    emulate: str | None = None,
    noise: Noise | None = None,
    cache: Cache | None = None,
    progress: Progress = no_progress,
) -> Plan:
    version, cache = Version.parse(emulate or study.version or DEFAULT_VERSION), cache or Cache()
    # A seed keeps its scenarios from release to release, and so it keeps the older methods.
    rules = USUAL_RULES if seed is not None and study.options.every_plant else version.rules
    if study.newave and seed is None and not not_newaves(study):
        rules = NEWAVE_RULES
    # Stored noise is always that of the symmetric root.
    model = fit_model(study, cache, rules._replace(cholesky=False) if noise else rules)
    if seed is not None and study.options.compensation is None:
        model = replace(model, halving=True)
    source, leaves = choose_source(study, model, version, seed, noise), {}
    if study.kind != "parallel" and (study.options.aggregation != "flows" or seed is None):
        leaves = {stage: source.leaves(stage, cache, progress) for stage in study.drawn_stages}

    # A seed's own noise is capped, so only GEVAZP's can be absurdly wide.
    notes = *model_notes(study, model, cache), *spread_notes(study, leaves if seed is None else {})
    return Plan(model, DEFAULT_SEED if seed is None else seed, version, source, leaves, notes)


def prepare_from(
    study: Study,
    seed: int | None,
    emulate: str | None,
    noise: Noise | str | Path | None,
    cache: bool | None,
    progress: Progress,
) -> Plan:
    """``prepare``, from the arguments of the public API."""
    stored = read_noise(noise) if isinstance(noise, str | Path) else noise
    return prepare(study, seed, emulate, stored, Cache.chosen(cache), progress)
