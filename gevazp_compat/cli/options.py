"""The flags that several commands share."""

import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import fields
from glob import glob
from pathlib import Path
from typing import Any

from gevazp_compat.decks.request import COMPENSATIONS, MODELS, SAMPLINGS, Request
from gevazp_compat.generation.versions import DEFAULT_VERSION
from gevazp_compat.messages import msg, spoken


def add_deck(parser: ArgumentParser, forecast: bool = True) -> Callable[..., object]:
    """Add the flags that choose a deck's inputs, and return what adds more to their group."""
    add = parser.add_argument_group(msg("which inputs")).add_argument

    if forecast:
        add(
            "--forecast",
            metavar=spoken(msg("FILE")),
            type=Path,
            help=msg("a forecast, in place of the deck's"),
        )
        add_ignore_name(add)
    add("--revision", metavar="rvN", help=msg("the DECOMP list to run, in place of the deck's"))
    add(
        "--history",
        metavar=spoken(msg("FILE")),
        type=Path,
        help=msg("a flow history, such as vazoesc.dat"),
    )
    add_sheet(add)
    return add


def add_many(parser: ArgumentParser) -> None:
    """Add the arguments of the commands that run many forecasts."""
    add = parser.add_argument
    add("deck", metavar=spoken(msg("DIR")), type=Path, help=msg("the deck"))
    add(
        "forecasts",
        metavar="PREVS",
        nargs="+",
        help=msg("forecast files, or folders or zips of them"),
    )
    add_out(parser, msg("OUT"), msg("where to write"), required=True)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--reports", action="store_true", help=msg("write each run's reports too"))
    add("--no-reports", action="store_true", help=msg("write only the DECOMP files (the default)"))
    add_brazilian(parser)


def add_out(parser: ArgumentParser, what: str, text: str, required: bool = False) -> None:
    """Add the flag that says where to write, in each of its spellings."""
    parser.add_argument(
        "-o", "--out", "--output", metavar=spoken(what), type=Path, required=required, help=text
    )


def add_ignore_name(add: Callable[..., object]) -> None:
    """Add ``--ignore-name``."""
    add(
        "--ignore-name",
        action="store_true",
        help=msg("run a forecast that is named for another month"),
    )


def add_sheet(add: Callable[..., object]) -> None:
    """Add ``--sheet``."""
    add(
        "--sheet",
        metavar=spoken(msg("NAME")),
        action="append",
        help=msg(
            "the sheet to read, of a workbook that has several; repeat it for another workbook"
        ),
    )


def add_size(parser: ArgumentParser) -> None:
    """Add the flags that ask for parallel series."""
    add = parser.add_argument_group(msg("parallel series")).add_argument
    add("--series", metavar="N", type=int, help=msg("how many series"))
    add("--years", metavar="Y", type=int, help=msg("how many calendar years"))
    add(
        "--unconditioned",
        action="store_true",
        help=msg("start from the long-term means, not the trend"),
    )


def add_model(parser: ArgumentParser, sampling: bool = True) -> None:
    """Add the flags that change the model."""
    add = parser.add_argument_group(
        msg("the model (the deck's choices, unless given)")
    ).add_argument
    add("--model", choices=MODELS, help=msg("PAR(p), or PAR(p)-A with its annual term"))
    add("--max-order", metavar="P", type=int, help=msg("the highest order, 1 to 11"))
    add(
        "--last-year",
        metavar=spoken(msg("YEAR")),
        type=int,
        help=msg("the last year of the history to fit"),
    )
    add(
        "--satellite-threshold",
        metavar="R",
        type=float,
        help=msg("use satellites, from this correlation of yearly means on (GEVAZP's is 0.97)"),
    )
    add = parser.add_argument_group(msg("improvements on GEVAZP (off unless given)")).add_argument
    add(
        "--order-criterion",
        type=int,
        choices=(1, 2),
        help=msg("2 stops at the first lag that is not significant"),
    )
    add(
        "--compensate-correlation",
        action="store_true",
        help=msg("correct cross-correlations for the lognormal"),
    )
    add(
        "--compensation",
        choices=COMPENSATIONS,
        help=msg("the same, by this method (default: least-squares; halving with --seed)"),
    )
    add(
        "--log-flows",
        action="store_true",
        help=msg("model the flows' logarithms, under criterion 2"),
    )
    add(
        "--last-week",
        action="store_true",
        help=msg("let the forecast's last week move next month's mean"),
    )
    if sampling:
        add(
            "--sampling",
            choices=SAMPLINGS,
            default="gevazp",
            help=msg("matched: exact moments in a tree"),
        )


