"""Finding the forecasts among the files, folders and archives that a user gives."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder, is_file, is_folder, read_start
from gevazp_compat.files.tables.periods import is_period
from gevazp_compat.files.tables.sheet import Grid, TableFile, filled
from gevazp_compat.files.tables.table import is_value
from gevazp_compat.files.text import is_text, readable
from gevazp_compat.forecasts.names import ONS, read_name
from gevazp_compat.formats.gevazp.prevs import scan_forecast
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.study.notes import Note, remark

EARLIER = "earlier"
"""The subfolder of a run's folder in which an earlier result is kept."""
_CLUTTER = ("thumbs.db", "desktop.ini")
_DOCUMENT = re.compile(
    r".*\.(pdf|docx?|pptx?|rtf|md|html?|png|jpe?g|gif|eml|log|rel|alt|err)"
    r"|(leia|read)[-_ ]?me|license|licen[cç]a|notas|notes"
)
_NAMED_AS_ONE = re.compile(
    r".*prevs.*|(?!(vazoes|dadger|dadgnl)\.).*\.re?v[0-9f]|.*\.(prv|rar|7z|tar|gz|bz2|xz)"
)
"""The archives that we cannot open are among them, because they may hold forecasts."""
_OUR_TABLE = re.compile(r"(summary|quantil|regres|vazoes[ti]a?)\.(csv|xlsx)")


class Forecasts(NamedTuple):
    """The forecasts that were found."""

    names: dict[Path, str]
    """Each one's path from the folder given. Where two are alike, both take more of their paths."""
    notes: list[Note]
    """What was passed over."""


def _walk(folder: Path, out: Path | None, depth: int = 0) -> Iterator[Path]:
    opened = Folder(folder)
    for name in opened.names():
        path = opened.path / name
        if name[0] == "." or name.startswith("~$") or name.lower() in _CLUTTER:
            continue
        if not is_folder(path):
            yield path
        elif depth < 8 and path.resolve() != out and not _is_set_aside(path):
            yield from _walk(path, out, depth + 1)


def _is_set_aside(folder: Path) -> bool:
    return folder.name == EARLIER and bool(re.fullmatch(r"[0-9]{6}-rv[0-9]", folder.parent.name))


def _reads_as_forecast(path: Path) -> bool:
    try:
        file = scan_forecast(path)
    except InputError:
        return False
    return len(file.stations) > 1 and not file.flows.faults


def _is_numeric(grid: Grid) -> bool:
    """Tell whether a sheet starts with rows of numbers, as prose does not."""
    rows = [filled(cells) for _, cells in grid.top]
    counts = [sum(is_value(cell) or is_period(cell) for cell in row) for row in rows]
    numeric = sum(2 * count >= max(len(row), 4) for count, row in zip(counts, rows, strict=True))
    return 2 * numeric >= min(max(len(rows), 1), 6)


def _may_be_forecast(path: Path, beside_prv: bool) -> bool:
    """Tell a forecast, even a damaged one, from a file that was never meant as one."""
    name = path.name.lower()
    if _DOCUMENT.fullmatch(name):
        return False
    if _NAMED_AS_ONE.fullmatch(name) or not is_file(path):
        return True
    is_workbook = name.endswith((".xls", ".xlsx"))
    is_report = name.startswith("relat")
    if is_workbook and beside_prv and (is_report or read_name(path).label == ONS):
        return False
    has_another_use = kind_of_name(path) not in (None, "table") or _OUR_TABLE.fullmatch(name)
    if has_another_use or is_report or (is_workbook and beside_prv):
        return _reads_as_forecast(path)
    try:
        source, start = TableFile(path), read_start(path)
        if path.suffix.lower() in ("", ".csv", ".tsv") or not start.strip():
            return True
        return (source.is_workbook or is_text(start)) and any(map(_is_numeric, source.grids))
    except InputError:
        return True


def _told_apart(depths: dict[Path, tuple[Path, int]]) -> dict[Path, str]:
    """Name each file by so many parts of its full path, and by more where two are alike."""
    while True:
        names = {full: "/".join(full.parts[1:][-depth:]) for full, (_, depth) in depths.items()}
        counts = Counter(name.casefold() for name in names.values())
        alike = [
            f for f, n in names.items() if counts[n.casefold()] > 1 and depths[f][1] < len(f.parts)
        ]
        if not alike:
            return {depths[full][0]: name for full, name in names.items()}
        depths |= {full: (depths[full][0], depths[full][1] + 1) for full in alike}


def forecast_files(paths: Iterable[str | Path] | str | Path, out: Path | None) -> Forecasts:
    """Find the forecasts given, and those under the folders and archives given, but not ``out``."""
    depths: dict[Path, tuple[Path, int]] = {}
    for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):
        root, found = path.parent, [path]
        if is_folder(path):
            root, found = Folder(path).path, list(_walk(path, out and out.resolve()))
        if not found:
            raise InputError(msg("{path}: no forecast file in this folder", path=path))
        for file in found:
            depth = len(file.relative_to(root).parts)
            depths.setdefault(file.parent.resolve() / file.name, (file, depth))
    with_prv = {full.parent for full in depths if full.suffix.lower() == ".prv"}
    others = [
        depths.pop(full)[0]
        for full, (file, _) in list(depths.items())
        if not _may_be_forecast(file, full.parent in with_prv)
    ]
    if others and not depths:
        raise InputError(msg("{paths}: there is no forecast here", paths=listing(others, 5)))
    text = plural(
        "passed over {names}, which is not a forecast",
        "passed over {names}, which are not forecasts",
        names=listing(dict.fromkeys(readable(file.name) for file in others)),
    )
    return Forecasts(_told_apart(depths), [remark("passed-over", text)] if others else [])


def only_forecast(folder: Path) -> Path:
    """Return the one forecast of a folder or an archive, or refuse one that holds several."""
    first, *others = found = forecast_files(folder, None).names
    if others:
        raise InputError(
            msg(
                "{path}: it holds several forecasts ({names}); give one, as {example}, or run them "
                "all with 'gevazp batch'",
                path=folder,
                names=listing(found.values(), 3),
                example=first,
            )
        )
    return first
