"""Reading the unrounded flow files back, through the study that wrote them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS, read_nodes
from gevazp_compat.generation.data_files import newave_layout, parallel_layout
from gevazp_compat.generation.flows import flows_frame
from gevazp_compat.generation.generator import initial_months
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import SeriesStudy, Study

if TYPE_CHECKING:
    import pandas as pd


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


def read_newave_flows(path: Path, study: Study) -> Flows:
    """NEWAVE's own file may end before the study does, or run on into its post-study years."""
    layout, before = newave_layout(study)
    months = layout.read(path)
    if len(months) <= before or np.ptp(months[:12], axis=2).any():
        raise InputError(
            msg(
                "{path}: it does not start with the trend of {plants} plants, repeated for "
                "{series:,} series",
                path=path,
                plants=layout.plants,
                series=layout.series,
            )
        )
    values = list(months[before:])
    return Flows(study, [study.start + n for n in range(len(values))], values, False)


def read_flow_file(path: Path, study: Study) -> Flows:
    """Read an unrounded flow file of any kind, in the shape that its study gives it."""
    initial = initial_months(study)
    if path.name.lower() == NEWAVE_FLOWS:
        return read_newave_flows(path, study)
    months = [study.start + n for n in range(-initial, len(study.openings))]
    if isinstance(study, SeriesStudy):
        values = list(parallel_layout(study).read(path))
        found, wanted, unit = len(values), len(months), msg("months")
    else:
        nodes = read_nodes(path, study.width)[:, : len(study.cascade.rows)].T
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
    return Flows(study, months, values, path.name.lower() in ("vazoesta.out", "vazoesia.out"))
