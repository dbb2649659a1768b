"""Show the natural inflow energy (ENA) of a deck, in MWmed and in % of the long-term mean (MLT).

It reads the deck's VAZOES.RVx, ours or CEPEL's. If there is none, if it is not that of the deck's
forecast, or if a flag asks for another run, the scenarios are generated in memory. Of a
NEWAVE deck it gives the mean and the quantiles of the series, month by month.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.energy import asks_for_another_run, inflow_energy
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, print_lines, print_notes, print_written
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.terminal.energy import energy_lines

EXAMPLE = "gevazp energy deck --ree -o energy.xlsx"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add(
        "path", metavar="DECK", nargs="?", type=Path, help=msg("a folder or a zip, or a VAZOES.RVx")
    )
    add(
        "--deck",
        metavar=spoken(msg("DIR")),
        type=Path,
        help=msg("the deck behind that file, or behind a run of 'batch' or 'chain'"),
    )
    add("--ree", action="store_true", help=msg("show the equivalent reservoirs too"))
    add("--basins", action="store_true", help=msg("show the river basins too, and write them"))
    options.add_productivity(parser)
    options.add_out(
        parser,
        msg("FILE"),
        msg("write every figure, as CSV or xlsx; of a NEWAVE deck, .html gives a page"),
    )
    options.add_brazilian(parser)
    options.add_deck(parser)
    options.add_generation(parser)
    options.add_size(parser)
    options.add_model(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""

    deck_options = options.of_deck(args)
    # The environment's version and noise say how to run; only a flag says that a run is wanted.
    flags = deck_options | {"seed": args.seed, "emulate": args.emulate, "noise": args.noise}
    with Meter() as meter:
        result = inflow_energy(
            args.deck or args.path or Path(),
            tree=args.path if args.deck else None,
            productivity=args.productivity,
            basins=args.basins,
            anew=asks_for_another_run(flags),
            out=args.out,
            brazilian=args.brazilian,
            lang=args.lang,
            progress=meter,
            **deck_options,
            **options.of_generation(args),
        )
    print_notes(result.notes)
    print_lines(*energy_lines(result, ["ree", "basin"] if args.ree else ["basin"]))
    if args.out:
        print_written(args.out)
    return 0
