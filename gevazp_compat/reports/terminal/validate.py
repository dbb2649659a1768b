"""The result of ``validate``, for the terminal."""

from gevazp_compat.errors import listing
from gevazp_compat.reports.pages.documents import Document

_WORST_SHOWN, _LARGEST_SHOWN = 5, 12


def _aspect_lines(model: Document) -> list[str]:
    lines = [
        "weighted by flow, it reproduces: "
        + (", ".join(a["name"] for a in model["aspects"] if a["reproduced"]) or "nothing")
    ]
    lines += [
        f"  but not the {a['name']}, in {a['failing']:.0%} of the flow; most at "
        f"{', '.join(a['largest'])}"
        for a in model["aspects"]
        if not a["reproduced"]
    ]
    if doubtful := [model["totals"][n]["name"] for n in model["doubtful_totals"]]:
        lines.append(f"totals go negative, or have a moment far off, at {listing(doubtful, 8)}")
    return lines


def _worst_lines(series: Document) -> list[str]:
    result = series["models"][0]
    pairs = [
        (name, result["worst_pairs"][name])
        for name in result["failures"]
        if name in result["worst_pairs"]
    ]
    return [
        f"worst: {series['station']} {series['name']} fails {', '.join(result['failures'])}",
        *(
            f"  {name}: with {pair['name']}, {pair['generated']:.2f} against the history's "
            f"{pair['history']:.2f}" + f" (month {pair['place']})" * name.endswith("month")
            for name, pair in pairs
            if "period" not in name
        ),
    ]


def _ratio_lines(document: Document) -> list[str]:
    test = "correlogram by month"
    largest = sorted(document["series"], key=lambda s: -s["flow_share"])
    names = " over ".join(model["name"] for model in document["models"])
    return [
        f"{s['name']}: mean ratio of the correlogram's p-values, {names}: "
        f"{s['p_value_ratios'][test]:.1f} (p = {s['ratio_p_values'][test]:.3f})"
        for s in largest[:_LARGEST_SHOWN]
        if s["ratio_p_values"][test] is not None
    ]


def validation_lines(document: Document) -> list[str]:
    models, size = document["models"], document["generated"]
    lines = [
        "{series:,} unconditioned series of {years} years, against {}-{}".format(
            *document["history_years"], **size
        ),
        *document["verdicts"],
        *_aspect_lines(models[0]),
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
        "* left out of the verdict: it assumes normal values, or repeats a test on backward "
        "openings",
        "",
    ]
    for index, model in enumerate(models):
        largest = [
            max(series["models"][index][key] or 0 for series in document["series"])
            for key in ("mean_error", "deviation_error")
        ]
        lines.append(
            "{}: means within {:.1%} of the history's, deviations within {:.1%}".format(
                model["name"], *largest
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
    lines.append(
        "before the reduction, {:.2f} and {:.2f}".format(*criteria["mean_orders_identified"])
    )
    errors = document["correlation_errors"]
    for method, found in errors["rms"].items():
        pasts = (
            f"{rms:.3f} after {past:.0%}" for rms, past in zip(found, errors["pasts"], strict=True)
        )
        lines.append(
            f"correlation error in month {errors['month']}, compensation {method}: "
            f"{', '.join(pasts)} of the mean"
        )
    worst = [
        series for series in document["series"][:_WORST_SHOWN] if series["models"][0]["failures"]
    ]
    return lines + _ratio_lines(document) + [line for s in worst for line in _worst_lines(s)]
