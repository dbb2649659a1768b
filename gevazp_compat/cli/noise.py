"""Recover the noise behind an official run, to give CEPEL's own scenarios for other forecasts.

OFFICIAL is a VAZOES.RVx, or the unrounded totals (vaztotgd.dat) of the same run.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.noise import recover_noise
from gevazp_compat.cli import options
from gevazp_compat.cli.console import print_lines, print_notes, print_written
from gevazp_compat.messages import listing, msg, plural, spoken
from gevazp_compat.river.calendar import Month

EXAMPLE = "gevazp noise official/vazoes.rv0 --deck deck -o october.npz"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("official", metavar=spoken(msg("OFFICIAL")), type=Path, help=msg("the official output"))
    add(
        "--deck",
        metavar=spoken(msg("DIR")),
        type=Path,
        required=True,
        help=msg("the deck that gave it"),
    )
    options.add_out(parser, msg("FILE.npz"), msg("the noise file"), required=True)
    add(
        "--probabilities",
        metavar=spoken(msg("FILE")),
        type=Path,
        help=msg(
            "for unrounded totals: probvaz.dat or the VAZOES.RVx (default: the one beside them)"
        ),
    )
    options.add_deck(parser)


def execute(args: Namespace) -> int:
    """Run the command, and return its exit status."""
    keywords = {"probabilities": args.probabilities, "out": args.out} | options.of_deck(args)
    result = recover_noise(args.official, args.deck, **keywords)
    noise = result.noise
    print_lines(
        msg(
            "recovered {openings} leaves of {count} series for {start}",
            openings=listing(noise.openings),
            count=len(noise.stations),
            start=Month(noise.year, noise.month),
        ),
        msg(
            "fit: {exact:.2%} of the varying natural values exact, {within_one:.2%} within 1 "
            "m3/s, largest error {largest_error:.0f} m3/s",
            exact=result.exact,
            within_one=result.within_one,
            largest_error=result.largest_error,
        ),
    )
    if result.left_out:
        stations = listing(result.left_out, len(result.left_out))
        print_lines(
            plural(
                "left out of the fit, as they do not follow the deck's law: station {stations}",
                "left out of the fit, as they do not follow the deck's law: stations {stations}",
                stations=stations,
            )
        )
    if result.emulate:
        print_lines(
            msg(
                "this version has a law of its own, so replay it with --emulate {emulate}",
                emulate=result.emulate,
            )
        )
    print_notes(result.notes)
    print_written(args.out)
    return 0
