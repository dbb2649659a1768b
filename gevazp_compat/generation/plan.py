"""The plan of a run: the model and each month's leaves, which serve any forecast."""

from dataclasses import dataclass, replace
from pathlib import Path

from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.formats.ours.noise_file import Noise, read_noise
from gevazp_compat.generation.cache import NO_CACHE, Cache
from gevazp_compat.generation.model import Model, fit_model, stabilised
from gevazp_compat.generation.model_notes import criteria_note, model_notes, spread_notes
from gevazp_compat.generation.newave_evidence import has_newaves_noise
from gevazp_compat.generation.noise_sources import GevazpNoise, Source, choose_source
from gevazp_compat.generation.versions import (
    DEFAULT_VERSION,
    NEWAVE_RULES,
    USUAL_RULES,
    ModelRules,
    Version,
)
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.stochastic.noise.leaves import Leaves
from gevazp_compat.stochastic.noise.randu import NewaveStream
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED, Normals, Purpose, Streams
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import SeriesStudy, Study, TreeStudy


@dataclass(frozen=True, eq=False)
class Plan:
    """All that a run needs but its trend."""

    model: Model
    extremes: Extremes
    """Of the study's history, by which its forecasts and scenarios are judged."""
    seed: int
    version: Version
    source: Source
    leaves: dict[int, Leaves]
    """By stage. Parallel series, given months and a seed's aggregation on flows have none."""
    notes: tuple[Note, ...]
    """The first says which noise this is."""
    bounded: bool = False
    """Whether GEVAZP's factor for two openings was bounded, because the flows overflowed."""

    @property
    def can_overflow(self) -> bool:
        """Whether GEVAZP's factor for two openings is in use, which has no bound."""
        two = any(len(leaves.probabilities) == 2 for leaves in self.leaves.values())
        return two and isinstance(self.source, GevazpNoise) and not self.bounded

    def streams(self, group: int) -> Normals:
        """Return the fresh noise of a group of parallel series."""
        if self.model.rules.newave:
            return NewaveStream(len(self.model.plants))
        return Streams(self.seed, Purpose.PATHS, group, self.model.keys)

    def with_bounded_noise(self) -> "Plan":
        """Return the same plan, with any absurdly wide noise narrowed."""
        leaves = {stage: drawn.bounded() for stage, drawn in self.leaves.items()}
        return replace(self, leaves=leaves, bounded=True)


@dataclass(frozen=True)
class Choices:
    """How to generate: the keywords of ``generate``, with the noise read."""

    seed: int | None = None
    emulate: str | None = None
    noise: Noise | None = None
    cache: Cache = NO_CACHE

    @classmethod
    def of(
        cls,
        seed: int | None,
        emulate: str | float | None,
        noise: Noise | str | Path | None,
        cache: bool | None,
    ) -> "Choices":
        """Take them as the public functions do."""
        return cls(
            None if seed is None else int(seed),
            None if emulate is None else str(emulate),
            read_noise(noise) if isinstance(noise, str | Path) else noise,
            Cache.chosen(cache),
        )


def _rules(study: Study, choices: Choices, version: Version) -> ModelRules:
    if isinstance(study, NewaveStudy) and has_newaves_noise(study, choices.seed):
        rules = NEWAVE_RULES
    elif choices.seed is not None and study.options.every_plant:
        # A seed keeps its scenarios from release to release, and so it keeps the older methods.
        rules = USUAL_RULES
    else:
        rules = version.rules
    # Stored noise is always that of the symmetric root.
    return rules._replace(cholesky=False) if choices.noise else rules


def _fit(study: Study, cache: Cache, rules: ModelRules = USUAL_RULES) -> Model:
    """Only parallel series run long enough to diverge. A tree keeps GEVAZP's law."""
    model = fit_model(study, cache, rules)
    return stabilised(model) if isinstance(study, SeriesStudy) else model


def prepare(study: Study, choices: Choices, progress: Progress = no_progress) -> Plan:
    """Fit the model, and draw the leaves of each month of a tree."""
    seed, cache, options = choices.seed, choices.cache, study.options
    version = Version.parse(choices.emulate or study.version or DEFAULT_VERSION)
    model = _fit(study, cache, _rules(study, choices, version))
    if seed is not None and options.compensation is None:
        model = replace(model, halving=True)
    source, leaves = choose_source(study, model, version, seed, choices.noise), {}
    if isinstance(study, TreeStudy) and (options.aggregation != "flows" or seed is None):
        leaves = {stage: source.leaves(stage, cache, progress) for stage in study.drawn_stages}
    notes = list(model_notes(study, model))
    if options.order_criterion == 2 and not options.log_flows:
        usual = _fit(replace(study, options=replace(options, order_criterion=1)), cache)
        notes.append(criteria_note(usual.par.order, model.par.order))
    if seed is None:  # A seed's own noise is capped, so only GEVAZP's can be absurdly wide.
        notes += spread_notes(study, leaves)
    notes.insert(0, source.note)
    seed = DEFAULT_SEED if seed is None else seed
    return Plan(model, study.extremes, seed, version, source, leaves, tuple(notes))
