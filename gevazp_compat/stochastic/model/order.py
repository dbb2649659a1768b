"""Choosing each month's order, and lowering it until no past month contributes negatively."""

from collections.abc import Callable

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.stochastic.model.moments import LAGS

_LAG = np.arange(1, LAGS)


def identify(partial: Floats, years: int, limit: Ints | int, criterion: int = 1) -> Ints:
    """The order of each month, at least 1, from partial autocorrelations [..., lag - 1].

    Criterion 1, GEVAZP's, takes the last significant lag; criterion 2 stops at the first lag
    that is not significant. Both stop short of a lag whose value exceeds 1 in size.
    """
    size = np.abs(partial)
    significant = size > 1.96 / np.sqrt(years)
    valid = (size <= 1) & (significant | (criterion == 1))
    allowed = np.logical_and.accumulate(valid, axis=-1) & (np.expand_dims(limit, -1) >= _LAG)
    order: Ints = np.maximum((_LAG * (significant & allowed)).max(axis=-1), 1)
    return order


def contributions(weights: Floats) -> Floats:
    """[series, month, lag - 1]: each lag's weight once nearer lags are replaced by their models.

    ``weights[series, month, lag - 1]`` are the models in flow units, over twelve lags.
    """
    expanded = np.concatenate([weights, np.zeros_like(weights)], axis=-1)
    for lag in _LAG:
        earlier_model = np.roll(weights, lag, axis=1)
        expanded[..., lag : lag + LAGS] += expanded[..., lag - 1, None] * earlier_model
    return expanded[..., : LAGS - 1]


def reduce_orders(
    identify_within: Callable[[Ints], Ints],
    weights_of: Callable[[Ints], Floats],
    limit: Ints,
    reduced: Flags,
    hasty: bool = False,
) -> Ints:
    """The final orders, [series, month]. Series not marked in ``reduced`` keep the first ones.

    NEWAVE is ``hasty``: it lowers no more orders of a series once its December falls to order 0.
    """
    while True:
        order = identify_within(limit)
        dropped = (order == 1) & (weights_of(order)[..., 0] < 0) & reduced[:, None]
        order = np.where(dropped, 0, order)
        negative = (contributions(weights_of(order)) < 0) & (order[..., None] >= _LAG)
        lowered = negative.any(axis=-1) & reduced[:, None]
        lowered &= ~(hasty & dropped[:, -1:])
        if not lowered.any():
            return order
        limit = np.where(lowered, order - 1, limit)
