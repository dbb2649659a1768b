"""Summarise any file that GEVAZP reads or writes, or print and draw one station of it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from gevazp_compat.cli import options
from gevazp_compat.cli.console import say
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.beside_history import (
    first_year_beside,
    first_year_of,
    station_names_beside,
)
from gevazp_compat.formats.identify import KINDS, identify
from gevazp_compat.recovery.flow_files import read_flows_of_deck
from gevazp_compat.reports.pages.plot import draw
from gevazp_compat.reports.terminal.show_file import FACTS, history_facts
from gevazp_compat.reports.terminal.show_station import VIEWS, View, dated_view

EXAMPLE = "gevazp show vazoes.rv0 --station 6 --plot furnas.png"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path)
    add("--station", metavar="N", type=int, help="print this station's values")
    add("--plot", metavar="FILE.png", type=Path, help="draw them (needs matplotlib)")
    options.add_first_year(parser)
    add("--deck", metavar="DIR", type=Path, help="the deck behind a flow file that has no header")
    options.add_size(parser)


def _view(kind: str, content: Any, args: Namespace) -> View:
    year = args.first_year or first_year_beside(args.file) if kind == "energy" else 0
    if kind == "history":
        content, year = content.flows, first_year_of(content, args.file, args.first_year)
    with blame(str(args.file)):
        if year:
            return dated_view(kind, content, args.station, year)
        if kind not in VIEWS:
            raise InputError(f"this file ({KINDS[kind].title}) has no values by station")
        return VIEWS[kind](content, args.station)


def execute(args: Namespace) -> int:
    path: Path = args.file
    if args.plot and args.station is None:
        raise InputError(f"{path}: --plot draws one station: give --station")
    kind, content = identify(path)
    heading = f"{path}: {KINDS[kind].title}"
    if kind == "flows":
        try:
            content = read_flows_of_deck(path, args.deck, options.request(args))
        except InputError as error:
            if args.deck or args.station is not None:
                raise
            say(heading, f"  bytes: {content.st_size:,}", f"  no more can be told: {error}")
            return 0
    if args.station is None:
        dated = kind == "history"
        facts = (
            history_facts(content.flows, first_year_of(content, path, args.first_year))
            if dated
            else FACTS[kind](content)
        )
        say(heading, *(f"  {name}: {value}" for name, value in facts.items() if value != ""))
        return 0
    view = _view(kind, content, args)
    station = f"station {args.station} {station_names_beside(path).get(args.station, '')}".strip()
    if not args.plot:
        say(f"{heading}, {station}", *view.lines)
    elif view.labels:
        write_file(args.plot, draw(view, f"{path.name}, {station}", args.plot), [path])
        say(f"wrote {args.plot}")
    else:
        raise InputError(f"{path}: it has no flows of station {args.station} to draw")
    return 0
