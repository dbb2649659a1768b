"""Applying stored noise to a study, if it belongs there."""

from gevazp_compat.errors import InputError
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study


def unsupported(study: Study) -> str | None:
    """Why this study has no noise that a file could stand for."""
    reasons = {
        msg("it is not a DECOMP study"): study.kind != "decomp",
        msg("it is a prospective study"): study.prospect is not None,
        msg("matched sampling would change the noise"): study.options.matched,
        msg("a model of logarithms has other correlations"): study.options.log_flows,
        msg("compensating correlations would change it"): study.options.compensate_correlation,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _differences(noise: Noise, study: Study, model: Model) -> list[str]:
    stored, years = Month(noise.year, noise.month), (study.first_year, study.last_year)
    found: list[str] = []
    if stored.month != study.start.month:
        found.append(
            msg(
                "its first stochastic month is {stored}, and the deck's is {start}",
                stored=stored,
                start=study.start,
            )
        )
    if noise.openings != study.openings:
        found.append(
            msg(
                "it has {openings} leaves, and the deck {own}",
                openings=listing(noise.openings),
                own=listing(study.openings),
            )
        )
    if extra := sorted(set(noise.stations) - set(model.stations)):
        found.append(
            plural(
                "it has a series for station {extra}, which the deck does not model",
                "it has series for stations {extra}, which the deck does not model",
                extra=listing(extra),
            )
        )
    if lacking := sorted(set(model.stations) - set(noise.stations)):
        found.append(
            plural(
                "it lacks the series of station {lacking}",
                "it lacks the series of stations {lacking}",
                lacking=listing(lacking),
            )
        )
    same = noise.stations == model.stations and noise.laterals == len(model.series.guides)
    if not (same or extra or lacking):
        found.append(msg("its series are in another order, or other ones are lateral"))
    if noise.monthly_correlation != study.options.monthly_correlation:
        found.append(msg("one uses monthly correlations and the other annual ones"))
    if stored == study.start and same and noise.history_digest != model.digest:
        found.append(
            msg(
                "it was fitted on {stored}, and the deck on {own}",
                stored="{}-{}".format(*noise.history_years),
                own="{}-{}".format(*years),
            )
            if noise.history_years != years
            else msg("its series' history differs from the deck's (other flows or another cascade)")
        )
    return found


def replay_note(noise: Noise, study: Study, model: Model) -> str:
    """Refuses noise that is not this study's; otherwise says which use of it this is."""
    if reason := unsupported(study):
        raise InputError(
            msg(
                "{source}: stored noise cannot serve this run: {reason}",
                source=noise.source,
                reason=reason,
            )
        )
    if found := _differences(noise, study, model):
        raise InputError(
            msg(
                "{source}: not this deck's noise: {found}",
                source=noise.source,
                found=joined("; ", found),
            )
        )
    stored = Month(noise.year, noise.month)
    return (
        msg(
            "noise from {source}: replaying the same month ({stored})",
            source=noise.source,
            stored=stored,
        )
        if stored == study.start
        else msg(
            "noise from {source}: borrowed from another year ({stored} for {start}), so the "
            "scenarios approximate the official ones",
            source=noise.source,
            stored=stored,
            start=study.start,
        )
    )
