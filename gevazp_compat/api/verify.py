"""Proving a deck against the file that CEPEL's program wrote from it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.differences import NEWAVE, Difference, Verification
from gevazp_compat.analysis.comparison.series import series_mismatches
from gevazp_compat.analysis.comparison.verify import mismatches
from gevazp_compat.api.arguments import AnyDeck, study_of
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.decks.station_names import station_numbers
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, is_file, is_folder, on_disk, read_bytes
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree, read_tree
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS
from gevazp_compat.formats.identify import holds_tree, kind_of_name
from gevazp_compat.formats.newave.lister import INCREMENTALS, read_listing
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import msg, plural
from gevazp_compat.recovery.flow_files import read_newave_flows
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study

OFFICIAL = "official"
"""The folder that keeps an official file where no run replaces it."""


def is_newave_output(path: Path) -> bool:
    """Tell by its name whether a file holds NEWAVE's series."""
    return path.name.lower() == NEWAVE_FLOWS or bool(INCREMENTALS.fullmatch(path.name))


def newave_outputs(path: Path) -> list[Path]:
    """The file itself, or those of a folder: its ``vazaos.dat``, or else the lister's."""
    if not is_folder(path):
        return [path]
    folder = Folder(path)
    if whole := folder.find(NEWAVE_FLOWS):
        return [whole]
    return [folder.path / name for name in folder.names() if INCREMENTALS.fullmatch(name)]


def is_official(path: Path) -> bool:
    """Tell an official output, or a folder of NEWAVE's, from a deck."""
    if is_folder(path):
        names = Folder(path).names()
        is_deck = any(re.match(r"(?i)caso\.|confhd|dadger|input$", name) for name in names)
        return bool(newave_outputs(path)) and not is_deck
    if kind_of_name(path) == "tree" or is_newave_output(path):
        return True
    return is_file(path) and holds_tree(path)


def _find_official(study: Study) -> list[Path]:
    deck, name = study.place, study.files.tree or NEWAVE_FLOWS + msg(" or ") + "qincruhNNN.out"
    beside = deck.resolve().parent / OFFICIAL
    places = [beside, deck] if deck.resolve().name == "input" else [deck, beside]
    for place in filter(is_folder, (deck / OFFICIAL, *places)):
        files = [Folder(place).find(name)] if study.files.tree else newave_outputs(place)
        if paths := list(filter(None, files)):
            return paths
    raise InputError(
        msg(
            "{deck}: no official {name} in this folder, or in a folder '{folder}' in or beside it",
            deck=deck,
            name=name,
            folder=OFFICIAL,
        )
    )


def _listed(path: Path, study: Study) -> tuple[int, Floats]:
    """The plant's row, and its [month, series] from the study's first month."""
    named, codes = INCREMENTALS.fullmatch(path.name), [plant.code for plant in study.cascade.plants]
    if not named or int(named[1]) not in codes:
        raise InputError(
            msg(
                "{path}: its name is neither vazaos.dat nor the qincruhNNN.out of a plant of the "
                "deck",
                path=path,
            )
        )
    year, flows = read_listing(path)
    if (year, flows.shape[1]) != (study.start.year, study.openings[0]):
        raise InputError(
            msg(
                "{path}: it lists {count:,} series from {year}, and the deck has {series:,} from "
                "{first}",
                path=path,
                count=flows.shape[1],
                year=year,
                series=study.openings[0],
                first=study.start.year,
            )
        )
    return codes.index(int(named[1])), flows[study.start.index :]


def _whole_file(path: Path, study: NewaveStudy) -> dict[int, Floats]:
    """Return each row's [month, series], out of a ``vazaos.dat``."""
    flows = read_newave_flows(path, study)
    if flows.study.openings[0] != study.openings[0]:
        raise InputError(
            msg(
                "{path}: it has {count:,} series, and the deck has {series:,}; give --series "
                "{count}",
                path=path,
                count=flows.study.openings[0],
                series=study.openings[0],
            )
        )
    return dict(enumerate(np.stack(flows.values, axis=1)))


