"""The middle of the run report: a page for each series, with its history, model and residuals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.analysis.adherence.model_tables import model_tables
from gevazp_compat.arrays import Floats
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy.frame import MONTHS, Report, Table, safe_name

_NO_VALUE = 9.99999
"""Printed for a partial autocorrelation that does not exist."""


def _by_month(title: str, field: str, key: str = "") -> Table:
    if key:
        return Table(title, f"1X,I4,12(1X,{field})", (key, *MONTHS))
    return Table(title, f"5X,12(1X,{field})", MONTHS)


_HISTORY = _by_month("SERIE  DE  VAZOES  INCREMENTAIS  DO  POSTO", "F9.1", "ANO")
_MEAN, _DEVIATION = (_by_month(f"{name} AMOSTRAL", "F9.2") for name in ("MEDIA", "DESVIO PADRAO"))
_ANNUAL = _by_month("SERIE  DE  MEDIA ULTIMOS 12 MESES", "F9.2", "ANO")
_CORRELOGRAM = _by_month("CORRELOGRAMA DA SERIE", "F9.5", "LAG")
_PARTIAL = _by_month("CORRELOGRAMA PARCIAL DA SERIE", "F9.5", "LAG")
_MODEL = Table(
    "MODELO AUTOREGRESSIVO PARA CADA PERIODO",
    "1X,A3,1X,I5,11(1X,E10.3)",
    ("MES", "ORDEM", *(f"FI{lag}" for lag in range(1, 12))),
)
_ANNUAL_PART = Table("COEFICIENTES DA PARTE A12", "1X,A3,1X,I5,1X,E10.3", ("MES", "ORDEM", "PSI"))
_RESIDUALS = _by_month("SERIE DE RUIDOS", "E10.3", "ANO")
_RESIDUAL_MOMENTS = [
    _by_month(f"{name} DA SERIE DE RUIDOS", "E10.3")
    for name in ("MEDIA", "DESVIO PADRAO", "ASSIMETRIA")
]
_RESIDUAL_CORRELOGRAM = _by_month("CORRELOGRAMA DA SERIE DE RUIDOS", "E10.3", "LAG")
_LOWER_BOUND = _by_month("LIMITE INFERIOR DA LOGNORMAL", "F9.2")
_LAGS = np.arange(1, 12)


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


def write_models(report: Report, scenarios: Scenarios) -> None:
    study, model = scenarios.study, scenarios.plan.model
    par, extra, annual = model.par, model_tables(model), study.options.annual_term
    years = np.arange(study.first_year, study.last_year + 1)

    def write(s: int, *parts: _Part, about: str = "") -> None:
        for table, rows in parts:
            report.title(f"{table.title} {about}")
            report.write(table.header + rows[s])

    history = _part(_HISTORY, model.history, years)
    statistics = [_part(_MEAN, par.mean), _part(_DEVIATION, par.deviation)]
    if annual:
        statistics += [
            _part(_ANNUAL, extra.annual, years[1:]),
            _part(_MEAN, extra.annual_mean),
            _part(_DEVIATION, extra.annual_deviation),
        ]
    statistics += [
        _part(_CORRELOGRAM, par.rho.swapaxes(1, 2), _LAGS),
        _part(_PARTIAL, par.partial.swapaxes(1, 2).clip(-_NO_VALUE, _NO_VALUE), _LAGS),
    ]
    coefficients = _part(_MODEL, par.phi[..., :11], MONTHS, par.order).rows
    annual_part = [_part(_ANNUAL_PART, par.psi[..., None], MONTHS, par.order)] if annual else []
    moments = par.residual_mean, par.residual_deviation, extra.residual_skew
    residuals = [
        _part(_RESIDUALS, extra.residuals, years),
        *map(_part, _RESIDUAL_MOMENTS, moments),
        _part(_RESIDUAL_CORRELOGRAM, extra.residual_correlogram.swapaxes(1, 2), _LAGS),
        _part(_LOWER_BOUND, par.lower),
    ]
    for s, plant in enumerate(model.plants):
        name = safe_name(plant.name)
        report.page()
        write(s, history, about=f"{name:<12} ({plant.station})")
        write(s, *statistics)
        report.title(_MODEL.title)
        report.write(_MODEL.header)
        for row, order in zip(coefficients[s].splitlines(), par.order[s].tolist(), strict=True):
            # A month prints only the coefficients of its order.
            report.write(row.rsplit(None, 11 - order)[0] + b"\n")
        write(s, *annual_part)
        for month in np.flatnonzero(par.order[s] == 0):
            report.title(
                f"ALERTA: USINA {name}, MES {MONTHS[month]}: COEFICIENTE NEGATIVO "
                f"({par.first_order_weight[s, month]:.5f}) NA ORDEM 1; ADOTADA A ORDEM 0"
            )
        write(s, *residuals)
