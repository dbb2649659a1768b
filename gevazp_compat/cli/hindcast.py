"""Score a model's forecasts of past months against those of the deck's own model.

For each year both are fitted on the history up to two years before, as a PMO is, and each month is
forecast from its true past. The model's flags say what to change.
"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from gevazp_compat.api.hindcast import hindcast
from gevazp_compat.cli import options, results
from gevazp_compat.cli.console import Meter
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.documents.hindcast import hindcast_document, trial_words
from gevazp_compat.reports.terminal.hindcast import hindcast_lines

EXAMPLE = "gevazp hindcast deck --from 2010 --to 2024 --log-flows -o skill.html"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("deck", metavar="DECK", type=Path, help=msg("a deck of any kind"))
    add(
        "--from",
        dest="first",
        metavar=spoken(msg("YEAR")),
        type=int,
        help=msg("(default: 14 before the last)"),
    )
    add(
        "--to",
        dest="last",
        metavar=spoken(msg("YEAR")),
        type=int,
        help=msg("(default: the deck's last fitted year)"),
    )
    add(
        "--fit-years", metavar="N", type=int, help=msg("fit the model on only so many recent years")
    )
    add("--seed", metavar="N", type=int, help=msg("the random seed (a fixed one by default)"))
    results.add_outputs(parser)
    options.add_deck(parser, forecast=False)
    options.add_model(parser, sampling=False)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter(plain_lines=not args.json) as meter:
        result = hindcast(
            args.deck,
            args.first,
            args.last,
            fit_years=args.fit_years,
            seed=args.seed,
            out=args.out,
            lang=args.lang,
            progress=meter,
            **options.of_deck(args),
        )
    lines = partial(hindcast_lines, trial=trial_words(*result.candidates))
    results.print_result(args, hindcast_document(result), lines)
    return 0
