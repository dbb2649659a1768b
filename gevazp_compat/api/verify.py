"""Proving a deck against the file that CEPEL's program wrote from it."""

from collections.abc import Iterable
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.verify import Verification, mismatches
from gevazp_compat.api.run import generate
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, is_folder, on_disk, read_bytes
from gevazp_compat.formats.vazoes_rv import encode_tree, read_tree
from gevazp_compat.generation.versions import Version
from gevazp_compat.study.load import load
from gevazp_compat.study.request import Request
from gevazp_compat.study.study import Study

OFFICIAL = "official"
"""The folder that keeps an official file where no run replaces it."""


def _find_official(study: Study) -> Path:
    deck, name = study.folder, study.files.tree
    beside = deck.resolve().parent / OFFICIAL
    places = [beside, deck] if deck.resolve().name == "input" else [deck, beside]
    for place in (deck / OFFICIAL, *places):
        if is_folder(place) and (path := Folder(place).find(name)):
            return path
    raise InputError(
        f"{deck}: no official {name} in this folder, or in a folder '{OFFICIAL}' in or beside it"
    )


def verify(
    deck: Study | str | Path,
    official: str | Path | None = None,
    *,
    ignore: Iterable[int] = (),
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> Verification:
    """Run a deck in memory, as the version that wrote its official file, and compare the bytes.

    With no ``official``, the file is looked for in the deck's folder ``official``, in the deck, and
    in a folder ``official`` beside it. ``ignore`` lists columns (stations) to leave out.
    """
    study = deck if isinstance(deck, Study) else load(Path(deck), Request())
    if study.kind != "decomp":
        raise InputError(f"{study.folder}: only a DECOMP deck has a VAZOES.RVx to verify")
    path = _find_official(study) if official is None else Path(official)
    theirs, data = read_tree(path), read_bytes(path, limits.BINARY_BYTES)
    with blame(str(path)):
        version = str(Version.supported(theirs.version))
    ours = generate(study, emulate=version, cache=cache, progress=progress).tree
    notes = study.notes + study.forecast_notes
    if official is None and path.parent == on_disk(study.folder):
        notes += (f"warning: a run here replaces {path.name}; be sure that it is still CEPEL's",)
    found = tuple(mismatches(ours, theirs, data, set(ignore)))
    return Verification(study.folder, path, version, encode_tree(ours) == data, found, notes)
