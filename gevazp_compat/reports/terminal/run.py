"""A run in a line or two, for the terminal."""

from collections.abc import Sequence
from pathlib import Path

from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Weeks
from gevazp_compat.study.study import Study


def describe_weeks(weeks: Weeks) -> str:
    if not weeks.split:
        return f"the whole of {weeks.month}, from {weeks.starts[0]} to {weeks.end}"
    starts = ", ".join(f"{day}{'*' * (n < weeks.observed)}" for n, day in enumerate(weeks.starts))
    text = f"revision {weeks.observed} of {weeks.month}: weeks from {starts}, to {weeks.end}"
    return f"{text} (* observed)" if weeks.observed else text


def describe_study(study: Study) -> str:
    months = study.months
    span = f"{months[0]}" + (f" to {months[-1]}" if len(months) > 1 else "")
    plants = f"{len(study.cascade.plants)} plants" if study.has_cascade else "no cascade"
    if study.kind == "parallel":
        start = "unconditioned" if study.past is None else "conditioned on the trend"
        return f"{study.openings[0]:,} parallel series, {span}, {start}; {plants}"
    tree = f"{' x '.join(map(str, study.openings))} openings in {span}"
    if study.weeks is None:
        return f"tree of {tree}; {plants}"
    weeks = study.weeks
    split = f"{weeks.ahead} weeks ahead, {weeks.observed} observed" if weeks.split else "no weeks"
    return (
        f"DECOMP study of {study.first_month} ({split}), {tree}; {plants}\n{describe_weeks(weeks)}"
    )


def describe_model(scenarios: Scenarios) -> str:
    study, plan = scenarios.study, scenarios.plan
    if plan.model.rules.newave:
        return msg(
            "{model} for {count} series, fitted on {first}-{last} as NEWAVE does",
            model=study.options.model_name,
            count=len(plan.model.plants),
            first=study.first_year,
            last=study.last_year,
        )
    return (
        f"{study.options.model_name} for {len(plan.model.plants)} series, fitted on "
        f"{study.first_year}-{study.last_year}; emulating GEVAZP {plan.version}"
    )


def describe_outputs(paths: Sequence[Path], reports: bool) -> list[str]:
    """The main file, then the rest in one line."""
    lines, size = [f"wrote {paths[0]}"], sum(path.stat().st_size for path in paths[1:])
    if others := len(paths) - 1:
        remedy = (
            "; --no-reports, or 0 in lines 19-21 of gevazp.dat, turns the reports off" * reports
        )
        lines.append(
            f"and {others} more file{'s' * (others > 1)} beside it, {size / 1e6:,.1f} MB{remedy}"
        )
    return lines
