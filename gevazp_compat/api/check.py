"""Everything that can be found wrong with a deck before any scenario is generated."""

from pathlib import Path
from typing import Any

from gevazp_compat.api.arguments import AnyDeck, description_of, study_and_choices
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.model import fit_model
from gevazp_compat.generation.newave_evidence import noise_note
from gevazp_compat.generation.replay import replay_note
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note


def check(
    deck: AnyDeck = ".", *, noise: Noise | str | Path | None = None, **options: Any
) -> list[Note]:
    """Read a deck and fit its model, to find its faults. Nothing is generated or written.

    Parameters
    ----------
    deck : Study, str or Path, default "."
        The deck, or its study.
    noise : Noise, str or Path, optional
        Stored noise, to check that it belongs to the deck.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    list of Note
        The study in a line, then its warnings and remarks.

    Raises
    ------
    InputError
        Its ``problems`` list every fault that was found.
    """
    study, choices = study_and_choices(deck, options, None, None, noise, False)
    model = fit_model(study)
    if isinstance(study, DecompStudy):
        study.rules.coupling_totals(study.cascade, study.forecast, study.first_month)
    notes = [description_of(study), *study.notes, *study.forecast_notes]
    if isinstance(study, NewaveStudy):
        notes.append(noise_note(study, None))
    if choices.noise:
        notes.append(replay_note(choices.noise, study, model))
    return notes
