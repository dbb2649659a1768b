"""Satellites: plants whose flow is derived from a principal's, in place of a model of their own."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations

import numpy as np

from gevazp_compat.arrays import Floats, correlations, divide
from gevazp_compat.errors import InputError
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.series import Series, SeriesMap, lateral_series

THRESHOLD = 0.98


def _walk_upstream(
    cascade: Cascade, history: Floats, alike: Floats, threshold: float
) -> tuple[dict[int, int], dict[int, int]]:
    """For each plant, the principal at or below it, and the mouth of its river."""
    principal: dict[int, int] = {}
    mouth: dict[int, int] = {}
    for row in reversed(cascade.flow_order):
        plant, below = cascade.plants[row], cascade.below[row]
        mouth[row] = row if below is None else mouth[below]
        nearest = None if below is None else principal.get(below)
        if plant.dry:
            continue
        modelled = not plant.null and history[row].any()
        if modelled and (nearest is None or alike[row, nearest] < threshold):
            principal[row] = row
        elif nearest is not None:
            principal[row] = nearest
    return principal, mouth


def _across_cascades(
    cascade: Cascade,
    heads: list[int],
    mouth: dict[int, int],
    means: Floats,
    alike: Floats,
    threshold: float,
) -> dict[int, int]:
    """Principals that follow a larger one of another cascade in their basin."""
    follows: dict[int, int] = {}
    # NEWAVE's fictitious plants repeat a river, on the same stations, in another basin.
    stations: dict[int, set[int]] = {}
    for row, plant in enumerate(cascade.plants):
        stations.setdefault(mouth[row], set()).update([plant.station] * (not plant.dry))
    by_size = sorted(heads, key=lambda row: -means[row].mean())
    for large, small in combinations(by_size, 2):
        if mouth[large] == mouth[small] or alike[large, small] < threshold:
            continue
        if large in follows or small in follows:
            continue
        one, other = cascade.plants[large], cascade.plants[small]
        if one.basin != other.basin and not stations[mouth[large]] & stations[mouth[small]]:
            raise InputError(
                f"plants {one.code} ({one.name}) and {other.code} ({other.name}) lie in different "
                f"basins, yet their flows correlate at {alike[large, small]:.4f}; "
                "model every plant, or raise the satellite threshold"
            )
        follows[small] = large
    return follows


def _borrowed(
    cascade: Cascade,
    parts: dict[int, Series],
    own: list[int],
    follows: dict[int, int],
    means: Floats,
) -> dict[int, Floats]:
    """The incremental of each plant that follows another cascade, as [month, series] weights."""
    needs = {row: {*part.upstream, follows.get(row, row)} - {row} for row, part in parts.items()}
    totals: dict[int, Floats] = {}
    borrowed: dict[int, Floats] = {}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        codes = ", ".join(str(cascade.plants[row].code) for row in error.args[1][1:])
        raise InputError(f"plants {codes} would be satellites of one another") from None
    for row in order:
        totals[row] = sum((totals[up] for up in parts[row].upstream), np.zeros((12, len(own))))
        if row in follows:
            multiple = divide(means[row], means[follows[row]])
            borrowed[row] = multiple[:, None] * totals[follows[row]] - totals[row]
            totals[row] = totals[row] + borrowed[row]
        elif row in own:
            totals[row][:, own.index(row)] += 1
    return borrowed


def with_satellites(cascade: Cascade, history: Floats, threshold: float = THRESHOLD) -> SeriesMap:
    """Series for the principals alone. ``history`` holds totals as [row, year, month].

    A satellite's total is that of the nearest principals upstream, plus the share of its own
    principal's series that gives its historical mean in each calendar month.
    """
    alike, means = correlations(history.reshape(len(history), -1)), history.mean(axis=1)
    principal, mouth = _walk_upstream(cascade, history, alike, threshold)
    heads = sorted(set(principal.values()))
    follows = _across_cascades(cascade, heads, mouth, means, alike, threshold)
    reach = {row: Series(row, cascade.nearest_above(row, heads.__contains__)) for row in principal}
    own = [row for row in heads if row not in follows and reach[row].of(history).any()]
    laterals = lateral_series(cascade, history)
    modelled = own + [lateral.row for lateral in laterals.values()]
    borrowed = _borrowed(cascade, {row: reach[row] for row in heads}, modelled, follows, means)
    index = {row: number for number, row in enumerate(modelled + list(borrowed))}

    source = np.zeros(len(cascade.rows), int)
    share, gathered = np.zeros((2, len(cascade.rows), 12))
    for row in cascade.flow_order:
        if principal.get(row) not in index:
            continue
        head = principal[row]
        above = gathered[[up for up in cascade.above[row] if up not in heads]].sum(axis=0)
        if row == head:
            gathered[row] = 1
        elif cascade.plants[row].null:
            gathered[row] = above
        else:
            gathered[row] = divide(reach[row].of(means), reach[head].of(means))
        source[row], share[row] = index[head], gathered[row] - above
    guides = []
    for owner, lateral in laterals.items():
        source[lateral.row], share[lateral.row] = index[lateral.row], 1
        near = [] if owner not in principal else [principal[owner]]
        near += reach[owner].upstream if near and owner not in own else ()
        guides.append(tuple(index[row] for row in near if row in own))

    satellites = {r: p for r, p in principal.items() if r != p and not cascade.plants[r].null}
    return SeriesMap(
        (*(reach[row] for row in own), *laterals.values()),
        tuple(guides),
        source,
        share.T.copy(),
        np.array(list(borrowed.values())).reshape(len(borrowed), 12, len(modelled)).swapaxes(0, 1),
        satellites | follows,
    )
