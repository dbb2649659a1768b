"""The three ways out of the statistical commands: text, JSON and an HTML page."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

from gevazp_compat.cli.console import say, say_json
from gevazp_compat.files.staging import write_file
from gevazp_compat.messages import msg
from gevazp_compat.reports.pages.documents import Document
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.reports.pages.render import render


def add_outputs(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="PAGE.html", type=Path, help=msg("write a page"))
    parser.add_argument("--json", action="store_true", help=msg("print every result as JSON"))


def publish(
    args: Namespace,
    page: str,
    document: Document,
    lines: Callable[[Document], list[str]],
    inputs: Iterable[Path],
    **more: object,
) -> None:
    if args.output:
        write_file(args.output, render(page, document, page_language(args.lang), **more), inputs)
    if args.json:
        say_json(document)
    else:
        say(*lines(document), *([msg("wrote {path}", path=args.output)] if args.output else []))
