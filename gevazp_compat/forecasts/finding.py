"""Finding the forecasts among the files, folders and archives that a user gives."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder, is_folder
from gevazp_compat.formats.identify import kind_of_name
from gevazp_compat.messages import msg

_CLUTTER = ("thumbs.db", "desktop.ini")


def _walk(folder: Path, out: Path, depth: int = 0) -> Iterator[Path]:
    """Below the top, files named as GEVAZP's other inputs or outputs are passed over."""
    opened = Folder(folder)
    for name in opened.names():
        path = opened.path / name
        if name[0] == "." or name.startswith("~$") or name.lower() in _CLUTTER:
            continue
        if is_folder(path):
            if depth < 8 and path.resolve() != out.resolve():
                yield from _walk(path, out, depth + 1)
        elif not depth or (
            kind_of_name(path) in (None, "forecast", "table") and not name.startswith("summary.")
        ):
            yield path


def forecast_files(paths: Iterable[str | Path] | str | Path, out: Path) -> dict[Path, str]:
    """The files given, and those under the folders and zips given, each once and with its name.

    A name is the path from the folder given. Where two are alike, both take more of their paths.
    """
    depths: dict[Path, tuple[Path, int]] = {}
    for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):
        root, found = (
            (Folder(path).path, list(_walk(path, out)))
            if is_folder(path)
            else (path.parent, [path])
        )
        if not found:
            raise InputError(msg("{path}: no forecast file in this folder", path=path))
        for file in found:
            depths.setdefault(
                file.parent.resolve() / file.name, (file, len(file.relative_to(root).parts))
            )
    while True:
        names = {full: "/".join(full.parts[1:][-depth:]) for full, (_, depth) in depths.items()}
        counts = Counter(name.casefold() for name in names.values())
        alike = [
            f for f, n in names.items() if counts[n.casefold()] > 1 and depths[f][1] < len(f.parts)
        ]
        if not alike:
            return {depths[full][0]: name for full, name in names.items()}
        depths |= {full: (depths[full][0], depths[full][1] + 1) for full in alike}
