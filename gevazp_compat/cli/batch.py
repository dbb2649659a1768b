"""Run many forecasts against one DECOMP deck, fitting and clustering once.

Each run goes to OUT/<forecast file's name>/, and OUT/summary.csv gives each forecast's expected
flows by basin. A bad forecast does not stop the others, but the exit status is then 1.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from gevazp_compat.analysis.batch import SUMMARY
from gevazp_compat.api.batch import forecast_files, write_batch
from gevazp_compat.api.check import load_with_noise
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, complain, say, tell
from gevazp_compat.reports.terminal.run import describe_study

EXAMPLE = "gevazp batch deck forecasts --out results"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("deck", metavar="DIR", type=Path, help="the deck")
    add("forecasts", metavar="PREVS", nargs="+", help="forecast files, or folders of them")
    add("--out", metavar="OUT", type=Path, required=True, help="where to write")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--reports", action="store_true", help="write each run's reports too")
    add("--no-reports", action="store_true", help="write only the DECOMP files (the default)")
    options.add_deck(parser, forecast=False)
    options.add_generation(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    forecasts = forecast_files(path for word in args.forecasts for path in options.expand(word))
    study, noise = load_with_noise(
        args.deck, replace(options.request(args), forecast_later=True), args.noise
    )
    say(describe_study(study))
    with Meter() as meter:
        plan = options.plan(study, noise, args, meter)
        tell((*study.notes, plan.source.note, *plan.notes))
        outcomes = write_batch(study, plan, forecasts, args.out, args.reports, meter)
    failed = [outcome for outcome in outcomes if outcome.error]
    tell(f"{note} ({outcome.forecast.name})" for outcome in outcomes for note in outcome.warnings)
    for outcome in failed:
        complain(f"error: {outcome.error}")
    say(
        f"ran {len(outcomes) - len(failed)} of {len(outcomes)} forecasts",
        f"wrote {args.out / SUMMARY}",
    )
    return 1 if failed else 0
