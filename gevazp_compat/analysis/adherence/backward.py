"""The backward scenarios: the openings that NEWAVE's backward pass draws at each node of a series.

As in CEPEL's report, a period's openings are pooled and then tested as so many series, which makes
these tests lenient: they show a fault of the law, and not the chance of the draws.
"""

import numpy as np

from gevazp_compat.analysis.adherence.battery import PERIOD_PATHS, PERIODS, Cross
from gevazp_compat.analysis.adherence.single_tests import moment_tests
from gevazp_compat.analysis.findings import Family, Finding, unfit
from gevazp_compat.arrays import correlations
from gevazp_compat.generation.generator import Block
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.sampling import fresh_noise, mixer_for
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.noise.streams import Purpose, Streams
from gevazp_compat.study.study import Study

OPENINGS = 20
TESTS = tuple(f"backward {name} by period" for name in ("mean", "deviation", "cross-correlation"))


class Backward:
    """Tests the periods after the first year, as their blocks come."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self._study, self._plan = study, plan
        self._streams = Streams(plan.seed, Purpose.SAMPLE, 0, plan.model.keys)
        self._findings: list[list[tuple[Finding, ...]]] = [[] for _ in plan.model.plants]

    def add(self, block: Block) -> None:
        """Draw and test the openings of a block's nodes."""
        if block.first or not 12 <= block.stage < 12 + PERIODS:
            return
        model = self._plan.model
        month = block.month.index
        nodes = min(PERIOD_PATHS, block.values.shape[1])
        law = Law(block.law.lower, block.law.scale[:, :nodes], block.law.sigma[:, :nodes])
        past = model.history[..., month]
        noise = fresh_noise(
            self._plan,
            mixer_for(self._study, model, month, block.law),
            self._streams,
            nodes * OPENINGS,
        )
        flows = law.flows(noise.reshape(-1, nodes, OPENINGS)).reshape(len(past), -1)
        model.par.floor(flows)
        cross = Cross(
            correlations(past, constant=np.nan),
            past.shape[1],
            correlations(flows, constant=np.nan),
            nodes,
        )
        for s, (mean, deviation) in enumerate(
            zip(flows.mean(axis=1), flows.std(axis=1), strict=True)
        ):
            moments = (
                (fault, fault)
                if (fault := unfit(past[s]))
                else moment_tests(past[s], mean, deviation, nodes)
            )
            self._findings[s].append((*moments, cross.test(s)))

    def tests(self, series: int) -> dict[str, Family]:
        """Return the findings of one series, by test."""
        return dict(zip(TESTS, map(Family, zip(*self._findings[series], strict=True)), strict=True))
