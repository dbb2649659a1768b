"""Summarise any file that GEVAZP reads or writes, or print and draw one station of it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.show import show
from gevazp_compat.cli import options
from gevazp_compat.cli.console import print_lines
from gevazp_compat.messages import msg, spoken

EXAMPLE = "gevazp show vazoes.rv0 --station 6 --plot furnas.png"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("file", metavar=spoken(msg("FILE")), type=Path)
    add(
        "--station",
        metavar="N",
        help=msg("print the values of this station, or of the plant so named"),
    )
    add(
        "--total",
        action="store_true",
        help=msg("of a VAZOES.RVx: the total flow, with its past and MLT"),
    )
    add(
        "--plot",
        metavar=spoken(msg("FILE.png")),
        type=Path,
        help=msg("draw them (needs matplotlib)"),
    )
    options.add_first_year(parser)
    options.add_sheet(add)
    add(
        "--deck",
        metavar=spoken(msg("DIR")),
        type=Path,
        help=msg("the deck behind FILE, if it does not lie beside it"),
    )
    options.add_size(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    names = "total", "plot", "first_year", "deck", "lang"
    keywords = {name: getattr(args, name) for name in names} | options.of_deck(args)
    print_lines(*show(args.file, args.station, **keywords))
    return 0
