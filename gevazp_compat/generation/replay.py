"""Applying stored noise to a study, if it belongs there."""

from gevazp_compat.errors import InputError, listing
from gevazp_compat.formats.noise_file import Noise
from gevazp_compat.generation.model import Model
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study


def unsupported(study: Study) -> str | None:
    """Why this study has no noise that a file could stand for."""
    reasons = {
        "it is not a DECOMP study": study.kind != "decomp",
        "it is a prospective study": study.prospect is not None,
        "matched sampling would change the noise": study.options.matched,
        "a model of logarithms has other correlations": study.options.log_flows,
        "compensating correlations would change it": study.options.compensate_correlation,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _differences(noise: Noise, study: Study, model: Model) -> list[str]:
    stored, years = Month(noise.year, noise.month), (study.first_year, study.last_year)
    found = []
    if stored.month != study.start.month:
        found.append(f"its first stochastic month is {stored}, and the deck's is {study.start}")
    if noise.openings != study.openings:
        found.append(
            f"it has {listing(noise.openings)} leaves, and the deck {listing(study.openings)}"
        )
    if extra := sorted(set(noise.stations) - set(model.stations)):
        found.append(f"it has a series for station {listing(extra)}, which the deck does not model")
    if lacking := sorted(set(model.stations) - set(noise.stations)):
        found.append(f"it lacks the series of station {listing(lacking)}")
    same = noise.stations == model.stations and noise.laterals == len(model.series.guides)
    if not (same or extra or lacking):
        found.append("its series are in another order, or other ones are lateral")
    if noise.monthly_correlation != study.options.monthly_correlation:
        found.append("one uses monthly correlations and the other annual ones")
    if stored == study.start and same and noise.history_digest != model.digest:
        found.append(
            "it was fitted on {}-{}, and the deck on {}-{}".format(*noise.history_years, *years)
            if noise.history_years != years
            else "its series' history differs from the deck's (other flows or another cascade)"
        )
    return found


def replay_note(noise: Noise, study: Study, model: Model) -> str:
    """Refuses noise that is not this study's; otherwise says which use of it this is."""
    if reason := unsupported(study):
        raise InputError(f"{noise.source}: stored noise cannot serve this run: {reason}")
    if found := _differences(noise, study, model):
        raise InputError(f"{noise.source}: not this deck's noise: {'; '.join(found)}")
    stored = Month(noise.year, noise.month)
    return (
        f"noise from {noise.source}: replaying the same month ({stored})"
        if stored == study.start
        else f"noise from {noise.source}: borrowed from another year ({stored} for {study.start}), "
        "so the scenarios approximate the official ones"
    )
