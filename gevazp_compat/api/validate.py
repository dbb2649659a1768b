"""Testing a deck's model against its history."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.analysis.adherence.droughts import DRAW
from gevazp_compat.analysis.adherence.exploration import correlation_errors, explore
from gevazp_compat.analysis.adherence.model_tables import compare_orders
from gevazp_compat.analysis.adherence.validate import SERIES, YEARS, Validation, validate_model
from gevazp_compat.api.arguments import AnyDeck, path_of, study_and_choices
from gevazp_compat.arrays import Progress, no_progress, share_of
from gevazp_compat.decks.request import MODELS
from gevazp_compat.errors import InputError
from gevazp_compat.files.staging import write_file
from gevazp_compat.generation.plan import prepare
from gevazp_compat.messages import msg
from gevazp_compat.reports.documents import validate_words
from gevazp_compat.reports.documents.validate import validation_document
from gevazp_compat.reports.pages.render import render
from gevazp_compat.reports.wording import deck_name, page_language
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.notes import remark
from gevazp_compat.study.study import SeriesStudy, Study


def _check_size(study: Study, series: int, years: int, draw: float) -> None:
    if series < 10 or years < 2 or not 0 < draw <= 1:
        raise InputError(
            msg("validation needs 10 series or more, 2 years or more, and a draw in (0, 1]")
        )
    size = len(study.cascade.rows) * 12 * series * years
    if size > limits.VALUES_IN_MEMORY:
        raise InputError(
            msg(
                "{folder}: {series:,} series of {years} years are {size:,} flows; the limit is "
                "{limit:,}",
                folder=study.place,
                series=series,
                years=years,
                size=size,
                limit=limits.VALUES_IN_MEMORY,
            )
        )


def _runs(study: Study, series: int, years: int, against: str | None) -> list[SeriesStudy]:
    """Return the long series of the study's model, and of the one set against it."""
    if against not in (None, *MODELS):
        raise InputError(
            msg("the model to set against must be par or par-a, not {against!r}", against=against)
        )
    run = study.as_parallel(series, years, conditioned=False, start=Month(study.last_year + 1, 1))
    # Asked to set a model against itself, the user means the comparison of the two.
    terms = [against == "par", against == "par-a"] if against else [study.options.annual_term]
    return [
        replace(run, options=replace(run.options, matched=False, annual_term=term))
        for term in terms
    ]


def validate(
    study: AnyDeck,
    *,
    series: int = SERIES,
    years: int = YEARS,
    against: str | None = None,
    draw: float = DRAW,
    seed: int | None = None,
    emulate: str | None = None,
    out: str | Path | None = None,
    lang: str | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> Validation:
    """Test whether a deck's model adheres to its history, on long unconditioned series.

    Parameters
    ----------
    study : Study, str or Path
        A deck of any kind, or its study.
    series : int, default 2000
        How many series to generate.
    years : int, default 20
        The years of each.
    against : {"par", "par-a"}, optional
        Set this model beside the other one.
    draw : float, default 0.8
        The share of the mean flow that is drawn in the critical period.
    seed, emulate : optional
        As in ``generate``.
    out : str or Path, optional
        Write the result as an HTML page.
    lang, progress : optional
        As in ``batch``.
    **options
        The keywords of ``load_deck``, if ``study`` is a path.

    Returns
    -------
    Validation
        Every test of every series, and the verdict of each model.

    Raises
    ------
    InputError
        If the deck is faulty, or the series would not fit in memory.
    """
    path = path_of(study)
    study, choices = study_and_choices(
        study, options, seed, emulate, None, False, unconditioned=True
    )
    _check_size(study, series, years, draw)
    runs = _runs(study, series, years, against)
    plans, models = [prepare(run, choices) for run in runs], []
    for n, (run, plan) in enumerate(zip(runs, plans, strict=True)):
        share = share_of(progress, msg("validating"), n / len(runs), (n + 1) / len(runs))
        models.append(validate_model(run, plan, draw, share))
    model, version = plans[0].model, plans[0].version
    orders = partial(
        compare_orders,
        model.modelled_history,
        study.options.max_order,
        annual=runs[0].options.annual_term,
    )
    notes = [*study.notes, *(note for note in plans[0].notes if note.code != "noise")]
    if study.cascade.lateral_rows and not version.fresh_lateral_noise:
        text = msg("GEVAZP {version} gives lateral stations no noise of their own", version=version)
        notes.append(remark("lateral-noise", text))
    result = Validation(
        study=runs[0],
        plants=model.plants,
        models=models,
        criteria=orders(reduce=any(plant.reduce_order for plant in model.plants)),
        draw=draw,
        notes=tuple(notes),
        identified=orders(reduce=False),
        explorations=explore(model),
        correlation_month=study.start,
        correlation_errors=correlation_errors(study, model, study.start),
    )
    if out is not None:
        more = {"subject": deck_name(study, path), "words": validate_words}
        page = render("validate", validation_document(result), page_language(lang), **more)
        write_file(Path(out), page, study.inputs)
    return result
