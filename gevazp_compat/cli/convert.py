"""Convert between GEVAZP's files and CSV or xlsx tables. The two names tell what to do.

Both ways: vazoes.dat, vazoesc.dat, postos.dat, prevs, vazpast.dat and VAZOES.RVx. To a table
only: the other binary files. Derived: vazoesc.dat from vazoes.dat, and a prevs from a VAZOES.RVx.
A history written to a .txt is in the columns of VazEdit. A table may also be read from an .xls.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.convert import TARGETS, convert
from gevazp_compat.cli import options
from gevazp_compat.cli.console import print_notes, print_written
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.messages import msg, spoken

EXAMPLE = (
    "gevazp convert vazoes.dat history.xlsx\n  gevazp convert VAZOES.RV0 prevs.rv0 --deck deck"
)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("source", metavar=spoken(msg("SRC")), type=Path)
    add("target", metavar=spoken(msg("DST")), type=Path)
    options.add_brazilian(parser)
    add("--kind", choices=TARGETS, help=msg("what DST is, when its name does not tell"))
    add(
        "--stations", type=int, choices=STATION_COUNTS, help=msg("DST's width (default: the least)")
    )
    add("--update", action="store_true", help=msg("put the months of SRC into the history DST"))
    options.add_first_year(parser)
    options.add_sheet(add)
    options.add_ignore_name(add)
    add(
        "--deck",
        metavar=spoken(msg("DIR")),
        type=Path,
        help=msg("the deck behind SRC, or that a forecast is for"),
    )
    add("--revision", metavar="rvN", help=msg("the DECOMP list of that deck"))
    options.add_size(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    names = "deck", "kind", "brazilian", "first_year", "stations", "update"
    keywords = {name: getattr(args, name) for name in names} | options.of_deck(args)
    print_notes(convert(args.source, args.target, cache=True, **keywords))
    print_written(args.target)
    return 0
