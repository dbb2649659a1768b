"""Reading the unrounded flow files back, through the study that wrote them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.flow_file import (
    NEWAVE_FLOWS,
    other_shape,
    read_doubles,
    read_nodes,
)
from gevazp_compat.generation.data_files import newave_trend_flows, parallel_layout
from gevazp_compat.generation.flows import flows_frame
from gevazp_compat.generation.generator import initial_months
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import SeriesStudy, Study

if TYPE_CHECKING:
    import pandas as pd


_TREND_ROUNDING = 0.51


@dataclass(frozen=True, eq=False)
class Flows:
    """An unrounded flow file, read back.

    Attributes
    ----------
    study : Study
        The study that wrote it.
    months : list of Month
        Its months. An unconditioned run's file starts with some months before the study.
    values : list of ndarray
        For each month, m3/s as [plant, scenario], lateral stations last.
    artificial : bool
        Whether each plant's artificial station stands in place of its own.
    """

    study: Study
    months: list[Month]
    values: list[Floats]
    artificial: bool

    def to_frame(self) -> "pd.DataFrame":
        """Return a table with a row for each (year, month, scenario), and stations as columns."""
        return flows_frame(self.study, self.months, self.values, self.artificial)


def _trend_length(months: Floats, trend: Floats, study: Study) -> int | None:
    """Count the months of trend that start [month, row, series]; None if it is not the study's."""
    is_flat = np.ptp(months[:24], axis=2).max(axis=1) == 0
    flat, index = int(np.argmin([*is_flat, False])), study.start.index

    def is_month(place: int, month: int) -> bool:
        # The trend of a plant not yet built may be our own estimate.
        alike = np.abs(months[place, :, 0] - trend[:, month]) < _TREND_ROUNDING
        return study.past is None or bool(alike.mean() >= 0.9)

    for count in range(min(flat - index, 12), 0, -1):
        if months.shape[2] > 1 and count + index != flat:
            return None
        order = [[n] for n in range(12)] if count == 12 else [list(range(12))] * count
        if all(
            any(is_month(place, month) for month in choices)
            for place, choices in enumerate([*order, *([n] for n in range(index))])
        ):
            return count + index
    return None


def _shapes(values: Floats, study: NewaveStudy) -> Iterator[Floats]:
    """Yield the values as each [month, row, series] that their size and their start allow."""
    repeats = int(np.argmax(values[: limits.SERIES + 1] != values[0])) or study.openings[0]
    counts = [n for n in range(repeats, 0, -1) if repeats % n == 0]
    in_study = np.array([row.status != "NC" for row in study.plant_rows])
    for series in sorted(counts, key=lambda count: count != study.openings[0]):
        if len(values) % (len(in_study) * series) == 0:
            months = values.reshape(-1, len(in_study), series)
            yield months if in_study.all() else months[:, in_study]
        # Earlier releases left out the plants that are marked NC.
        if not in_study.all() and len(values) % (in_study.sum() * series) == 0:
            yield values.reshape(-1, in_study.sum(), series)


def read_newave_flows(path: Path, study: NewaveStudy) -> Flows:
    """Read a ``vazaos.dat``. Its start, which must be the deck's trend, tells its shape.

    It may have another number of series than the study, and more months or fewer.
    """
    values, trend = read_doubles(path, 1, msg("numbers")).ravel(), newave_trend_flows(study)
    for months in _shapes(values, study):
        before = _trend_length(months, trend, study)
        if before is not None and before < len(months):
            shaped = replace(study, openings=(months.shape[2], *study.openings[1:]))
            flows = list(months[before:])
            return Flows(shaped, [study.start + n for n in range(len(flows))], flows, False)
    raise InputError(
        msg(
            "{path}: it does not start with this deck's trend at its {plants} plants, and then "
            "whole months of series from {month}; it is cut short, or another deck's or run's",
            path=path,
            plants=len(study.plant_rows),
            month=study.start,
        )
    )


def shape_notes(path: Path, flows: Flows, study: Study) -> Iterator[Note]:
    """Tell where a ``vazaos.dat`` has other series or months than its deck."""
    series, months, wanted = flows.study.openings[0], len(flows.months), len(study.months)
    if series != study.openings[0]:
        text = msg(
            "{path} has {series:,} series, and not the deck's {wanted:,}",
            path=path,
            series=series,
            wanted=study.openings[0],
        )
        yield remark("other-series", text, path=path)
    if months < wanted:
        text = msg(
            "{path} has only {months} of {wanted} months", path=path, months=months, wanted=wanted
        )
        yield warning("fewer-months", text, path=path)


def _check_filled(path: Path, study: Study, values: list[Floats]) -> None:
    """Under too large a shape, some plant that always has water is read off the padding."""
    cascade = study.cascade
    usually_wet = (cascade.own_incrementals(study.history) > 0).mean(axis=(1, 2)) > 0.9
    usually_wet &= ~cascade.null & (cascade.stations == cascade.coupling_stations)
    last_scenario = np.column_stack([month[:, -1] for month in values])
    if not study.prospect and (usually_wet & ~last_scenario.any(axis=1)).any():
        raise other_shape(
            path,
            msg(
                "{plants} plants and {scenarios:,} scenarios",
                plants=len(cascade.rows),
                scenarios=values[-1].shape[1],
            ),
        )


def read_flow_file(path: Path, study: Study) -> Flows:
    """Read an unrounded flow file of any kind, in the shape that its study gives it."""
    if path.name.lower() == NEWAVE_FLOWS:
        if not isinstance(study, NewaveStudy):
            raise InputError(msg("{path}: only a NEWAVE deck writes this file", path=path))
        return read_newave_flows(path, study)
    months = [study.start + n for n in range(-initial_months(study), len(study.openings))]
    if isinstance(study, SeriesStudy):
        values = list(parallel_layout(study).read(path))
        found, wanted, unit = len(values), len(months), msg("months")
    else:
        nodes = read_nodes(path, study.width, len(study.cascade.rows))
        values = np.split(nodes, np.cumsum(study.nodes)[:-1], axis=1)
        found, wanted, unit = nodes.shape[1], sum(study.nodes), msg("nodes")
    if found != wanted:
        raise InputError(
            msg(
                "{path}: it holds {found:,} {unit}, but this study has {wanted:,}",
                path=path,
                found=found,
                unit=unit,
                wanted=wanted,
            )
        )
    if path.name.lower() != "vazoesia.out":  # There a rule may leave any plant with nothing.
        _check_filled(path, study, values)
    return Flows(study, months, values, path.name.lower() in ("vazoesta.out", "vazoesia.out"))
