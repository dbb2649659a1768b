"""Run a chained study: the coming revisions and months of one DECOMP deck, for each rain model.

The forecasts are sorted into chains by their names, or by the dates in a table. Each step goes to
OUT/LABEL/YYYYMM-rvK/. A month that has ended comes from the history, or else from the chain's own
forecasts. A bad file does not stop the other chains, but the exit status is then 1.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from gevazp_compat.api.chain import run_chains, sorted_forecasts
from gevazp_compat.api.check import load_with_noise
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, complain, say, tell
from gevazp_compat.messages import msg, plural
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.reports.terminal.chain import timeline_lines, understood_lines
from gevazp_compat.reports.terminal.energy import warning_lines
from gevazp_compat.reports.terminal.run import describe_study

EXAMPLE = "gevazp chain deck forecasts --out results --decks"


def add_arguments(parser: ArgumentParser) -> None:
    options.add_many(parser)
    parser.add_argument(
        "--decks", action="store_true", help=msg("leave a complete GEVAZP deck in each step")
    )
    options.add_deck(parser, forecast=False)
    options.add_generation(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    request = replace(options.request(args), forecast_later=True)
    study, noise = load_with_noise(args.deck, request, args.noise)
    paths = [path for word in args.forecasts for path in options.expand(word)]
    files = sorted_forecasts(study, paths, args.out)
    say(describe_study(study))
    tell((*study.notes, *understood_lines(files, args.decks), *files.notes))
    faults = [step.fault for steps in files.chains.values() for step in steps if step.fault]
    told = dict.fromkeys((*files.refused.values(), *faults))
    for fault in told:
        complain(msg("error: {error}", error=fault))
    if not files.chains:
        return 1
    with Meter() as meter:
        result, written = run_chains(
            study,
            files,
            args.out,
            lambda step: options.plan(step, noise, args, meter),
            reports=args.reports,
            decks=args.decks,
            brazilian=args.brazilian,
            language=page_language(args.lang),
            progress=meter,
        )
    tell((*result.notes, *warning_lines(result.outcomes)))
    errors = [outcome.error for outcome in result.outcomes if outcome.error]
    for error in dict.fromkeys(errors):
        if error not in told:
            complain(msg("error: {error}", error=error))
    count = sum(map(len, files.chains.values()))
    say(
        *timeline_lines(result),
        plural(
            "ran {ran} of {n} step",
            "ran {ran} of {n} steps",
            count,
            ran=len(result.outcomes) - len(errors),
        ),
        *(msg("wrote {path}", path=path) for path in written),
    )
    return 1 if errors else 0
