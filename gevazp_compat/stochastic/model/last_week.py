"""An improvement on GEVAZP: the last week of a month says more of the next than its mean does."""

import numpy as np

from gevazp_compat.arrays import Floats

_OF_THE_WEEK, _OF_THE_MODEL = 0.486, -0.211
"""Fitted on ONS's daily flows of 111 sub-basins over 2010-2021. See ``docs/accuracy.md``."""
_MOST_DEVIATIONS = 4


def informed_mean(mean: Floats, month: Floats, week: Floats, deviation: Floats) -> Floats:
    """Move next month's conditional mean M by how the current month ends.

    With q the current ``month``'s mean and w that of its last seven days, the new mean is::

        M + 0.486 clip(w - q) - 0.211 clip(M - q)

    ``clip`` limits to four residual deviations either way. All are in the modelled scale, which
    for some series is that of logarithms.
    """
    limit = _MOST_DEVIATIONS * deviation
    ending, expected = np.clip(week - month, -limit, limit), np.clip(mean - month, -limit, limit)
    return mean + _OF_THE_WEEK * ending + _OF_THE_MODEL * expected
