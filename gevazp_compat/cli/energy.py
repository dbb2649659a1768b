"""Show the natural inflow energy (ENA) of a deck, in MWmed and in % of the long-term mean (MLT).

It reads the deck's VAZOES.RVx, ours or CEPEL's. If there is none, if it is not that of the deck's
forecast, or if a flag asks for another run, the scenarios are generated in memory. Of a
NEWAVE deck it gives the mean and the quantiles of the series, month by month.
"""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.energy import energy_of
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, say, tell
from gevazp_compat.decks.control import newave_files, open_deck
from gevazp_compat.energy.series import SeriesEnergy
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import is_file, is_folder
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.formats.ours.noise_file import read_noise
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import msg
from gevazp_compat.reports.pages.energy import PAGES, encode_energy
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.reports.terminal.energy import energy_lines, series_lines
from gevazp_compat.study.study import Study

EXAMPLE = "gevazp energy deck --ree -o energy.xlsx"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "path", metavar="DECK", nargs="?", type=Path, help=msg("a folder or a zip, or a VAZOES.RVx")
    )
    add(
        "--deck",
        metavar="DIR",
        type=Path,
        help=msg("the deck behind that file (default: its folder)"),
    )
    add("--ree", action="store_true", help=msg("show the equivalent reservoirs too"))
    add(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help=msg("write every figure, as CSV or xlsx; of a NEWAVE deck, .html gives a page"),
    )
    options.add_brazilian(parser)
    options.add_deck(parser)
    options.add_generation(parser)
    options.add_size(parser)


def execute(args: Namespace) -> int:
    request = options.request(args)
    # The environment's version and noise say how to run, and not that a run is wanted.
    asked = [args.emulate, args.noise] != [
        os.environ.get(f"GEVAZP_{n}") or None for n in ("EMULATE", "NOISE")
    ]
    other_run = asked or args.forecast or args.history or args.seed is not None
    given = args.path if args.path and is_file(args.path) and not is_folder(args.path) else None
    if given and other_run:
        raise InputError(
            msg(
                "{given}: a file's scenarios cannot be run in another way; give its deck",
                given=given,
            )
        )
    if args.path and args.deck and not given:
        raise InputError(msg("{path}: with --deck, this must be a VAZOES.RVx", path=args.path))
    deck = args.deck or (given.parent if given else args.path or Path())

    suffixes = (*SUFFIXES, *PAGES) if args.output and newave_files(open_deck(deck)) else SUFFIXES
    if args.output and args.output.suffix.lower() not in suffixes:
        raise InputError(
            msg(
                "{path}: the table must be a .csv or an .xlsx; only a NEWAVE deck has an .html "
                "page",
                path=args.output,
            )
        )

    def run(study: Study) -> Scenarios:
        with Meter() as meter:
            noise = read_noise(args.noise) if args.noise else None
            return Scenarios.of(study, options.plan(study, noise, args, meter))

    result = energy_of(deck, request, run, given, bool(other_run))
    tell(result.notes)
    say(
        *(
            series_lines(result, args.ree)
            if isinstance(result, SeriesEnergy)
            else energy_lines(result, args.ree)
        )
    )
    if args.output:
        data = encode_energy(result, args.output, args.brazilian, page_language(args.lang))
        write_file(args.output, data, result.inputs)
        say(msg("wrote {path}", path=args.output))
    return 0
