"""Looking inside a file: what it holds, or one station of it."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.api.arguments import AnyDeck, path_of
from gevazp_compat.api.flows import read_flows_of_deck
from gevazp_compat.arrays import Floats
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.station_names import find_station
from gevazp_compat.energy.decomp import history_means
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.formats.beside_history import first_year_beside, first_year_of
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.formats.gevazp.modif import Modifications
from gevazp_compat.formats.gevazp.vazoes import read_means
from gevazp_compat.formats.identify import KINDS, identify
from gevazp_compat.messages import arranged, msg
from gevazp_compat.recovery.official_tree import coupling_totals, natural_totals
from gevazp_compat.recovery.rules import lateral_stations
from gevazp_compat.reports.pages.plot import draw
from gevazp_compat.reports.terminal.show_file import FACTS, history_facts
from gevazp_compat.reports.terminal.show_station import VIEWS, View, dated_view, total_view
from gevazp_compat.reports.wording import page_language
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompDeck


def _cascade(deck: Path, tree: Tree) -> Cascade:
    """A published deck has no ``modif.dat``, so its tree tells the lateral stations."""
    files = DecompFiles.at(deck)
    return files.cascade(lateral_stations(tree, files.cascade(Modifications())))


def _total(tree: Tree, station: int, deck: Path) -> View:
    """The past is stored only after the rules, so behind a rule it comes from the history."""
    cascade, study = _cascade(deck, tree), None
    with suppress(InputError):
        study = load(deck, Request(forecast_later=True))
    rows = np.flatnonzero((cascade.coupling_stations == station) | (cascade.stations == station))
    if not len(rows):
        raise InputError(msg("no plant of the deck is on station {station}", station=station))
    row, first = int(rows[0]), Month(tree.year, tree.month)
    blocks = [tree.past_months, tree.observed_weeks, tree.coupling_weeks, tree.coupling]
    past, observed, weeks, leaves = (coupling_totals(cascade, block) for block in blocks)
    means: Floats = history_means(study)[:, station - 1] if study else np.full(12, np.nan)
    if cascade.coupling_stations[row] != station:
        weeks = natural_totals(cascade, tree.natural_weeks, weeks)
        leaves = natural_totals(cascade, tree.natural, leaves)
        past[row], observed[row] = np.nan, np.nan
        if isinstance(study, DecompDeck) and study.first_month == first:
            own = study.cascade.stations.tolist().index(station)
            past[row], means = study.past[own, -PAST_MONTHS:], study.history[own].mean(axis=0)
    if path := Folder(deck).find("mlt.dat"):
        means = read_means(path)[:, station - 1].astype(float)
    return total_view(
        tree, np.concatenate([past[row], observed[row], weeks[row]]), leaves[row], means
    )


def _station_view(
    path: Path,
    kind: str,
    content: Any,
    station: int,
    deck: Path,
    first_year: int | None,
    total: bool,
) -> View:
    year = first_year or first_year_beside(path) if kind == "energy" else 0
    if kind == "history":
        content, year = content.flows, first_year_of(content, path, first_year)
    with blame(str(path)):
        if total and kind == "tree":
            return _total(content, station, deck)
        if total and kind not in ("history", "forecast", "trend", "means"):
            raise InputError(msg("--total is for a VAZOES.RVx"))
        if year:
            return dated_view(kind, content, station, year)
        if kind not in VIEWS:
            raise InputError(
                msg("this file ({title}) has no values by station", title=KINDS[kind].title)
            )
        return VIEWS[kind](content, station)


def _facts(path: Path, kind: str, content: Any, first_year: int | None) -> list[str]:
    if kind == "history":
        facts = history_facts(content.flows, first_year_of(content, path, first_year))
    else:
        facts = FACTS[kind](content)
    return [arranged("  {}: {}", name, value) for name, value in facts.items() if value != ""]


def show(
    file: str | Path,
    station: int | str | None = None,
    *,
    total: bool = False,
    plot: str | Path | None = None,
    first_year: int | None = None,
    deck: AnyDeck | None = None,
    lang: str | None = None,
    sheet: str | Iterable[str] | None = None,
    **options: Any,
) -> list[str]:
    """Summarise any file that GEVAZP reads or writes, or list or draw one station of it.

    Parameters
    ----------
    file : str or Path
        The file.
    station : int or str, optional
        A station's number or name, or the name of its plant.
    total : bool, default False
        Of a ``VAZOES.RVx``, give the station's total flow, with its past and its long-term mean.
    plot : str or Path, optional
        Draw the station's values in this PNG, SVG or PDF file. It needs matplotlib.
    first_year : int, optional
        When a binary history starts. The default is what the deck beside it says, or 1931.
    deck : Study, str or Path, optional
        The deck behind the file, if it does not lie beside it.
    lang, sheet : optional
        As in ``batch``.
    **options
        The keywords of ``load_deck`` for the run that wrote an unrounded flow file.

    Returns
    -------
    list of str
        The lines that the command prints.

    Raises
    ------
    InputError
        If the file cannot be read, or does not have that station.
    """
    path = Path(file)
    if (plot or total) and station is None:
        raise InputError(
            msg("{path}: --plot and --total are of one station: give --station", path=path)
        )
    with only_sheets(sheet):
        kind, content = identify(path)
    heading = arranged("{}: {}", path, KINDS[kind].title)
    if kind == "flows":
        try:
            content = read_flows_of_deck(path, deck, options)
        except InputError as error:
            if deck or station is not None:
                raise
            size = msg("  bytes: {size:,}", size=content.st_size)
            return [heading, size, msg("  no more can be told: {error}", error=error)]
    if station is None:
        return [heading, *_facts(path, kind, content, first_year)]
    folder = path_of(deck or path.parent)
    number, name = find_station(str(station), folder)
    view = _station_view(path, kind, content, number, folder, first_year, total)
    subject = msg("station {number}", number=number) + f" {name}".rstrip()
    if not plot:
        return [arranged("{}, {}", heading, subject), *view.lines]
    if not view.labels:
        raise InputError(
            msg("{path}: it has no flows of station {station} to draw", path=path, station=station)
        )
    title = arranged("{}, {}", path.name, subject)
    write_file(Path(plot), draw(view, title, Path(plot), page_language(lang)), [path])
    return [msg("wrote {path}", path=plot)]
