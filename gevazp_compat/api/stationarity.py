"""Testing the level of every series of a file, or of one."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, overload

from numpy.typing import ArrayLike

from gevazp_compat.analysis.stationarity.level_tests import SIMULATIONS, Stationarity, level_tests
from gevazp_compat.analysis.stationarity.ranking import Ranking, rank
from gevazp_compat.api.arguments import AnyDeck, path_of, study_of
from gevazp_compat.arrays import Floats, Ints, Progress, no_progress
from gevazp_compat.decks.control import open_deck
from gevazp_compat.decks.station_series import read_station_series
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import is_folder
from gevazp_compat.files.staging import write_file
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.messages import msg
from gevazp_compat.reports.documents.stationarity import stationarity_document
from gevazp_compat.reports.pages.stationarity import stationarity_page
from gevazp_compat.reports.wording import page_language


def _history_of(source: AnyDeck) -> Path:
    """Return the file itself, or the history of the deck that it is."""
    path = path_of(source)
    if not is_folder(path):
        return path
    folder = open_deck(path)
    with suppress(InputError):
        study = study_of(source, {}, unconditioned=True)
        name = study.record.path.name if study.record else study.inputs[0].name
        return next(file for file in study.inputs if file.name == name)
    return folder.find("engnat.dat") or folder.need("vazoes.dat", msg("the flow history"))


@overload
def stationarity(yearly: AnyDeck, first_year: int | None = None, **options: Any) -> Ranking: ...
@overload
def stationarity(
    yearly: Sequence[float] | Floats | Ints, first_year: int | None = None, **options: Any
) -> Stationarity: ...
def stationarity(  # type: ignore[misc]
    yearly: AnyDeck | ArrayLike,
    first_year: int | None = None,
    *,
    split: int | None = None,
    simulations: int = SIMULATIONS,
    seed: int | None = None,
    station: int | str | None = None,
    last_year: int | None = None,
    sheet: str | Iterable[str] | None = None,
    out: str | Path | None = None,
    lang: str | None = None,
    progress: Progress = no_progress,
) -> Stationarity | Ranking:
    """Test whether the level of yearly means has changed. A negative t is a fall.

    Parameters
    ----------
    yearly : array_like, Study, str or Path
        The yearly means of one series. Or a deck, a flow history, an ``engnat.dat`` or a table,
        whose series are all tested.
    first_year : int, optional
        The year of the first value: by default 1 for an array, and for a binary file what the deck
        beside it says, or 1931.
    split : int, optional
        The first year after a step whose date is known. Without it the best date is searched for,
        in the simulated series too.
    simulations : int, default 7000
        The stationary series behind each simulated p-value.
    seed : int, optional
        Their seed; a fixed one by default.
    station : int or str, optional
        The only station or column of a file to test.
    last_year : int, optional
        The last year of a file to test.
    sheet : str or iterable of str, optional
        The sheet to read, of a workbook that has several.
    out : str or Path, optional
        Write the result of a file as an HTML page.
    lang, progress : optional
        As in ``batch``.

    Returns
    -------
    Stationarity or Ranking
        For an array, Welch's test, the step test and the test of a smooth change. For a file, those
        of each series.

    Raises
    ------
    InputError
        If the file is faulty, or an option is out of range or is not for an array.
    """
    if not isinstance(yearly, AnyDeck):
        if any(option is not None for option in (station, last_year, sheet, out)):
            raise InputError(msg("station, last_year, sheet and out are for a file, not an array"))
        return level_tests(
            yearly, 1 if first_year is None else first_year, split, simulations, seed
        )
    with only_sheets(sheet):
        path = _history_of(yearly)
        name = None if station is None else str(station)
        records = read_station_series(path, name, first_year, last_year)
    unit = {"energy": "MWmed", "table": ""}.get(kind_of_name(path) or "", "m3/s")
    result = Ranking(path, unit, simulations, rank(records, split, simulations, seed, progress))
    if out is not None:
        page = stationarity_page(stationarity_document(result), page_language(lang))
        write_file(Path(out), page, [path])
    return result
