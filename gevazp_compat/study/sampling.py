"""One month's step: from the law of each node to the flows and probabilities of its openings."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import listing
from gevazp_compat.stochastic.aggregation import FLOW_SAMPLE, Leaves, aggregate_flows
from gevazp_compat.stochastic.compensation import compensated
from gevazp_compat.stochastic.correlation import Mixer, spectrum
from gevazp_compat.stochastic.lognormal import Law
from gevazp_compat.stochastic.matching import match_noise, matched_flows
from gevazp_compat.stochastic.moments import weighted_moments
from gevazp_compat.stochastic.streams import Purpose, Streams
from gevazp_compat.study.model import Model
from gevazp_compat.study.plan import Plan
from gevazp_compat.study.study import Study


@dataclass(frozen=True, eq=False)
class Openings:
    values: Floats
    """[series, parent, opening]"""
    probabilities: Floats
    """[parent, opening], or one row for all parents."""


def mixer_for(study: Study, model: Model, month: int, law: Law) -> Mixer:
    mixer = model.mixer(month)
    if not study.options.compensate_correlation:
        return mixer
    return Mixer.of(compensated(mixer.matrix, law.sigma), model.series.guides)


def _fresh_noise(plan: Plan, mixer: Mixer, streams: Streams, count: int) -> Floats:
    independent = streams.normals(count)
    if not plan.version.fresh_lateral_noise:
        independent[len(mixer.root) :] = 0
    return mixer.mix(independent)


def along_paths(plan: Plan, mixer: Mixer, law: Law, streams: Streams, count: int) -> Openings:
    """Parallel series: a fresh draw for each of ``count`` paths."""
    parents = law.scale.shape[1]
    noise = _fresh_noise(plan, mixer, streams, count).reshape(-1, parents, count // parents)
    return Openings(law.flows(noise), np.full((1, count // parents), parents / count))


def _on_flows(plan: Plan, mixer: Mixer, law: Law, stage: int, count: int) -> Openings:
    """Each parent has a sample, and a clustering, of its own."""
    streams = Streams(plan.seed, Purpose.SAMPLE, stage, plan.model.keys)
    starts = Streams(plan.seed, Purpose.START, stage).choose(count, FLOW_SAMPLE)
    values, probabilities = [], []
    for parent in range(law.scale.shape[1]):
        node = law.node(parent)
        noise = _fresh_noise(plan, mixer, streams, FLOW_SAMPLE)
        # The logarithm of the flow above its bound is sigma times the noise, plus a constant.
        kept, weights = aggregate_flows((node.sigma * noise)[: len(mixer.root)], starts)
        values.append(node.flows(noise[:, None, kept]))
        probabilities.append(weights)
    return Openings(np.concatenate(values, axis=1), np.array(probabilities))


def _matched(plan: Plan, mixer: Mixer, law: Law, leaves: Leaves, stage: int) -> Openings:
    count = len(leaves.probabilities)
    independent = leaves.noise.copy()
    # Version 11 drops the lateral stations' own noise, which the model's correlations need.
    lateral_keys = plan.model.keys[len(mixer.root) :]
    independent[len(mixer.root) :] = Streams(
        plan.seed, Purpose.LATERAL, stage, lateral_keys
    ).normals(count)
    noise = match_noise(mixer.mix(independent), leaves.probabilities, mixer.matrix)
    return Openings(matched_flows(law, noise, leaves.probabilities), leaves.probabilities[None])


def matching_note(study: Study, plan: Plan, law: Law, values: Floats, stage: int) -> str:
    """What matched sampling could not match in a month whose series took ``values``."""
    if stage not in plan.leaves:
        return ""
    weights, month = plan.leaves[stage].probabilities, study.start + stage
    deviation = weighted_moments(values.reshape(*law.scale.shape, -1), weights)[1]
    missed = (np.abs(deviation - law.deviation) > 0.005 * law.deviation + 1e-9).any(axis=1)
    rank = len(spectrum(plan.model.mixer(month.index).matrix)[0])
    faults = []
    if len(weights) <= rank:
        faults.append(f"correlations are matched only in part, which takes {rank + 1} leaves")
    if missed.any():
        stations = listing(np.array(plan.model.stations)[missed], len(deviation))
        faults.append(f"station {stations} is too skewed for its deviation to be matched")
    return f"warning: with {len(weights)} leaves in {month}, {'; '.join(faults)}" if faults else ""


def branch(study: Study, plan: Plan, mixer: Mixer, law: Law, stage: int) -> Openings:
    """A tree: every parent opens with the stage's leaves."""
    if study.options.aggregation == "flows":
        return _on_flows(plan, mixer, law, stage, study.openings[stage])
    leaves = plan.leaves[stage]
    if study.options.matched:
        return _matched(plan, mixer, law, leaves, stage)
    return Openings(law.flows(mixer.mix(leaves.noise)[:, None]), leaves.probabilities[None])
