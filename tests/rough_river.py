"""A history for the example decks that reaches the rare branches of the fit.

It is made of Python's own random integers and of whole-number arithmetic, so it is the same on
every machine. The digests of ``test_pinned.py`` rest on it, so it must never change.
"""

import random

import numpy as np

from tests.helpers import history_of

FIRST_YEAR, YEARS_FITTED = 1931, 32
"""So short a fit gives odd orders."""
_BELOW = {1: 2, 2: 4, 3: 4, 4: 5, 5: 6, 7: 8, 8: 9, 11: 12}


def _autoregression(draw, months, tenths):
    """About 100 to a deviation of the noise. ``tenths`` has the weight of each lag."""
    values = [0] * 12
    for _ in range(months):
        noise = sum(int(100 * draw()) for _ in range(12)) - 594
        values.append(noise + sum(weight * values[-lag] for lag, weight in tenths.items()) // 10)
    return np.array(values[12:])


def _incrementals(months):
    draw = random.Random(7).random

    def series(tenths):
        return _autoregression(draw, months, tenths)

    month, weather = np.arange(months) % 12, series({1: 6})
    flood = np.maximum(series({1: 4}), 0)
    diverted = np.maximum(300 + series({1: 7}), 5)
    flows = {
        1: 900 + series({1: -2, 3: 2, 6: 3, 11: 2}),  # a negative first lag, and long ones
        2: 60 + series({1: 5}) + weather // 3,  # often negative
        3: 20 + flood**4 // 3_000_000,  # from mild to extreme skew
        4: 400 + np.maximum(series({1: 3}) + weather // 2, 0) ** 3 // 2_000,
        20: 1500 + 2 * weather + series({1: 3}),
        7: 1500 + series({1: 9, 2: -5, 3: 3}),  # a lag that contributes negatively
        8: 150 + series({1: 2}) - 210 * (month == 5),  # seldom negative, but for June
        9: 700 + series({1: 3}) + weather,
        11: np.where(np.isin(month, (3, 4)), np.minimum(diverted, 220), diverted),  # a usual value
        12: np.where(month == 8, 40, np.maximum(90 + series({1: 8}), 1)),  # a constant month
    }
    flows[5] = flows[20] + series({1: 1}) // 4
    return flows


def roughen(deck):
    """Replace the history of an example deck."""
    history = history_of(deck / "vazoes.dat")
    months = int(history.any(axis=1).sum())
    history[:] = 0
    for station, flows in _incrementals(months).items():
        history[:months, station - 1] = flows
    for station, below in _BELOW.items():
        history[:, below - 1] += history[:, station - 1]
    history.tofile(deck / "vazoes.dat")
    return deck
