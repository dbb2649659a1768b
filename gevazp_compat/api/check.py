"""Everything that can be found wrong with a deck before any scenario is generated."""

from pathlib import Path

from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.errors import Problems
from gevazp_compat.formats.ours.noise_file import Noise, read_noise
from gevazp_compat.generation.model import fit_model
from gevazp_compat.generation.replay import replay_note
from gevazp_compat.study.study import Study


def load_with_noise(path: Path, request: Request, noise: str | None) -> tuple[Study, Noise | None]:
    """The faults of both are told together."""
    problems = Problems()
    study, stored = problems.attempt(load, path, request), problems.attempt(read_noise, noise)
    problems.raise_any()
    assert study is not None
    return study, stored


def check_deck(path: Path, request: Request, noise: str | None) -> tuple[Study, tuple[str, ...]]:
    """The study and its notes; or an InputError with every problem."""
    study, stored = load_with_noise(path, request, noise)
    model = fit_model(study)
    if study.forecast is not None:
        study.rules.coupling_totals(study.cascade, study.forecast, study.first_month)
    replay = replay_note(stored, study, model) if stored else ""
    return study, (*study.notes, *study.forecast_notes, *[replay] * bool(replay))
