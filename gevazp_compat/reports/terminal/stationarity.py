"""The result of ``stationarity``, for the terminal."""

from functools import partial

from gevazp_compat.analysis.stationarity.level_tests import TESTS
from gevazp_compat.messages import arranged, columns, joined, msg, plural
from gevazp_compat.reports.documents.plain import Document

_NAMES = {
    "welch": "welch",
    "step": msg("step"),
    "smooth": msg("smooth"),
}


def _p(value: float) -> str:
    return arranged("< {}", 0.001) if value < 0.001 else arranged("{:.4f}", value)


def _one_station(station: Document) -> list[str]:
    heading = plural(
        "station {station} {name}: {n} yearly mean from {year}",
        "station {station} {name}: {n} yearly means from {year}",
        len(station["yearly_means"]),
        station=station["station"],
        name=station["name"],
        year=station["first_year"],
    )
    if reason := station["tests"]["step"]["reason"]:
        return [heading, reason]
    titles = msg("test"), "t", msg("classical p"), msg("simulated p"), msg("fitted change")
    lines: list[str] = [heading, arranged("{:<8}{:>8}{:>14}{:>14}  {}", *titles)]
    for name, test in station["tests"].items():
        change = test["change"]
        when = msg("from {year:.0f}", year=change["centre"] + 0.5)
        if name == "smooth":
            when = plural(
                "over {n} year around {year}",
                "over {n} years around {year}",
                round(change["length"]),
                year=round(change["centre"]),
            )
        fitted = msg(
            "{first:,.1f} to {last:,.1f}, {when}: {verdict}",
            first=test["fitted"][0],
            last=test["fitted"][-1],
            when=when,
            verdict=msg("a change") if test["rejected"] else msg("within chance"),
        )
        cells = _NAMES[name], test["t"], _p(test["classical_p"]), _p(test["simulated_p"]), fitted
        lines.append(arranged("{:<8}{:8.2f}{:>14}{:>14}  {}", *cells))
    variance = station["variance"]
    shares = variance["reason"] or msg(
        "trend {trend:.1%}, season {season:.1%}, remainder {remainder:.1%}", **variance
    )
    return [*lines, msg("variance: {shares}", shares=shares)]


def stationarity_lines(document: Document) -> list[str]:
    """Lay out one series' tests, or the ranking of many."""
    stations, pair = document["stations"], partial(arranged, "{:>12}{:>10}")
    if len(stations) == 1:
        return _one_station(stations[0])
    start = partial(arranged, "{:>4} {:>7} {:<13.13}")
    lines: list[str] = [
        " " * 26 + columns((_NAMES[name] + " p" for name in TESTS), 22),
        start(msg("rank"), msg("station"), msg("name"))
        + joined("", [pair(msg("classical"), msg("simulated")) for _ in TESTS])
        + columns([msg("change")], 9),
    ]
    for rank, station in enumerate(stations, start=1):
        tests = station["tests"]
        if reason := tests["step"]["reason"]:
            cells = "   " + reason
        else:
            cells = joined(
                "", (pair(_p(tests[n]["classical_p"]), _p(tests[n]["simulated_p"])) for n in TESTS)
            )
            first, *_, last = tests["smooth"]["fitted"]
            cells += f"{(last - first) / abs(first):+9.0%}" if first else ""
        lines.append(start(rank, station["station"], station["name"]) + cells)
    return lines
