"""The first part of the run report: general data, configuration, forecast and trend."""

import numpy as np

from gevazp_compat.arrays import round_half_away
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.formats.prevs import WEEKS
from gevazp_compat.generation.decomp_tree import known_coupling_totals
from gevazp_compat.generation.generator import weekly_totals
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy.frame import MONTHS, Report, Table, names

_KINDS = {"decomp": "DECOMP", "tree": "ARVORE", "parallel": "SERIES PARALELAS"}
_AGGREGATIONS = {"none": "NAO", "noise": "NOS RUIDOS", "flows": "NAS VAZOES"}
_CONFIGURATION = Table(
    "CONFIGURACAO DAS USINAS HIDRELETRICAS",
    "2(1X,I4),1X,A12,4(1X,I6),1X,A3,1X,I3,2(1X,F6.2),3(1X,I5),1X,F7.4,1X,A9,1X,A20",
    [
        "IND",
        "COD",
        "NOME",
        "POSTO",
        "JUS",
        "ANOI",
        "ANOF",
        "SIT",
        "AJ",
        "TVj",
        "TVt",
        "PL",
        "DEFL",
        "PART",
        "FATOR",
        "BACIA",
    ],
)
_PRINCIPALS = Table("POSTOS PRINCIPAIS", "2(1X,I5),1X,A12", ("IND", "POSTO", "NOME"))
_SATELLITES = Table(
    "POSTOS SATELITES", "1X,I5,1X,A12,1X,I9,1X,A12", ("POSTO", "NOME", "PRINCIPAL", "NOME")
)
_FORECAST = Table(
    "PREVISOES SEMANAIS TOTAIS",
    "2(1X,I5),1X,A12,1X,A3,18(1X,I7)",
    (
        "IND",
        "POSTO",
        "NOME",
        "SIT",
        *(f"{k}{n + 1}" for k in ("TOT", "NAT", "ACO") for n in range(WEEKS)),
    ),
)
_BY_MONTH = "1X,I5,1X,A12,12(1X,F8.1)", ("POSTO", "NOME", *MONTHS)
_TREND = Table("VAZOES FORNECIDAS PARA A TENDENCIA HIDROLOGICA", *_BY_MONTH)
_OWN_TREND = Table(
    "VAZOES INCREMENTAIS PARA A TENDENCIA HIDROLOGICA PARA POSTOS PRINCIPAIS", *_BY_MONTH
)


def _general(scenarios: Scenarios) -> dict[str, object]:
    study, options, weeks = scenarios.study, scenarios.study.options, scenarios.study.weeks
    data: dict[str, object] = {
        "TIPO DE EXECUCAO": _KINDS[study.kind],
        "ARQUIVO COM LISTA DE ARQUIVOS DO DECOMP": study.files.decomp_list if weeks else None,
        "NUMERO DE SEGMENTOS": study.nodes[-1],
        "ABERTURAS": None if study.kind == "parallel" else " ".join(map(str, study.openings)),
        "ORDEM MAXIMA DO MODELO AUTOREGRESSIVO": options.max_order,
        "ANO INICIAL DO HISTORICO DE VAZOES": study.first_year,
        "ANO FINAL DO HISTORICO DE VAZOES": study.last_year,
        "ANO INICIAL PARA A GERACAO DE SERIES": study.first_month.year,
        "MES INICIAL PARA A GERACAO DE SERIES": study.first_month.month,
        "ANO FINAL PARA A GERACAO DE SERIES": study.months[-1].year,
        "MES FINAL PARA A GERACAO DE SERIES": study.months[-1].month,
        "TAMANHO DO REGISTRO DO ARQ. VAZOES HISTORICAS": study.width,
        "NUMERO DE SEMANAS DO 1o MES DO ESTUDO": weeks and weeks.ahead,
        "NUMERO DE SEMANAS JA OBSERVADAS NO 1o MES DO ESTUDO": weeks and weeks.observed,
        "NUMERO DE DIAS DO MES 2 NA ULTIMA SEMANA": weeks and weeks.extra_days,
        "GERACAO CONDICIONADA A TENDENCIA HIDROLOGICA": study.past is not None,
        "ADOCAO DA ORDENACAO AUTOMATICA": options.sort_plants,
        "AJUSTA MODELO ESTOCASTICO PAR-A": options.annual_term,
        "AJUSTA MODELO A TODAS AS USINAS": options.every_plant,
        "CORRELACAO LIMITE DOS SATELITES": None
        if options.every_plant
        else options.satellite_threshold,
        "ADOCAO DA MATRIZ DE CORRELACAO CRUZADA": "MENSAL"
        if options.monthly_correlation
        else "ANUAL",
        "AGREGACAO": _AGGREGATIONS[options.aggregation],
        "REPRESENTANTE NO PROCESSO DE AGREGACAO": (
            "CENTROIDE" if options.centroid and options.aggregation != "flows" else "MAIS PROXIMO"
        ),
        "ESTUDO PROSPECTIVO": study.prospect is not None,
        "CRITERIO DE IDENTIFICACAO DA ORDEM": options.order_criterion,
        "COMPENSACAO DA CORRELACAO CRUZADA": options.compensate_correlation,
        "AMOSTRAGEM COM MOMENTOS AJUSTADOS": options.matched,
        "SEMENTE": scenarios.plan.source.label,
    }
    spelt = {k: ("NAO", "SIM")[v] if isinstance(v, bool) else v for k, v in data.items()}
    return {label: value for label, value in spelt.items() if value is not None}


