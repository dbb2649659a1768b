"""Comparing two trees, two forecasts, two reports or two output folders."""

import filecmp
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.differences import Comparison, Difference, found, join
from gevazp_compat.analysis.comparison.forecasts import compare_forecasts
from gevazp_compat.analysis.comparison.reports import compare_reports
from gevazp_compat.analysis.comparison.series import ROUNDING, series_mismatches
from gevazp_compat.analysis.comparison.trees import TOLERANCE, compare_trees
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import check_file, read_bytes, read_start
from gevazp_compat.formats.decomp.vazoes_rv import Tree, encode_tree, read_tree
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow, scan_forecast
from gevazp_compat.formats.identify import KINDS, holds_tree, identify, kind_of_name
from gevazp_compat.messages import arranged, msg, plural
from gevazp_compat.recovery.flow_files import read_newave_flows
from gevazp_compat.study.study import Study

_NUMBERS = {"flows": "<f8", "past flows": "<f8", "probabilities": "<f4"}


def _binaries(a: Path, b: Path) -> Comparison:
    if not (a.is_file() and b.is_file()):
        return found([Difference(msg("their bytes differ"))])
    sizes = a.stat().st_size, b.stat().st_size
    if sizes[0] != sizes[1]:
        return found(
            [Difference(msg("{one:,} bytes against {other:,}", one=sizes[0], other=sizes[1]))]
        )
    dtype = _NUMBERS.get(kind_of_name(a) or "", "u1")
    one, other = (np.memmap(path, dtype if sizes[0] % 8 == 0 else "u1", "r") for path in (a, b))
    step, slack = 2**20, 0 if one.itemsize == 1 else 1e-6
    rounding = ROUNDING + slack if NEWAVE_FLOWS in (a.name.lower(), b.name.lower()) else slack
    for start in range(0, len(one), step):
        x, y = one[start : start + step], other[start : start + step]
        for index in np.flatnonzero(~np.isclose(x, y, rtol=slack, atol=rounding))[:1]:
            unit = msg("byte") if one.itemsize == 1 else msg("value")
            return found(
                [
                    Difference(
                        msg(
                            "{unit} {place:,}: {one} against {other}",
                            unit=unit,
                            place=start + index + 1,
                            one=x[index],
                            other=y[index],
                        )
                    )
                ]
            )
    return found([])


def _series(a: Path, b: Path, study: Study, ignored: list[int]) -> Comparison:
    one, other = (np.stack(read_newave_flows(path, study).values, axis=1) for path in (a, b))
    differences = [
        Difference(mismatch.message, mismatch.block, mismatch.station)
        for mismatch in series_mismatches(study, dict(enumerate(one)), dict(enumerate(other)))
        if mismatch.station not in ignored
    ]
    if one.shape != other.shape:
        lengths = msg("{one} months against {other}", one=one.shape[1], other=other.shape[1])
        differences.append(Difference(lengths))
    return found(differences)


def _is_text(path: Path) -> bool:
    return b"\0" not in read_start(path)


def _forecasts(*paths: Path) -> list[dict[int, ForecastRow]]:
    """Both files' rows, if they are forecasts by their names or else by their contents."""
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


def _same_bytes(a: Path, b: Path) -> bool:
    if not (a.is_file() and b.is_file()):
        return read_bytes(a, limits.BINARY_BYTES) == read_bytes(b, limits.BINARY_BYTES)
    filecmp.clear_cache()
    return filecmp.cmp(a, b, shallow=False)


def _contents(folder: Path) -> dict[str, Path]:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    named = {path.relative_to(folder).as_posix().lower(): path for path in paths}
    return {name: path for name, path in named.items() if "/." not in f"/{name}"}


def compare(
    a: Tree | str | Path,
    b: Tree | str | Path,
    *,
    deck: Study | str | Path | None = None,
    ignore: Iterable[int] = (),
    tolerance: float = TOLERANCE,
    relative: float = 0.0,
) -> Comparison:
    """Compare as ``gevazp compare`` does. The result is true when the two are equivalent.

    Trees that share their noise may differ by ``tolerance`` m3/s plus the ``relative`` part of
    the flow. ``ignore`` lists columns (stations) of a tree to leave out.
    """
    if not (0 <= tolerance < 1e9 and 0 <= relative < 1e9):
        raise InputError(msg("a tolerance must be zero or more"))
    study = load(Path(deck), Request()) if isinstance(deck, str | Path) else deck
    ignored = list(ignore)

    def trees(one: Tree, other: Tree) -> Comparison:
        return compare_trees(one, other, study, ignored, tolerance, relative)

    if isinstance(a, Tree) or isinstance(b, Tree):
        pair = [side if isinstance(side, Tree) else read_tree(side) for side in (a, b)]
        return replace(trees(*pair), identical=encode_tree(pair[0]) == encode_tree(pair[1]))

    def is_tree(path: Path) -> bool:
        return holds_tree(path) or kind_of_name(path) == "tree"

    def files(one: Path, other: Path) -> Comparison:
        identical = _same_bytes(one, other)
        if is_tree(one) or is_tree(other):
            return replace(trees(read_tree(one), read_tree(other)), identical=identical)
        if identical:
            return Comparison((), 0, identical=True)
        if study and study.newave and NEWAVE_FLOWS in (one.name.lower(), other.name.lower()):
            return _series(one, other, study, ignored)
        if forecasts := _forecasts(one, other):
            return compare_forecasts(*forecasts)
        if _is_text(one) and _is_text(other):
            return compare_reports(*map(KINDS["report"].read, (one, other)))
        return _binaries(one, other)

    first, second = Path(a), Path(b)
    if not (first.is_dir() and second.is_dir()):
        for path in (first, second):
            check_file(path)
            if not read_start(path):
                raise InputError(msg("{path}: the file is empty", path=path))
        if not (is_tree(first) or is_tree(second)):
            if (study or ignored) and not (study and study.newave):
                raise InputError(
                    msg(
                        "{first}: a deck and ignored stations apply only to a VAZOES.RVx",
                        first=first,
                    )
                )
            if not all(_is_text(path) or kind_of_name(path) for path in (first, second)):
                raise InputError(
                    msg(
                        "{first} and {second}: not two trees, two reports or two folders",
                        first=first,
                        second=second,
                    )
                )
        return files(first, second)
    mine, theirs = _contents(first), _contents(second)
    if not mine and not theirs:
        raise InputError(
            msg("{first} and {second}: both folders are empty", first=first, second=second)
        )
    parts = [
        found(
            [],
            plural(
                "{n} file is in both folders",
                "{n} files are in both folders",
                len(mine.keys() & theirs.keys()),
            ),
        )
    ]
    for name in sorted(mine.keys() | theirs.keys()):
        if name in mine and name in theirs:
            part = files(mine[name], theirs[name])
        else:
            part = found(
                [Difference(msg("only in {folder}", folder=first if name in mine else second))]
            )
        differences = tuple(replace(difference, file=name) for difference in part.differences)
        notes = tuple(arranged("{}: {}", name, note) for note in part.notes)
        parts.append(replace(part, differences=differences, notes=notes))
    return replace(join(*parts), identical=all(part.identical for part in parts[1:]))
