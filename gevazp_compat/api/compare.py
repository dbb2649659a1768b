"""Comparing two trees, two forecasts, two reports or two output folders."""

import filecmp
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.binaries import compare_binaries
from gevazp_compat.analysis.comparison.differences import (
    Comparison,
    Difference,
    comparison_of,
    join,
    noting,
)
from gevazp_compat.analysis.comparison.forecasts import compare_forecasts
from gevazp_compat.analysis.comparison.reports import compare_reports
from gevazp_compat.analysis.comparison.series import series_mismatches
from gevazp_compat.analysis.comparison.trees import TOLERANCE, compare_trees
from gevazp_compat.api.arguments import AnyDeck, notify_of, study_of
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.station_names import station_numbers
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import read_bytes, read_start, spellings
from gevazp_compat.files.tables.sheet import only_sheets
from gevazp_compat.formats.decomp.vazoes_rv import Tree, encode_tree, read_tree
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow, scan_forecast
from gevazp_compat.formats.identify import KINDS, holds_tree, identify, kind_of_name
from gevazp_compat.messages import arranged, msg, plural
from gevazp_compat.recovery.flow_files import read_newave_flows
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Notify, no_notice
from gevazp_compat.study.study import Study


def _series(a: Path, b: Path, study: NewaveStudy, ignored: list[int]) -> Comparison:
    one, other = (np.stack(read_newave_flows(path, study).values, axis=1) for path in (a, b))
    if one.shape[2] != other.shape[2]:
        counts = msg("{one:,} series against {other:,}", one=one.shape[2], other=other.shape[2])
        return comparison_of([Difference(counts)])
    mismatches = series_mismatches(study, dict(enumerate(one)), dict(enumerate(other)))
    differences = [mismatch for mismatch in mismatches if mismatch.station not in ignored]
    if one.shape != other.shape:
        lengths = msg("{one} months against {other}", one=one.shape[1], other=other.shape[1])
        differences.append(Difference(lengths))
    return comparison_of(differences)


def _is_text(path: Path) -> bool:
    return b"\0" not in read_start(path)


def _forecasts(*paths: Path) -> list[dict[int, ForecastRow]]:
    """Return both files' rows, if they are forecasts by their names or else by their contents."""
    kinds = {kind_of_name(path) for path in paths}
    with suppress(InputError):
        if kinds <= {None, "forecast", "table"} and (
            "forecast" in kinds
            or all(kind_of_name(p) or identify(p)[0] == "forecast" for p in paths)
        ):
            files = [scan_forecast(path) for path in paths]
            weekly = all(len(file.flows.periods) <= WEEKS for file in files)
            if weekly and (
                any(f.numbered_weeks for f in files)
                or files[0].flows.periods == files[1].flows.periods
            ):
                return [file.whole() for file in files]
    return []


def _deck_beside(*sides: Tree | str | Path) -> Path:
    """Find the folder that can name the stations of what is compared."""
    paths = [Path(side) for side in sides if not isinstance(side, Tree)]
    folders = [path if path.is_dir() else path.parent for path in paths]
    return next(
        (f for f in folders if spellings(f / "hidr.dat")), folders[0] if folders else Path()
    )


def _same_bytes(a: Path, b: Path) -> bool:
    if not (a.is_file() and b.is_file()):
        return read_bytes(a, limits.BINARY_BYTES) == read_bytes(b, limits.BINARY_BYTES)
    filecmp.clear_cache()
    return filecmp.cmp(a, b, shallow=False)


def _contents(folder: Path) -> dict[str, Path]:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    named = {path.relative_to(folder).as_posix().lower(): path for path in paths}
    return {name: path for name, path in named.items() if "/." not in f"/{name}"}


def _is_tree(path: Path) -> bool:
    return holds_tree(path) or kind_of_name(path) == "tree"


