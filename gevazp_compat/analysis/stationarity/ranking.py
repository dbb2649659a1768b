"""The stationarity tests on many records, ranked."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gevazp_compat.analysis.stationarity.level_tests import TESTS, Stationarity, level_tests
from gevazp_compat.analysis.stationarity.variance_split import VarianceSplit, variance_split
from gevazp_compat.arrays import Progress
from gevazp_compat.decks.station_series import StationSeries
from gevazp_compat.messages import msg


@dataclass(frozen=True, eq=False)
class Ranked:
    """One series of a file, with its tests."""

    record: StationSeries
    tests: Stationarity
    variance: VarianceSplit

    @property
    def rank_key(self) -> tuple[float, float]:
        """The smallest simulated p-value first; among equals, the largest change."""
        tests = [getattr(self.tests, name) for name in TESTS]
        return min(test.simulated_p or 2 for test in tests), -abs(self.tests.smooth.t or 0)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The stationarity tests of a file's series.

    Attributes
    ----------
    path : Path
        The file.
    unit : str
        The unit of its values, where that is known.
    simulations : int
        The stationary series behind each simulated p-value.
    series : list of Ranked
        Each has its ``record``, its ``tests`` and its ``variance``. The surest change comes first.
    """

    path: Path
    unit: str
    simulations: int
    series: list[Ranked]


def rank(
    records: Sequence[StationSeries],
    split: int | None,
    simulations: int,
    seed: int | None,
    progress: Progress,
) -> list[Ranked]:
    """Test each series, and put the surest change first."""
    results = []
    for record in records:
        yearly = record.values.mean(axis=1)
        tests = level_tests(yearly, record.first_year, split, simulations, seed)
        monthly = record.values if record.values.shape[1] == 12 else ()
        results.append(Ranked(record, tests, variance_split(monthly)))
        progress(msg("stations"), len(results), len(records))
    return sorted(results, key=lambda result: result.rank_key)