def _extent(study: Study, theirs: Mapping[int, Floats]) -> tuple[list[Note], list[Difference]]:
    """Say how much was compared. Files that end before the study does cannot pass."""
    wanted, plants = len(study.months), len(study.cascade.plants)
    lengths = [len(flows) for flows in theirs.values()] or [0]
    months = plural("{n} month", "{n} months", min(*lengths, wanted))
    lines = [
        plural(
            "compared: {n} plant, {series:,} series, {months}",
            "compared: {n} plants, {series:,} series, {months}",
            len(theirs),
            series=study.openings[0],
            months=months,
        )
    ]
    if len(theirs) < plants:
        lines.append(
            msg("that is {some} of the deck's {every} plants", some=len(theirs), every=plants)
        )
    if max(lengths) > wanted:
        lines.append(
            msg("that is {some} of the file's {every} months", some=wanted, every=max(lengths))
        )
    cut = msg(
        "the official flows have only {some} of {every} months", some=min(lengths), every=wanted
    )
    is_cut = bool(theirs) and min(lengths) < wanted
    return [remark("compared", line) for line in lines], [
        Difference(cut, "months")
    ] if is_cut else []


def _verify_series(
    study: NewaveStudy, paths: list[Path], ignore: set[int], doubts: list[Note], cache: bool | None
) -> Verification:
    theirs, listed = dict[int, Floats](), list[int]()
    for path in paths:
        if path.name.lower() == NEWAVE_FLOWS:
            theirs |= _whole_file(path, study)
        else:
            row, theirs[row] = _listed(path, study)
            listed.append(row)
    scenarios = generate(study, cache=cache)
    ours = np.stack(scenarios.flows("incremental"), axis=1)
    # The lister prints a negative flow as zero.
    ours[listed] = np.maximum(ours[listed], 0)
    theirs = {row: f for row, f in theirs.items() if study.cascade.stations[row] not in ignore}
    compared, missing = _extent(study, theirs)
    theirs = {row: flows[: ours.shape[1]] for row, flows in theirs.items()}
    same = all(np.allclose(ours[r][: len(f)], f, rtol=0, atol=1e-6) for r, f in theirs.items())
    return Verification(
        study.place,
        paths[0].parent if paths[1:] else paths[0],
        NEWAVE,
        same and not ignore and not missing,
        (*missing, *series_mismatches(study, dict(enumerate(ours)), theirs)),
        (*study.notes, *scenarios.plan.notes, *compared, *doubts),
    )


def verify(
    deck: AnyDeck,
    official: str | Path | Sequence[str | Path] | None = None,
    *,
    ignore: Iterable[int | str] = (),
    cache: bool | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> Verification:
    """Run a deck in memory, as the version that wrote its official file, and compare the two.

    Parameters
    ----------
    deck : Study, str or Path
        A DECOMP or NEWAVE deck, a folder that holds one as ``input``, or its study.
    official : str, Path or sequence of them, optional
        The ``VAZOES.RVx``. For a NEWAVE deck, a ``vazaos.dat``, some ``qincruhNNN.out``, or a
        folder of them. By default it is looked for in the deck's folder ``official``, in the deck,
        and in a folder ``official`` beside it.
    ignore : iterable of int or str, optional
        The stations to leave out.
    cache, progress : optional
        As in ``generate``.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    Verification
        It is true if only the ignored stations differ.

    Raises
    ------
    InputError
        If the deck is faulty, or its official file is not found or cannot be read.
    """
    if not isinstance(deck, Study) and is_folder(Path(deck, "input")):
        deck = Path(deck, "input")
    study = study_of(deck, options)
    if not isinstance(study, DecompDeck | NewaveStudy):
        raise study.error(msg("only a DECOMP deck or a NEWAVE deck has an official file to verify"))
    given = [official] if isinstance(official, str | Path) else official or ()
    paths = [Path(path) for path in given] or _find_official(study)
    path, doubts, ignored = paths[0], [], set(station_numbers(ignore, study.place))
    if not given and path.parent == on_disk(study.place) and not INCREMENTALS.fullmatch(path.name):
        text = msg("a run here replaces {name}; be sure that it is still CEPEL's", name=path.name)
        doubts.append(warning("official-in-deck", text, path=path))
    if isinstance(study, NewaveStudy):
        paths = [file for path in paths for file in newave_outputs(path) or [path]]
        return _verify_series(study, paths, ignored, doubts, cache)
    if len(paths) > 1:
        raise study.error(msg("a DECOMP deck has only one official file"))
    theirs, data = read_tree(path), read_bytes(path, limits.BINARY_BYTES)
    with blame(str(path)):
        version = str(Version.supported(theirs.version))
    ours = generate(study, emulate=version, cache=cache, progress=progress).tree
    differences = tuple(mismatches(ours, theirs, data, ignored))
    notes = *study.notes, *study.forecast_notes, *doubts
    return Verification(study.place, path, version, encode_tree(ours) == data, differences, notes)
