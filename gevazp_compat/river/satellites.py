"""Satellites: plants whose flow is derived from a principal's, in place of a model of their own."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations

import numpy as np

from gevazp_compat.arrays import Flags, Floats, correlations, divide
from gevazp_compat.errors import InputError
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.series import Series, SeriesMap, lateral_series

THRESHOLD = 0.97
"""The correlation of yearly means from which two plants are alike."""


def _downstream(cascade: Cascade) -> dict[int, list[int]]:
    """Return, for each plant that is not dry, the rows that its water passes, from its own."""
    paths: dict[int, list[int]] = {}
    for row in reversed(cascade.flow_order):
        if not cascade.plants[row].dry:
            below = cascade.below[row]
            paths[row] = [row, *(paths.get(below, []) if below is not None else [])]
    return paths


def _principals(cascade: Cascade, paths: dict[int, list[int]], alike: Flags) -> list[int]:
    """Pairs are visited in the configuration's order, on which the result depends."""
    rows = {row for row in paths if not cascade.plants[row].null}
    for one, other in np.argwhere(np.triu(alike, 1)).tolist():
        if one in rows and other in rows:
            rows -= {one} if other in paths[one] else {other} if one in paths[other] else set()
    return sorted(rows)


def _across_cascades(
    cascade: Cascade, heads: list[int], means: Floats, alike: Floats, threshold: float
) -> dict[int, int]:
    """Principals that follow a larger one of another cascade in their basin."""
    follows: dict[int, int] = {}
    mouth: dict[int, int] = {}
    for row in reversed(cascade.flow_order):
        mouth[row] = row if (below := cascade.below[row]) is None else mouth[below]
    # NEWAVE's fictitious plants repeat a river, on the same stations, in another basin.
    stations: dict[int, set[int]] = {}
    for row, plant in enumerate(cascade.plants):
        stations.setdefault(mouth[row], set()).update([] if plant.dry else [plant.station])
    by_size = sorted(heads, key=lambda row: -means[row].mean())
    for large, small in combinations(by_size, 2):
        if mouth[large] == mouth[small] or alike[large, small] < threshold:
            continue
        if large in follows or small in follows:
            continue
        one, other = cascade.plants[large], cascade.plants[small]
        if one.basin != other.basin and not stations[mouth[large]] & stations[mouth[small]]:
            raise InputError(
                msg(
                    "plants {code} ({name}) and {other_code} ({other_name}) lie in different "
                    "basins, yet their flows correlate at {alike:.4f}; model every plant, or "
                    "raise the satellite threshold",
                    code=one.code,
                    name=one.name,
                    other_code=other.code,
                    other_name=other.name,
                    alike=alike[large, small],
                )
            )
        follows[small] = large
    return follows


def _in_order(cascade: Cascade, needs: dict[int, set[int]]) -> list[int]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        codes = listing(cascade.plants[row].code for row in error.args[1][1:])
        raise InputError(
            msg("plants {codes} would be satellites of one another", codes=codes)
        ) from None


def _total_weights(
    cascade: Cascade,
    reach: dict[int, Series],
    modelled: list[int],
    heads: list[int],
    follows: dict[int, int],
    satellites: dict[int, int],
    means: Floats,
) -> tuple[Floats, Floats]:
    """Return each total as weights on the series, [row, month, series]; and shares [month, row]."""
    totals = np.zeros((len(cascade.rows), 12, len(modelled)))
    totals[modelled, :, range(len(modelled))] = 1
    share = np.zeros((12, len(cascade.rows)))
    needs = {row: {*reach[row].upstream, follows.get(row, row)} - {row} for row in heads}
    for row in _in_order(cascade, needs):
        if row in follows:
            share[:, row] = divide(means[row], means[follows[row]])
            totals[row] = share[:, [row]] * totals[follows[row]]
        else:
            totals[row] += totals[list(reach[row].upstream)].sum(axis=0)
    for row, head in satellites.items():
        between = Series(head, reach[row].upstream)
        share[:, row] = divide(reach[row].of(means), between.of(means))
        above = totals[list(between.upstream)].sum(axis=0)
        totals[row] = above + share[:, [row]] * (totals[head] - above)
    return totals, share


def _guides(
    owner: int, own: list[int], reach: dict[int, Series], satellites: dict[int, int]
) -> tuple[int, ...]:
    """Return the series that condition a lateral station: its plant's, or those around it."""
    near = [satellites.get(owner, owner)]
    if owner not in own and owner in reach:
        near += reach[owner].upstream
    return tuple(own.index(row) for row in near if row in own)


def with_satellites(cascade: Cascade, history: Floats, threshold: float = THRESHOLD) -> SeriesMap:
    """Give series to the principals alone. ``history`` holds totals as [row, year, month].

    With p the nearest principal below a satellite, U the sum of the nearest ones above it, and m
    the historical mean of the calendar month::

        total = U + (total of p - U) * (m of the satellite - m of U) / (m of p - m of U)

    This was inferred from the outputs of GEVAZP 6 and 7.
    """
    alike, means = correlations(history.mean(axis=2)), history.mean(axis=1)
    paths = _downstream(cascade)
    heads = _principals(cascade, paths, alike >= threshold)
    follows = _across_cascades(cascade, heads, means, alike, threshold)
    reach = {row: Series(row, cascade.nearest_above(row, heads.__contains__)) for row in paths}
    satellites = {
        row: next(below for below in path if below in heads)
        for row, path in paths.items()
        if row not in heads and not cascade.plants[row].null
    }
    own = [row for row in heads if row not in follows and reach[row].of(history).any()]
    laterals = lateral_series(cascade, history)
    modelled = own + [lateral.row for lateral in laterals.values()]
    totals, share = _total_weights(cascade, reach, modelled, heads, follows, satellites, means)
    null = [row for row in cascade.flow_order if row in paths and cascade.plants[row].null]
    for row in null:
        totals[row] = totals[list(cascade.above[row])].sum(axis=0)
    mixing = cascade.own_incrementals(totals)
    mixing[null] = 0
    return SeriesMap(
        (*(reach[row] for row in own), *laterals.values()),
        tuple(_guides(owner, own, reach, satellites) for owner in laterals),
        np.zeros(len(cascade.rows), int),
        share,
        np.ascontiguousarray(mixing.swapaxes(0, 1)),
        satellites | follows,
    )
