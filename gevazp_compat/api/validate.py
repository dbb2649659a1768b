"""Testing a deck's model against its history."""

from dataclasses import replace

from gevazp_compat import limits
from gevazp_compat.analysis.adherence.droughts import DRAW
from gevazp_compat.analysis.adherence.exploration import correlation_errors, explore
from gevazp_compat.analysis.adherence.model_tables import compare_orders
from gevazp_compat.analysis.adherence.validate import SERIES, YEARS, Validation, validate_model
from gevazp_compat.arrays import Progress, no_progress, share_of
from gevazp_compat.decks.request import MODELS
from gevazp_compat.errors import InputError
from gevazp_compat.generation.plan import prepare
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study


def validate(
    study: Study,
    *,
    series: int = SERIES,
    years: int = YEARS,
    against: str | None = None,
    draw: float = DRAW,
    seed: int | None = None,
    emulate: str | None = None,
    progress: Progress = no_progress,
) -> Validation:
    """Test the study's model against its history; ``against`` (par or par-a) adds another."""
    if against not in (None, *MODELS):
        raise InputError(
            msg("the model to set against must be par or par-a, not {against!r}", against=against)
        )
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
                folder=study.folder,
                series=series,
                years=years,
                size=size,
                limit=limits.VALUES_IN_MEMORY,
            )
        )
    options = replace(study.options, matched=False)
    if against and options.annual_term == (against == "par-a"):
        # Asked to set a model against itself, the user means the comparison of the two.
        options = replace(options, annual_term=not options.annual_term)
    january = replace(
        study, kind="parallel", first_month=Month(study.last_year + 1, 1), options=options
    )
    runs = [january.as_parallel(series, years, conditioned=False)]
    if against:
        runs.append(
            replace(runs[0], options=replace(runs[0].options, annual_term=against == "par-a"))
        )
    plans = [prepare(run, seed, emulate) for run in runs]
    models = [
        validate_model(
            run,
            plan,
            draw,
            share_of(progress, msg("validating"), n / len(runs), (n + 1) / len(runs)),
        )
        for n, (run, plan) in enumerate(zip(runs, plans, strict=True))
    ]
    model, reduced = plans[0].model, [plant.reduce_order for plant in plans[0].model.plants]
    criteria, identified = (
        compare_orders(
            model.modelled_history, options.max_order, annual=options.annual_term, reduce=reduce
        )
        for reduce in (any(reduced), False)
    )
    notes = study.notes + plans[0].notes
    if study.cascade.lateral_rows and not plans[0].version.fresh_lateral_noise:
        notes += (
            msg(
                "GEVAZP {version} gives lateral stations no noise of their own",
                version=plans[0].version,
            ),
        )
    return Validation(
        runs[0],
        model.plants,
        models,
        criteria,
        draw,
        notes,
        identified,
        explore(model),
        study.start,
        correlation_errors(study, model, study.start),
    )
