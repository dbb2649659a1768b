"""The periodic autoregressive model, PAR(p), and PAR(p)-A, which adds last year's mean flow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints, divide
from gevazp_compat.stochastic.model import moments, yule_walker
from gevazp_compat.stochastic.model.lognormal import Law, lower_bound
from gevazp_compat.stochastic.model.moments import LAGS
from gevazp_compat.stochastic.model.order import identify, reduce_orders
from gevazp_compat.stochastic.model.yule_walker import ANNUAL


@dataclass(frozen=True, eq=False)
class Par:
    """Fitted models. Arrays are [series, month], and some have a last axis of lags from 1."""

    mean: Floats
    deviation: Floats
    lower: Floats
    order: Ints
    phi: Floats
    psi: Floats
    weights: Floats
    """The same model in flow units, over twelve lags."""
    intercept: Floats
    """The conditional mean, residual mean included, is this plus the weighted past flows."""
    residual_mean: Floats
    residual_deviation: Floats
    theoretical_variance: Floats
    """Of the standardised residual, by Yule-Walker. Generation does not use it."""
    rho: Floats
    partial: Floats
    first_order_weight: Floats
    """The first lag's weight under order 1; a month falls to order 0 when it is negative."""
    shift: Floats
    """Above zero for a series that is modelled as ``log(flow + shift)``, as all else here is."""

    @property
    def logged(self) -> Flags:
        """[series]"""
        return self.shift[:, 0] > 0

    def take(self, series: Flags) -> "Par":
        return Par(**{name: array[series] for name, array in vars(self).items()})

    def conditional_mean(self, month: int, past: Sequence[Floats]) -> Floats:
        """[series, node] in a calendar month (from 0), given the twelve before it, oldest first.

        Each past month is [series, node]. The newest has the most nodes, and the descendants of
        an older node are consecutive among them.
        """
        mean = np.repeat(self.intercept[:, month, None], past[-1].shape[1], axis=1)
        for lag, (weight, flows) in enumerate(
            zip(self.weights[:, month].T, reversed(past), strict=True), 1
        ):
            if weight.any():
                flows = as_modelled(flows, self.shift[:, (month - lag) % 12, None])
                by_ancestor = mean.reshape(*flows.shape, -1)
                by_ancestor += (weight[:, None] * flows)[..., None]
        return mean

    def law(self, month: int, past: Sequence[Floats]) -> Law:
        mean = self.conditional_mean(month, past)
        deviation = self.deviation[:, month] * self.residual_deviation[:, month]
        law = Law.of(mean, deviation[:, None], self.lower[:, month, None])
        if (logged := self.logged).any():
            # Normal noise on a logarithm is a lognormal too, whose lower bound is minus the shift.
            law.scale[logged], law.sigma[logged] = np.exp(mean[logged]), deviation[logged, None]
        return law

    def floor(self, values: Floats) -> None:
        """A series that was never negative stays so, although its shift would let it pass zero."""
        if (logged := self.logged).any():
            values[logged] = np.maximum(values[logged], 0)


def as_modelled(flows: Floats, shift: Floats) -> Floats:
    """The flows themselves, or their logarithm where there is a ``shift``."""
    if not shift.any():
        return flows
    return np.where(shift > 0, np.log(np.maximum(flows, 0) + np.where(shift > 0, shift, 1)), flows)


def standard_annual(flows: Floats) -> tuple[Floats, Floats, Floats]:
    """The standardised annual term, zero in the first year, with its mean and deviation."""
    a, mean, deviation = moments.standardise(moments.annual_term(flows))
    return np.concatenate([np.zeros_like(a[:, :1]), a], axis=1), mean, deviation


def residuals(flows: Floats, order: Ints, phi: Floats, psi: Floats) -> tuple[Floats, Flags]:
    """Standardised residuals, [series, year, month], and where they exist (elsewhere zero)."""
    z = moments.standardise(flows)[0]
    values = z - psi[:, None] * standard_annual(flows)[0]
    for lag in range(1, int(order.max(initial=0)) + 1):
        values -= phi[:, None, :, lag - 1] * moments.lagged(z, lag)
    exists = np.ones(z.shape, bool)
    exists[:, 0] = order <= np.arange(12)
    return values * exists, exists


def fit(
    flows: Floats,
    max_order: int = LAGS - 1,
    *,
    annual: bool = False,
    criterion: int = 1,
    reduce: Flags | bool = True,
    logs: bool = False,
    newave: bool = False,
) -> Par:
    """Fit every series of ``flows[series, year, month]`` at once.

    With ``logs``, those that are never negative are fitted as ``log(flow + 0.1 mean + 0.5)``.
    For ``newave``, a month with a usual value is correlated with no other. A month whose order
    reaches one loses its lags, and keeps that order's annual term.
    """
    logged = logs & (flows.min(axis=(1, 2)) >= 0)[:, None]
    shift = np.repeat((0.1 * flows.mean(axis=(1, 2))[:, None] + 0.5) * logged, 12, axis=1)
    lower, flows = np.where(logged, -shift, lower_bound(flows)), as_modelled(flows, shift[:, None])
    z, mean, deviation = moments.standardise(flows)
    a, annual_mean, annual_deviation = standard_annual(flows)
    fixed = ~np.isnan(moments.usual_values(flows)) if newave else np.zeros(mean.shape, bool)
    z = np.where(fixed[:, None], 0.0, z)
    rho = moments.cross_correlogram(z, z)
    solutions = yule_walker.solve(rho, moments.cross_correlogram(a, z) if annual else None)
    series, month = np.ogrid[: len(flows), :12]
    behind = (month[..., None] - np.arange(1, LAGS + 1)) % 12
    lag_scale = divide(deviation[..., None], deviation[series[..., None], behind])
    annual_scale = divide(deviation, annual_deviation)

    def reaches(order: Ints) -> Flags:
        within = np.arange(LAGS) < order[..., None]
        found: Flags = np.any(fixed[series[..., None], behind] & within, axis=-1)
        return found

    def split(order: Ints) -> tuple[Floats, Floats]:
        chosen = solutions.coefficients[series, month, order]
        phi = np.roll(chosen[..., :LAGS], -1, axis=-1)
        return np.where(reaches(order)[..., None], 0.0, phi), chosen[..., ANNUAL]

    def weights_of(order: Ints) -> Floats:
        phi, psi = split(order)
        return phi * lag_scale + (psi * annual_scale / 12)[..., None]

    order = reduce_orders(
        lambda limit: identify(solutions.partial, flows.shape[1], limit, criterion),
        weights_of,
        np.full(mean.shape, max_order),
        np.broadcast_to(reduce, len(flows)),
        hasty=newave,
    )
    phi, psi = split(order)
    # Where January falls to order 0, NEWAVE still leaves out its first residual.
    noise, exists = residuals(flows, np.maximum(order, newave) * ~reaches(order), phi, psi)
    noise_mean = noise.mean(axis=1, where=exists)
    explained = (phi * lag_scale * mean[series[..., None], behind]).sum(axis=-1)
    return Par(
        mean=mean,
        deviation=deviation,
        lower=lower,
        shift=shift,
        order=order,
        phi=phi,
        psi=psi,
        weights=weights_of(order),
        intercept=mean + deviation * noise_mean - explained - psi * annual_scale * annual_mean,
        residual_mean=noise_mean,
        residual_deviation=noise.std(axis=1, where=exists),
        theoretical_variance=np.maximum(solutions.variance[series, month, order], 0),
        rho=rho[..., 1:],
        partial=solutions.partial,
        first_order_weight=weights_of(np.ones_like(order))[..., 0],
    )
