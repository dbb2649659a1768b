"""Whether a tree's leaves carry the law that the model gave them."""

import math
from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.adherence.generated_moments import Moments
from gevazp_compat.arrays import Flags, Floats, divide
from gevazp_compat.errors import GevazpError
from gevazp_compat.generation.generator import Block, as_past, last_week_before
from gevazp_compat.generation.sampling import mixer_for
from gevazp_compat.generation.scenarios import Scenarios, TreeScenarios
from gevazp_compat.limits import FLOW_SAMPLE
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.model.moments import quantiles, sorted_with_weights, weighted_moments
from gevazp_compat.stochastic.noise.seeded import NOISE_SAMPLE

T_CRITICAL = 1.96
CRAMER_CRITICAL = 0.46


@dataclass(frozen=True, eq=False)
class LeafTests:
    """Four tests of each series. Every array has an item for each series.

    Attributes
    ----------
    leaves : int
        The size of the sample.
    tested : ndarray of bool
        False for a series that the model holds constant, and for a month of one leaf. Its
        statistics are then zero.
    theoretical_mean, mean, mean_t : ndarray
        The law's mean, the leaves', and the t of their gap.
    theoretical_deviation, deviation, deviation_t : ndarray
        The same for the deviation.
    kolmogorov, cramer : ndarray
        The statistics of Kolmogorov and Smirnov, and of Cramer and von Mises.
    """

    leaves: int
    tested: Flags
    theoretical_mean: Floats
    mean: Floats
    mean_t: Floats
    theoretical_deviation: Floats
    deviation: Floats
    deviation_t: Floats
    kolmogorov: Floats
    cramer: Floats

    @property
    def kolmogorov_critical(self) -> float:
        """The value above which Kolmogorov's statistic is rejected."""
        return 1.36 / math.sqrt(self.leaves)

    @property
    def rejected(self) -> dict[str, Flags]:
        """For each test, the series that it rejects at the 5% level."""
        return {
            "mean": self.mean_t > T_CRITICAL,
            "deviation": self.deviation_t > T_CRITICAL,
            "kolmogorov": self.kolmogorov > self.kolmogorov_critical,
            "cramer": self.cramer > CRAMER_CRITICAL,
        }


@dataclass(frozen=True, eq=False)
class Regression:
    """A line through the origin: a statistic of the leaves against that of the large sample."""

    sample: Floats
    aggregated: Floats
    slope: float
    r_squared: float


@dataclass(frozen=True, eq=False)
class StageTests:
    """The tests of one stochastic month of a tree.

    Attributes
    ----------
    month : Month
        The month.
    stations : tuple of int
        The station of each modelled series.
    tests : LeafTests
        Their leaves against their law.
    summary : ndarray of shape (plant, 7)
        The mean, deviation, minimum, three quartiles and maximum of the totals.
    sample_size : int
        The points that were clustered into the leaves.
    regressions : dict of str to Regression
        The leaves' ``mean``, ``deviation`` and ``correlation`` against that sample's; empty
        when nothing was aggregated.
    """

    month: Month
    stations: tuple[int, ...]
    tests: LeafTests
    summary: Floats
    sample_size: int
    regressions: dict[str, Regression]


def leaf_tests(
    values: Floats,
    weights: Floats,
    probabilities: Floats,
    mean: Floats,
    deviation: Floats,
    lower: Floats,
    leaves: int | None = None,
) -> LeafTests:
    """Test weighted leaves against a lognormal law.

    Parameters
    ----------
    values : ndarray of shape (series, leaf)
        The leaves.
    weights : ndarray of shape (leaf,)
        Their probabilities.
    probabilities : ndarray of shape (series, leaf)
        The law's distribution function at each value.
    mean, deviation, lower : ndarray of shape (series,)
        The law's mean, deviation and lower bound.
    leaves : int, optional
        The size of the sample, if not all the leaves are independent.

    Returns
    -------
    LeafTests
        The tests of the mean, of the deviation and of the distribution.
    """
    count = leaves or values.shape[1]
    tested = (deviation > 0) & (count > 1)
    found_mean, found_deviation = weighted_moments(values, weights)
    e2 = np.minimum(divide(deviation, mean - lower) ** 2, 1e30)
    deviation_error = deviation * np.sqrt(np.polyval([1, 6, 15, 16, 2], e2) / (4 * count))
    u, mass = sorted_with_weights(probabilities, weights)
    after = mass.cumsum(axis=1) - u
    before = after - mass
    # The integral of the squared gap between the two distribution functions, step by step.
    w2 = count * (after**3 - before**3).sum(axis=1) / 3

    def if_tested(statistic: Floats) -> Floats:
        return np.where(tested, statistic, 0.0)

    return LeafTests(
        leaves=count,
        tested=tested,
        theoretical_mean=mean,
        mean=found_mean,
        mean_t=if_tested(divide(np.abs(found_mean - mean) * math.sqrt(count), deviation)),
        theoretical_deviation=deviation,
        deviation=found_deviation,
        deviation_t=if_tested(divide(np.abs(found_deviation - deviation), deviation_error)),
        kolmogorov=if_tested(np.maximum(after, -before).max(axis=1)),
        cramer=if_tested((w2 - 0.4 / count + 0.6 / count**2) * (1 + 1 / count)),
    )


