"""Run many forecasts against one DECOMP deck, fitting and clustering once.

Each run goes to OUT/<forecast's name>/. The forecasts are ranked by inflow energy, in the terminal
and in OUT/summary.csv, .xlsx and .html. A bad forecast does not stop the others, but the exit
status is then 1.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from gevazp_compat.api.batch import forecast_files, run_batch
from gevazp_compat.api.check import load_with_noise
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, complain, say, tell
from gevazp_compat.messages import msg, plural
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.reports.terminal.energy import ranking_lines, warning_lines
from gevazp_compat.reports.terminal.run import describe_study

EXAMPLE = "gevazp batch deck forecasts --out results"


def add_arguments(parser: ArgumentParser) -> None:
    options.add_many(parser)
    options.add_ignore_name(options.add_deck(parser, forecast=False))
    options.add_generation(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    forecasts = forecast_files(
        [path for word in args.forecasts for path in options.expand(word)], args.out
    )
    study, noise = load_with_noise(
        args.deck, replace(options.request(args), forecast_later=True), args.noise
    )
    say(describe_study(study))
    with Meter() as meter:
        plan = options.plan(study, noise, args, meter)
        tell((*study.notes, plan.source.note, *plan.notes))
        result, paths = run_batch(
            study,
            plan,
            forecasts,
            args.out,
            reports=args.reports,
            ignore_name=args.ignore_name,
            brazilian=args.brazilian,
            language=page_language(args.lang),
            progress=meter,
        )
    outcomes, failed = result.outcomes, [outcome for outcome in result.outcomes if outcome.error]
    tell(result.notes)
    tell(warning_lines(outcomes))
    for outcome in failed:
        complain(msg("error: {error}", error=outcome.error))

    say(
        *ranking_lines(result),
        plural(
            "ran {ran} of {n} forecast",
            "ran {ran} of {n} forecasts",
            len(outcomes),
            ran=len(outcomes) - len(failed),
        ),
        *(msg("wrote {path}", path=path) for path in paths),
    )
    return 1 if failed else 0
