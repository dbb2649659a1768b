"""What a run tells its user about its model and its leaves."""

from collections.abc import Iterator

import numpy as np

from gevazp_compat.arrays import Floats, Ints
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.model.correlation import spectrum
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise.leaves import Leaves
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study


def spread_notes(study: Study, leaves: dict[int, Leaves]) -> Iterator[Note]:
    """Warn of two openings, where a coordinate's centroids nearly meet and the factor is huge."""
    options = study.options
    if options.aggregation != "noise" or not options.centroid or options.matched:
        return
    for stage, drawn in leaves.items():
        if len(drawn.probabilities) == 2:
            deviation = weighted_moments(drawn.noise, drawn.probabilities)[1]
            yield (
                warning(
                    "two-openings",
                    msg(
                        "with 2 openings in {month}, GEVAZP's scale factor has no bound, and "
                        "THE FLOWS CAN BE ABSURD: here the noise is {typical:.1f} times as wide as "
                        "the model's, and {worst:.1f} times at the worst station. Use --sampling "
                        "matched, or more openings",
                        month=study.start + stage,
                        typical=np.sqrt(np.mean(deviation**2)),
                        worst=deviation.max(),
                    ),
                    month=study.start + stage,
                )
            )


def model_notes(study: Study, model: Model) -> Iterator[Note]:
    """Tell of the satellites, and of each improvement that is on."""
    options = study.options
    yield from model.notes
    if not options.every_plant:
        codes = [plant.code for plant in model.plants[: model.series.plant_series]]
        text = msg(
            "{principals}, {satellites} (threshold {threshold:g}); principals: {codes}",
            principals=plural("{n} principal plant", "{n} principal plants", len(codes)),
            satellites=plural("{n} satellite", "{n} satellites", len(model.series.principal_of)),
            threshold=options.satellite_threshold,
            codes=listing(codes, len(codes)),
        )
        yield remark("satellites", text)
    improvements = (
        (options.order_criterion == 2, msg("order criterion 2")),
        (options.compensate_correlation, msg("compensation of cross-correlations")),
        (options.log_flows, msg("the model of log flows")),
        (options.matched, msg("matched sampling")),
    )
    for is_on, name in improvements:
        if is_on:
            yield remark("improvement", msg("{name} is on: GEVAZP does not do this", name=name))
    if options.last_week:
        text = msg(
            "--last-week is on: the forecast's last week moves next month's mean, so these are "
            "not GEVAZP's scenarios"
        )
        yield remark("improvement", text)


def criteria_note(first: Ints, second: Ints) -> Note:
    """Set the orders of the two criteria side by side."""
    text = msg(
        "mean order {second:.2f} under criterion 2, {first:.2f} under criterion 1; they "
        "differ in {count} of {size} months",
        second=second.mean(),
        first=first.mean(),
        count=np.sum(first != second),
        size=first.size,
    )
    return remark("order-criteria", text)


def matching_notes(
    model: Model, month: Month, law: Law, values: Floats, weights: Floats
) -> Iterator[Note]:
    """Warn of what matched sampling could not match in a month whose series took ``values``."""
    deviation = weighted_moments(values.reshape(*law.scale.shape, -1), weights)[1]
    missed = (np.abs(deviation - law.deviation) > 0.005 * law.deviation + 1e-9).any(axis=1)
    rank = len(spectrum(model.mixer(month.index).matrix)[0])
    faults = []
    if len(weights) <= rank:
        faults.append(
            msg("correlations are matched only in part, which takes {rank} leaves", rank=rank + 1)
        )
    if missed.any():
        stations = listing(np.array(model.stations)[missed], len(deviation))
        faults.append(
            plural(
                "station {stations} is too skewed for its deviation to be matched",
                "stations {stations} are too skewed for their deviations to be matched",
                stations=stations,
            )
        )
    if faults:
        text = plural(
            "with {n} leaf in {month}, {faults}",
            "with {n} leaves in {month}, {faults}",
            len(weights),
            month=month,
            faults=joined("; ", faults),
        )
        yield warning("unmatched", text, month=month)