@dataclass(frozen=True)
class _Comparer:
    study: Study | None
    ignored: list[int]
    tolerance: float
    relative: float

    def trees(self, a: Tree, b: Tree, identical: bool) -> Comparison:
        result = compare_trees(a, b, self.study, self.ignored, self.tolerance, self.relative)
        return replace(result, identical=identical)

    def files(self, a: Path, b: Path) -> Comparison:
        identical = _same_bytes(a, b)
        if _is_tree(a) or _is_tree(b):
            return self.trees(read_tree(a), read_tree(b), identical)
        if identical:
            return Comparison((), 0, identical=True)
        if isinstance(self.study, NewaveStudy) and NEWAVE_FLOWS in (a.name.lower(), b.name.lower()):
            return _series(a, b, self.study, self.ignored)
        if forecasts := _forecasts(a, b):
            return compare_forecasts(*forecasts)
        if _is_text(a) and _is_text(b):
            return compare_reports(*map(KINDS["report"].read, (a, b)))
        return compare_binaries(a, b)

    def check_files(self, a: Path, b: Path) -> None:
        """Refuse two files, given by name, that there is no sense in comparing."""
        for path in (a, b):
            if not read_start(path):
                raise InputError(msg("{path}: the file is empty", path=path))
        if _is_tree(a) or _is_tree(b):
            return
        if (self.study or self.ignored) and not isinstance(self.study, NewaveStudy):
            raise InputError(
                msg("{first}: a deck and ignored stations apply only to a VAZOES.RVx", first=a)
            )
        if not all(_is_text(path) or kind_of_name(path) for path in (a, b)):
            raise InputError(
                msg(
                    "{first} and {second}: not two trees, two reports or two folders",
                    first=a,
                    second=b,
                )
            )

    def folders(self, a: Path, b: Path) -> Comparison:
        mine, theirs = _contents(a), _contents(b)
        if not mine and not theirs:
            raise InputError(msg("{first} and {second}: both folders are empty", first=a, second=b))
        parts = []
        for name in sorted(mine.keys() | theirs.keys()):
            if name in mine and name in theirs:
                part = self.files(mine[name], theirs[name])
            else:
                part = comparison_of(
                    [Difference(msg("only in {folder}", folder=a if name in mine else b))]
                )
            differences = tuple(replace(difference, file=name) for difference in part.differences)
            notes = tuple(note.reworded(arranged("{}: {}", name, note.text)) for note in part.notes)
            parts.append(replace(part, differences=differences, notes=notes))
        shared = len(mine.keys() & theirs.keys())
        count = plural("{n} file is in both folders", "{n} files are in both folders", shared)
        whole = join(noting("common-files", count), *parts)
        return replace(whole, identical=all(part.identical for part in parts))


def compare(
    a: Tree | str | Path,
    b: Tree | str | Path,
    *,
    deck: AnyDeck | None = None,
    ignore: Iterable[int | str] = (),
    tolerance: float = TOLERANCE,
    relative: float = 0.0,
    notify: Notify = no_notice,
    **options: Any,
) -> Comparison:
    """Compare two trees, two forecasts, two reports or two output folders.

    Weeks and past months must be equal. Scenarios that share their noise are compared leaf by
    leaf, and others as distributions.

    Parameters
    ----------
    a, b : Tree, str or Path
        The two to compare.
    deck : Study, str or Path, optional
        Also test each tree against this deck's law. A ``vazaos.dat`` needs its deck.
    ignore : iterable of int or str, optional
        The stations of a tree to leave out.
    tolerance : float, default 2
        What leaves that share their noise may differ by, in m3/s.
    relative : float, default 0
        A share of the flow that they may differ by too.
    notify : callable, optional
        Called with each ``Note`` about the deck's forecast.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    Comparison
        It is true when the two are equivalent.

    Raises
    ------
    InputError
        If either cannot be read, or if they are not of one kind.
    """
    if not (0 <= tolerance < 1e9 and 0 <= relative < 1e9):
        raise InputError(msg("a tolerance must be zero or more"))
    study = None if deck is None else study_of(deck, options)
    notify_of(study.forecast_notes if study else (), notify)
    ignored = station_numbers(ignore, study.place if study else _deck_beside(a, b))
    comparer = _Comparer(study, ignored, tolerance, relative)
    if isinstance(a, Tree) or isinstance(b, Tree):
        one, other = (side if isinstance(side, Tree) else read_tree(side) for side in (a, b))
        return comparer.trees(one, other, encode_tree(one) == encode_tree(other))
    with only_sheets(Request.of(**options).sheet):
        if Path(a).is_dir() and Path(b).is_dir():
            return comparer.folders(Path(a), Path(b))
        comparer.check_files(Path(a), Path(b))
        return comparer.files(Path(a), Path(b))
