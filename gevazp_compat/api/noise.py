"""Recovering the noise behind an official run, to replay it under other forecasts."""

from pathlib import Path
from typing import Any

from gevazp_compat.api.arguments import AnyDeck, study_of
from gevazp_compat.files.staging import write_file
from gevazp_compat.formats.ours.noise_file import encode_noise
from gevazp_compat.generation.replay import why_no_replay
from gevazp_compat.messages import msg
from gevazp_compat.recovery.noise import Recovery, noise_behind
from gevazp_compat.study.decomp import DecompStudy


def recover_noise(
    official: str | Path,
    study: AnyDeck,
    *,
    probabilities: str | Path | None = None,
    out: str | Path | None = None,
    **options: Any,
) -> Recovery:
    """Recover the noise behind an official output, for a version of GEVAZP that we do not know.

    Parameters
    ----------
    official : str or Path
        A ``VAZOES.RVx``, or the unrounded totals (``vaztotgd.dat``) of the same run.
    study : Study, str or Path
        The deck that gave the file, or its study.
    probabilities : str or Path, optional
        For unrounded totals, a ``probvaz.dat`` or the ``VAZOES.RVx``. The default is the one
        beside them.
    out : str or Path, optional
        Write the noise to this file.
    **options
        The keywords of ``load_deck``, if ``study`` is a path.

    Returns
    -------
    Recovery
        The noise, and how well it gives back the file.

    Raises
    ------
    InputError
        If the file did not come from that deck.
    """
    study, path = study_of(study, options), Path(official)
    weights = None if probabilities is None else Path(probabilities)
    if (reason := why_no_replay(study)) or not isinstance(study, DecompStudy):
        raise study.error(
            msg("the noise of this deck cannot be recovered: {reason}", reason=reason)
        )
    result = noise_behind(path, study, weights)
    if out is not None:
        write_file(Path(out), encode_noise(result.noise), [path, weights or path, *study.inputs])
    return result
