"""One month's step: from the law of each node to the flows and probabilities of its openings."""

from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.generation.model import Model
from gevazp_compat.generation.plan import Plan
from gevazp_compat.limits import FLOW_SAMPLE
from gevazp_compat.stochastic.model.compensation import compensated, halved
from gevazp_compat.stochastic.model.correlation import Mixer
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.model.matching import match_noise, matched_flows
from gevazp_compat.stochastic.noise.leaves import Leaves
from gevazp_compat.stochastic.noise.seeded import aggregate_flows
from gevazp_compat.stochastic.noise.streams import Normals, Purpose, Streams
from gevazp_compat.study.study import Study


class Openings(NamedTuple):
    """The flows and probabilities of one month's branches."""

    values: Floats
    """[series, parent, opening]"""
    probabilities: Floats
    """[parent, opening], or one row for all parents."""


def mixer_for(study: Study, model: Model, month: int, law: Law) -> Mixer:
    """Return a month's mixer, compensated for the lognormal if the study asks for that."""
    mixer = model.mixer(month)
    if not study.options.compensate_correlation:
        return mixer
    compensate = halved if model.halving else compensated
    return model.mixer_of(compensate(mixer.matrix, law.sigma))


def fresh_noise(plan: Plan, mixer: Mixer, streams: Normals, count: int) -> Floats:
    """Draw so many correlated vectors, as [series, draw]."""
    independent, fresh = np.split(streams.normals(count), [len(mixer.root)])
    return mixer.mix(independent, fresh if plan.version.fresh_lateral_noise else 0.0)


def along_paths(
    plan: Plan, streams: Normals, count: int, mixer: Mixer, law: Law, stage: int
) -> Openings:
    """Open a month of parallel series: a fresh draw for each of ``count`` paths, at any stage."""
    parents = law.scale.shape[1]
    noise = fresh_noise(plan, mixer, streams, count).reshape(-1, parents, count // parents)
    return Openings(law.flows(noise), np.full((1, count // parents), parents / count))


def _on_flows(plan: Plan, mixer: Mixer, law: Law, stage: int, count: int) -> Openings:
    """Aggregation on flows from a seed: each parent has a sample, and a clustering, of its own."""
    streams = Streams(plan.seed, Purpose.SAMPLE, stage, plan.model.keys)
    starts = Streams(plan.seed, Purpose.START, stage).choose(count, FLOW_SAMPLE)
    values, probabilities = [], []
    for parent in range(law.scale.shape[1]):
        node = law.node(parent)
        noise = fresh_noise(plan, mixer, streams, FLOW_SAMPLE)
        # The logarithm of the flow above its bound is sigma times the noise, plus a constant.
        kept, weights = aggregate_flows((node.sigma * noise)[: len(mixer.root)], starts)
        values.append(node.flows(noise[:, None, kept]))
        probabilities.append(weights)
    return Openings(np.concatenate(values, axis=1), np.array(probabilities))


def _matched(mixer: Mixer, law: Law, leaves: Leaves, fresh: Floats) -> Openings:
    """Version 11 drops the lateral stations' ``fresh`` noise, which their correlations need."""
    noise = match_noise(mixer.mix(leaves.noise, fresh), leaves.probabilities, mixer.matrix)
    return Openings(matched_flows(law, noise, leaves.probabilities), leaves.probabilities[None])


def branch(study: Study, plan: Plan, mixer: Mixer, law: Law, stage: int) -> Openings:
    """A tree: every parent opens with the stage's leaves."""
    if stage not in plan.leaves:
        return _on_flows(plan, mixer, law, stage, study.openings[stage])
    leaves = plan.leaves[stage]
    if study.options.matched:
        laterals = Streams(plan.seed, Purpose.LATERAL, stage, plan.model.keys[len(mixer.root) :])
        return _matched(mixer, law, leaves, laterals.normals(study.openings[stage]))
    return Openings(law.flows(leaves.correlated(mixer)[:, None]), leaves.probabilities[None])
