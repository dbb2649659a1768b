"""Applying stored noise to a study, if it belongs there."""

from gevazp_compat.errors import InputError
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, remark
from gevazp_compat.study.study import Study


def why_no_replay(study: Study) -> str:
    """Say why this study has no noise that a file could stand for; nothing if it has."""
    reasons = (
        (not isinstance(study, DecompDeck), msg("it is not a DECOMP study")),
        (study.prospect is not None, msg("it is a prospective study")),
        (study.options.matched, msg("matched sampling would change the noise")),
        (study.options.log_flows, msg("a model of logarithms has other correlations")),
        (study.options.compensate_correlation, msg("compensating correlations would change it")),
    )
    return next((reason for holds, reason in reasons if holds), "")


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


def replay_note(noise: Noise, study: Study, model: Model) -> Note:
    """Refuse noise that is not this study's; otherwise say which use of it this is."""
    if reason := why_no_replay(study):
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
    if stored == study.start:
        text = msg(
            "noise from {source}: replaying the same month ({stored})",
            source=noise.source,
            stored=stored,
        )
    else:
        text = msg(
            "noise from {source}: borrowed from another year ({stored} for {start}), so the "
            "scenarios approximate the official ones",
            source=noise.source,
            stored=stored,
            start=study.start,
        )
    return remark("noise", text)
