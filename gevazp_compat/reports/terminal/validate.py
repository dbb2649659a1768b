"""The result of ``validate``, for the terminal."""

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
