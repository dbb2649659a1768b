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
from gevazp_compat.cli.console import complain
from gevazp_compat.errors import explain
from gevazp_compat.version import __version__

COMMANDS = {
    "run": "generate a deck's scenarios (the default, in the current folder)",
    "import": "build a deck from the zips that CCEE publishes",
    "batch": "run many forecasts against one deck",
    "chain": "run the coming revisions and months, for each rain model",
    "energy": "show inflow energy by submarket, in MWmed and % of the MLT",
    "scale": "write forecasts that reach given percentages of the MLT",
    "verify": "prove that a deck gives its official file, to the byte",
    "compare": "compare two trees, two reports or two output folders",
    "validate": "test a deck's model against its history",
    "hindcast": "score a model's forecasts of past years",
    "stationarity": "test whether the level of the flows has changed",
    "check": "report all of a deck's problems",
    "show": "summarise a file, or print and draw one station of it",
    "convert": "convert between GEVAZP's files and tables",
    "noise": "recover the noise of a version of GEVAZP that we do not know",
    "example": "write a small synthetic deck",
}
INTERRUPTED = 130
_EXAMPLE = """example:
  gevazp example demo
  gevazp run demo

With no arguments, gevazp runs the deck in the current folder, as CEPEL's program does."""


def module_of(command: str) -> ModuleType:
    return import_module(f"gevazp_compat.cli.{'import_deck' if command == 'import' else command}")


def build_parser(loaded: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser, with the arguments of the ``loaded`` commands."""
    parser = argparse.ArgumentParser(
        prog="gevazp",
        description="Inflow scenarios for NEWAVE and DECOMP. This is not CEPEL's program.",
        epilog=_EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gevazp-compat {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        if name not in loaded and set(loaded) & COMMANDS.keys():
            continue
        command = commands.add_parser(
            name,
            help=summary.replace("%", "%%"),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name in loaded:
            module = module_of(name)
            command.description = str(module.__doc__).replace("``", "'")
            command.epilog = f"example:\n  {module.EXAMPLE}"
            command.set_defaults(execute=module.execute, failure=getattr(module, "FAILURE", 1))
            module.add_arguments(command)
    return parser


def _prepare_process() -> None:
    # Imports make many objects and no garbage, and collecting at exit would only delay it.
    gc.disable()
    atexit.register(gc.freeze)
    # Once it has freed a block this large, glibc keeps the memory of smaller arrays for the next
    # ones. Otherwise it hands each back to the system, which costs a third of the reports' time.
    bytes(30 * 2**20)
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a C locale may not hold the accents of a name.
        with suppress(AttributeError, ValueError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    interruption.listen()


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _prepare_process()
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "run")
    failure = 1
    try:
        args = build_parser(words[:1]).parse_args(words)
        failure = args.failure
        if argv is None:
            gc.freeze()
            gc.set_threshold(50_000)  # or Numba's import would be collected again and again
            gc.enable()
        from gevazp_compat.files.sheet import choosing

        with choosing(getattr(args, "sheet", None)):
            status: int = args.execute(args)
    except KeyboardInterrupt as error:
        complain(explain(error))
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("GEVAZP_DEBUG"):
            raise
        complain(explain(error))
        return failure
    return status
