"""Compare two VAZOES.RVx, two forecasts, two reports or two output folders.

Weeks and past months must be equal. Scenarios that share their noise are compared leaf by leaf,
and others as distributions. The exit status is 0 when equivalent, 1 when not, and 2 on error.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.analysis.comparison.trees import TOLERANCE
from gevazp_compat.api.compare import compare
from gevazp_compat.cli import options
from gevazp_compat.cli.console import print_json, print_lines, print_note
from gevazp_compat.messages import msg, spoken

EXAMPLE = "gevazp compare ours/vazoes.rv1 official/vazoes.rv1 --deck deck --ignore 117,125-131"
FAILURE = 2


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("a", metavar="A", type=Path)
    add("b", metavar="B", type=Path)
    add(
        "--deck",
        metavar=spoken(msg("DIR")),
        type=Path,
        help=msg("also test each tree against this deck's law"),
    )
    options.add_ignore(parser)
    add(
        "--tolerance",
        metavar="M3S",
        type=float,
        default=TOLERANCE,
        help=msg(
            "allowed between leaves that share their noise (default: {tolerance:g} m3/s)",
            tolerance=TOLERANCE,
        ),
    )
    add(
        "--relative",
        metavar=spoken(msg("SHARE")),
        type=float,
        default=0.0,
        help=msg("plus this share of the flow"),
    )
    add("--json", action="store_true", help=msg("print the result as JSON"))
    options.add_deck(parser)
    options.add_size(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""

    result = compare(
        args.a,
        args.b,
        deck=args.deck,
        ignore=options.ignored(args),
        tolerance=args.tolerance,
        relative=args.relative,
        notify=print_note,
        **options.of_deck(args),
    )
    if args.json:
        print_json(result.to_dict())
    else:
        print_lines(str(result))
    return 0 if result.equivalent else 1
