"""The language of the terminal, and argparse in it."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from gevazp_compat.messages import LANGUAGES, Language, msg, speaking, spoken

_OF_ARGPARSE = (
    msg("usage: "),
    msg("positional arguments"),
    msg("options"),
    msg("show this help message and exit"),
    msg("%(prog)s: error: %(message)s\n"),
    msg("argument %(argument_name)s: %(message)s"),
    msg("the following arguments are required: %s"),
    msg("unrecognized arguments: %s"),
    msg("expected one argument"),
    msg("expected at least one argument"),
    msg("invalid choice: %(value)r (choose from %(choices)s)"),
    msg("invalid %(type)s value: %(value)r"),
    msg("not allowed with argument %s"),
    msg("ignored explicit argument %r"),
)


class HelpFormatter(argparse.RawDescriptionHelpFormatter):
    """Lays out the help in the terminal's language."""

    def _get_help_string(self, action: argparse.Action) -> str:
        return spoken(action.help).replace("%", "%%")

    def start_section(self, heading: str | None) -> None:
        """Translate a heading."""
        super().start_section(heading and spoken(heading))

    def add_text(self, text: str | None) -> None:
        """Translate a description."""
        super().add_text(text and spoken(text).replace("``", "'"))


def add_language(parser: argparse.ArgumentParser) -> None:
    """Add ``--lang``."""
    parser.add_argument(
        "--lang",
        type=lambda word: word.lower()[:2],
        choices=LANGUAGES,
        help=msg("the language of messages and pages (default: GEVAZP_LANG, or the locale's)"),
    )


@contextmanager
def terminal_language(words: Sequence[str]) -> Iterator[None]:
    """The flag is looked for first, so that wrong flags and help are told in its language too.

    The locale counts only on a terminal: a script that reads our output must see no change.
    """
    parts = [
        part
        for word in words
        for part in (word.split("=", 1) if word.startswith("--lang=") else [word])
    ]
    asked = [b for a, b in pairwise(parts) if a == "--lang" and b.lower().startswith(LANGUAGES)]
    terminal = all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr))
    module: Any = argparse
    # As gettext does, argparse asks for each of its messages by the English.
    ours: dict[str, str] = {text: text for text in _OF_ARGPARSE}
    usual, module._ = module._, lambda text: text and spoken(ours.get(text, text))
    try:
        with speaking(Language.chosen(asked[-1] if asked else None, by_locale=terminal)):
            yield
    finally:
        module._ = usual
