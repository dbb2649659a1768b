"""``vazoesc.dat``: the history as if water took no time to reach Sobradinho.

That file is defined by these stations of the São Francisco. The real propagation is lost in it,
so there is no way back.
"""

from gevazp_compat.arrays import Ints

_SOBRADINHO, _ITS_SOURCES = 169, (168, 156, 158)
_LOWER_REACH, _LOWER_PLANTS = 171, (172, 173, 175, 176, 178)


def without_travel_time(history: Ints) -> Ints:
    """Turn a history, [month, station - 1], into that file's."""
    flows = history.copy()
    flows[:, _SOBRADINHO - 1] = history[:, [station - 1 for station in _ITS_SOURCES]].sum(axis=1)
    for station in _LOWER_PLANTS:
        flows[:, station - 1] = flows[:, _SOBRADINHO - 1] + history[:, _LOWER_REACH - 1]
    return flows
