"""Test whether the level of yearly mean flows has changed.

FILE is a deck, a flow history, an engnat.dat, or a table of monthly or yearly series. With no
station, all are tested and ranked.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.analysis.stationarity.level_tests import SIMULATIONS
from gevazp_compat.api.stationarity import stationarity
from gevazp_compat.cli import options, results
from gevazp_compat.cli.console import Meter
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.documents.stationarity import stationarity_document
from gevazp_compat.reports.terminal.stationarity import stationarity_lines

EXAMPLE = "gevazp stationarity vazoes.dat --station 169 -o sobradinho.html"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("file", metavar=spoken(msg("FILE")), type=Path)
    add("--station", metavar="N", help=msg("a station's number, or a column's name"))
    results.add_outputs(parser)
    add(
        "--split",
        metavar=spoken(msg("YEAR")),
        type=int,
        help=msg("the first year after a step of known date"),
    )
    add(
        "--simulations",
        metavar="N",
        type=int,
        default=SIMULATIONS,
        help=msg("(default: {simulations})", simulations=SIMULATIONS),
    )
    add("--seed", metavar="N", type=int, help=msg("the random seed (a fixed one by default)"))
    options.add_first_year(parser)
    options.add_sheet(add)
    add("--last-year", metavar=spoken(msg("YEAR")), type=int, help=msg("the last year to test"))


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    names = "station", "split", "simulations", "seed", "last_year", "sheet", "lang"
    keywords = {name: getattr(args, name) for name in names}
    with Meter(plain_lines=not args.json) as meter:
        ranking = stationarity(
            Path(args.file), args.first_year, out=args.out, progress=meter, **keywords
        )
    results.print_result(args, stationarity_document(ranking), stationarity_lines)
    return 0
