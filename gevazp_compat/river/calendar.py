"""Months, and the operating weeks that split a study's first month."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg, plural

COMMON_YEAR_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
WEEK, SATURDAY = 7, 5
USUAL_OPENINGS = (116, 143, 143, 193, 267, 513, 353, 303, 259, 228, 153, 136)
"""The scenarios that ONS asks for, by the calendar month of the forecast."""


@dataclass(frozen=True, order=True)
class Month:
    """A month of some year. Adding a number moves it on."""

    year: int
    month: int

    def __add__(self, months: int) -> "Month":
        year, index = divmod(12 * self.year + self.index + months, 12)
        return Month(year, index + 1)

    def __sub__(self, other: "Month") -> int:
        return 12 * (self.year - other.year) + self.month - other.month

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02d}"

    @property
    def index(self) -> int:
        """0 for January."""
        return self.month - 1

    @property
    def first_day(self) -> date:
        """Its first day."""
        return date(self.year, self.month, 1)

    @property
    def first_saturday(self) -> date:
        """The day on which week 1 starts: weeks run from Saturday, and it holds the first day."""
        return self.first_day - timedelta((self.first_day.weekday() - SATURDAY) % WEEK)

    @property
    def days(self) -> int:
        """How many days it has."""
        leap = self.year % 4 == 0 and (self.year % 100 != 0 or self.year % 400 == 0)
        return 29 if leap and self.month == 2 else COMMON_YEAR_DAYS[self.index]


@dataclass(frozen=True)
class Weeks:
    """The first month's weeks. The last one takes ``extra_days`` from the next month."""

    month: Month
    ahead: int
    observed: int = 0
    extra_days: int = 0

    def __post_init__(self) -> None:
        if self.observed and not self.ahead:
            raise InputError(msg("there are observed weeks but no week ahead"))
        if not self.split and self.extra_days:
            raise InputError(msg("a month with no weekly split cannot take days from the next"))
        if self.split and self.days(self.month.days)[0] < 0:
            usual = Weeks.of(self.month)
            raise InputError(
                msg(
                    "{count} weeks, the last with {extra_days} of the next month, are more "
                    "than {month} holds; the calendar gives it {usual_count} weeks, the last with "
                    "{usual_days}",
                    count=self.count,
                    extra_days=plural("{n} day", "{n} days", self.extra_days),
                    month=self.month,
                    usual_count=usual.count,
                    usual_days=usual.extra_days,
                )
            )

    @classmethod
    def of(cls, month: Month, revision: int = 0) -> "Weeks":
        """Return a revision's weeks as the calendar has them. Each has observed one more."""
        span = (month.first_day - month.first_saturday).days + month.days
        return cls(month, -(-span // WEEK) - revision, revision, -span % WEEK)

    @property
    def starts(self) -> list[date]:
        """The first day of each week, or that of a month with no weeks."""
        first = self.month.first_saturday if self.split else self.month.first_day
        return [first + timedelta(WEEK * week) for week in range(self.count)]

    @property
    def length(self) -> int:
        """The days of each of ``count``."""
        return WEEK if self.split else self.month.days

    @property
    def end(self) -> date:
        """The last day of the last week."""
        return self.starts[-1] + timedelta(self.length - 1)

    @property
    def count(self) -> int:
        """Values that a forecast gives for each station."""
        return max(self.observed + self.ahead, 1)

    @property
    def split(self) -> bool:
        """Whether the month is split into weeks at all."""
        return self.count > 1

    @property
    def last_revision(self) -> int:
        """A week that two months share is the next month's revision 0."""
        return self.count - 2 if self.extra_days else self.count - 1

    def days(self, in_month: int) -> Floats:
        """How many days of each week lie in a month of so many."""
        days = np.full(self.count, float(WEEK))
        days[-1] -= self.extra_days
        days[0] = in_month - days[1:].sum()
        return days

    def month_mean(self, flows: Floats) -> Floats:
        """The day-weighted mean of ``flows[..., week]``. GEVAZP gives February 28 days here."""
        if not self.split:
            return flows[..., 0]
        days = self.days(COMMON_YEAR_DAYS[self.month.index])
        mean: Floats = (flows * days).sum(axis=-1) / days.sum()
        return mean

    def last_days_mean(self, flows: Floats) -> Floats:
        """The mean of ``flows[..., week]`` over the last seven days of a month that has weeks."""
        late = self.extra_days
        return ((WEEK - late) * flows[..., -1] + late * flows[..., -2]) / WEEK
