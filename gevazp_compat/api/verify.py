"""Proving a deck against the file that CEPEL's program wrote from it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.series import SeriesVerification, series_mismatches
from gevazp_compat.analysis.comparison.verify import Verification, mismatches
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, is_folder, on_disk, read_bytes
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree, read_tree
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS
from gevazp_compat.formats.newave.lister import INCREMENTALS, read_listing
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import msg, plural
from gevazp_compat.recovery.flow_files import read_flows
from gevazp_compat.study.study import Study

OFFICIAL = "official"
"""The folder that keeps an official file where no run replaces it."""


def is_newave_output(path: Path) -> bool:
    return path.name.lower() == NEWAVE_FLOWS or bool(INCREMENTALS.fullmatch(path.name))


def newave_outputs(path: Path) -> list[Path]:
    """The file itself, or those of a folder: its ``vazaos.dat``, or else the lister's."""
    if not is_folder(path):
        return [path]
    folder = Folder(path)
    if whole := folder.find(NEWAVE_FLOWS):
        return [whole]
    return [folder.path / name for name in folder.names() if INCREMENTALS.fullmatch(name)]


def _find_official(study: Study) -> list[Path]:
    deck, name = study.folder, study.files.tree or NEWAVE_FLOWS + msg(" or ") + "qincruhNNN.out"
    beside = deck.resolve().parent / OFFICIAL
    places = [beside, deck] if deck.resolve().name == "input" else [deck, beside]
    for place in filter(is_folder, (deck / OFFICIAL, *places)):
        found = newave_outputs(place) if study.newave else [Folder(place).find(name)]
        if paths := list(filter(None, found)):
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


def _verify_series(
    study: Study, paths: list[Path], ignore: set[int], scenarios: Scenarios
) -> SeriesVerification:
    ours, theirs = np.stack(scenarios.flows("incremental"), axis=1), dict[int, Floats]()
    for path in paths:
        if path.name.lower() == NEWAVE_FLOWS:
            theirs |= dict(enumerate(np.stack(read_flows(path, study).values, axis=1)))
        else:
            row, theirs[row] = _listed(path, study)
            # The lister prints a negative flow as zero.
            np.maximum(ours[row], 0, out=ours[row])
    theirs = {
        r: f[: ours.shape[1]] for r, f in theirs.items() if study.cascade.stations[r] not in ignore
    }
    same = all(np.allclose(ours[r][: len(f)], f, rtol=0, atol=1e-6) for r, f in theirs.items())
    size = plural(
        "compared: {n} plant, {series:,} series, {months}",
        "compared: {n} plants, {series:,} series, {months}",
        len(theirs),
        series=study.openings[0],
        months=plural("{n} month", "{n} months", max(map(len, theirs.values()), default=0)),
    )
    return SeriesVerification(
        study.folder,
        paths[0].parent if paths[1:] else paths[0],
        "NEWAVE",
        same and not ignore,
        tuple(series_mismatches(study, dict(enumerate(ours)), theirs)),
        (*study.notes, scenarios.plan.source.note, *scenarios.plan.notes, size),
    )


def verify(
    deck: Study | str | Path,
    official: str | Path | Sequence[str | Path] | None = None,
    *,
    ignore: Iterable[int] = (),
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> Verification:
    """Run a deck in memory, as the version that wrote its official file, and compare the bytes.

    With no ``official``, the file is looked for in the deck's folder ``official``, in the deck, and
    in a folder ``official`` beside it. ``ignore`` lists columns (stations) to leave out.
    A NEWAVE deck is checked against a ``vazaos.dat``, some ``qincruhNNN.out``, or a folder of them.
    """
    study = deck if isinstance(deck, Study) else load(Path(deck), Request())
    if study.kind != "decomp" and not study.newave:
        raise InputError(
            msg(
                "{folder}: only a DECOMP deck or a NEWAVE deck has an official file to verify",
                folder=study.folder,
            )
        )
    given = [official] if isinstance(official, str | Path) else official or ()
    paths = [Path(path) for path in given] or _find_official(study)
    path, doubts = paths[0], tuple[str, ...]()
    if not given and path.parent == on_disk(study.folder) and not INCREMENTALS.fullmatch(path.name):
        doubts = (
            msg(
                "warning: a run here replaces {name}; be sure that it is still CEPEL's",
                name=path.name,
            ),
        )
    if study.newave:
        paths = [file for path in paths for file in newave_outputs(path) or [path]]
        result = _verify_series(study, paths, set(ignore), generate(study, cache=cache))
        return replace(result, notes=result.notes + doubts)
    if len(paths) > 1:
        raise InputError(
            msg("{folder}: a DECOMP deck has only one official file", folder=study.folder)
        )
    theirs, data = read_tree(path), read_bytes(path, limits.BINARY_BYTES)
    with blame(str(path)):
        version = str(Version.supported(theirs.version))
    ours = generate(study, emulate=version, cache=cache, progress=progress).tree
    notes = study.notes + study.forecast_notes + doubts
    found = tuple(mismatches(ours, theirs, data, set(ignore)))
    return Verification(study.folder, path, version, encode_tree(ours) == data, found, notes)
