"""The Study: what every kind of deck becomes, and all that the generator needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate
from operator import mul
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.prevs import ForecastRow
from gevazp_compat.formats.gevazp.vazpast import TrendFile
from gevazp_compat.messages import msg, plural
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.river.satellites import THRESHOLD

if TYPE_CHECKING:
    from gevazp_compat.decks.decomp_files import DecompFiles
    from gevazp_compat.decks.newave import NewaveDeck
    from gevazp_compat.study.history import History

Kind = Literal["decomp", "tree", "parallel"]


@dataclass(frozen=True)
class Options:
    max_order: int = limits.ORDER
    annual_term: bool = False
    every_plant: bool = True
    satellite_threshold: float = THRESHOLD
    monthly_correlation: bool = True
    aggregation: str = "none"
    """``none``, ``noise`` or ``flows``."""
    centroid: bool = True
    sort_plants: bool = False
    order_criterion: int = 1
    compensate_correlation: bool = False
    compensation: str | None = None
    """``least-squares`` or ``halving``. None is the first, but the second under a given seed."""
    matched: bool = False
    log_flows: bool = False

    @property
    def model_name(self) -> str:
        return "log " * self.log_flows + ("PAR(p)-A" if self.annual_term else "PAR(p)")


@dataclass(frozen=True)
class Files:
    """The names of a run's outputs, and which groups of reports it asks for."""

    tree: str = ""
    decomp_list: str = ""
    report: str = "gevazp.rel"
    totals: str = "vaztotgd.dat"
    incrementals: str = "gevazp.out"
    forecast: str = ""
    trend: str = ""
    print_report: bool = True
    print_tests: bool = False
    print_scenarios: bool = False

    def fixed(self, name: str) -> str:
        """A fixed name follows the case of the DECOMP file's."""
        return name.upper() if self.tree.isupper() else name


class Prospect(NamedTuple):
    """The given months of a prospective study."""

    first_month: Month
    given: Flags
    """[row]: whether its flows are given; the other rows take their conditional mean."""
    own: Floats
    """[row, month]: the given own incrementals."""

    def covers(self, month: Month) -> bool:
        return 0 <= month - self.first_month < self.own.shape[1]


@dataclass(frozen=True, eq=False)
class Study:
    """A deck, read and checked. Flows are totals in m3/s, a row for each of ``cascade.rows``."""

    kind: Kind
    title: str
    folder: Path
    cascade: Cascade
    history: Floats
    """[row, year, month]: the years to fit."""
    first_year: int
    first_month: Month
    """In a DECOMP study, the month of the forecast; otherwise the first stochastic month."""
    openings: tuple[int, ...]
    """Of each stochastic month. Parallel series are a tree that branches once."""
    past: Floats | None
    """[row, month]: the twelve months before the first; None in an unconditioned run."""
    options: Options = Options()
    rules: RuleBook = field(default_factory=RuleBook)
    width: int = 320
    has_cascade: bool = True
    """False for series that stand alone, each of which is then a plant linked to nothing."""
    weeks: Weeks | None = None
    forecast: Floats | None = None
    """[row, week], observed weeks first."""
    past_weeks: Floats | None = None
    prospect: Prospect | None = None
    files: Files = Files()
    basin_names: dict[int, str] = field(default_factory=dict)
    inputs: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    """What a user should know about how the deck was read."""
    forecast_notes: tuple[str, ...] = ()
    """The doubts about its forecast."""
    own_forecast: Floats | None = None
    """The deck's own, against whose observed weeks another forecast's are checked."""
    record: "History | None" = None
    """The whole history file, where the deck has one."""
    trend_file: TrendFile | None = None
    """The editable trend, if a DECOMP deck takes its past from that and not from the history."""
    station_forecast: Mapping[int, ForecastRow] = field(default_factory=dict)
    """Every row of the forecast, in the study or not."""
    deck: "DecompFiles | None" = None
    """A DECOMP deck's files, from which inflow energy is read on demand."""
    newave: "NewaveDeck | None" = None
    """What else a NEWAVE deck says."""
    version: str | None = None
    """The version of GEVAZP to follow unless another is asked for, if the deck names one."""
    _extremes: list[Extremes] = field(default_factory=list, repr=False)
    """Shared by the studies that are made from this one."""

    @property
    def extremes(self) -> Extremes:
        if not self._extremes or self._extremes[0].history is not self.history:
            self._extremes[:] = [Extremes(self.cascade, self.history)]
        return self._extremes[0]

    @property
    def start(self) -> Month:
        """The first stochastic month."""
        return self.first_month + (self.kind == "decomp")

    @property
    def months(self) -> list[Month]:
        """The stochastic months."""
        return [self.start + stage for stage in range(len(self.openings))]

    @property
    def drawn_stages(self) -> list[int]:
        """The stochastic months, counted from 0, that a prospective study does not give."""
        given = self.prospect
        return [n for n, month in enumerate(self.months) if not (given and given.covers(month))]

    @property
    def nodes(self) -> list[int]:
        """How many scenarios each stochastic month has."""
        return list(accumulate(self.openings, mul))

    @property
    def last_year(self) -> int:
        return self.first_year + int(self.history.shape[1]) - 1

    @property
    def trend(self) -> Floats | None:
        """[row, month]: the twelve months before the first stochastic one, oldest first."""
        if self.weeks is None or self.past is None:
            return self.past
        if self.forecast is None:
            raise InputError(msg("{folder}: the study has no forecast yet", folder=self.folder))
        return np.column_stack([self.past[:, 1:], self.weeks.month_mean(self.forecast)])

    def as_parallel(self, series: int, years: int, conditioned: bool = True) -> "Study":
        """The same plants and model, as parallel series up to December of the last year."""
        if not (1 <= series <= limits.SERIES and 1 <= years <= limits.YEARS):
            raise InputError(
                msg(
                    "{folder}: {series:,} series of {years}; the limits are 1 to "
                    "{most_series:,} series and 1 to {most_years:,} years",
                    folder=self.folder,
                    series=series,
                    years=plural("{n:,} year", "{n:,} years", years),
                    most_series=limits.SERIES,
                    most_years=limits.YEARS,
                )
            )
        return replace(
            self,
            kind="parallel",
            first_month=self.start,
            openings=(series,) + (1,) * (12 * years - self.start.month),
            past=self.trend if conditioned else None,
            options=replace(self.options, aggregation="none"),
            weeks=None,
            forecast=None,
            past_weeks=None,
            prospect=None,
            files=replace(self.files, tree="", forecast="", trend=""),
        )


def check_tree_size(openings: tuple[int, ...], place: str) -> None:
    nodes = sum(accumulate(openings, mul))
    if nodes > limits.TREE_NODES:
        raise InputError(
            msg(
                "{place}: the tree has {nodes:,} nodes; the limit is {limit:,}",
                place=place,
                nodes=nodes,
                limit=limits.TREE_NODES,
            )
        )
