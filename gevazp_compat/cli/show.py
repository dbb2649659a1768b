"""Summarise any file that GEVAZP reads or writes, or print and draw one station of it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gevazp_compat.api.show import find_station, station_view
from gevazp_compat.cli import options
from gevazp_compat.cli.console import say
from gevazp_compat.errors import InputError
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.beside_history import first_year_of
from gevazp_compat.formats.identify import KINDS, identify
from gevazp_compat.messages import arranged, msg
from gevazp_compat.recovery.flow_files import read_flows_of_deck
from gevazp_compat.reports.pages.language import page_language
from gevazp_compat.reports.pages.plot import draw
from gevazp_compat.reports.terminal.show_file import FACTS, history_facts

EXAMPLE = "gevazp show vazoes.rv0 --station 6 --plot furnas.png"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path)
    add(
        "--station",
        metavar="N",
        help=msg("print the values of this station, or of the plant so named"),
    )
    add(
        "--total",
        action="store_true",
        help=msg("of a VAZOES.RVx: the total flow, with its past and MLT"),
    )
    add("--plot", metavar="FILE.png", type=Path, help=msg("draw them (needs matplotlib)"))
    options.add_first_year(parser)
    options.add_sheet(add)
    add(
        "--deck",
        metavar="DIR",
        type=Path,
        help=msg("the deck behind FILE, if it does not lie beside it"),
    )
    options.add_size(parser)


def execute(args: Namespace) -> int:
    path: Path = args.file
    if (args.plot or args.total) and args.station is None:
        raise InputError(
            msg("{path}: --plot and --total are of one station: give --station", path=path)
        )
    kind, content = identify(path)
    heading = arranged("{}: {}", path, KINDS[kind].title)
    if kind == "flows":
        try:
            content = read_flows_of_deck(path, args.deck, options.request(args))
        except InputError as error:
            if args.deck or args.station is not None:
                raise
            say(
                heading,
                msg("  bytes: {size:,}", size=content.st_size),
                msg("  no more can be told: {error}", error=error),
            )
            return 0
    if args.station is None:
        dated = kind == "history"
        facts = (
            history_facts(content.flows, first_year_of(content, path, args.first_year))
            if dated
            else FACTS[kind](content)
        )
        say(
            heading,
            *(arranged("  {}: {}", name, value) for name, value in facts.items() if value != ""),
        )
        return 0
    deck, language = args.deck or path.parent, page_language(args.lang)
    number, name = find_station(args.station, deck)
    view = station_view(path, kind, content, number, deck, args.first_year, args.total)
    station = msg("station {number}", number=number) + f" {name}".rstrip()
    if not args.plot:
        say(arranged("{}, {}", heading, station), *view.lines)
    elif view.labels:
        title = arranged("{}, {}", path.name, station)
        write_file(args.plot, draw(view, title, args.plot, language), [path])
        say(msg("wrote {path}", path=args.plot))
    else:
        raise InputError(
            msg(
                "{path}: it has no flows of station {station} to draw",
                path=path,
                station=args.station,
            )
        )
    return 0
