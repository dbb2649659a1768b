"""The middle of the run report: a page for each series, with its history, model and residuals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.adherence.model_tables import model_tables
from gevazp_compat.arrays import Floats
from gevazp_compat.generation.model import ListedSeries, Model
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Report, Table, safe_name

_NO_VALUE = 9.99999
"""Printed for a partial autocorrelation that does not exist."""


_LAGS, _MONTHS = np.arange(1, 12), np.arange(1, 13)


class _Part(NamedTuple):
    table: Table
    rows: list[bytes]
    """For each series."""


def _part(table: Table, values: Floats, *keys: ArrayLike) -> _Part:
    """Each series' table, from [series, row, ...]; laid out together, which is much quicker.

    A key is a column: the same for all series, or [series, row].
    """
    values = values if values.ndim == 3 else values[:, None]
    count, rows = values.shape[:2]
    columns = (np.broadcast_to(key, (count, rows)).ravel() for key in keys)
    lines = table.format.rows(*columns, values.reshape(count * rows, -1)).splitlines(keepends=True)
    return _Part(table, [b"".join(lines[n : n + rows]) for n in range(0, len(lines), rows)])


def order_alerts(model: Model, series: int) -> list[str]:
    """Return an alert for each month of the series that fell back to order 0."""
    name, weights = safe_name(model.plants[series].name), model.par.first_order_weight[series]
    return [
        line.format(name=name, month=month + 1, weight=weights[month])
        for month in np.flatnonzero(model.par.order[series] == 0)
        for line in layouts.ORDER_ALERT
    ]


def write_models(report: Report, scenarios: Scenarios, listed: ListedSeries) -> None:
    """Write those pages."""
    study, model = scenarios.study, scenarios.plan.model
    par, extra, annual = model.par, model_tables(model), study.options.annual_term
    years, orders = np.arange(study.first_year, study.last_year + 1), listed.spread(par.order)

    def part(table: Table, values: Floats, *keys: ArrayLike) -> _Part:
        return _part(table, listed.spread(values), *keys)

    def annual_part(table: Table, values: Floats, *keys: ArrayLike) -> list[_Part]:
        return [part(table, values, *keys)] if annual else []

    fitted = part(layouts.MODEL, par.phi[..., :11], _MONTHS, orders)
    for s, rows in enumerate(fitted.rows):
        # A month prints only the coefficients of its order.
        kept = (
            row.rsplit(None, 11 - p)[0] for row, p in zip(rows.splitlines(), orders[s], strict=True)
        )
        fitted.rows[s] = b"\n".join([*kept, b""])
    parts = [
        part(layouts.HISTORY, model.modelled_history, years),
        part(layouts.MEAN, par.mean),
        part(layouts.DEVIATION, par.deviation),
        *annual_part(layouts.ANNUAL, extra.annual, years),
        *annual_part(layouts.MEAN, extra.annual_mean),
        *annual_part(layouts.DEVIATION, extra.annual_deviation),
        part(layouts.CORRELOGRAM, par.rho.swapaxes(1, 2), _LAGS),
        *annual_part(
            layouts.ANNUAL_CORRELOGRAM, extra.annual_correlogram.swapaxes(1, 2), range(12)
        ),
        part(layouts.PARTIAL, par.partial.swapaxes(1, 2).clip(-_NO_VALUE, _NO_VALUE), _LAGS),
        fitted,
        *annual_part(layouts.ANNUAL_PART, par.psi[..., None], _MONTHS, orders),
        part(layouts.RESIDUALS, extra.residuals, years),
        part(layouts.RESIDUAL_MEAN, par.residual_mean),
        part(layouts.RESIDUAL_DEVIATION, par.residual_deviation),
        part(layouts.RESIDUAL_SKEW, extra.residual_skew),
        part(layouts.RESIDUAL_CORRELOGRAM, extra.residual_correlogram.swapaxes(1, 2), _LAGS),
        part(layouts.LOWER_BOUND, par.lower),
    ]
    for s, (row, series) in enumerate(zip(listed.rows, listed.modelled.tolist(), strict=True)):
        report.page()
        for table, texts in parts:
            name = safe_name(study.cascade.rows[row].name) if table is layouts.HISTORY else ""
            report.heading(table, name)
            report.write(texts[s])
        if series >= 0 and (alerts := order_alerts(model, series)):
            report.lines("", *alerts)
