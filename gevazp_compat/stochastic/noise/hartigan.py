"""Hartigan and Wong's K-means (algorithm AS 136, 1979), decision for decision as GEVAZP runs it.

Each point has its own cluster and a rival. With d the squared distance and m a cluster's size,
staying costs ``d m / (m - 1)`` and joining costs ``d m / (m + 1)``. A full pass tries the live
clusters, and a quick stage only the rival; they alternate until no point moves. One different
decision would change every cluster, so the decisions are sequential.

Importing this module imports Numba.
"""

import math
from typing import Protocol

import numba
import numpy as np

from gevazp_compat.arrays import Floats, Ints, Progress, no_progress
from gevazp_compat.errors import GevazpError
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.noise.hartigan_plain import PlainStages

_STEPS = 100


class Stages(Protocol):
    """A clustering under way. At the start, each point is in the cluster of its nearest start."""

    labels: Ints
    live_until: Ints
    """A cluster is live for the points before this one. Counting goes on into the next pass."""

    def full_pass(self, stayed: int) -> tuple[int, int]:
        """Visit each point. Return how many in a row have now stayed, and how many moved."""

    def quick_round(self) -> int:
        """Try each point's rival, and return how many moved."""


def _stages(points: Floats, starts: Ints) -> Stages:
    """Take the tuned kernel, unless Numba's internals have changed under it."""
    try:
        from gevazp_compat.stochastic.noise.hartigan_tuned import TunedStages

        return TunedStages(points, starts)
    except MemoryError:
        raise
    except Exception:  # Numba and LLVM raise many kinds
        return PlainStages(points, starts)


def cluster(points: Floats, starts: Ints, progress: Progress = no_progress) -> Ints:
    """Return the cluster of each of ``points[point, dimension]``, from two or more ``starts``."""
    if numba.config.DISABLE_JIT:
        raise GevazpError(
            msg("NUMBA_DISABLE_JIT is set, and GEVAZP's clustering cannot run uncompiled; unset it")
        )
    progress(msg("clustering"), 0, _STEPS)
    stages, count = _stages(np.ascontiguousarray(points, float), starts), len(points)
    stayed = done = 0
    while True:
        stayed, moves = stages.full_pass(stayed)
        if stayed == count:
            progress(msg("clustering"), _STEPS, _STEPS)
            return stages.labels
        # Nobody knows how many passes are left, but the moves fall about geometrically.
        done = max(done, int((_STEPS - 1) * (1 - math.log(moves + 1) / math.log(count + 1))))
        stages.live_until[:] = np.maximum(stages.live_until - count, 0)
        while stages.quick_round():
            stayed = 0
            progress(msg("clustering"), done, _STEPS)
