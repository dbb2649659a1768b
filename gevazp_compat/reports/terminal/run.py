"""A run in a line or two, for the terminal."""

from collections.abc import Sequence
from pathlib import Path

from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import arranged, joined, msg, plural
from gevazp_compat.river.calendar import Weeks
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.study import SeriesStudy, Study


def describe_weeks(weeks: Weeks) -> str:
    """Say which days a revision's weeks cover."""
    if not weeks.split:
        return msg(
            "the whole of {month}, from {first} to {last}",
            month=weeks.month,
            first=weeks.starts[0],
            last=weeks.end,
        )
    starts = (
        arranged("{}{}", day, "*" if n < weeks.observed else "")
        for n, day in enumerate(weeks.starts)
    )
    text = msg(
        "revision {revision} of {month}: weeks from {starts}, to {last}",
        revision=weeks.observed,
        month=weeks.month,
        starts=joined(", ", starts),
        last=weeks.end,
    )
    return text + msg(" (* observed)") if weeks.observed else text


def describe_study(study: Study) -> str:
    """Say what a study is to generate."""
    months, openings = study.months, study.openings
    span = msg("{first} to {last}", first=months[0], last=months[-1]) if months[1:] else months[0]
    plants = (
        plural("{n} plant", "{n} plants", len(study.cascade.plants))
        if study.has_cascade
        else msg("no cascade")
    )
    if isinstance(study, SeriesStudy):
        start = msg("unconditioned") if study.past is None else msg("conditioned on the trend")
        return plural(
            "{n:,} parallel series, {span}, {start}; {plants}",
            "{n:,} parallel series, {span}, {start}; {plants}",
            openings[0],
            span=span,
            start=start,
            plants=plants,
        )
    tree = plural(
        "{sizes} opening in {span}",
        "{sizes} openings in {span}",
        sum(openings),
        sizes=joined(" x ", openings),
        span=span,
    )
    if not isinstance(study, DecompDeck):
        return msg("tree of {tree}; {plants}", tree=tree, plants=plants)
    weeks = study.weeks
    split = plural(
        "{n} week ahead, {observed} observed",
        "{n} weeks ahead, {observed} observed",
        weeks.ahead,
        observed=weeks.observed,
    )
    heading = msg(
        "DECOMP study of {month} ({weeks}), {tree}; {plants}",
        month=study.first_month,
        weeks=split if weeks.split else msg("no weeks"),
        tree=tree,
        plants=plants,
    )
    return heading + "\n" + describe_weeks(weeks)


def describe_model(scenarios: Scenarios) -> str:
    """Say what was fitted, and which program is followed."""
    study, plan = scenarios.study, scenarios.plan
    model = plural(
        "{model} for {n} series, fitted on {first}-{last}",
        "{model} for {n} series, fitted on {first}-{last}",
        len(plan.model.plants),
        model=study.options.model_name,
        first=study.first_year,
        last=study.last_year,
    )
    if plan.model.rules.newave:
        return msg("{model}; following NEWAVE", model=model)
    return msg("{model}; emulating GEVAZP {version}", model=model, version=plan.version)


def describe_outputs(paths: Sequence[Path], reports: bool) -> list[str]:
    """The main file, then the rest in one line."""
    others, size = len(paths) - 1, sum(path.stat().st_size for path in paths[1:]) / 1e6
    rest = plural(
        "and {n} more file beside it, {size:,.1f} MB",
        "and {n} more files beside it, {size:,.1f} MB",
        others,
        size=size,
    )
    if reports:
        rest += msg("; --no-reports, or 0 in lines 19-21 of gevazp.dat, turns the reports off")
    first = msg("wrote {path}", path=paths[0])
    return [first, rest] if others else [first]
