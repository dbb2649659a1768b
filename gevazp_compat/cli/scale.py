"""Write a forecast whose month reaches given percentages of the long-term mean energy (MLT).

The incrementals of the weeks ahead are scaled. Observed weeks, and the energy of the other
submarkets, stay as they are. A range such as SE=60:140:20 writes a folder of forecasts for batch.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.scale import scale
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, say, tell
from gevazp_compat.study.load import load

EXAMPLE = (
    "gevazp scale deck --target SE=70,S=150 -o prevs.dry\n  gevazp scale deck --target "
    "SE=60:140:20 -o rain"
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("deck", metavar="DECK", type=Path, help="a DECOMP deck with a forecast")
    add(
        "--target",
        nargs="+",
        action="extend",
        required=True,
        help="such as SE=70,S=150 or SE=60:140:20",
    )
    add(
        "-o",
        "--output",
        metavar="PREVS",
        type=Path,
        required=True,
        help="the file, or a range's folder",
    )
    options.add_deck(parser)


def execute(args: Namespace) -> int:
    study = load(args.deck, options.request(args))
    tell((*study.notes, *study.forecast_notes))
    with Meter() as meter:
        results = scale(study, ",".join(args.target), args.output, progress=meter)
    for result in results:
        reached = ", ".join(f"{name} {value:.1f}%" for name, value in result.reached.items())
        say(f"wrote {result.path}: {reached} of the MLT")
    return 0
