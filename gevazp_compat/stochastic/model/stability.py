"""Keeping long series from diverging.

GEVAZP reflects a conditional mean that falls under the lower bound. Where that bound lies close to
the mean, as for an incremental that is a residue about zero, reflections feed the autoregression
and the series can grow without end.
"""

from dataclasses import replace

import numpy as np

from gevazp_compat.arrays import Flags, Floats, divide
from gevazp_compat.stochastic.model.moments import LAGS
from gevazp_compat.stochastic.model.par import Par, fit

PILOT_PATHS, PILOT_MONTHS = 128, 720
_DRIFT = 0.5
"""In deviations: how far a pilot's last decade may lie above the history."""


def _can_grow(par: Par) -> Flags:
    """Reflection only changes signs, so nothing diverges if the weights' sizes alone die out."""
    year = np.tile(np.eye(LAGS), (len(par.mean), 1, 1))
    for weights in np.abs(par.weights).swapaxes(0, 1):
        year = np.concatenate([weights[:, None] @ year, year[:, :-1]], axis=1)
    grows: Flags = np.abs(np.linalg.eigvals(year)).max(axis=1) >= 1
    return grows


def _diverging(par: Par, flows: Floats, noise: Floats) -> Flags:
    """Mark the series that diverge, by a pilot run of each one that could, on its own."""
    suspects = _can_grow(par)
    if suspects.any():
        pilot = par.take(suspects)
        mean = flows[suspects].mean(axis=1)
        deviation = flows[suspects].std(axis=1)
        past = [np.repeat(m[:, None], noise.shape[1], axis=1) for m in mean.T]
        drift = np.zeros(len(mean))
        with np.errstate(all="ignore"):
            for step, draws in enumerate(noise):
                past = [*past[1:], pilot.law(step % 12, past).flows(draws[:, None])[..., 0]]
                if step >= len(noise) - 120:
                    drift += (
                        divide(past[-1].mean(axis=1) - mean[:, step % 12], deviation[:, step % 12])
                        / 120
                    )
        suspects[suspects.copy()] = ~(drift < _DRIFT)
    return suspects


def stabilise(par: Par, flows: Floats, noise: Floats) -> tuple[Par, Flags, Flags]:
    """A model that does not diverge under ``noise[month, path]``, and the series changed for it.

    The first get the bound ``mean - 3 deviations``. Where that fails, the second get order 1.
    """
    lowered = _diverging(par, flows, noise)
    if not lowered.any():
        return par, lowered, lowered
    moved = (lowered & ~par.logged)[:, None]
    par = replace(par, lower=np.where(moved, par.mean - 3 * par.deviation, par.lower))
    simplified = lowered.copy()
    simplified[lowered] = _diverging(par.take(lowered), flows[lowered], noise)
    if simplified.any():
        arrays, simple = {n: a.copy() for n, a in vars(par).items()}, fit(flows[simplified], 1)
        for name, array in arrays.items():
            array[simplified] = getattr(simple, name)
        par = Par(**arrays)
    return par, lowered & ~simplified, simplified
