"""The settings under which our series were checked to be NEWAVE's, and how a run departs from them.

The evidence is a synthetic final simulation by plant, conditioned on the trend by station, with
PAR(p)-A and monthly correlations, on plants that all have the same years.
"""

from collections import Counter
from collections.abc import Iterator

from gevazp_compat.messages import arranged, joined, listing, msg, plural
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark

NEWAVE_SERIES = 2000
"""NEWAVE's usual number. Its stream repeats within a full run, so we follow it no further."""


def _simulation(fields: tuple[int, ...]) -> str:
    return {
        0: msg("no final simulation"),
        2: msg("a historical simulation"),
        3: msg("only a check of the data"),
    }.get(fields[0], msg("a simulation by equivalent reservoir"))


def _other_years(study: NewaveStudy) -> list[int]:
    """List the plants whose years of history are not those of most."""
    rows = [row for row in study.plant_rows if row.status != "NC" and row.last_year]
    spans = Counter((row.first_year, row.last_year) for row in rows)
    usual = [span for span, _ in spans.most_common(1)]
    return [row.code for row in rows if (row.first_year, row.last_year) not in usual]


def _unknown_noise(study: NewaveStudy, seed: int | None) -> Iterator[str]:
    """Name each setting under which nothing is known of NEWAVE's noise, so that we draw ours."""
    options = study.options
    improved = options.order_criterion != 1 or options.compensate_correlation or options.log_flows
    if study.past is None:
        yield msg("the run is unconditioned")
    if place := study.general.seed_place:
        yield msg("{place} gives another SEMENTE", place=place)
    if study.openings[0] > NEWAVE_SERIES:
        yield msg("there are over {most:,} of them", most=NEWAVE_SERIES)
    if improved or not options.every_plant:
        yield msg("the model is not NEWAVE's")
    if seed is not None:
        yield msg("a seed was given")


def _unchecked(study: NewaveStudy) -> Iterator[str]:
    """Name each other setting that the evidence lacks, and say what the run does about it."""
    general, places, options = study.general, study.general.places, study.options
    if general.simulation != (1, 1):
        yield msg(
            "{place} asks for {kind}, and we drew synthetic series by plant",
            place=places["simulation"],
            kind=_simulation(general.simulation),
        )
    if general.trend == (1,) and study.past is not None:
        yield msg(
            "{place} asks for a trend by equivalent reservoir, and we took that by station",
            place=places["trend"],
        )
    if general.post_study_years:
        yield plural(
            "{place} asks for {n} post-study year, which we add to vazaos.dat alone",
            "{place} asks for {n} post-study years, which we add to vazaos.dat alone",
            general.post_study_years,
            place=places["post_study_years"],
        )
    if not options.annual_term:
        yield msg("the model is PAR(p), and only PAR(p)-A was checked")
    if not options.monthly_correlation:
        yield msg(
            "{place} asks for annual correlations, and only monthly ones were checked",
            place=places["monthly_correlation"],
        )
    if general.keep_order:
        yield msg(
            "{place} changes the order reduction, and only the usual one was checked",
            place=places["keep_order"],
        )
    if others := _other_years(study):
        yield plural(
            "confhd.dat gives plant {plants} other years than the rest, and we fitted all on "
            "{years}",
            "confhd.dat gives plants {plants} other years than the rest, and we fitted all on "
            "{years}",
            plants=listing(others, 6),
            years=f"{study.first_year}-{study.last_year}",
        )
    if left_out := [row.code for row in study.plant_rows if row.status == "NC"]:
        yield plural(
            "confhd.dat marks plant {plants} as NC, and we drew nothing for it and left zeros in "
            "vazaos.dat",
            "confhd.dat marks plants {plants} as NC, and we drew nothing for them and left zeros "
            "in vazaos.dat",
            plants=listing(left_out, 6),
        )


def departures(study: NewaveStudy, seed: int | None) -> list[str]:
    """List how a run lies outside the evidence. With none, its series are NEWAVE's."""
    return [*_unknown_noise(study, seed), *_unchecked(study)]


def has_newaves_noise(study: NewaveStudy, seed: int | None) -> bool:
    """Tell whether a run takes NEWAVE's generator and NEWAVE's rules of the fit."""
    return not any(_unknown_noise(study, seed))


def noise_note(study: NewaveStudy, seed: int | None) -> Note:
    """Say whose series a run gives, and name each setting that keeps them from being NEWAVE's."""
    found = departures(study, seed)
    reasons = joined("; ", found)
    if not found:
        text = msg("noise: that of NEWAVE's final simulation")
    elif has_newaves_noise(study, seed):
        text = msg(
            "noise: from NEWAVE's generator; these are not NEWAVE's series as far as we know, "
            "because {reason}",
            reason=reasons,
        )
    else:
        text = msg(
            "noise: our own, from seed {seed}; these are not NEWAVE's series, because {reason}",
            seed=DEFAULT_SEED if seed is None else seed,
            reason=reasons,
        )
    return remark("noise", text)


def as_newaves(note: Note, study: NewaveStudy) -> Note:
    """Add to a warning about series from NEWAVE's generator that it is no fault of the run."""
    if departures(study, None):
        return note.reworded(arranged("{}; {}", note.text, msg("NEWAVE's method does this")))
    return note.reworded(arranged("{}; {}", note.text, msg("NEWAVE's series are the same there")))
