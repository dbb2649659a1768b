"""The periodic autoregressive model, PAR(p), and PAR(p)-A, which adds last year's mean flow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gevazp_compat.arrays import Flags, Floats, Ints, divide
from gevazp_compat.stochastic.model import moments, yule_walker
from gevazp_compat.stochastic.model.last_week import informed_mean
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
        """Which series are modelled in logarithms."""
        return self.shift[:, 0] > 0

    def take(self, series: Flags) -> "Par":
        """Keep some of the series."""
        return Par(**{name: array[series] for name, array in vars(self).items()})

    def conditional_mean(
        self, month: int, past: Sequence[Floats], last_week: Floats | None = None
    ) -> Floats:
        """Return the mean [series, node] of a calendar month (from 0), given the twelve before.

        It is ``intercept + sum over lags k of weights[k] * flow(t - k)``. The past runs from the
        oldest month. ``last_week``, the last seven days of the newest, moves that mean.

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
        if last_week is None:
            return mean
        newest, week = (
            as_modelled(f, self.shift[:, month - 1, None]) for f in (past[-1], last_week)
        )
        return informed_mean(mean, newest, week, self.conditional_deviation(month)[:, None])

    def conditional_deviation(self, month: int) -> Floats:
        """Return each series' deviation in a calendar month, which no past changes."""
        return self.deviation[:, month] * self.residual_deviation[:, month]

    def law(self, month: int, past: Sequence[Floats], last_week: Floats | None = None) -> Law:
        """Return the law of a month given its past: that mean, and the residuals' deviation."""
        mean = self.conditional_mean(month, past, last_week)
        deviation = self.conditional_deviation(month)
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
    """Return the residuals [series, year, month], and where they exist. Elsewhere they are zero.

    A residual is ``z(t) - sum of phi[k] z(t - k) - psi a(t)``. In the first year there is no annual
    term, and a month whose order reaches before the history has no residual.
    """
    z = moments.standardise(flows)[0]
    values = z - psi[:, None] * standard_annual(flows)[0]
    for lag in range(1, int(order.max(initial=0)) + 1):
        values -= phi[:, None, :, lag - 1] * moments.lagged(z, lag)
    exists = np.ones(z.shape, bool)
    exists[:, 0] = order <= np.arange(12)
    return np.where(exists, values, 0.0), exists


def _behind(by_month: NDArray[Any]) -> NDArray[Any]:
    """Turn [series, month] into [series, month, lag - 1]: the value of the month so many before."""
    return by_month[:, (np.arange(12)[:, None] - np.arange(1, LAGS + 1)) % 12].copy(order="C")


class _Orders:
    """The models of every order that a history allows, among which the fit chooses."""

    def __init__(self, flows: Floats, annual: bool, fixed: Flags) -> None:
        z, self.mean, self.deviation = moments.standardise(flows)
        a, self.annual_mean, annual_deviation = standard_annual(flows)
        z = np.where(fixed[:, None], 0.0, z)
        self.rho = moments.cross_correlogram(z, z)
        with_annual = moments.cross_correlogram(a, z) if annual else None
        self.solutions = yule_walker.solve(self.rho, with_annual)
        self.lag_scale = divide(self.deviation[..., None], _behind(self.deviation))
        self.annual_scale = divide(self.deviation, annual_deviation)
        self._fixed_behind = _behind(fixed)

    def of_order(self, by_order: Floats, order: Ints) -> Floats:
        """Pick from [series, month, order, ...]."""
        series, month = np.ogrid[: len(order), :12]
        return by_order[series, month, order]

    def reaches_a_fixed_month(self, order: Ints) -> Flags:
        within = np.arange(LAGS) < order[..., None]
        return np.asarray(np.any(self._fixed_behind & within, axis=-1))

    def coefficients(self, order: Ints) -> tuple[Floats, Floats]:
        """Return phi [series, month, lag - 1] and psi [series, month]."""
        chosen = self.of_order(self.solutions.coefficients, order)
        phi = np.roll(chosen[..., :LAGS], -1, axis=-1)
        return np.where(self.reaches_a_fixed_month(order)[..., None], 0.0, phi), chosen[..., ANNUAL]

    def weights(self, order: Ints) -> Floats:
        """Return ``phi[k] sd[m] / sd[m - k] + psi sd[m] / sdA[m] / 12`` for each lag k."""
        phi, psi = self.coefficients(order)
        return phi * self.lag_scale + (psi * self.annual_scale / 12)[..., None]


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
    """Fit a periodic autoregression to every series at once.

    With z a flow in deviations from its calendar month's mean, and a the mean of the twelve flows
    before it, standardised likewise, month m follows::

        z(t) = phi[m, 1] z(t - 1) + ... + phi[m, p] z(t - p) + psi[m] a(t) + residual

    This is PAR(p)-A, whose adherence CEPEL's report of 2021 tests; PAR(p) has no psi. The
    coefficients solve Yule-Walker's equations, and ``order.py`` chooses each month's p. As in
    GEVAZP, generation takes the mean and deviation of the actual residuals.

    Parameters
    ----------
    flows : ndarray of shape (series, year, month)
        The history, in any unit.
    max_order : int, default 11
        The highest p.
    annual : bool, default False
        Whether to fit the annual term.
    criterion : {1, 2}, default 1
        How ``identify`` finds the order.
    reduce : bool or ndarray of shape (series,), default True
        Which series have their orders reduced.
    logs : bool, default False
        Fit the series that are never negative as ``log(flow + 0.1 mean + 0.5)``.
    newave : bool, default False
        Follow NEWAVE. There a month with a usual value is correlated with no other, and a month
        whose order reaches one loses its lags, but keeps that order's annual term.
    """
    logged = logs & (flows.min(axis=(1, 2)) >= 0)[:, None]
    shift = np.where(logged, 0.1 * flows.mean(axis=(1, 2))[:, None] + 0.5, 0.0).repeat(12, axis=1)
    lower, flows = np.where(logged, -shift, lower_bound(flows)), as_modelled(flows, shift[:, None])
    fixed = ~np.isnan(moments.usual_values(flows)) if newave else np.zeros(shift.shape, bool)
    models = _Orders(flows, annual, fixed)
    order = reduce_orders(
        lambda limit: identify(models.solutions.partial, flows.shape[1], limit, criterion),
        models.weights,
        np.full(shift.shape, max_order),
        np.broadcast_to(reduce, len(flows)),
        stop_at_december=newave,
    )
    phi, psi = models.coefficients(order)
    # Where January falls to order 0, NEWAVE still leaves out its first residual.
    lags = np.maximum(order, 1) if newave else order
    noise, exists = residuals(
        flows, np.where(models.reaches_a_fixed_month(order), 0, lags), phi, psi
    )
    mean, deviation, noise_mean = models.mean, models.deviation, noise.mean(axis=1, where=exists)
    by_lags = (phi * models.lag_scale * _behind(mean)).sum(axis=-1)
    by_annual_term = psi * models.annual_scale * models.annual_mean
    return Par(
        mean=mean,
        deviation=deviation,
        lower=lower,
        shift=shift,
        order=order,
        phi=phi,
        psi=psi,
        weights=models.weights(order),
        intercept=mean + deviation * noise_mean - by_lags - by_annual_term,
        residual_mean=noise_mean,
        residual_deviation=noise.std(axis=1, where=exists),
        theoretical_variance=np.maximum(models.of_order(models.solutions.variance, order), 0),
        rho=models.rho[..., 1:],
        partial=models.solutions.partial,
        first_order_weight=models.weights(np.ones_like(order))[..., 0],
    )
