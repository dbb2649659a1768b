"""Scoring a model on past years, against the deck's own."""

from dataclasses import replace
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.analysis.skill.hindcast import YEARS_BEHIND, Candidate, Hindcast, run_hindcast
from gevazp_compat.analysis.skill.scores import FEWEST_FOR_INTERVAL
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.decomp import energy_model_of
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED
from gevazp_compat.study.study import Study

_USUAL_YEARS = 15


def hindcast(
    deck: Study | str | Path,
    first: int | None = None,
    last: int | None = None,
    *,
    model: str | None = None,
    max_order: int | None = None,
    last_year: int | None = None,
    fit_years: int | None = None,
    satellite_threshold: float | None = None,
    order_criterion: int = 1,
    compensate_correlation: bool = False,
    compensation: str | None = None,
    log_flows: bool = False,
    seed: int | None = None,
    progress: Progress = no_progress,
) -> Hindcast:
    """Forecast each month of the years ``first`` to ``last`` (the last 15 fitted) a month ahead.

    The keywords are the flags of ``gevazp hindcast``: they make the model that is set against the
    deck's own. ``fit_years`` fits it on only so many recent years.
    """
    study = deck if isinstance(deck, Study) else load(Path(deck), Request(unconditioned=True))
    request = Request(
        model=model,
        max_order=max_order,
        satellite_threshold=satellite_threshold,
        order_criterion=order_criterion,
        compensate_correlation=compensate_correlation,
        compensation=compensation,
        log_flows=log_flows,
    )
    candidate = Candidate(request.options(study.options), fit_years, last_year)
    earliest = study.first_year + limits.FEWEST_YEARS + YEARS_BEHIND - 1
    last = study.last_year if last is None else last
    if last > study.last_year and study.record:
        # A PMO's fit ends two years back, and its history holds the year after that too.
        study = replace(
            study, history=study.record.whole_years(study.cascade, study.first_year, last)
        )
    first = max(last - _USUAL_YEARS + 1, earliest) if first is None else first
    if not earliest <= first <= last <= study.last_year:
        raise InputError(
            msg(
                "{folder}: cannot hindcast {first}-{last}; with a history of "
                "{first_year}-{last_year}, the years must lie in {earliest}-{last_year}",
                folder=study.folder,
                first=first,
                last=last,
                first_year=study.first_year,
                last_year=study.last_year,
                earliest=earliest,
            )
        )
    if fit_years == 0 or len(candidate.years(study, first)) < limits.FEWEST_YEARS:
        raise InputError(
            msg(
                "{folder}: the fit needs {limit} years or more",
                folder=study.folder,
                limit=limits.FEWEST_YEARS,
            )
        )
    if (seed or 0) < 0:
        raise InputError(msg("the seed cannot be negative: {seed}", seed=seed))
    energy, notes = None, []
    try:
        energy = energy_model_of(study)
    except InputError as error:
        notes.append(msg("inflow energy is not scored: {error}", error=error))
    if last + 1 - first < FEWEST_FOR_INTERVAL:
        notes.append(
            msg(
                "there is no interval: chance cannot be judged on under {fewest_for_interval} "
                "years",
                fewest_for_interval=FEWEST_FOR_INTERVAL,
            )
        )
    if candidate == Candidate(study.options):
        notes.append(msg("no flag changes the model, so it is set against itself; try --log-flows"))
    result = run_hindcast(
        study,
        candidate,
        range(first, last + 1),
        energy,
        DEFAULT_SEED if seed is None else seed,
        progress,
    )
    return replace(result, notes=(*result.notes, *notes))
