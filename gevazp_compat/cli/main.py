"""The ``gevazp`` command. Only the chosen subcommand's module is imported."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from types import ModuleType

from gevazp_compat.cli import interruption
from gevazp_compat.cli.console import print_error
from gevazp_compat.cli.language import HelpFormatter, add_language, terminal_language
from gevazp_compat.errors import explain
from gevazp_compat.messages import arranged, joined, msg, spoken
from gevazp_compat.version import __version__

_GROUPS = {
    msg("daily work"): {
        "run": msg("generate a deck's scenarios (the default, in the current folder)"),
        "batch": msg("run many forecasts against one deck"),
        "chain": msg("run the coming revisions and months, for each rain model"),
        "energy": msg("show inflow energy by submarket, in MWmed and % of the MLT"),
        "scale": msg("write forecasts that reach given percentages of the MLT"),
        "import": msg("build a deck from the zips that CCEE publishes"),
        "convert": msg("convert between GEVAZP's files and tables"),
        "example": msg("write a small synthetic deck"),
    },
    msg("checking"): {
        "check": msg("report all of a deck's problems"),
        "show": msg("summarise a file, or print and draw one station of it"),
        "verify": msg("prove that a deck gives its official file, to the byte"),
        "compare": msg("compare two trees, two reports or two output folders"),
    },
    msg("research"): {
        "validate": msg("test a deck's model against its history"),
        "hindcast": msg("score a model's forecasts of past years"),
        "stationarity": msg("test whether the level of the flows has changed"),
        "noise": msg("recover the noise of a version of GEVAZP that we do not know"),
    },
}
COMMANDS = {name: summary for group in _GROUPS.values() for name, summary in group.items()}
INTERRUPTED = 130
_EXAMPLE = msg(
    "example:\n  gevazp example demo\n  gevazp run demo\n\nWith no arguments, gevazp runs the "
    "deck in the current folder, as CEPEL's program does."
)


def module_of(command: str) -> ModuleType:
    """Import a command's module."""
    return import_module(f"gevazp_compat.cli.{'import_deck' if command == 'import' else command}")


def build_parser(loaded: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the arguments of the ``loaded`` commands."""
    parser = argparse.ArgumentParser(
        prog="gevazp",
        description=msg("Inflow scenarios for NEWAVE and DECOMP. This is not CEPEL's program."),
        epilog=_EXAMPLE,
        formatter_class=HelpFormatter,
        allow_abbrev=False,
    )
    release = f"gevazp-compat {__version__}"
    parser.add_argument(
        "--version", action="version", version=release, help=msg("show the release and exit")
    )
    add_language(parser)
    commands = parser.add_subparsers(
        metavar=spoken(msg("COMMAND")), required=True, help=msg("one of those below")
    )
    for title, group in _GROUPS.items():
        lines = (arranged("{:<14}{}", name, summary) for name, summary in group.items())
        parser.add_argument_group(title, joined("\n", lines))
    for name in COMMANDS:
        if name not in loaded and set(loaded) & COMMANDS.keys():
            continue
        command = commands.add_parser(
            name,
            formatter_class=HelpFormatter,
            allow_abbrev=False,
        )
        if name in loaded:
            module = module_of(name)
            command.description = msg(str(module.__doc__))
            command.epilog = msg("example:\n  {example}", example=module.EXAMPLE)
            command.set_defaults(execute=module.execute, failure=getattr(module, "FAILURE", 1))
            module.add_arguments(command)
            add_language(command)
    return parser


def _prepare_process() -> None:
    # Imports make many objects and no garbage. Collecting seldom, and not at exit, saves about a
    # seventh of a run, with or without Numba.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Once it has freed a block this large, glibc keeps the memory of smaller arrays for the next
    # ones, and does not hand each back to the system. That saves a tenth of the usual run.
    bytes(30 * 2**20)
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a C locale may not hold the accents of a name.
        with suppress(AttributeError, ValueError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    interruption.listen()


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. With no ``argv``, the process is ours to tune."""
    if argv is None:
        _prepare_process()
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0].partition("=")[0] == "--lang":
        flag = 1 if "=" in words[0] else 2
        words = words[flag:] + words[:flag]
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "run")
    with terminal_language(words):
        return _execute(words)


def _execute(words: list[str]) -> int:
    failure = 1
    try:
        args = build_parser(words[:1]).parse_args(words)
        failure = args.failure

        status: int = args.execute(args)
    except KeyboardInterrupt as error:
        print_error(explain(error))
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("GEVAZP_DEBUG"):
            raise
        print_error(explain(error))
        return failure
    return status