def _statuses(scenarios: Scenarios) -> list[str]:
    cascade = scenarios.study.cascade
    plants = ["PN" if plant.null else "NW" * plant.nw for plant in cascade.plants]
    return plants + ["PL"] * len(cascade.lateral_rows)


def _write_configuration(report: Report, scenarios: Scenarios) -> None:
    study, model = scenarios.study, scenarios.plan.model
    cascade, rows = study.cascade, study.cascade.rows
    arriving = [max((rows[up].travel_days for up in above), default=0) for above in cascade.above]
    report.table(
        _CONFIGURATION,
        np.arange(1, len(rows) + 1),
        [plant.code for plant in rows],
        names(rows),
        [(plant.station, plant.downstream, study.first_year, study.last_year) for plant in rows],
        _statuses(scenarios),
        [not plant.reduce_order for plant in rows],
        [plant.travel_days for plant in rows],
        arriving + [0] * len(cascade.lateral_rows),
        [
            (plant.lateral, bool(plant.lateral) * (1 + plant.lag_rule), plant.artificial)
            for plant in rows
        ],
        model.series.share.mean(axis=0),
        [f"BACIA_{plant.basin:03d}" for plant in rows],
        [plain_ascii(study.basin_names.get(plant.basin, "")) for plant in rows],
    )
    report.lines(f" TOTAL DE USINAS: {len(cascade.plants):5d}")
    report.table(
        _PRINCIPALS, np.arange(1, len(model.plants) + 1), model.stations, names(model.plants)
    )
    pairs = sorted(model.series.principal_of.items())
    satellites, principals = ([rows[pair[side]] for pair in pairs] for side in (0, 1))
    report.table(
        _SATELLITES,
        [plant.station for plant in satellites],
        names(satellites),
        [plant.station for plant in principals],
        names(principals),
    )


def _write_forecast(report: Report, scenarios: Scenarios) -> None:
    study, cascade = scenarios.study, scenarios.study.cascade
    totals = weekly_totals(study)
    rounded = round_half_away(totals)
    coupling = cascade.coupling_incrementals(
        known_coupling_totals(study, totals, study.first_month)
    )
    blocks = (
        np.pad(block, ((0, 0), (0, WEEKS - block.shape[1])))
        for block in (rounded, cascade.natural_incrementals(rounded), coupling)
    )
    index = np.arange(1, len(totals) + 1)
    report.table(
        _FORECAST, index, cascade.stations, names(cascade.rows), _statuses(scenarios), *blocks
    )


def write_inputs(report: Report, scenarios: Scenarios) -> None:
    study, model = scenarios.study, scenarios.plan.model
    report.page()
    report.title("DADOS GERAIS")
    report.lines(*(f" {label:<56}{value!s:>24}" for label, value in _general(scenarios).items()))
    report.page()
    _write_configuration(report, scenarios)
    if study.trend is not None:
        report.page()
        if study.weeks:
            _write_forecast(report, scenarios)
        trend = np.roll(study.trend, study.start.index, axis=1)
        report.table(_TREND, study.cascade.stations, names(study.cascade.rows), trend)
        report.table(_OWN_TREND, model.stations, names(model.plants), model.series.values(trend))
