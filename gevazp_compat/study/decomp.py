"""The studies of a DECOMP deck, whose first month is forecast week by week."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.files.text import Line
from gevazp_compat.formats.decomp.dadger import Dadger
from gevazp_compat.formats.decomp.decomp_list import DecompList
from gevazp_compat.formats.decomp.hidr import Registry
from gevazp_compat.formats.gevazp.arquivos import FileList
from gevazp_compat.formats.gevazp.gevazp_dat import General
from gevazp_compat.formats.gevazp.prevs import ForecastRow, WeeklyFlows
from gevazp_compat.formats.gevazp.vazpast import TrendFile
from gevazp_compat.messages import msg
from gevazp_compat.river import travel
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.history import History
from gevazp_compat.study.study import SeriesStudy, TreeStudy, recast


class DecompRecords(NamedTuple):
    """What a DECOMP deck says beyond its flows, for inflow energy and for the decks of a chain."""

    names: FileList
    general: General
    listed: DecompList
    lines: list[Line]
    """The dadger's lines."""
    dadger: Dadger
    registry: Registry


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DecompSeries(SeriesStudy):
    """Parallel series of a DECOMP deck's plants, from the month after its own."""

    records: DecompRecords

    @property
    def deck_month(self) -> Month:
        """The month by which the deck is known."""
        return self.first_month + -1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DecompDeck(TreeStudy):
    """A DECOMP study but for its forecast: all that the forecasts of a batch share."""

    kind = "decomp"
    past: Floats
    weeks: Weeks
    records: DecompRecords
    record: History
    past_weeks: Floats | None = None
    """[row, week]: the weeks before the first month, if the deck gives them to the lag rule."""
    own_forecast: Floats | None = None
    """The deck's own, against whose observed weeks another forecast's are checked."""
    trend_file: TrendFile | None = None
    """The editable trend, if the deck takes its past from that and not from the history."""

    @property
    def start(self) -> Month:
        """The first stochastic month."""
        return self.first_month + 1

    @property
    def trend(self) -> Floats:
        """The trend ends with the forecast, so this raises."""
        raise InputError(msg("{folder}: the study has no forecast yet", folder=self.place))

    @property
    def first_stage_days(self) -> int:
        """The days of the first stochastic month, less those that the last week took."""
        return self.start.days - self.weeks.extra_days

    @property
    def gives_first_month(self) -> bool:
        """Whether a prospective study's own scenario stands for the forecast."""
        return self.prospect is not None and self.prospect.covers(self.first_month)

    def with_totals(self, forecast: Floats, **changes: Any) -> "DecompStudy":
        """Return the study of a forecast, given as totals [row, week]."""
        return recast(self, DecompStudy, forecast=forecast, **changes)

    def _series_type(self) -> type[SeriesStudy]:
        return DecompSeries


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DecompStudy(DecompDeck):
    """A DECOMP deck with its forecast."""

    forecast: Floats
    """[row, week], observed weeks first."""
    station_forecast: WeeklyFlows | None = None
    """Every station of the forecast's file, in the study or not, if a file gave it."""

    @property
    def forecast_rows(self) -> dict[int, ForecastRow]:
        """The weeks of each station of that file."""
        return self.station_forecast.rows if self.station_forecast else {}

    @property
    def trend(self) -> Floats:
        """Eleven months of the past and then the forecast's mean, as [row, month]."""
        return np.column_stack([self.past[:, 1:], self.weeks.month_mean(self.forecast)])

    @property
    def weekly_totals(self) -> Floats:
        """The forecast, under the lag rule if the deck gives the weeks before it."""
        if self.past_weeks is None:
            return self.forecast
        if self.weeks.split:
            return travel.lag_weeks(self.cascade, self.forecast, self.past_weeks)
        lag = travel.after_weeks(self.past_weeks, self.past_weeks[:, 0], self.first_month.days)
        return travel.totalise(self.cascade, self.cascade.own_incrementals(self.forecast), lag)

    def first_lag(self, trend: Floats) -> travel.Lag:
        """Return the water that is on its way, which left upstream in the forecast's last days."""
        if not self.weeks.split:
            return super().first_lag(trend)
        return travel.after_weeks(self.weekly_totals, trend[:, -2], self.first_stage_days)
