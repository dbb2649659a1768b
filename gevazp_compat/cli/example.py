"""Write a complete synthetic deck of a dozen plants, ready for ``gevazp run``."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.example.decks import KINDS, write_example
from gevazp_compat.cli.console import print_lines
from gevazp_compat.messages import msg, spoken

EXAMPLE = "gevazp example demo --kind multimonth"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "folder", metavar=spoken(msg("DIR")), type=Path, help=msg("a new or empty folder")
    )
    parser.add_argument("--kind", choices=KINDS, default="decomp", help=msg("(default: decomp)"))


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    paths = write_example(args.folder, args.kind)
    names = dict.fromkeys(path.relative_to(args.folder).parts[0] for path in paths)
    print_lines(
        msg(
            "wrote a {kind} deck in {folder}: {names}",
            kind=args.kind,
            folder=args.folder,
            names=", ".join(names),
        )
    )
    return 0
