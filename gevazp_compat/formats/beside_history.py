"""What the files beside a flow history say of it: it has no dates of its own."""

from contextlib import suppress
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.gevazp.gevazp_dat import read_general
from gevazp_compat.formats.gevazp.vazoes import FIRST_YEAR, HistoryFile
from gevazp_compat.formats.newave.dger import read_dger
from gevazp_compat.messages import msg


def first_year_beside(path: Path) -> int:
    """Return the first year that the general data beside a file give, or 1931."""
    folder = Folder(path.parent)
    if general := folder.find("gevazp.dat"):
        return read_general(general).first_year
    with suppress(InputError):
        return read_dger(folder.need("dger.dat", msg("the first year"))).first_year
    return FIRST_YEAR


def first_year_of(history: HistoryFile, path: Path, asked: int | None) -> int:
    """The file's own, the one asked for, or else what the deck beside it says."""
    if history.first_year and asked not in (None, history.first_year):
        raise InputError(
            msg(
                "{path}: the table starts in {first_year}, not {asked}",
                path=path,
                first_year=history.first_year,
                asked=asked,
            )
        )
    return history.first_year or asked or first_year_beside(path)
