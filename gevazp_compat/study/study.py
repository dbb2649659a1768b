"""What a study is: a deck, read and checked, with all that the generator needs.

Each kind of study is a type, so a function asks for the one that it needs::

    Study
    +-- TreeStudy           a tree, conditioned on a trend
    |   +-- DecompDeck      with its weeks, and no forecast yet     (decomp.py)
    |       +-- DecompStudy with its forecast                       (decomp.py)
    +-- SeriesStudy         parallel series
        +-- DecompSeries    drawn from a DECOMP deck                (decomp.py)
        +-- NewaveStudy     of a NEWAVE deck                        (newave.py)
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import accumulate
from operator import mul
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar

from gevazp_compat import limits
from gevazp_compat.arrays import Flags, Floats
from gevazp_compat.errors import InputError
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.messages import arranged, msg, plural
from gevazp_compat.river import travel
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.extremes import Extremes
from gevazp_compat.river.rules import RuleBook
from gevazp_compat.river.satellites import THRESHOLD
from gevazp_compat.study.history import History
from gevazp_compat.study.notes import Note

S = TypeVar("S", bound="Study")


@dataclass(frozen=True)
class Options:
    """The choices of model and of sampling."""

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
    last_week: bool = False

    @property
    def model_name(self) -> str:
        """The model's name, as reports print it."""
        name = "PAR(p)-A" if self.annual_term else "PAR(p)"
        return f"log {name}" if self.log_flows else name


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
        """Tell whether a month is given."""
        return 0 <= month - self.first_month < self.own.shape[1]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Study:
    """A deck, read and checked. ``load_deck`` makes one.

    Flows are totals in m3/s, with a row for each plant and then for each lateral station.

    Attributes
    ----------
    title : str
        The title of the case.
    folder, given_folder : Path
        The deck's folder: absolute, and as the user gave it.
    cascade : Cascade
        The plants, and the way their water runs.
    history : ndarray of shape (row, year, month)
        The years to fit.
    first_year : int
        The first of those years.
    first_month : Month
        In a DECOMP study, the month of the forecast; otherwise the first stochastic month.
    openings : tuple of int
        The branches of each stochastic month. Parallel series are a tree that branches once.
    past : ndarray of shape (row, 12), or None
        The twelve months before the first. An unconditioned run has none.
    options : Options
        The choices of model and sampling.
    rules : RuleBook
        The rules of the artificial stations.
    width : int
        The stations in a record of the binary files: 320 or 600.
    has_cascade : bool
        False for series that stand alone, each of which is then a plant linked to nothing.
    prospect : Prospect or None
        The months that a prospective study gives.
    files : Files
        The names of the outputs.
    basin_names : dict of int to str
        The names that the reports give to the basins.
    record : History or None
        The whole history file, where the deck has one.
    version : str or None
        The version of GEVAZP to follow unless another is asked for, if the deck names one.
    inputs : tuple of Path
        The files that were read, as absolute paths. No output may replace one.
    notes, forecast_notes : tuple of Note
        What a user should know about how the deck was read, and the doubts about its forecast.
    """

    kind: ClassVar[str]
    title: str
    folder: Path
    given_folder: Path
    cascade: Cascade
    history: Floats
    first_year: int
    first_month: Month
    openings: tuple[int, ...] = ()
    past: Floats | None
    options: Options = Options()
    rules: RuleBook = field(default_factory=RuleBook)
    width: int = 320
    has_cascade: bool = True
    prospect: Prospect | None = None
    files: Files = Files()
    basin_names: Mapping[int, str] = field(default_factory=dict)
    record: History | None = None
    version: str | None = None
    inputs: tuple[Path, ...] = ()
    notes: tuple[Note, ...] = ()
    forecast_notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.first_month}, from {self.folder}>"

    @property
    def place(self) -> Path:
        """The folder as the user gave it, for as long as that leads there from the working one."""
        return self.given_folder if self.given_folder.absolute() == self.folder else self.folder

    @cached_property
    def extremes(self) -> Extremes:
        """The least and the most that the history holds."""
        return Extremes(self.cascade, self.history)

    @cached_property
    def directory(self) -> Directory:
        """The names that the deck gives its stations and plants."""
        return Directory(self.folder)

    @property
    def start(self) -> Month:
        """The first stochastic month."""
        return self.first_month

    @property
    def deck_month(self) -> Month:
        """The month by which the deck is known."""
        return self.first_month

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
        """The last year that is fitted."""
        return self.first_year + int(self.history.shape[1]) - 1

    @property
    def trend(self) -> Floats | None:
        """The twelve months before the first stochastic one, as [row, month] from the oldest."""
        return self.past

    @property
    def first_stage_days(self) -> int:
        """The days of the first stochastic month, over which the lag rule spreads late water."""
        return self.start.days

    def first_lag(self, trend: Floats) -> travel.Lag:
        """Return the water that is on its way as the first stochastic month starts.

        Parameters
        ----------
        trend : ndarray of shape (row, 12)
            The totals of the months before.
        """
        return travel.after_month(trend[:, -1], self.first_stage_days)

    def error(self, cause: str) -> InputError:
        """Return an error that names the deck.

        Parameters
        ----------
        cause : str
            What is wrong with it.
        """
        return InputError(arranged("{}: {}", self.place, cause))

    def reported_totals(self, totals: Floats) -> Floats:
        """Return generated totals as GEVAZP's files and reports give them.

        There a plant on station 300 has the total of the plants above it. In the model, and in
        ``VAZOES.RVx``, no water comes through such a plant.

        Parameters
        ----------
        totals : ndarray of shape (row, scenario)
            A month's generated totals.
        """
        return self.cascade.with_water_at_dry_plants(totals)

    def as_parallel(
        self, series: int, years: int, conditioned: bool = True, start: Month | None = None
    ) -> "SeriesStudy":
        """Return the same plants and model, as parallel series.

        Parameters
        ----------
        series : int
            How many series.
        years : int
            How many calendar years. The series run to December of the last.
        conditioned : bool, default True
            Whether they start from the trend, and not from the long-term means.
        start : Month, optional
            The first month of unconditioned series, if it is not the study's.
        """
        if not (1 <= series <= limits.SERIES and 1 <= years <= limits.YEARS):
            raise InputError(
                msg(
                    "{folder}: {series:,} series of {years}; the limits are 1 to "
                    "{most_series:,} series and 1 to {most_years:,} years",
                    folder=self.place,
                    series=series,
                    years=plural("{n:,} year", "{n:,} years", years),
                    most_series=limits.SERIES,
                    most_years=limits.YEARS,
                )
            )
        self.refuse_last_week()
        start = start or self.start
        return recast(
            self,
            self._series_type(),
            first_month=start,
            openings=(series,) + (1,) * (12 * years - start.month),
            past=self.trend if conditioned else None,
            options=replace(self.options, aggregation="none"),
            prospect=None,
            files=replace(self.files, tree="", forecast="", trend=""),
        )

    def refuse_last_week(self) -> None:
        """Refuse ``--last-week``, if it is on, for a use of the study that has no weeks."""
        if self.options.last_week:
            raise self.error(
                msg(
                    "--last-week needs the weeks of a DECOMP forecast; a month with no weeks, "
                    "parallel series and past years have none"
                )
            )

    def _series_type(self) -> type["SeriesStudy"]:
        return SeriesStudy


class TreeStudy(Study):
    """A tree of scenarios, which is always conditioned on a trend."""

    kind = "tree"
    past: Floats

    @property
    def trend(self) -> Floats:
        """The twelve months before the first stochastic one, as [row, month] from the oldest."""
        return self.past


class SeriesStudy(Study):
    """Parallel series: independent paths, each of which draws fresh noise every month."""

    kind = "parallel"

    def _series_type(self) -> type["SeriesStudy"]:
        return type(self)


def recast(study: Study, kind: type[S], **changes: Any) -> S:
    """Return a study of another kind, with the fields that the two kinds share, and ``changes``."""
    shared = {field.name for field in fields(study)} & {field.name for field in fields(kind)}
    return kind(**{name: getattr(study, name) for name in shared} | changes)


def check_tree_size(openings: tuple[int, ...], place: str) -> None:
    """Refuse a tree that has too many nodes."""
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
