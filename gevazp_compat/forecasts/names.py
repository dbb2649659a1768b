"""What the name of a forecast says of it. Vendors date their files in no other way."""

import re
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.files.folder import Folder

_MONTH = r"(?P<year>(?:19|20)[0-9]{2})[-_]?(?P<month>0[1-9]|1[0-2])"
_REVISION = r"(?:\.re?v(?P<revision>[0-9f]))"
_TABLE = r"(?:\.(?:csv|tsv|xlsx|txt|dat))"
_DATED = (
    rf"{_MONTH}-prevs(?:-(?P<label>.+?))??{_REVISION}?{_TABLE}?",  # Pluvia
    rf"prevs\.(?:(?P<label>.+)\.)?{_MONTH}{_REVISION}?{_TABLE}?",  # Ampere
    rf"[0-9]{{8}}_prevs_{_MONTH}(?:_(?P<label>.+?))??{_REVISION}?{_TABLE}?",  # TOK
)


class ForecastName(NamedTuple):
    """Zero, None or an empty text stands for what the name does not say."""

    label: str = ""
    year: int = 0
    month: int = 0
    revision: int | None = None
    whole_month: bool = False


def _folder_month(folder: Path) -> int:
    """Folders made for Prospec are named by month. Those of an ensemble count past twelve."""

    def number(name: str) -> int | None:
        return int(name) if re.fullmatch("[0-9]{1,2}", name) else None

    if not (month := number(folder.name)):
        return 0
    numbers = {month, *map(number, Folder(folder.parent).names())} - {None}
    return month if numbers <= set(range(1, 13)) else 0


def read_name(path: Path) -> ForecastName:
    """Read a forecast's name, and those of the folders that it lies in."""
    forms = (*_DATED, rf".*?{_REVISION}?{_TABLE}?")
    matches = (re.fullmatch(form, path.name, re.IGNORECASE | re.DOTALL) for form in forms)
    parts = next(filter(None, matches)).groupdict()
    label, month = parts.get("label") or "", int(parts.get("month", 0))
    revision = (parts["revision"] or "").lower()
    if revision and path.stem.lower() == "prevs":
        folder = path.absolute().parent
        month = _folder_month(folder)
        label = folder.parent.name.removesuffix(".zip") if month else ""
    return ForecastName(
        label,
        int(parts.get("year", 0)),
        month,
        int(revision) if revision.isdigit() else None,
        revision == "f",
    )
