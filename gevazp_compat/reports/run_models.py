"""The middle of the run report: a page for each series, with its history, model and residuals."""

import numpy as np

from gevazp_compat.analysis.model_tables import model_tables
from gevazp_compat.arrays import Floats
from gevazp_compat.reports.page import MONTHS, Report, Table, safe_name
from gevazp_compat.study.scenarios import Scenarios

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


def write_models(report: Report, scenarios: Scenarios) -> None:
    study, model = scenarios.study, scenarios.plan.model
    par, extra = model.par, model_tables(model)
    years = np.arange(study.first_year, study.last_year + 1)

    def flows(
        table: Table, values: Floats, mean: Floats, deviation: Floats, about: str = ""
    ) -> None:
        report.table(table, years[-len(values) :], values, about=about)
        report.table(_MEAN, mean[None])
        report.table(_DEVIATION, deviation[None])

    for s, plant in enumerate(model.plants):
        name = safe_name(plant.name)
        report.page()
        flows(
            _HISTORY,
            model.history[s],
            par.mean[s],
            par.deviation[s],
            f"{name:<12} ({plant.station})",
        )
        if study.options.annual_term:
            flows(_ANNUAL, extra.annual[s], extra.annual_mean[s], extra.annual_deviation[s])
        report.table(_CORRELOGRAM, _LAGS, par.rho[s].T)
        report.table(_PARTIAL, _LAGS, par.partial[s].T.clip(-_NO_VALUE, _NO_VALUE))
        report.title(_MODEL.title)
        report.write(_MODEL.header)
        rows = _MODEL.format.rows(MONTHS, par.order[s], par.phi[s, :, :11]).splitlines()
        for row, order in zip(rows, par.order[s].tolist(), strict=True):
            # A month prints only the coefficients of its order.
            report.write(row.rsplit(None, 11 - order)[0] + b"\n")
        if study.options.annual_term:
            report.table(_ANNUAL_PART, MONTHS, par.order[s], par.psi[s])
        for month in np.flatnonzero(par.order[s] == 0):
            report.title(
                f"ALERTA: USINA {name}, MES {MONTHS[month]}: COEFICIENTE NEGATIVO "
                f"({par.first_order_weight[s, month]:.5f}) NA ORDEM 1; ADOTADA A ORDEM 0"
            )
        report.table(_RESIDUALS, years, extra.residuals[s])
        moments = par.residual_mean, par.residual_deviation, extra.residual_skew
        for table, values in zip(_RESIDUAL_MOMENTS, moments, strict=True):
            report.table(table, values[s, None])
        report.table(_RESIDUAL_CORRELOGRAM, _LAGS, extra.residual_correlogram[s].T)
        report.table(_LOWER_BOUND, par.lower[s, None])
