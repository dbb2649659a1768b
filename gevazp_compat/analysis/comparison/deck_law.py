"""Whether a tree's first stochastic month follows the law of a deck's model."""

import numpy as np

from gevazp_compat.analysis.comparison.distributions import critical_z
from gevazp_compat.arrays import Flags, Floats, divide
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.generator import as_past, law_of
from gevazp_compat.generation.model import Model
from gevazp_compat.generation.sampling import mixer_for
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import msg
from gevazp_compat.recovery.official_tree import reach_of, series_in_tree
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise.inversion import ROUNDING
from gevazp_compat.stochastic.noise.seeded import mean_error
from gevazp_compat.study.study import TreeStudy

_LARGEST_BLUR = 0.3
"""Series whose noise is hidden by rounding, beyond this many deviations, are not tested."""
_SLACK = 0.1


def _out_of_step(
    noise: Floats, weights: Floats, matrix: Floats, blur: Floats, used: Flags
) -> list[int]:
    """Series that the others predict far worse than the correlations say, the worst first."""
    mean, deviation = weighted_moments(noise, weights)
    z = divide(noise - mean[:, None], deviation[:, None])
    kept, faults = np.flatnonzero(used).tolist(), []
    limit = 1.5 + 2 * critical_z(len(kept)) * np.sqrt(2 / len(weights))
    while len(kept) > 1:
        precision = np.linalg.inv(matrix[np.ix_(kept, kept)] + np.diag(blur[kept] ** 2 + _SLACK**2))
        excess = (np.square(precision @ z[kept]) * weights).sum(axis=1) / np.diag(precision)
        if excess.max() < limit:
            break
        faults.append(kept.pop(int(excess.argmax())))
    return faults


def law_faults(
    tree: Tree, study: TreeStudy, model: Model, ignored: set[int]
) -> list[tuple[int, str]]:
    """Each station that strays from the model, and how."""

    law = law_of(study.start, study, model, as_past(model, study.trend))
    mixer, weights = mixer_for(study, model, study.start.index, law), tree.weights(0)
    values, shown = series_in_tree(tree, study, model)
    noise = law.noise(values[:, None, tree.stage_nodes[0]], ROUNDING)[:, 0]
    blur = (ROUNDING * np.exp(law.sigma**2) / np.maximum(law.sigma * law.scale, 1e-9))[:, 0]
    blur *= np.sqrt([len(reach_of(study.cascade, series)) for series in model.series.series])
    used = shown & (blur < _LARGEST_BLUR) & ~np.isin(model.stations, list(ignored))

    count, leaves = model.series.plant_series, len(weights)
    expected = np.ones(len(noise))
    if not Version(tree.version).fresh_lateral_noise and study.options.aggregation != "flows":
        expected[count:] = np.sqrt(1 - mixer.fresh[:, 0] ** 2)
    averaged = study.options.aggregation == "noise" and study.options.centroid
    dimensions = tree.width if Version(tree.version).noise_by_station else count
    error = np.full(len(noise), mean_error(leaves, dimensions, averaged))
    error[count:] = mean_error(leaves, count, averaged=False)
    mean, deviation = weighted_moments(noise, weights)
    limit = critical_z(2 * int(used.sum()))
    shifted = np.abs(mean) > limit * error + blur + _SLACK * law.sigma[:, 0]
    # The members nearest the centroids are narrower than the law by design.
    narrow = study.options.aggregation != "none" and not averaged
    stretched = (
        deviation - expected if narrow else np.abs(deviation - expected)
    ) > limit / np.sqrt(2 * leaves) + blur
    faults = [
        (
            index,
            msg(
                "its noise has mean {mean:.2f} and deviation {deviation:.2f}",
                mean=mean[index],
                deviation=deviation[index],
            ),
        )
        for index in np.flatnonzero(used & (shifted | stretched)).tolist()
    ]
    used &= ~(shifted | stretched) & (np.arange(len(used)) < count)
    faults += [
        (index, msg("its noise lacks the model's correlations with the other stations"))
        for index in _out_of_step(noise, weights, mixer.matrix, blur, used)
    ]
    return [(model.stations[index], how) for index, how in faults]
