"""Write a forecast whose month reaches given percentages of the long-term mean energy (MLT).

The incrementals of the weeks ahead are scaled. Observed weeks, and the rivers of the submarkets
that have no target, stay as they are. --station changes one river, and carries the change
downstream. A range such as SE=60:140:20 writes a folder of forecasts for batch.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.scale import scale
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, print_lines, print_note, print_notes
from gevazp_compat.messages import arranged, joined, msg, spoken
from gevazp_compat.reports.wording import productivity_line

EXAMPLE = (
    "gevazp scale deck --target SE=70,S=150 -o prevs.dry\n  gevazp scale deck --target "
    "SE=60:140:20 -o rain"
)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("deck", metavar="DECK", type=Path, help=msg("a DECOMP deck with a forecast"))
    add(
        "--target",
        nargs="+",
        action="extend",
        default=[],
        help=msg("such as SE=70,S=150, Grande=80, SIN=90 or SE=60:140:20"),
    )
    add(
        "--station",
        metavar=spoken(msg("STATION=PERCENT")),
        nargs="+",
        action="extend",
        default=[],
        help=msg("6=150 or FURNAS=150 makes the flows at and above it 150% of what they were"),
    )
    add("--hold", action="store_true", help=msg("keep the energy of the submarkets with no target"))
    options.add_out(parser, "PREVS", msg("the file, or a range's folder"), required=True)
    options.add_productivity(parser)
    options.add_deck(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    with Meter() as meter:
        results = scale(
            args.deck,
            " ".join(args.target),
            args.out,
            station=" ".join(args.station),
            hold=args.hold,
            productivity=args.productivity,
            progress=meter,
            notify=print_note,
            **options.of_deck(args),
        )
    print_notes(dict.fromkeys(note for result in results for note in result.warnings))
    for result in results:
        reached = joined(", ", (arranged("{} {:.1f}%", *pair) for pair in result.reached.items()))
        factors = joined(", ", (arranged("{} {:.3f}", *pair) for pair in result.factors.items()))
        print_lines(msg("wrote {path}: {reached} of the MLT", path=result.path, reached=reached))
        if args.target:
            print_lines(msg("  factors: {factors}", factors=factors))
    print_lines(productivity_line(args.productivity))
    return 0
