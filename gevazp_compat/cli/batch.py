"""Run many forecasts against one DECOMP deck, fitting and clustering once.

Each run goes to OUT/<forecast's name>/. The forecasts are ranked by inflow energy, in the terminal
and in OUT/summary.csv, .xlsx and .html. A bad forecast does not stop the others, but the exit
status is then 1.
"""

from argparse import ArgumentParser, Namespace

from gevazp_compat.api.batch import batch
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
from gevazp_compat.reports.terminal.energy import grouped_warnings, ranking_lines

EXAMPLE = "gevazp batch deck forecasts --out results"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_many(parser)
    options.add_productivity(parser)
    options.add_ignore_name(options.add_deck(parser, forecast=False))
    options.add_generation(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter() as meter:
        result = batch(args.deck, progress=meter, notify=print_note, **options.of_many(args))
    print_notes((*result.notes, *grouped_warnings(result)))
    errors = [outcome.error for outcome in result if outcome.error]
    for error in errors:
        print_error(msg("error: {error}", error=error))
    ran = len(result) - len(errors)
    count = plural("ran {ran} of {n} forecast", "ran {ran} of {n} forecasts", len(result), ran=ran)
    print_lines(*ranking_lines(result), count)
    print_written(*result.paths)
    return 1 if errors else 0
