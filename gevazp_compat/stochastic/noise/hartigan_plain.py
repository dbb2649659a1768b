"""The two stages of ``hartigan.py`` in plain loops, which use only Numba's public interface.

They make the same decisions as the tuned kernel, and take its place if it cannot be compiled.
"""

from typing import NamedTuple

import numba
import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.stochastic.noise.compiling import compiled


class _State(NamedTuple):
    points: Floats
    labels: Ints
    rivals: Ints
    sizes: Ints
    sums: Floats
    centres: Floats
    live_until: Ints


@numba.njit(fastmath=True)  # type: ignore[untyped-decorator]
def _distance(s: _State, i: int, k: int) -> float:
    total = 0.0
    for j in range(s.points.shape[1]):
        total += (s.points[i, j] - s.centres[k, j]) ** 2
    return total


@numba.njit  # type: ignore[untyped-decorator]
def _joining(s: _State, i: int, k: int) -> float:
    return float(_distance(s, i, k) * s.sizes[k] / (s.sizes[k] + 1))


@numba.njit  # type: ignore[untyped-decorator]
def _moves(s: _State, i: int, live_until: int) -> bool:
    """Move a point to its rival, if joining that costs strictly less than staying."""
    own, rival = s.labels[i], s.rivals[i]
    if _joining(s, i, rival) >= _distance(s, i, own) * s.sizes[own] / (s.sizes[own] - 1):
        return False
    s.labels[i], s.rivals[i] = rival, own
    for k, sign in ((own, -1), (rival, 1)):
        s.sizes[k] += sign
        s.sums[k] += sign * s.points[i]
        s.centres[k] = s.sums[k] / s.sizes[k]
        s.live_until[k] = live_until
    return True


def _two_nearest(s: _State) -> None:
    for i in range(len(s.points)):
        distances = np.array([_distance(s, i, k) for k in range(len(s.sizes))])
        s.labels[i] = distances.argmin()
        distances[s.labels[i]] = np.inf
        s.rivals[i] = distances.argmin()


def _full_pass(s: _State, stayed: int) -> tuple[int, int]:
    count, moves = len(s.points), 0
    for i in range(count):
        own, stayed = s.labels[i], stayed + 1
        if s.sizes[own] > 1:
            least = _joining(s, i, s.rivals[i])
            for k in range(len(s.sizes)):
                if k != own and max(s.live_until[k], s.live_until[own]) > i:
                    cost = _joining(s, i, k)
                    if cost < least:
                        least, s.rivals[i] = cost, k
            if _moves(s, i, count + i):
                stayed, moves = 0, moves + 1
        if stayed == count:
            break
    return stayed, moves


def _quick_round(s: _State) -> int:
    moves = 0
    for i in range(len(s.points)):
        if s.sizes[s.labels[i]] > 1 and _moves(s, i, len(s.points)):
            moves += 1
    return moves


class PlainStages:
    """Each point starts in the cluster of its nearest start, with the second nearest as rival."""

    def __init__(self, points: Floats, starts: Ints) -> None:
        count, clusters = len(points), len(starts)
        self.labels: Ints = np.zeros(count, np.int64)
        self.live_until: Ints = np.full(clusters, count, np.int64)
        sizes, sums = np.zeros(clusters, np.int64), np.zeros((clusters, points.shape[1]))
        rivals, centres = np.zeros(count, np.int64), points[starts]
        self._state = _State(points, self.labels, rivals, sizes, sums, centres, self.live_until)
        self._kind = numba.typeof(self._state)
        compiled(_two_nearest, self._kind)(self._state)
        np.add.at(sizes, self.labels, 1)
        np.add.at(sums, self.labels, points)
        centres[:] = sums / sizes[:, None]

    def full_pass(self, stayed: int) -> tuple[int, int]:
        """Visit each point. Return how many in a row have now stayed, and how many moved."""
        stayed, moves = compiled(_full_pass, self._kind, numba.intp)(self._state, stayed)
        return stayed, moves

    def quick_round(self) -> int:
        """Try each point's rival, and return how many moved."""
        return int(compiled(_quick_round, self._kind)(self._state))
