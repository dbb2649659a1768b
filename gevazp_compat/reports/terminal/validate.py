"""The results of ``validate`` and ``stationarity``, for the terminal."""

from gevazp_compat.analysis.stationarity.level_tests import TESTS
from gevazp_compat.reports.pages.documents import Document

_WORST_SHOWN = 5


def validation_lines(document: Document) -> list[str]:
    models, size = document["models"], document["generated"]
    lines = [
        "{series:,} unconditioned series of {years} years, against {}-{}".format(
            *document["history_years"], **size
        ),
        *document["verdicts"],
        "",
        f"{'series over the limit (mean rejections)':<42}"
        + "".join(f"{m['name']:>20}" for m in models),
    ]
    for name, first in models[0]["tests"].items():
        cells = (
            "{series_failing} of {series_tested} ({mean_rejections:.1f})".format(**m["tests"][name])
            for m in models
        )
        lines.append(
            f"{name + ' *' * (not first['in_verdict']):<42}" + "".join(f"{c:>20}" for c in cells)
        )
    lines += [
        "* assumes normal values and rejects too easily, so it is left out of the verdict",
        "",
    ]
    for index, model in enumerate(models):
        errors = [
            max(series["models"][index][key] or 0 for series in document["series"])
            for key in ("mean_error", "deviation_error")
        ]
        lines.append(
            "{}: means within {:.1%} of the history's, deviations within {:.1%}".format(
                model["name"], *errors
            )
        )
        for lateral in model["lateral_stations"]:
            out = [
                sum(bool(month["rejected"]) for month in lateral[k])
                for k in ("correlation", "slope")
            ]
            direction = {True: "rejected", False: "accepted", None: "not applicable"}
            lines.append(
                f"  lateral station {lateral['station']}: correlation outside its interval "
                f"in {out[0]} months, slope in {out[1]}; "
                f"same direction {direction[lateral['same_direction']['rejected']]}"
            )
    criteria = document["order_criteria"]
    lines.append(
        "mean order {:.2f} under criterion 1 and {:.2f} under criterion 2".format(
            *criteria["mean_orders"]
        )
        + f"; they differ in {criteria['months_that_differ']} months"
    )
    worst = [
        series for series in document["series"][:_WORST_SHOWN] if series["models"][0]["failures"]
    ]
    return lines + [
        f"worst: {s['station']} {s['name']} fails {', '.join(s['models'][0]['failures'])}"
        for s in worst
    ]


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
            fitted, mean = (
                tests["smooth"]["fitted"],
                sum(station["yearly_means"]) / len(station["yearly_means"]),
            )
            cells += f"{(fitted[-1] - fitted[0]) / abs(mean):+9.0%}" if mean else ""
        lines.append(f"{rank:4d} {station['station']:7d} {station['name']:<13.13}{cells}")
    return lines
