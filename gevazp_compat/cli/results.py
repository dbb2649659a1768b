"""The three ways out of the statistical commands: text, JSON and an HTML page."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from gevazp_compat.cli.console import print_json, print_lines, print_written
from gevazp_compat.cli.options import add_out
from gevazp_compat.messages import msg
from gevazp_compat.reports.documents.plain import Document


def add_outputs(parser: ArgumentParser) -> None:
    """Add the flags that ask for a page, or for JSON."""
    add_out(parser, msg("PAGE.html"), msg("write a page"))
    parser.add_argument("--json", action="store_true", help=msg("print every result as JSON"))


def print_result(
    args: Namespace, document: Document, lines: Callable[[Document], list[str]]
) -> None:
    """Print the document as JSON, or else as lines of text."""
    if args.json:
        print_json(document)
        return
    print_lines(*lines(document))
    if args.out:
        print_written(args.out)
