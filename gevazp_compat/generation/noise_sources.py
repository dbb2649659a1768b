"""The sources of noise, behind one interface: GEVAZP's, NEWAVE's, a seed, a stored file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from gevazp_compat.arrays import Floats, Ints, Progress
from gevazp_compat.errors import InputError
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.model import Model
from gevazp_compat.generation.newave_evidence import noise_note
from gevazp_compat.generation.replay import replay_note
from gevazp_compat.generation.starter import starter_labels
from gevazp_compat.generation.versions import Version
from gevazp_compat.limits import FLOW_SAMPLE
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.noise.clustering import (
    Clustering,
    cluster_flows,
    cluster_sample,
    first_points,
    representatives,
)
from gevazp_compat.stochastic.noise.leaves import Leaves
from gevazp_compat.stochastic.noise.randu import POINTS, Sample
from gevazp_compat.stochastic.noise.seeded import aggregate_noise, equal_draws, noise_sample
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED, Purpose, Streams
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark
from gevazp_compat.study.study import Study

_CHUNKS = [slice(start, start + 2500) for start in range(0, POINTS, 2500)]


class Source(Protocol):
    """Where the noise of a tree comes from."""

    @property
    def note(self) -> Note:
        """The line that tells the user which noise this is."""

    @property
    def label(self) -> str:
        """The same in a word or two, for the run report."""

    def leaves(self, stage: int, cache: Cache, progress: Progress) -> Leaves:
        """Return the leaves of a stochastic month, counted from 0."""

    def sample(self, stage: int) -> Iterator[Floats]:
        """The large sample behind those leaves, in parts of [series, point]."""


@dataclass(frozen=True, eq=False)
class GevazpNoise:
    """GEVAZP's own sample and clusters, as one of its versions draws them."""

    study: Study
    model: Model
    version: Version
    label = "A DO GEVAZP"

    @property
    def note(self) -> Note:
        """The line that tells the user which noise this is."""
        return remark("noise", msg("noise: that of GEVAZP {version}", version=self.version))

    @property
    def _on_flows(self) -> bool:
        return self.study.options.aggregation == "flows"

    def _drawn(self, stage: int) -> tuple[Sample, Ints]:
        """The month's sample, and the coordinate that each series reads."""
        place, stations = self.study.drawn_stages.index(stage), np.array(self.model.stations)
        if self._on_flows:
            return Sample(len(stations), place, FLOW_SAMPLE), np.arange(len(stations))
        if self.version.noise_by_station:
            return Sample(self.study.width, place), stations - 1
        return Sample(len(stations), place), np.arange(len(stations))

    def leaves(self, stage: int, cache: Cache, progress: Progress) -> Leaves:
        """Cluster the month's sample, or take its clusters from the cache."""
        (sample, read), count = self._drawn(stage), self.study.openings[stage]

        def cluster() -> Clustering:
            if self._on_flows:
                return cluster_flows(sample, count, progress)
            labels = starter_labels(sample, count) if cache.starter else None
            if labels is None:
                return cluster_sample(sample, count, progress)
            return Clustering.of(labels, sample.points)

        clustering = cache.get(Clustering, (sample, count), cluster)
        if self._on_flows:
            noise = representatives(sample, clustering, centroid=False)
            return Leaves(noise, clustering.probabilities, noise[self.model.series.plant_series :])
        noise = representatives(sample, clustering, self.study.options.centroid)
        laterals = read[self.model.series.plant_series :]
        fresh: Floats = np.zeros((len(laterals), count))
        if self.version.fresh_lateral_noise:
            fresh = first_points(sample, clustering, noise)[laterals]
        return Leaves(noise[read], clustering.probabilities, fresh)

    def sample(self, stage: int) -> Iterator[Floats]:
        """Draw the month's sample again."""
        sample, read = self._drawn(stage)
        return (sample.points(chunk, read).T for chunk in _CHUNKS if chunk.start < sample.size)


@dataclass(frozen=True, eq=False)
class SeededNoise:
    """Noise of our own, with a random stream for each station."""

    study: Study
    model: Model
    version: Version
    seed: int
    note: Note

    @property
    def label(self) -> str:
        """The seed, for the run report."""
        return str(self.seed)

    def leaves(self, stage: int, cache: Cache, progress: Progress) -> Leaves:
        """Cluster a sample of our own, or draw equal leaves if the deck aggregates nothing."""
        seed, count, options = self.seed, self.study.openings[stage], self.study.options
        split = self.model.series.plant_series
        keys, laterals = self.model.keys[:split], self.model.keys[split:]

        def cluster() -> Leaves:
            return aggregate_noise(
                seed, stage, keys, count, centroid=options.centroid, progress=progress
            )

        if options.aggregation == "noise":
            leaves = cache.get(Leaves, (seed, stage, keys, count, options.centroid), cluster)
        else:
            leaves = equal_draws(seed, stage, keys, count)
        fresh = Streams(seed, Purpose.LATERAL, stage, laterals).normals(count)
        return replace(leaves, fresh=fresh if self.version.fresh_lateral_noise else 0 * fresh)

    def sample(self, stage: int) -> Iterator[Floats]:
        """Draw the month's sample again."""
        keys = self.model.keys[: self.model.series.plant_series]
        points, unit = noise_sample(self.seed, stage, keys)
        return (points[chunk].T / unit for chunk in _CHUNKS)


class NewaveNoise(SeededNoise):
    """NEWAVE's stream. It serves only parallel series, which have no leaves."""

    @property
    def label(self) -> str:
        """Its name in the run report."""
        return "A DO NEWAVE"


@dataclass(frozen=True, eq=False)
class StoredNoise:
    """The noise of a file."""

    noise: Noise
    note: Note
    stand_in: Source
    """A file holds no sample, so another stands for it."""
    label = "RUIDO LIDO DE ARQUIVO"

    def leaves(self, stage: int, cache: Cache, progress: Progress) -> Leaves:
        """Take the month's leaves from the file."""
        draws = self.noise.draws[stage].copy()
        split = len(self.noise.stations) - self.noise.laterals
        return Leaves(draws[:split], self.noise.probabilities[stage], draws[split:])

    def sample(self, stage: int) -> Iterator[Floats]:
        """Draw the stand-in's sample."""
        return self.stand_in.sample(stage)


def choose_source(
    study: Study, model: Model, version: Version, seed: int | None, stored: Noise | None
) -> Source:
    """GEVAZP's, unless another is asked for. It is known only for aggregated trees."""
    if seed is not None and stored:
        raise InputError(
            msg("{source}: stored noise takes no seed; give one or the other", source=stored.source)
        )
    if seed is not None and seed < 0:
        raise InputError(msg("the seed cannot be negative: {seed}", seed=seed))
    own_seed = DEFAULT_SEED if seed is None else seed
    text = msg("noise: our own, from seed {seed}; like GEVAZP's only statistically", seed=own_seed)
    note = noise_note(study, seed) if isinstance(study, NewaveStudy) else remark("noise", text)
    seeded = SeededNoise(study, model, version, own_seed, note)
    if stored:
        return StoredNoise(stored, replay_note(stored, study, model), seeded)
    if model.rules.newave:
        return NewaveNoise(study, model, version, DEFAULT_SEED, note)
    known = seed is None and study.options.aggregation != "none"
    return GevazpNoise(study, model, version) if known else seeded
