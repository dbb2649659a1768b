"""Testing the level of every series of a file, or of one."""

from contextlib import suppress
from pathlib import Path

from gevazp_compat.analysis.stationarity.ranking import rank
from gevazp_compat.arrays import Progress
from gevazp_compat.decks.control import open_deck
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.station_series import read_station_series
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import is_folder
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.messages import msg
from gevazp_compat.reports.pages.documents import Document
from gevazp_compat.reports.pages.stationarity import stationarity_document


def history_of(path: Path) -> Path:
    """The file itself, or the history of the deck that the path is."""
    if not is_folder(path):
        return path
    folder = open_deck(path)
    with suppress(InputError):
        study = load(path, Request(unconditioned=True))
        return study.record.path if study.record else study.inputs[0]
    return folder.find("engnat.dat") or folder.need("vazoes.dat", msg("the flow history"))


def stationarity_of_file(
    path: Path,
    station: str | None,
    years: tuple[int | None, int | None],
    split: int | None,
    simulations: int,
    seed: int | None,
    progress: Progress,
) -> Document:
    """``years`` are the year in which a binary file starts, and the last one to test."""
    ranked = rank(read_station_series(path, station, *years), split, simulations, seed, progress)
    unit = {"energy": "MWmed", "table": ""}.get(kind_of_name(path) or "", "m3/s")
    return stationarity_document(path.name, ranked, simulations, unit)
