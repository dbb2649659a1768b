"""Scores of probabilistic forecasts, and how one model's compare with another's."""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Floats, divide
from gevazp_compat.stochastic.noise.streams import Purpose, Streams

_RESAMPLES = 2000
FEWEST_FOR_INTERVAL = 10
"""Resampling fewer years gives an interval that is much too narrow."""


def score(draws: Floats, observed: Floats) -> Floats:
    """Return [3, series]: the CRPS, whether the 80% interval holds the value, and the mean.

    The CRPS of ``draws[series, draw]`` is ``E|X - y| - E|X - X'| / 2``, in the flows' unit.
    """
    ordered, count = np.sort(draws, axis=1), draws.shape[1]
    spread = (ordered * (2 * np.arange(count) + 1 - count)).sum(axis=1) / count**2
    crps = np.abs(ordered - observed[:, None]).mean(axis=1) - spread
    low, high = ordered[:, count // 10], ordered[:, count - 1 - count // 10]
    return np.array([crps, (low <= observed) & (observed <= high), ordered.mean(axis=1)])


@dataclass(frozen=True, eq=False)
class Scores:
    """Each forecast's scores, as [model, year, month, series]. The deck's own model is second."""

    names: tuple[str, ...]
    observed: Floats
    """[year, month, series]"""
    crps: Floats
    covered: Floats
    forecast: Floats
    """The mean of its draws."""

    def take(self, series: list[int]) -> "Scores":
        """Keep some of the series."""
        arrays = (self.observed, self.crps, self.covered, self.forecast)
        return Scores(
            tuple(self.names[s] for s in series), *(array[..., series] for array in arrays)
        )

    @property
    def coverage(self) -> Floats:
        """For each model, the share of the 80% intervals that held the flow."""
        return np.array([covered.mean() for covered in self.covered])

    @property
    def bias(self) -> Floats:
        """For each model, the mean over series of the forecasts' relative excess."""
        bias: Floats = divide(
            (self.forecast - self.observed).sum(axis=(1, 2)), self.observed.sum(axis=(0, 1))
        ).mean(axis=1)
        return bias

    def _change(self, counts: Floats) -> Floats:
        """The mean over series of the relative change in CRPS, with years counted so often."""
        model, own = counts @ self.crps.sum(axis=2)
        change: Floats = divide(model - own, own).mean(axis=-1)
        return change

    @property
    def crps_change(self) -> float:
        """-0.01 when the model is 1% better than the deck's own."""
        return float(self._change(np.ones((1, len(self.observed))))[0])

    @property
    def change_by_year(self) -> Floats:
        """The ``crps_change`` of each year alone."""
        return self._change(np.eye(len(self.observed)))

    @property
    def interval(self) -> tuple[float, float] | None:
        """95% of ``crps_change``, from resampling years; None with too few."""
        years = len(self.observed)
        if years < FEWEST_FOR_INTERVAL:
            return None
        picks = (
            Streams(0, Purpose.SIMULATION, 4).integers(_RESAMPLES * years, years).reshape(-1, years)
        )
        low, high = np.quantile(self._change(np.eye(years)[picks].sum(axis=1)), [0.025, 0.975])
        return float(low), float(high)
