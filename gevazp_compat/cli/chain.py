"""Run a chained study: the coming revisions and months of one DECOMP deck, for each rain model.

The forecasts are sorted into chains by their names, or by the dates in a table. Each step goes to
OUT/LABEL/YYYYMM-rvK/. A month that has ended comes from the history, or else from the chain's own
forecasts. A bad file does not stop the other chains, but the exit status is then 1.
"""

from argparse import ArgumentParser, Namespace

from gevazp_compat.api.chain import chain
from gevazp_compat.cli import options
from gevazp_compat.cli.console import (
    Meter,
    print_error,
    print_lines,
    print_note,
    print_notes,
    print_written,
)
from gevazp_compat.messages import msg, plural
from gevazp_compat.reports.terminal.chain import timeline_lines
from gevazp_compat.reports.terminal.energy import grouped_warnings

EXAMPLE = "gevazp chain deck forecasts --out results --decks"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_many(parser)
    options.add_productivity(parser, default="ons")
    parser.add_argument(
        "--decks", action="store_true", help=msg("leave a complete GEVAZP deck in each step")
    )
    options.add_deck(parser, forecast=False)
    options.add_generation(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter() as meter:
        result = chain(
            args.deck, decks=args.decks, progress=meter, notify=print_note, **options.of_many(args)
        )
    print_notes((*result.notes, *grouped_warnings(result)))
    errors = [outcome.error for outcome in result if outcome.error]
    for error in dict.fromkeys(errors):
        print_error(msg("error: {error}", error=error))
    if steps := sum(1 for outcome in result if outcome.weeks):
        ran = len(result) - len(errors)
        count = plural("ran {ran} of {n} step", "ran {ran} of {n} steps", steps, ran=ran)
        print_lines(*timeline_lines(result), count)
    print_written(*result.paths)
    return 1 if errors else 0
