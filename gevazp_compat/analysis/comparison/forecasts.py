"""Comparing two forecasts, station by station, however each is laid out."""

from collections.abc import Mapping

from gevazp_compat.analysis.comparison.differences import LISTED, Comparison, Difference
from gevazp_compat.formats.gevazp.prevs import ForecastRow
from gevazp_compat.messages import msg


def compare_forecasts(a: Mapping[int, ForecastRow], b: Mapping[int, ForecastRow]) -> Comparison:
    """A blank week and a week of zero are the same."""
    differences = []
    for station in sorted(a.keys() | b.keys()):
        if station not in a or station not in b:
            side = "A" if station in a else "B"
            differences.append(
                Difference(
                    msg("station {station} is only in {side}", station=station, side=side),
                    station=station,
                )
            )
            continue
        for week, flows in enumerate(zip(a[station], b[station], strict=True), start=1):
            one, other = (flow or 0 for flow in flows)
            if one != other:
                message = msg(
                    "station {station}, week {week}: {one:.10g} against {other:.10g}",
                    station=station,
                    week=week,
                    one=one,
                    other=other,
                )
                differences.append(Difference(message, station=station, row=week, a=one, b=other))
    return Comparison(tuple(differences[:LISTED]), len(differences))
