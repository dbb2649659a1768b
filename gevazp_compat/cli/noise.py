"""Recover the noise behind an official run, to give CEPEL's own scenarios for other forecasts.

OFFICIAL is a VAZOES.RVx, or the unrounded totals (vaztotgd.dat) of the same run.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.cli import options
from gevazp_compat.cli.console import say, tell
from gevazp_compat.decks.load import load
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.ours.noise_file import encode_noise
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.recovery.noise import recover_noise

EXAMPLE = "gevazp noise official/vazoes.rv0 --deck deck -o october.npz"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("official", metavar="OFFICIAL", type=Path, help=msg("the official output"))
    add("--deck", metavar="DIR", type=Path, required=True, help=msg("the deck that gave it"))
    add("-o", "--output", metavar="FILE.npz", type=Path, required=True, help=msg("the noise file"))
    add(
        "--probabilities",
        metavar="FILE",
        type=Path,
        help=msg(
            "for unrounded totals: probvaz.dat or the VAZOES.RVx (default: the one beside them)"
        ),
    )
    options.add_deck(parser)


def execute(args: Namespace) -> int:
    study = load(args.deck, options.request(args))
    result = recover_noise(args.official, study, probabilities=args.probabilities)
    sources = filter(None, (args.official, args.probabilities, *study.inputs))
    write_file(args.output, encode_noise(result.noise), sources)
    noise = result.noise
    say(
        msg(
            "recovered {openings} leaves of {count} series for {start}",
            openings=listing(noise.openings),
            count=len(noise.stations),
            start=study.start,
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
        say(
            plural(
                "left out of the fit, as they do not follow the deck's law: station {stations}",
                "left out of the fit, as they do not follow the deck's law: stations {stations}",
                stations=stations,
            )
        )
    if result.emulate:
        say(
            msg(
                "this version has a law of its own, so replay it with --emulate {emulate}",
                emulate=result.emulate,
            )
        )
    tell((*study.notes, *study.forecast_notes))
    say(msg("wrote {path}", path=args.output))
    return 0
