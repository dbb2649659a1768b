"""Reading noise back from rounded flows.

With more series than years, each leaf's noise lies in the span of the correlation matrix. A fit
in that span removes much of the rounding, and exposes any series whose law is not the one given.
"""

from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Flags, Floats
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.stochastic.model.lognormal import Law

ROUNDING = 12**-0.5
"""The deviation of the error of rounding to integers."""
_MISFIT = 1.5 * ROUNDING
_LEAVES_TO_SCREEN = 48
_STEPS = 3
_TIGHTENINGS = 12


@dataclass(frozen=True, eq=False)
class SpanFit:
    """The noise that best gives some flows, and what it leaves."""

    coordinates: Floats
    """[direction, leaf]: the noise is the basis times these."""
    residual: Floats
    """[series]: RMS error in flow units, corrected for the series' own pull on the fit."""


def _solve(basis: Floats, weights: Floats, targets: Floats, ridge: float) -> tuple[Floats, Floats]:
    """Weighted least squares for each leaf, and its normal matrices."""
    weighted = basis.T * weights.T[:, None, :]
    normal = weighted @ basis + ridge * np.eye(basis.shape[1])
    return np.linalg.solve(normal, weighted @ targets.T[..., None])[..., 0].T, normal


def fit_in_span(
    flows: Floats, law: Law, basis: Floats, used: Flags, error: float, tighten: bool = False
) -> SpanFit:
    """Fit ``flows[series, leaf]`` of one node, whose errors have the deviation ``error``.

    ``tighten`` goes on to pull in the flows that would round to another integer.
    """
    # A weak pull to zero settles the directions that the flows do not reveal.
    ridge = max(0.1 * error**2, 1e-6)
    targets = law.noise(flows[:, None], error)[:, 0].clip(-8, 8)
    slope = law.sigma * np.maximum(flows - law.lower, error)
    emphasis = np.broadcast_to(used[:, None], flows.shape).astype(float)
    with one_thread():
        for step in range(_STEPS + _TIGHTENINGS if tighten else _STEPS):
            weights = emphasis * slope**2
            coordinates, normal = _solve(basis, weights, targets, ridge)
            noise = (basis @ coordinates).clip(-8, 8)
            fitted = law.flows(noise[:, None])[:, 0]
            slope = np.maximum(law.sigma * (fitted - law.lower), 1e-9)
            targets = noise + ((flows - fitted) / slope).clip(-2, 2)
            if step >= _STEPS - 1:
                emphasis = emphasis * np.clip(np.abs(flows - fitted) / 0.45, 1, 1.3) ** 4
        leverage = weights * ((basis @ np.linalg.inv(normal)) * basis).sum(axis=-1).T
    squares = np.square(flows - fitted) / np.maximum(1 - leverage, 1e-3)
    return SpanFit(coordinates, np.where(used, np.sqrt(squares.mean(axis=1)), 0))


def screen(flows: Floats, law: Law, basis: Floats, used: Flags, most: int) -> Flags | None:
    """The series of ``used`` that fit together; None if more than ``most`` do not.

    A wrong series spoils its neighbours too, so the worst is dropped first, and the dropped are
    then tried again one by one.
    """
    sample, kept = flows[:, :_LEAVES_TO_SCREEN], used.copy()
    limit = _MISFIT if flows.shape[1] >= _LEAVES_TO_SCREEN // 2 else 2 * _MISFIT

    def residual() -> Floats:
        return fit_in_span(sample, law, basis, kept, ROUNDING).residual

    dropped: list[int] = []
    while (errors := residual()).max() > limit:
        if len(dropped) >= most + most // 2:
            return None
        dropped.append(int(errors.argmax()))
        kept[dropped[-1]] = False
    for series in dropped:
        kept[series] = True
        kept[series] = residual().max() <= limit
    return kept if (used & ~kept).sum() <= most else None
