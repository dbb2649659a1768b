"""The result of ``stationarity``, for the terminal."""

from gevazp_compat.analysis.stationarity.level_tests import TESTS
from gevazp_compat.reports.pages.documents import Document


def _one_station(station: Document) -> list[str]:
    first, count = station["first_year"], len(station["yearly_means"])
    lines = [f"station {station['station']} {station['name']}: {count} yearly means from {first}"]
    if reason := station["tests"]["step"]["reason"]:
        return [*lines, reason]
    lines.append(f"{'test':<8}{'t':>8}{'classical p':>14}{'simulated p':>14}  fitted change")
    for name, test in station["tests"].items():
        change = test["change"]
        levels = f"{test['fitted'][0]:,.1f} to {test['fitted'][-1]:,.1f}"
        when = f"from {change['centre'] + 0.5:.0f}"
        if name == "smooth":
            when = f"over {change['length']:.0f} years around {change['centre']:.0f}"
        lines.append(
            f"{name:<8}{test['t']:8.2f}{test['classical_p']:14.4f}{test['simulated_p']:14.4f}  "
            f"{levels}, {when}: {'a change' if test['rejected'] else 'within chance'}"
        )
    shares = "trend {trend:.1%}, season {season:.1%}, remainder {remainder:.1%}"
    variance = station["variance"]
    return [*lines, f"variance: {variance['reason'] or shares.format(**variance)}"]


def stationarity_lines(document: Document) -> list[str]:
    stations = document["stations"]
    if len(stations) == 1:
        return _one_station(stations[0])
    lines = [
        f"{'':<26}" + "".join(f"{name + ' p':>22}" for name in TESTS),
        f"{'rank':>4} {'station':>7} {'name':<13}"
        + f"{'classical':>12}{'simulated':>10}" * 3
        + f"{'change':>9}",
    ]
    for rank, station in enumerate(stations, start=1):
        tests = station["tests"]
        cells = tests["step"]["reason"] and f"   {tests['step']['reason']}"
        if not cells:
            cells = "".join(
                "{classical_p:12.4f}{simulated_p:10.4f}".format(**tests[n]) for n in TESTS
            )
            first, *_, last = tests["smooth"]["fitted"]
            cells += f"{(last - first) / abs(first):+9.0%}" if first else ""
        lines.append(f"{rank:4d} {station['station']:7d} {station['name']:<13.13}{cells}")
    return lines
