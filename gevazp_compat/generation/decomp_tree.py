"""The blocks of ``VAZOES.RVx``, from a DECOMP study and its scenarios."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from gevazp_compat.arrays import Floats, Ints, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.formats.decomp.vazoes_rv import PAST_MONTHS, Tree
from gevazp_compat.generation.generator import Block
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import ZERO_STATION, Cascade
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.river.travel import lag_months
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.study import Study


def _records(study: Study, flows: Floats, stations: Ints) -> Ints:
    """Turn [row, record] into [record, station - 1]. A null plant yields a shared station."""
    if not -(2**31 - 1) < flows.min(initial=0) <= flows.max(initial=0) < 2**31 - 1:
        raise InputError(
            msg("{folder}: a flow is too large for the DECOMP file", folder=study.place)
        )
    records = np.zeros((study.width, flows.shape[1]), np.int32)
    rounded, null = round_half_away(flows).astype(np.int32), study.cascade.null
    for rows in (null, ~null):
        records[stations[rows] - 1] = rounded[rows]
    records[ZERO_STATION - 1] = 0
    return np.ascontiguousarray(records.T)


def known_coupling_totals(study: Study, totals: Floats, month: Month) -> Floats:
    """Apply the rules and round, as GEVAZP does in weeks and past months before it subtracts."""
    return round_half_away(study.rules.coupling_totals(study.cascade, totals, month))


def natural_weeks(study: DecompStudy) -> Ints:
    """The natural records of the weeks ahead."""

    totals = round_half_away(study.weekly_totals[:, study.weeks.observed :])
    return _records(study, study.cascade.natural_incrementals(totals), study.cascade.stations)


def coupling_records(study: Study, totals: Floats, month: Month) -> Ints:
    """Turn known totals [row, period] of one month into coupling records."""
    incrementals = study.cascade.coupling_incrementals(known_coupling_totals(study, totals, month))
    return _records(study, incrementals, study.cascade.coupling_stations)


def coupling_weeks(study: DecompStudy) -> Ints:
    """The coupling records of all the first month's weeks, the observed ones first."""
    return coupling_records(study, study.weekly_totals, study.first_month)


@lru_cache(maxsize=24)
def _of_past_month(cascade: Cascade, rules: RuleBook, month: Month, totals: bytes) -> Floats:
    """Remembered, because the runs of a batch or a chain share most of their past."""
    return round_half_away(rules.coupling_totals(cascade, np.frombuffer(totals), month))


def _past_coupling_totals(study: DecompStudy) -> Floats:
    months, flows = [study.first_month + n for n in range(-12, 0)], study.past.astype(float)
    if study.past_weeks is not None:
        flows = lag_months(study.cascade, flows, [month.days for month in months])
    return np.column_stack(
        [
            _of_past_month(study.cascade, study.rules, months[n], flows[:, n].tobytes())
            for n in range(-PAST_MONTHS, 0)
        ]
    )


def decomp_tree(study: DecompStudy, blocks: Sequence[Block], version: Version) -> Tree:
    """Round the weeks, the scenarios and the past months into the file's records."""
    cascade, weeks = study.cascade, study.weeks

    def natural(totals: Floats) -> Ints:
        return _records(study, cascade.natural_incrementals(totals), cascade.stations)

    def coupling(totals: Floats) -> Ints:
        return _records(study, cascade.coupling_incrementals(totals), cascade.coupling_stations)

    all_weeks = coupling_weeks(study)
    return Tree(
        plants=tuple(plant.code for plant in cascade.plants if not plant.nw),
        nw_plants=tuple(plant.code for plant in cascade.plants if plant.nw),
        openings=study.openings,
        weeks_ahead=weeks.ahead,
        extra_days=weeks.extra_days,
        month=study.first_month.month,
        year=study.first_month.year,
        version=version.code,
        probabilities=np.concatenate([block.probabilities for block in blocks]).astype(np.float32),
        natural_weeks=natural_weeks(study),
        natural=natural(np.hstack([block.totals for block in blocks])),
        coupling_weeks=all_weeks[weeks.observed :],
        coupling=coupling(
            np.hstack([study.rules.coupling_totals(cascade, b.totals, b.month) for b in blocks])
        ),
        past_months=coupling(_past_coupling_totals(study)),
        observed_weeks=all_weeks[: weeks.observed],
        long_header=version.long_header,
    )
