"""Generate a deck's scenarios, and write the files that GEVAZP would.

DIR holds a DECOMP, GEVAZP or NEWAVE deck; it may also be an engnat.dat or a table of monthly
series. A failed run writes gevazp.err and leaves earlier outputs as they were.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.run import run
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, print_lines, print_note
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.terminal.run import describe_outputs

EXAMPLE = "gevazp run deck --revision rv1 --out results"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add(
        "deck",
        metavar=spoken(msg("DIR")),
        nargs="?",
        type=Path,
        default=Path(),
        help=msg("the deck (default: here)"),
    )
    options.add_out(parser, msg("DIR"), msg("where to write (default: the deck's folder)"))
    add(
        "--no-reports",
        action="store_true",
        help=msg("write only the DECOMP file, or the binary outputs"),
    )
    options.add_deck(parser)
    options.add_generation(parser)
    options.add_size(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    reports, keywords = not args.no_reports, options.of_deck(args) | options.of_generation(args)
    with Meter() as meter:
        written = run(
            args.deck, args.out, reports=reports, progress=meter, notify=print_note, **keywords
        )
    print_lines(*describe_outputs(written, reports))
    return 0