def add_productivity(parser: ArgumentParser, default: str = "decomp") -> None:
    """Add ``--productivity``."""
    parser.add_argument(
        "--productivity",
        choices=("decomp", "ons"),
        default=default,
        help=msg(
            "inflow energy as DECOMP computes it, or as ONS publishes it (default: {default})",
            default=default,
        ),
    )


def add_first_year(parser: ArgumentParser) -> None:
    """Add ``--first-year``."""
    parser.add_argument(
        "--first-year",
        metavar=spoken(msg("YEAR")),
        type=int,
        help=msg("when a binary history starts (default: what the deck beside it says, or 1931)"),
    )


def add_brazilian(parser: ArgumentParser) -> None:
    """Add ``--brazilian``."""
    parser.add_argument(
        "--brazilian",
        action="store_true",
        help=msg("write a CSV with semicolons and decimal commas"),
    )


def add_noise(add: Callable[..., object]) -> None:
    """Add ``--noise``."""
    add(
        "--noise",
        metavar=spoken(msg("FILE")),
        help=msg("replay the noise that 'gevazp noise' recovered (default: GEVAZP_NOISE)"),
    )


def add_generation(parser: ArgumentParser, stored: bool = True) -> None:
    """Add the flags that choose the noise and the version."""
    add = parser.add_argument_group(msg("generation")).add_argument
    add(
        "--seed",
        metavar="N",
        type=int,
        help=msg("draw noise of our own from this seed, not GEVAZP's"),
    )
    add(
        "--emulate",
        metavar=spoken(msg("VERSION")),
        help=msg(
            "the GEVAZP version to follow (default: GEVAZP_EMULATE, the deck's, or "
            "{default_version})",
            default_version=DEFAULT_VERSION,
        ),
    )
    if stored:
        add_noise(add)
        add_cache(add)


def add_cache(add: Callable[..., object]) -> None:
    """Add ``--no-cache``."""
    add("--no-cache", action="store_true", help=msg("use no cache, not even the package's own"))


def _stations(text: str) -> list[int | str]:
    """Read numbers, ranges and names. Only a comma or a semicolon ends a name."""
    stations: list[int | str] = []
    for part in re.split(r"[,;]", text):
        if any(map(str.isalpha, part)):
            stations.append(part.strip())
            continue
        for word in part.split():
            match = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", word)
            if not match or int(match[2] or match[1]) < int(match[1]):
                raise ArgumentTypeError(
                    spoken(msg("{word!r} is not a station, or a range such as 125-131", word=word))
                )
            stations += range(int(match[1]), int(match[2] or match[1]) + 1)
    return stations


def add_ignore(parser: ArgumentParser) -> None:
    """Add ``--ignore``."""
    parser.add_argument(
        "--ignore",
        metavar=spoken(msg("STATIONS")),
        type=_stations,
        nargs="+",
        action="extend",
        default=[],
        help=msg("columns of the trees to leave out, such as 117,125-131,FURNAS"),
    )


def ignored(args: Namespace) -> list[int | str]:
    """Return the stations of ``--ignore``."""
    return [station for group in args.ignore for station in group]


def of_deck(args: Namespace) -> dict[str, Any]:
    """Return the flags that are keywords of ``load_deck``."""
    names = (field.name for field in fields(Request))
    return {name: getattr(args, name) for name in names if name in args}


def of_generation(args: Namespace) -> dict[str, Any]:
    """Return the flags that are keywords of ``generate``. The environment gives two defaults."""
    keywords: dict[str, Any] = {}
    for name, variable in (("emulate", "GEVAZP_EMULATE"), ("noise", "GEVAZP_NOISE")):
        if name in args:
            keywords[name] = getattr(args, name) or os.environ.get(variable) or None
    if "seed" in args:
        keywords["seed"] = args.seed
    if "no_cache" in args:
        keywords["cache"] = not args.no_cache
    return keywords


def of_many(args: Namespace) -> dict[str, Any]:
    """Return the keywords that ``batch`` and ``chain`` share."""
    forecasts = [path for word in args.forecasts for path in expand(word)]
    names = "out", "productivity", "reports", "brazilian", "lang"
    keywords = {name: getattr(args, name) for name in names}
    return keywords | {"forecasts": forecasts} | of_deck(args) | of_generation(args)


def expand(word: str) -> list[str]:
    """Windows shells leave wildcards to the program."""
    return [word] if os.path.exists(word) else sorted(glob(word)) or [word]
