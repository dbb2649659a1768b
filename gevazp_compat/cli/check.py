"""Read a deck and report all of its problems. Nothing is generated or written."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.check import check
from gevazp_compat.cli import options
from gevazp_compat.cli.console import print_lines, print_notes
from gevazp_compat.messages import msg, plural, spoken

EXAMPLE = "gevazp check deck --forecast rain/prevs.rv0"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "deck",
        metavar=spoken(msg("DIR")),
        nargs="?",
        type=Path,
        default=Path(),
        help=msg("the deck"),
    )
    options.add_noise(parser.add_argument)
    options.add_deck(parser)
    options.add_size(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    notes = check(args.deck, **options.of_deck(args), **options.of_generation(args))
    print_notes(notes)
    if warnings := sum(note.level == "warning" for note in notes):
        verdict = plural(
            "{deck}: it can run, with {n} warning",
            "{deck}: it can run, with {n} warnings",
            warnings,
            deck=args.deck,
        )
    else:
        verdict = msg("{deck}: no problem found", deck=args.deck)
    print_lines(verdict)
    return 0
