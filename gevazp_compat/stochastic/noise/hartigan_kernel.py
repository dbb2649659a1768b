"""The sequential loops of Hartigan and Wong's K-means, compiled by Numba.

Every decision is the one that float64 gives. Costs are first estimated from 16-bit copies of the
points and centres, with a proven bound on the error; only a call closer than that bound is
computed again in float64. ``hartigan_tuned.py`` prepares the state.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.stochastic.noise.products import LANES, ROWS, dot, prefetch, tile

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing, so it does without Numba's reference counting.
OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "nogil": True}
CENTRE_LENGTH = 32_000
"""Each centre's 16-bit copy is scaled to this length."""
AHEAD = 8
"""How many turns ahead the quick stage fetches a point. That saves a sixth of version 10's run."""
_index: Any = np.intp
_EXCLUDED = np.float32(1e30)


class State(NamedTuple):
    """Every array of a clustering, since the kernel allocates none."""

    points: Floats
    squares: Floats
    """Each point's squared length."""
    coarse: Ints
    """The points as int16, times ``scale``; padded to whole tiles and vectors."""
    scale: float
    point_error: float
    centre_error: float
    """Bounds on the error of a squared distance: the first, plus the second times the length of
    the centre."""
    labels: Ints
    rivals: Ints
    sizes: Ints
    sums: Floats
    centres: Floats
    coarse_centres: Ints
    centre_pairs: Ints
    """The same memory, two coordinates to a word."""
    panels: Ints
    terms: Floats
    """[term, cluster] in float32: a cost is ``weight * square + base - slope * product``."""
    live_until: Ints
    """A cluster is live for the points before this one."""
    longest: float
    """Of the points, and so of the centres."""
    drift: Floats
    """For each cluster, a bound on how far all its changes can have moved the root of a cost."""
    safe_until: Floats
    """A point cannot gain by moving until its two clusters' drifts add up to more than this."""
    waiting: Ints
    products: Ints
    """[point of a block, cluster]"""
    changed: Ints
    """The clusters that have changed since those products were made."""
    costs: Floats


_WEIGHT, _BASE, _SLOPE, _LEAVING, _ERROR = range(5)
TERMS = 5


def _helper(function: F) -> F:
    return cast(F, register_jitable(**OPTIONS)(function))


def _inlined(function: F) -> F:
    return cast(F, register_jitable(forceinline=True, **OPTIONS)(function))


@_helper
def _distance(points: Floats, i: int, centres: Floats, k: int) -> float:
    total = 0.0
    for j in range(points.shape[1]):
        total += (points[i, j] - centres[k, j]) ** 2
    return total


@_inlined
def _joining(s: State, i: int, k: int) -> float:
    return float(_distance(s.points, i, s.centres, k) * s.sizes[k] / (s.sizes[k] + 1))


@_inlined
def _refresh(s: State, k: int) -> None:
    """Everything that follows from a cluster's sums and size, but its panel."""
    size, square = s.sizes[k], 0.0
    for j in range(s.sums.shape[1]):
        s.centres[k, j] = s.sums[k, j] / size
        square += s.centres[k, j] ** 2
    length = np.sqrt(square) + 1e-30
    stretch = CENTRE_LENGTH / length
    for j in range(s.sums.shape[1]):
        s.coarse_centres[k, j] = np.int32(np.rint(s.centres[k, j] * stretch))
    weight = size / (size + 1)
    s.terms[_WEIGHT, k] = weight
    s.terms[_BASE, k] = weight * square
    s.terms[_SLOPE, k] = weight * 2 / (s.scale * stretch)
    s.terms[_LEAVING, k] = (size + 1) / max(size - 1, 1)
    s.terms[_ERROR, k] = s.point_error + s.centre_error * length


