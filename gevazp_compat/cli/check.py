"""Read a deck and report all of its problems. Nothing is generated or written."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.check import check_deck
from gevazp_compat.cli import options
from gevazp_compat.cli.console import say, tell
from gevazp_compat.messages import msg
from gevazp_compat.reports.terminal.run import describe_study

EXAMPLE = "gevazp check deck --forecast rain/prevs.rv0"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "deck", metavar="DIR", nargs="?", type=Path, default=Path(), help=msg("the deck")
    )
    options.add_noise(parser.add_argument)
    options.add_deck(parser)
    options.add_size(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    study, notes = check_deck(args.deck, options.request(args), args.noise)
    say(describe_study(study))
    tell(notes)
    say(msg("{deck}: no problem found", deck=args.deck))
    return 0
