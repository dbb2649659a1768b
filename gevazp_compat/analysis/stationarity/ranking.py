"""The stationarity tests on many records, ranked."""

from collections.abc import Sequence
from dataclasses import dataclass

from gevazp_compat.analysis.stationarity.level_tests import TESTS, Stationarity, stationarity
from gevazp_compat.analysis.stationarity.variance_split import VarianceSplit, variance_split
from gevazp_compat.arrays import Progress
from gevazp_compat.decks.station_series import StationSeries
from gevazp_compat.messages import msg


@dataclass(frozen=True, eq=False)
class Ranked:
    record: StationSeries
    tests: Stationarity
    variance: VarianceSplit

    @property
    def rank_key(self) -> tuple[float, float]:
        """The smallest simulated p-value first; among equals, the largest change."""
        tests = [getattr(self.tests, name) for name in TESTS]
        return min(test.simulated_p or 2 for test in tests), -abs(self.tests.smooth.t or 0)


def rank(
    records: Sequence[StationSeries],
    split: int | None,
    simulations: int,
    seed: int | None,
    progress: Progress,
) -> list[Ranked]:
    results = []
    for record in records:
        yearly = record.values.mean(axis=1)
        tests = stationarity(
            yearly, record.first_year, split=split, simulations=simulations, seed=seed
        )
        monthly = record.values if record.values.shape[1] == 12 else ()
        results.append(Ranked(record, tests, variance_split(monthly)))
        progress(msg("stations"), len(results), len(records))
    return sorted(results, key=lambda result: result.rank_key)