@_inlined
def _to_panel(s: State, k: int) -> None:
    for pair in range(s.panels.shape[1]):
        s.panels[k // LANES, pair, k % LANES] = s.centre_pairs[k, pair]


@_inlined
def _estimate(s: State, i: int, k: int, product: int) -> Any:
    """The cost of joining, within the cluster's error."""
    return (
        s.terms[_WEIGHT, k] * np.float32(s.squares[i])
        + s.terms[_BASE, k]
        - s.terms[_SLOPE, k] * np.float32(product)
    )


@_inlined
def _gains(s: State, i: int, own: int, own_product: int, other: int, product: int) -> bool:
    """Whether joining the other cluster costs strictly less than staying."""
    leaving, joining = s.terms[_LEAVING, own], _estimate(s, i, other, product)
    staying = leaving * _estimate(s, i, own, own_product)
    highest, lowest = staying + leaving * s.terms[_ERROR, own], joining - s.terms[_ERROR, other]
    s.safe_until[i] = s.drift[own] + s.drift[other]
    if highest < lowest:
        s.safe_until[i] += np.sqrt(lowest) - np.sqrt(highest)
        return False
    if highest - lowest > 2 * (leaving * s.terms[_ERROR, own] + s.terms[_ERROR, other]):
        return True
    exact = _distance(s.points, i, s.centres, own) * s.sizes[own] / (s.sizes[own] - 1)
    return bool(_joining(s, i, other) < exact)


@_helper
def _move(s: State, i: int, own: int, other: int) -> None:
    s.labels[i], s.rivals[i] = other, own
    for k, sign in ((_index(own), -1), (_index(other), 1)):
        s.sizes[k] += sign
        # The centre's own step, then the change in the weight of a distance of at most 2 longest.
        step = np.sqrt(_distance(s.points, i, s.centres, k)) / s.sizes[k] + 1e-9 * s.longest
        fewer = float(min(s.sizes[k], s.sizes[k] - sign))
        if fewer > 1:
            s.drift[k] += step * np.sqrt(fewer / (fewer - 1)) + s.longest / (fewer * (fewer - 1))
        else:
            s.drift[k] += 4 * s.longest
        for j in range(s.points.shape[1]):
            s.sums[k, j] += sign * s.points[i, j]
        _refresh(s, k)


@_inlined
def _estimate_all(s: State, i: int, row: int) -> None:
    for k in range(len(s.costs)):
        s.costs[k] = _estimate(s, i, k, s.products[row, k])


@_inlined
def _cheapest(s: State, i: int, rival: int, error: float) -> int:
    """Choose among ``costs``; on a tie the rival, then the lowest number."""
    # Positive floats sort as their bits do, and LLVM vectorises only a minimum of integers. Among
    # estimates below zero it finds the highest, which only widens the limit.
    bits = np.int32(2**31 - 1)
    for k in range(len(s.costs)):
        bits = min(bits, np.float32(s.costs[k]).view(np.int32))
    lowest = np.int32(bits).view(np.float32)
    limit, found = np.float32(lowest + 2 * error), np.int32(0)
    # One sum both counts the close ones and, when there is only one, names it.
    for k in range(len(s.costs)):
        found = np.int32(found + (np.int32(2**16 + k) if s.costs[k] <= limit else np.int32(0)))
    if found >> 16 == 1:
        return int(found & 2**16 - 1)
    best, least = -1, 1e300
    for k in range(len(s.sizes)):
        if s.costs[k] <= limit:
            cost = _joining(s, i, k)
            if cost < least or (cost == least and k == rival):
                best, least = k, cost
    return best


@_helper
def _refresh_all(s: State) -> float:
    """Refresh every cluster, and return the largest error of an estimate."""
    error = 0.0
    for k in range(len(s.sizes)):
        _refresh(s, k)
        _to_panel(s, k)
        error = max(error, s.terms[_ERROR, k])
    return error


@_inlined
def _multiply(s: State, first: int, row: int) -> None:
    """Make a tile of products with every centre, at a row of the block that starts at ``first``."""
    for panel in range(len(s.panels)):
        tile(s.products, row, s.coarse, first + row, s.panels, panel)


def multiply(s: State, first: int, start: int, stop: int) -> None:
    """Make some rows of a block's products. Two threads may share a block."""
    for row in range(start, stop, ROWS):
        _multiply(s, first, row)


def assign(s: State) -> None:
    """Find each point's two nearest clusters, which hold only their start as yet."""
    error = _refresh_all(s)
    for i in range(len(s.points)):
        if i % ROWS == 0:
            _multiply(s, i, 0)
        _estimate_all(s, i, i % ROWS)
        if s.labels[i] == len(s.sizes):
            s.labels[i] = _cheapest(s, i, -1, error)
        s.costs[s.labels[i]] = _EXCLUDED
        s.rivals[i] = _cheapest(s, i, -1, error)
    s.sums[:], s.sizes[:] = 0, 0
    for i in range(len(s.points)):
        k = s.labels[i]
        s.sizes[k] += 1
        for j in range(s.points.shape[1]):
            s.sums[k, j] += s.points[i, j]


def start_pass(s: State) -> None:
    """Bring up to date the panels, which the quick stage does not keep."""
    _refresh_all(s)


def visit(s: State, first: int, last: int, ready: bool, stayed: int) -> tuple[int, int]:
    """Visit a block of points in a full pass. Its products may be ``ready``.

    Return how many points in a row have now stayed, and how many moved.
    """
    count, moves, changed, error = len(s.points), 0, 0, 0.0
    for k in range(len(s.sizes)):
        error = max(error, s.terms[_ERROR, k])
    for i in range(first, last):
        row, own, rival = i - first if ready else i % ROWS, s.labels[i], s.rivals[i]
        if row == 0 and not ready:
            _multiply(s, i, 0)
            changed = 0
        for n in range(changed):
            s.products[row, s.changed[n]] = dot(s.coarse, i, s.coarse_centres, s.changed[n])
        stayed += 1
        if s.sizes[own] > 1:
            _estimate_all(s, i, row)
            if s.live_until[own] <= i:
                kept = s.costs[rival]
                for k in range(len(s.sizes)):
                    s.costs[k] = s.costs[k] if s.live_until[k] > i else _EXCLUDED
                s.costs[rival] = kept
            s.costs[own] = _EXCLUDED
            best = s.rivals[i] = _cheapest(s, i, rival, error)
            if _gains(s, i, own, s.products[row, own], best, s.products[row, best]):
                _move(s, i, own, best)
                stayed, moves = 0, moves + 1
                for k in (_index(own), _index(best)):
                    s.live_until[k] = count + i
                    error = max(error, s.terms[_ERROR, k])
                    _to_panel(s, k)
                    s.changed[changed] = k
                    changed += 1
        if stayed == count:
            break
    return stayed, moves


@_inlined
def _list_unsafe(s: State, first: int, last: int) -> int:
    """The points that could have come to gain by moving, listed with no branch to mispredict."""
    found = np.uintp(0)
    for i in range(np.uintp(first), np.uintp(last)):
        s.waiting[found] = i
        found += np.uintp(s.drift[s.labels[i]] + s.drift[s.rivals[i]] > s.safe_until[i])
    return int(found)


def quick_round(s: State) -> int:
    """One round of the quick stage; returns how many points moved.

    Its time goes in fetching points, so those to visit are listed, and fetched ahead of their turn.
    """
    first = moves = 0
    while first < len(s.points):
        last = min(first + len(s.waiting) - AHEAD, len(s.points))
        found, first = _list_unsafe(s, first, last), last
        for turn in range(found):
            prefetch(s.coarse, s.waiting[turn + AHEAD])
            i = s.waiting[turn]
            own, rival = s.labels[i], s.rivals[i]
            own_product = dot(s.coarse, i, s.coarse_centres, own)
            product = dot(s.coarse, i, s.coarse_centres, rival)
            if s.sizes[own] > 1 and _gains(s, i, own, own_product, rival, product):
                _move(s, i, own, rival)
                s.live_until[own] = s.live_until[rival] = len(s.points)
                first, moves = i + 1, moves + 1
                break
    return moves
