"""Reading an unrounded flow file, which has no header, through the deck that wrote it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gevazp_compat.api.arguments import AnyDeck, study_of
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.recovery.flow_files import Flows, read_flow_file


def read_flows(path: str | Path, study: AnyDeck, **options: Any) -> Flows:
    """Read an unrounded flow file.

    Parameters
    ----------
    path : str or Path
        A ``vaztotgd.dat``, ``gevazp.out``, ``vazoesta.out``, ``vazoesia.out`` or ``vazaos.dat``.
    study : Study, str or Path
        The study that wrote it, or its deck. These files have no header.
    **options
        The keywords of ``load_deck``, if ``study`` is a path.

    Returns
    -------
    Flows
        Its months, and their flows in m3/s.

    Raises
    ------
    InputError
        If the file does not have that study's shape.
    """
    return read_flow_file(Path(path), study_of(study, options))


def read_flows_of_deck(path: Path, deck: AnyDeck | None, options: Mapping[str, Any]) -> Flows:
    """Read a file through the study of ``deck``, or of the file's own folder."""
    try:
        study = study_of(deck or path.parent, options)
    except InputError:
        if deck:
            raise
        raise InputError(
            msg(
                "{path}: this file has no header, and no deck lies beside it: give --deck",
                path=path,
            )
        ) from None
    try:
        return read_flows(path, study)
    except InputError as error:
        raise InputError(
            msg("{error} (give the --series, --years and --unconditioned of its run)", error=error)
        ) from None
