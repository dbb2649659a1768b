"""Choosing each month's order, and lowering it until no past month contributes negatively."""

from collections.abc import Callable

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.stochastic.model.moments import LAGS

_LAG = np.arange(1, LAGS)


def identify(partial: Floats, years: int, limit: Ints | int, criterion: int = 1) -> Ints:
    """Return the order of each month, at least 1, from partial autocorrelations [..., lag - 1].

    A lag is significant when ``|partial| > 1.96 / sqrt(years)``. Criterion 1, GEVAZP's, takes the
    last significant lag up to the ``limit``; criterion 2 stops at the first lag that is not
    significant. Both are those of CEPEL's paper on identifying the order of PAR(p). As GEVAZP does,
    both stop short of a lag whose value exceeds 1 in size.
    """
    size = np.abs(partial)
    significant = size > 1.96 / np.sqrt(years)
    valid = (size <= 1) & (significant | (criterion == 1))
    allowed = np.logical_and.accumulate(valid, axis=-1) & (np.expand_dims(limit, -1) >= _LAG)
    order: Ints = np.where(significant & allowed, _LAG, 1).max(axis=-1)
    return order


def contributions(weights: Floats) -> Floats:
    """Return each lag's weight once nearer lags are replaced by their models.

    ``weights[series, month, lag - 1]`` are the models in flow units, over twelve lags. With c the
    result, of the same axes, and m the month::

        c[m, k] = weights[m, k] + sum over j < k of c[m, j] * weights[m - j, k - j]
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
    stop_at_december: bool = False,
) -> Ints:
    """Return the final orders, [series, month]. Series not marked in ``reduced`` keep the first.

    More water in a past month must not predict less now. So these two rules are applied until
    nothing changes, as the Pulsar project first published and official files confirm:

    1. A month of order 1 whose weight is negative takes order 0.
    2. A month with a negative contribution is identified again, below its present order.

    With ``stop_at_december``, as in NEWAVE, the second rule leaves alone a series whose December
    has fallen to order 0.
    """
    while True:
        order = identify_within(limit)
        dropped = (order == 1) & (weights_of(order)[..., 0] < 0) & reduced[:, None]
        order = np.where(dropped, 0, order)
        negative = (contributions(weights_of(order)) < 0) & (order[..., None] >= _LAG)
        lowered = negative.any(axis=-1) & reduced[:, None]
        if stop_at_december:
            lowered &= ~dropped[:, -1:]
        if not lowered.any():
            return order
        limit = np.where(lowered, order - 1, limit)
