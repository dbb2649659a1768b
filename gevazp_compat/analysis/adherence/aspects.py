"""A validation in the terms that a planner asks in: what is reproduced, how well, and where not.

Series count by their mean flow, so that a creek's failure does not weigh as a great river's.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gevazp_compat.analysis.adherence.battery import SeriesAdherence, relative_errors
from gevazp_compat.arrays import Floats

REPRODUCED = 0.25
"""An aspect is reproduced when the series that fail it carry at most this share of the flow."""
_NAMED = 3


@dataclass(frozen=True)
class Aspect:
    """How one aspect of the history is reproduced, over all the series."""

    name: str
    failing: float
    """The share of the flow that is in series which fail."""
    error: float
    """Typical, in the aspect's own unit: a share, or a difference of correlations."""
    largest: list[int]
    """The largest series that fail."""
    error_where_failing: float

    @property
    def reproduced(self) -> bool:
        """Whether the series that fail carry little of the flow."""
        return self.failing <= REPRODUCED


def _mean(values: Floats | Sequence[float]) -> float:
    known = np.asarray(values)[np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


def _gap(name: str) -> Callable[[SeriesAdherence], float]:
    return lambda s: s.correlations[name].gap if name in s.correlations else np.nan


def _drought_error(series: SeriesAdherence) -> float:
    metric = series.droughts.metrics["sum"]
    return abs(metric.generated[0] / metric.history[0] - 1) if metric.history[0] else np.nan


# For each aspect: how its failures' names start, how many of them fail it, and a series' error.
_ASPECTS: dict[str, tuple[str, int, Callable[[SeriesAdherence], float]]] = {
    "means": ("mean", 1, lambda s: _mean(relative_errors(s.history, s.generated, "mean"))),
    "deviations": (
        "deviation",
        1,
        lambda s: _mean(relative_errors(s.history, s.generated, "deviation")),
    ),
    "distributions": (
        "distribution by month",
        1,
        lambda s: _mean(
            [
                np.nan if f.statistic is None else f.statistic
                for f in s.tests["distribution by month"].findings
            ]
        ),
    ),
    "monthly persistence": (
        "correlogram by month",
        1,
        lambda s: _mean(np.abs(s.generated.correlogram - s.history.correlogram)),
    ),
    "yearly persistence": ("yearly autocorrelation", 1, _gap("yearly autocorrelation")),
    "monthly links": ("cross-correlation by month", 1, _gap("cross-correlation by month")),
    "yearly links": ("yearly cross-correlation", 1, _gap("yearly cross-correlation")),
    # Of six tests, chance alone fails one at a quarter of the series.
    "droughts": ("run ", 2, _drought_error),
}


def judges(test: str, aspect: str) -> bool:
    """Tell whether a test bears on an aspect."""
    return test.startswith(_ASPECTS[aspect][0])


def flow_shares(series: Sequence[SeriesAdherence]) -> Floats:
    """Return each series' share of the mean flow of them all."""
    flows = np.array([np.abs(s.history.mean).mean() for s in series])
    shares: Floats = flows / max(flows.sum(), 1e-300)
    return shares


def aspects(series: Sequence[SeriesAdherence], failures: Sequence[Sequence[str]]) -> list[Aspect]:
    """Those that could be tested. Tests by period repeat those by month, and are not counted."""
    found, shares = [], flow_shares(series)
    for name, (prefix, needed, error_of) in _ASPECTS.items():
        errors = np.array([error_of(s) if s.history.deviation.any() else np.nan for s in series])
        weights = np.where(np.isfinite(errors), shares, 0)
        if weights.any():
            counts = [
                sum(n.startswith(prefix) and "period" not in n for n in names) for names in failures
            ]
            failing, errors = (
                np.where(np.array(counts) >= needed, weights, 0),
                np.nan_to_num(errors),
            )
            largest = [s for s in np.argsort(-failing)[:_NAMED].tolist() if failing[s]]
            where = float(errors @ failing / failing.sum()) if largest else np.nan
            found.append(
                Aspect(
                    name,
                    float(failing.sum() / weights.sum()),
                    float(errors @ weights / weights.sum()),
                    largest,
                    where,
                )
            )
    return found
