"""What the name of a forecast says of it. Vendors date their files in no other way."""

import re
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.files.folder import Folder, without_archive_suffix

_MONTH = r"(?P<year>(?:19|20)[0-9]{2})[-_]?(?P<month>0[1-9]|1[0-2])"
_REVISION = r"(?:\.re?v(?P<revision>[0-9f]))"
_TABLE = r"(?:\.(?:csv|tsv|xlsx|txt|dat))"
_DATED = (
    rf"{_MONTH}-prevs(?:-(?P<label>.+?))??{_REVISION}?{_TABLE}?",  # Pluvia
    rf"prevs\.(?:(?P<label>.+)\.)?{_MONTH}{_REVISION}?{_TABLE}?",  # Ampere
    rf"(?P<issued>[0-9]{{8}})_prevs_{_MONTH}(?:_(?P<label>.+?))??{_REVISION}?{_TABLE}?",  # TOK
)
_BY_HAND = (
    rf"prevs[-_]?{_MONTH}(?:[-_](?P<label>[^0-9].*?))??(?:[-_.]re?v(?P<revision>[0-9f]))?{_TABLE}?"
)
"""``prevs_202510.rv0``. More digits after the month would make it a day, and so no such name."""
_STEP_FOLDER = rf"{_MONTH}(?:[-_]re?v(?P<revision>[0-9]))?"
_ONS_FOLDER = (
    rf"(?:n[aã]o[-_ ])?consistido[-_ ]{_MONTH}[-_ ](?:pmo|re?v_?(?P<revision>[0-9]))(?![0-9]).*"
)
ONS = "ONS"
"""The label of the operator's own forecasts."""


class ForecastName(NamedTuple):
    """Zero, None or an empty text stands for what the name does not say."""

    label: str = ""
    year: int = 0
    month: int = 0
    revision: int | None = None
    whole_month: bool = False
    issued: str = ""
    """The day of issue, as YYYYMMDD."""


def _folder_month(folder: Path) -> int:
    """Folders made for Prospec are named by month. Those of an ensemble count past twelve."""

    def number(name: str) -> int | None:
        return int(name) if re.fullmatch("[0-9]{1,2}", name) else None

    if not (month := number(folder.name)):
        return 0
    numbers = {month, *map(number, Folder(folder.parent).names())} - {None}
    return month if numbers <= set(range(1, 13)) else 0


def _match(form: str, name: str) -> ForecastName | None:
    if not (found := re.fullmatch(form, name, re.IGNORECASE | re.DOTALL)):
        return None
    parts = {key: part for key, part in found.groupdict().items() if part}
    revision = parts.get("revision", "").lower()
    return ForecastName(
        parts.get("label", ""),
        int(parts.get("year", 0)),
        int(parts.get("month", 0)),
        int(revision) if revision.isdigit() else None,
        revision == "f",
        parts.get("issued", ""),
    )


def _dated_by_folder(path: Path, own: ForecastName) -> ForecastName:
    """Date a file by the folder that it lies in: ONS's, a step's, or Prospec's."""
    folder = path.absolute().parent
    # An archive may hold a folder, which holds the file.
    for name in (folder.name, folder.parent.name):
        if ons := _match(_ONS_FOLDER, name):
            return ons._replace(label=ONS, revision=ons.revision or 0)
    if path.stem.lower() != "prevs":
        return own
    label = without_archive_suffix(folder.parent.name)
    if step := _match(_STEP_FOLDER, folder.name):
        revision = step.revision if own.revision is None and not own.whole_month else own.revision
        return own._replace(label=label, year=step.year, month=step.month, revision=revision)
    if (own.revision is not None or own.whole_month) and (month := _folder_month(folder)):
        return own._replace(label=label, month=month)
    return own


def read_name(path: Path) -> ForecastName:
    """Read a forecast's name, and those of the folders that it lies in."""
    for form in _DATED:
        if name := _match(form, path.name):
            return name
    if name := _match(_BY_HAND, path.name):
        return name._replace(
            label=name.label or without_archive_suffix(path.absolute().parent.name)
        )
    own = _match(rf".*?{_REVISION}?{_TABLE}?", path.name) or ForecastName()
    return _dated_by_folder(path, own)
