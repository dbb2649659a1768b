"""Scoring a model on past years, against the deck's own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.analysis.skill.hindcast import YEARS_BEHIND, Candidate, Hindcast, run_hindcast
from gevazp_compat.analysis.skill.scores import FEWEST_FOR_INTERVAL
from gevazp_compat.api.arguments import AnyDeck, path_of, study_of
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.decomp import decomp_model_of
from gevazp_compat.errors import InputError
from gevazp_compat.files.staging import write_file
from gevazp_compat.messages import arranged, msg
from gevazp_compat.reports.documents.hindcast import hindcast_document, trial_words
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.wording import deck_name, page_language
from gevazp_compat.stochastic.noise.streams import DEFAULT_SEED
from gevazp_compat.study.notes import Note, remark
from gevazp_compat.study.study import Study

_USUAL_YEARS = 15


def _years(study: Study, first: int | None, last: int) -> range:
    earliest = study.first_year + limits.FEWEST_YEARS + YEARS_BEHIND - 1
    first = max(last - _USUAL_YEARS + 1, earliest) if first is None else first
    if not earliest <= first <= last <= study.last_year:
        raise InputError(
            msg(
                "{folder}: cannot hindcast {first}-{last}; with a history of "
                "{first_year}-{last_year}, the years must lie in {earliest}-{last_year}",
                folder=study.place,
                first=first,
                last=last,
                first_year=study.first_year,
                last_year=study.last_year,
                earliest=earliest,
            )
        )
    return range(first, last + 1)


def _caveats(years: range, same_model: bool) -> Iterator[Note]:
    if len(years) < FEWEST_FOR_INTERVAL:
        text = msg(
            "there is no interval: chance cannot be judged on under {fewest_for_interval} years",
            fewest_for_interval=FEWEST_FOR_INTERVAL,
        )
        yield remark("few-years", text)
    if same_model:
        text = msg("no flag changes the model, so it is set against itself; try --log-flows")
        yield remark("same-model", text)


def hindcast(
    deck: AnyDeck,
    first: int | None = None,
    last: int | None = None,
    *,
    model: str | None = None,
    max_order: int | None = None,
    last_year: int | None = None,
    fit_years: int | None = None,
    satellite_threshold: float | None = None,
    order_criterion: int | None = None,
    compensate_correlation: bool = False,
    compensation: str | None = None,
    log_flows: bool = False,
    seed: int | None = None,
    out: str | Path | None = None,
    lang: str | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> Hindcast:
    """Score a model's forecasts of past months against those of the deck's own model.

    Each month is forecast from its true past, with models fitted up to two years before.

    Parameters
    ----------
    deck : Study, str or Path
        A deck of any kind, or its study. Its model, as it was loaded, is the reference.
    first, last : int, optional
        The years to forecast. The default is the last 15 that the deck fits.
    model, max_order, last_year : optional
        What the model on trial changes in the reference, as in ``load_deck``.
    fit_years : int, optional
        Fit the model on trial on only so many recent years.
    satellite_threshold, order_criterion, compensate_correlation, compensation, log_flows : optional
        More that it changes, as in ``load_deck``.
    seed : int, optional
        The seed of the draws; a fixed one by default.
    out : str or Path, optional
        Write the result as an HTML page.
    lang, progress : optional
        As in ``batch``.
    **options
        The keywords of ``load_deck`` that choose the inputs, if ``deck`` is a path.

    Returns
    -------
    Hindcast
        The scores of both models.

    Raises
    ------
    InputError
        If the deck is faulty, or its history is too short for those years.
    """
    study = study_of(deck, options, unconditioned=True)
    study.refuse_last_week()
    trial = Request(
        model=model,
        max_order=max_order,
        satellite_threshold=satellite_threshold,
        order_criterion=order_criterion,
        compensate_correlation=compensate_correlation,
        compensation=compensation,
        log_flows=log_flows,
    )
    candidate = Candidate(trial.options(study.options), fit_years, last_year)
    last = study.last_year if last is None else last
    if last > study.last_year and study.record:
        # A PMO's fit ends two years back, and its history holds the year after that too.
        history = study.record.whole_years(study.cascade, study.first_year, last)
        study = replace(study, history=history)
    years = _years(study, first, last)
    if fit_years == 0 or len(candidate.years(study, years.start)) < limits.FEWEST_YEARS:
        raise study.error(msg("the fit needs {limit} years or more", limit=limits.FEWEST_YEARS))
    if (seed or 0) < 0:
        raise InputError(msg("the seed cannot be negative: {seed}", seed=seed))
    energy, notes = None, list(study.notes)
    try:
        energy = decomp_model_of(study)
    except InputError as error:
        notes.append(remark("no-energy", msg("inflow energy is not scored: {error}", error=error)))
    caveats = list(_caveats(years, candidate == Candidate(study.options)))
    seed = DEFAULT_SEED if seed is None else seed
    result = replace(
        run_hindcast(study, candidate, years, energy, seed, progress), notes=(*notes, *caveats)
    )
    if out is not None:
        document = hindcast_document(result)
        subject = arranged("{}, {}", deck_name(study, path_of(deck)), document["title"])
        trial_name = trial_words(*result.candidates)
        page = render(
            "hindcast",
            document,
            page_language(lang),
            trial=trial_name,
            subject=subject,
            caveats=caveats,
        )
        write_file(Path(out), page, study.inputs)
    return result
