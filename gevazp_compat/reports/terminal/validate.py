"""The result of ``validate``, for the terminal."""

from collections.abc import Iterator

from gevazp_compat.analysis.adherence.aspects import judges
from gevazp_compat.messages import arranged, columns, joined, listing, msg, plural
from gevazp_compat.reports.documents import validate_words as words
from gevazp_compat.reports.documents.plain import Document
from gevazp_compat.reports.wording import enumeration, percent

_WORST_SHOWN, _LARGEST_SHOWN = 5, 12


def _aspect_lines(model: Document) -> list[str]:
    """The verdict counts every series alike, so a river too small to weigh may be all its cause."""
    weak = list(model["weak_tests"])
    if model["series_with_moments_off"]:
        weak += ["mean", "deviation"]
    clear, lines = [], list[str]()
    for aspect in model["aspects"]:
        name, share = words.ASPECTS[aspect["name"]], percent(aspect["failing"], 1)
        if not aspect["reproduced"]:
            lines.append(
                msg(
                    "  it falls short in {aspect}, in {share} of the flow; most at {names}",
                    aspect=name,
                    share=share,
                    names=", ".join(aspect["largest"]),
                )
            )
        elif aspect["largest"] and any(judges(test, aspect["name"]) for test in weak):
            lines.append(
                msg(
                    "  its departures in {aspect} touch only {share} of the flow",
                    aspect=name,
                    share=share,
                )
            )
        else:
            clear.append(name)
    if clear:
        lines.append(msg("  weighted by flow, it reproduces {aspects}", aspects=enumeration(clear)))
    if doubtful := [model["totals"][n]["name"] for n in model["doubtful_totals"]]:
        lines.append(
            msg(
                "totals go negative, or have a moment far off, at {plants}",
                plants=listing(doubtful, 8),
            )
        )
    return lines


def _worst_lines(series: Document) -> list[str]:
    result = series["models"][0]
    failures, pairs = result["failures"], result["worst_pairs"]
    return [
        msg(
            "worst: {station} {name} fails {tests}",
            station=series["station"],
            name=series["name"],
            tests=joined(", ", map(words.name, failures)),
        ),
        *(
            msg(
                "  {test}: with {name}, {generated:.2f} against the history's {history:.2f}",
                test=words.name(name),
                **pairs[name],
            )
            + (msg(" (month {place})", **pairs[name]) if name.endswith("month") else "")
            for name in failures
            if name in pairs and "period" not in name
        ),
    ]


def _ratio_lines(document: Document) -> list[str]:
    test, names = "correlogram by month", [model["name"] for model in document["models"]]
    largest = sorted(document["series"], key=lambda s: -s["flow_share"])
    return [
        msg(
            "{name}: mean ratio of the correlogram's p-values, {first} over {second}: {ratio:.1f} "
            "(p = {p:.3f})",
            name=s["name"],
            first=names[0],
            second=names[-1],
            ratio=s["p_value_ratios"][test],
            p=s["ratio_p_values"][test],
        )
        for s in largest[:_LARGEST_SHOWN]
        if s["ratio_p_values"][test] is not None
    ]


def _test_lines(models: list[Document]) -> Iterator[str]:
    title = msg("series over the limit (mean rejections)")
    yield arranged("{:<46}{}", title, columns((model["name"] for model in models), 20))
    for name, first in models[0]["tests"].items():
        cells = (
            msg("{series_failing} of {series_tested} ({mean_rejections:.1f})", **m["tests"][name])
            for m in models
        )
        label = words.name(name) if first["in_verdict"] else words.name(name) + " *"
        yield arranged("{:<46}{}", label, columns(cells, 20))
    yield msg(
        "* left out of the verdict: it assumes normal values, or repeats a test on backward "
        "openings"
    )


def _model_lines(document: Document) -> Iterator[str]:
    direction = {True: msg("rejected"), False: msg("accepted"), None: msg("not applicable")}
    for index, model in enumerate(document["models"]):
        means, deviations = (
            max(series["models"][index][key] or 0 for series in document["series"])
            for key in ("mean_error", "deviation_error")
        )
        yield msg(
            "{model}: means within {means:.1%} of the history's, deviations within "
            "{deviations:.1%}",
            model=model["name"],
            means=means,
            deviations=deviations,
        )
        for lateral in model["lateral_stations"]:
            correlation, slope = (
                sum(bool(month["rejected"]) for month in lateral[k])
                for k in ("correlation", "slope")
            )
            yield plural(
                "  lateral station {station}: correlation outside its interval in {n} month, "
                "slope in {slope}; same direction {verdict}",
                "  lateral station {station}: correlation outside its interval in {n} months, "
                "slope in {slope}; same direction {verdict}",
                correlation,
                station=lateral["station"],
                slope=slope,
                verdict=direction[lateral["same_direction"]["rejected"]],
            )
    criteria, errors = document["order_criteria"], document["correlation_errors"]
    first, second = criteria["mean_orders"]
    yield plural(
        "mean order {first:.2f} under criterion 1 and {second:.2f} under criterion 2; they differ "
        "in {n} month",
        "mean order {first:.2f} under criterion 1 and {second:.2f} under criterion 2; they differ "
        "in {n} months",
        criteria["months_that_differ"],
        first=first,
        second=second,
    )
    first, second = criteria["mean_orders_identified"]
    yield msg("before the reduction, {first:.2f} and {second:.2f}", first=first, second=second)
    for method, found in errors["rms"].items():
        pasts = (
            msg("{error:.3f} after {past:.0%}", error=rms, past=past)
            for rms, past in zip(found, errors["pasts"], strict=True)
        )
        yield msg(
            "correlation error in month {month}, compensation {method}: {errors} of the mean",
            month=errors["month"],
            method=words.COMPENSATIONS[method],
            errors=joined(", ", pasts),
        )


def validation_lines(document: Document) -> list[str]:
    """Lay out the verdict, each test, and the worst series."""
    first, last = document["history_years"]
    worst = [s for s in document["series"][:_WORST_SHOWN] if s["models"][0]["failures"]]
    return [
        msg(
            "{series:,} unconditioned series of {years} years, against {first}-{last}",
            first=first,
            last=last,
            **document["generated"],
        ),
        document["verdicts"][0],
        *_aspect_lines(document["models"][0]),
        *document["verdicts"][1:],
        "",
        *_test_lines(document["models"]),
        "",
        *_model_lines(document),
        *_ratio_lines(document),
        *(line for series in worst for line in _worst_lines(series)),
    ]