def regression(sample: Floats, aggregated: Floats) -> Regression:
    """Fit a line through the origin by least squares."""
    slope = float(divide((sample * aggregated).sum(), np.square(sample).sum()))
    explained = float(divide(slope**2 * np.square(sample).sum(), np.square(aggregated).sum()))
    return Regression(sample, aggregated, slope, explained)


def _distribution_function(law: Law, values: Floats) -> Floats:
    noise = law.noise(values.reshape(*law.scale.shape, -1), 1e-300).reshape(values.shape)
    flat = np.fromiter(map(math.erfc, (noise.ravel() / -math.sqrt(2)).tolist()), float, noise.size)
    return np.reshape(flat / 2, values.shape)


def _regressions(scenarios: Scenarios, block: Block, size: int) -> dict[str, Regression]:
    """Compare under the month's first node. Lateral series are not aggregated, and are left out."""
    study, model = scenarios.study, scenarios.plan.model
    count, openings = model.series.plant_series, study.openings[block.stage]
    mixer, law = mixer_for(study, model, block.month.index, block.law), block.law.node(0)
    sample, left = Moments(count), size
    for points in scenarios.plan.source.sample(block.stage):
        sample.add(law.flows(mixer.mix(points[:, :left])[:, None])[:count, 0])
        if (left := left - points.shape[1]) <= 0:
            break
    leaves = Moments(count).add(block.values[:count, :openings], block.probabilities[:openings])
    pairs = np.triu_indices(count, 1)
    return {
        "mean": regression(sample.mean, leaves.mean),
        "deviation": regression(sample.deviation, leaves.deviation),
        "correlation": regression(sample.correlation[pairs], leaves.correlation[pairs]),
    }


def tree_tests(scenarios: Scenarios) -> list[StageTests]:
    """Test whether the leaves of each stochastic month carry the model's law.

    As in GEVAZP, the theoretical mean leaves out the residuals' mean, and the theoretical deviation
    is Yule-Walker's. Past the first month, both are over all the parents.

    Parameters
    ----------
    scenarios : Scenarios
        Those of a tree.

    Returns
    -------
    list of StageTests
        One for each month. The given months of a prospective study have no law, and are
        skipped.
    """
    if not isinstance(scenarios, TreeScenarios):
        raise GevazpError(msg("parallel series are not a tree: validate tests them"))
    study, model = scenarios.study, scenarios.plan.model
    par, past, parents = model.par, as_past(model, study.trend), np.ones(1)
    size = {"noise": NOISE_SAMPLE, "flows": FLOW_SAMPLE}.get(study.options.aggregation, 0)
    stages = []
    for block, weights in zip(scenarios.blocks(), scenarios.weights(), strict=True):
        month, totals = block.month.index, study.reported_totals(block.totals)
        if not (study.prospect and study.prospect.covers(block.month)):
            law, logged = block.law, par.logged[:, None]
            plain = par.conditional_mean(month, past, last_week_before(block.month, study, model))
            plain -= (par.deviation * par.residual_mean)[:, [month]]
            mean, between = weighted_moments(np.where(logged, law.mean, plain), parents)
            plain = (par.deviation**2 * par.theoretical_variance)[:, [month]]
            within = np.where(logged, law.deviation**2, plain) @ parents
            tests = leaf_tests(
                block.values,
                weights,
                _distribution_function(block.law, block.values),
                mean,
                np.sqrt(within + between**2),
                par.lower[:, month],
                study.openings[block.stage],
            )
            spread = totals.min(axis=1), quantiles(totals, weights), totals.max(axis=1)
            summary = np.column_stack([*weighted_moments(totals, weights), *spread])
            fits = _regressions(scenarios, block, size) if size and tests.leaves > 1 else {}
            stages.append(StageTests(block.month, model.stations, tests, summary, size, fits))
        past, parents = [*past[1:], block.values], np.asarray(weights, float)
    return stages
