"""The plants' totals against the history. A model of incrementals may fail these alone."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.adherence.battery import (
    Profile,
    correlogram_tests,
    largest_error,
    profile,
)
from gevazp_compat.analysis.adherence.single_tests import distribution_test
from gevazp_compat.analysis.findings import Family
from gevazp_compat.arrays import Floats
from gevazp_compat.river.cascade import Plant


@dataclass(frozen=True, eq=False)
class TotalAdherence:
    """One plant's generated totals beside its history's."""

    plant: Plant
    history: Profile
    generated: Profile
    tests: dict[str, Family]
    negative: float
    """The share of the generated totals below zero, where the history has none."""

    def largest_error(self, moment: str) -> float | None:
        """Return the largest relative error of any month's ``mean`` or ``deviation``."""
        return largest_error(self.history, self.generated, moment)


def total_adherence(plant: Plant, past: Floats, paths: Floats) -> TotalAdherence:
    """Test ``paths[path, month]``, which start in January, against ``past[year, month]``."""
    paths = np.ascontiguousarray(paths, float)
    history, generated = profile(past.reshape(1, -1)), profile(paths)
    pairs, new_pairs = len(past) - 1, paths[:, 12::12].size
    tests = {
        "distribution by month": Family(
            [distribution_test(past[:, m], paths[:, m::12]) for m in range(12)]
        ),
        "correlogram by month": correlogram_tests(history, pairs, generated, new_pairs),
    }
    negative = float(np.mean(paths < -0.5)) if past.min() >= 0 else 0.0
    return TotalAdherence(plant, history, generated, tests, negative)
