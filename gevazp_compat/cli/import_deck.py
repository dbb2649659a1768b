"""Build a complete deck from the DECOMP and NEWAVE decks that CCEE publishes, and verify it.

The forecast, modif.dat and regras.dat, which are not published, are rebuilt from the official
VAZOES.RVx. That file is kept in DIR/official. The exit status is 1 if the deck was written but does
not give it, beyond a few roundings.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.import_deck import import_deck
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, print_lines, print_note, print_notes
from gevazp_compat.messages import msg, spoken
from gevazp_compat.study.notes import warning

EXAMPLE = "gevazp import DC202509-sem1.zip NW202509.zip -o september"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("decomp", metavar="DECOMP", type=Path, help=msg("DECOMP's deck: a zip or a folder"))
    add("newave", metavar="NEWAVE", type=Path, help=msg("NEWAVE's deck of the same month"))
    options.add_out(parser, msg("DIR"), msg("a new or empty folder"), required=True)
    add(
        "--rules",
        metavar=spoken(msg("FILE")),
        type=Path,
        help=msg("a regras.dat, in place of the package's rules"),
    )
    add("--revision", metavar="rvN", help=msg("which one, if DECOMP holds several"))
    options.add_cache(add)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter() as meter:
        choices = {"rules": args.rules, "revision": args.revision, "cache": not args.no_cache}
        result = import_deck(args.decomp, args.newave, args.out, progress=meter, **choices)
    print_notes(result.notes)
    print_lines(
        msg("wrote {count} files in {folder}", count=len(result.paths), folder=result.folder),
        str(result.verification),
    )
    if not result:
        print_note(
            warning(
                "untrusted-deck",
                msg("this deck does not give the official file; do not trust its scenarios"),
            )
        )
    return 0 if result else 1
