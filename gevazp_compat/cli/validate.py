"""Test whether a deck's model adheres to its history, on long unconditioned series.

DIR is a deck of any kind, an engnat.dat or a table of monthly series. The exit status is 0
whatever the verdict.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.analysis.adherence.droughts import DRAW
from gevazp_compat.analysis.adherence.validate import SERIES, YEARS
from gevazp_compat.api.validate import validate
from gevazp_compat.cli import options, results
from gevazp_compat.cli.console import Meter, print_notes
from gevazp_compat.decks.request import MODELS
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.documents.validate import validation_document
from gevazp_compat.reports.terminal.validate import validation_lines

EXAMPLE = "gevazp validate deck --against par -o adherence.html"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("deck", metavar=spoken(msg("DIR")), type=Path, help=msg("the deck"))
    results.add_outputs(parser)
    add("--against", choices=MODELS, help=msg("set this model beside the other one"))
    add(
        "--series",
        metavar="N",
        type=int,
        default=SERIES,
        help=msg("how many (default: {series})", series=SERIES),
    )
    add(
        "--years",
        metavar="Y",
        type=int,
        default=YEARS,
        help=msg("how long (default: {years})", years=YEARS),
    )
    add(
        "--draw",
        metavar=spoken(msg("SHARE")),
        type=float,
        default=DRAW,
        help=msg(
            "the share of the mean flow drawn in the critical period (default: {draw})", draw=DRAW
        ),
    )
    options.add_deck(parser, forecast=False)
    options.add_generation(parser, stored=False)
    options.add_model(parser, sampling=False)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter(plain_lines=not args.json) as meter:
        result = validate(
            args.deck,
            against=args.against,
            draw=args.draw,
            out=args.out,
            lang=args.lang,
            progress=meter,
            **options.of_deck(args),
            **options.of_generation(args),
        )
    if not args.json:
        print_notes(result.notes)
    results.print_result(args, validation_document(result), validation_lines)
    return 0
