"""Generate a deck's scenarios, and write the files that GEVAZP would.

DIR holds a DECOMP, GEVAZP or NEWAVE deck; it may also be an engnat.dat or a table of monthly
series. A failed run writes gevazp.err and leaves earlier outputs as they were.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.check import load_with_noise
from gevazp_compat.api.run import write
from gevazp_compat.cli import options
from gevazp_compat.cli.console import Meter, say, tell
from gevazp_compat.files.folder import on_disk, spellings
from gevazp_compat.formats.gevazp.error_file import marking_failure
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.messages import msg
from gevazp_compat.reports.terminal.run import describe_model, describe_outputs, describe_study

EXAMPLE = "gevazp run deck --revision rv1 --out results"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "deck",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path(),
        help=msg("the deck (default: here)"),
    )
    add("--out", metavar="DIR", type=Path, help=msg("where to write (default: the deck's folder)"))
    add(
        "--no-reports",
        action="store_true",
        help=msg("write only the DECOMP file, or the binary outputs"),
    )
    options.add_deck(parser)
    options.add_generation(parser)
    options.add_size(parser)
    options.add_model(parser)


def _run(args: Namespace, out: Path) -> None:
    study, noise = load_with_noise(args.deck, options.request(args), args.noise)
    say(describe_study(study))
    with Meter() as meter:
        scenarios = Scenarios.of(study, options.plan(study, noise, args, meter))
        say(describe_model(scenarios))
        tell((*study.notes, scenarios.plan.source.note, *scenarios.plan.notes))
        written = write(scenarios, out, reports=not args.no_reports, progress=meter)
    tell(scenarios.forecast_notes)
    for path in written:
        twins = [twin for twin in spellings(path) if not twin.samefile(path)]
        tell(
            msg(
                "warning: {twin} lies beside {name}, and was not written by this run",
                twin=twin,
                name=path.name,
            )
            for twin in twins
        )
    say(*describe_outputs(written, not args.no_reports))


def execute(args: Namespace) -> int:
    out: Path = args.out or (args.deck.parent if args.deck.is_file() else on_disk(args.deck))
    with marking_failure(out, create=args.out is not None):
        _run(args, out)
    return 0
