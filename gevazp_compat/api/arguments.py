"""The arguments that the public functions share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.plan import Choices
from gevazp_compat.messages import listing, msg
from gevazp_compat.reports.terminal.run import describe_study
from gevazp_compat.study.notes import Note, Notify, remark
from gevazp_compat.study.study import Study

AnyDeck = Study | str | Path


def path_of(deck: AnyDeck) -> Path:
    """Return the path that was given, or a study's folder."""
    return deck.place if isinstance(deck, Study) else Path(deck)


def study_of(deck: AnyDeck, options: Mapping[str, Any], **needs: Any) -> Study:
    """Load a path under the keywords of ``load_deck``, and the caller's ``needs``.

    A study is taken as it is, so it takes no such keyword.
    """
    request = Request.of(**options)
    if not isinstance(deck, Study):
        return load(Path(deck), replace(request, **needs))
    if given := [name for name in options if getattr(request, name) != getattr(Request, name)]:
        raise InputError(
            msg(
                "{names}: the study is loaded already; give this to load_deck", names=listing(given)
            )
        )
    return deck


def study_and_choices(
    deck: AnyDeck,
    options: Mapping[str, Any],
    seed: int | None,
    emulate: str | None,
    noise: Noise | str | Path | None,
    cache: bool | None,
    **needs: Any,
) -> tuple[Study, Choices]:
    """Load the deck and the noise, and tell the faults of both together."""
    problems = Problems()
    with problems.gather():
        study = study_of(deck, options, **needs)
    with problems.gather():
        choices = Choices.of(seed, emulate, noise, cache)
    problems.raise_any()
    return study, choices


def notify_of(notes: Iterable[Note], notify: Notify) -> None:
    """Pass on each note."""
    for note in notes:
        notify(note)


def description_of(study: Study) -> Note:
    """Return the note with which a run opens."""
    return remark("study", describe_study(study))
