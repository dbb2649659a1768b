"""The first part of the run report: general data, configuration, forecast and trend."""

import numpy as np
from numpy.typing import ArrayLike

from gevazp_compat.arrays import Floats, round_half_away
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.formats.gevazp.prevs import WEEKS
from gevazp_compat.generation.decomp_tree import known_coupling_totals
from gevazp_compat.generation.model import ListedSeries
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Report, names
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.study import TreeStudy

_KINDS = {"decomp": "DECOMP", "tree": "ARVORE", "parallel": "SERIES PARALELAS"}
_AGGREGATIONS = {"none": "NAO", "noise": "NOS RUIDOS", "flows": "NAS VAZOES"}


def _general(scenarios: Scenarios) -> dict[str, object]:
    study, options = scenarios.study, scenarios.study.options
    weeks = study.weeks if isinstance(study, DecompStudy) else None
    data: dict[str, object] = {
        "TIPO DE EXECUCAO": _KINDS[study.kind],
        "ARQUIVO DE REVISAO DO PMO :": study.files.decomp_list if weeks else None,
        "ARQUIVO COM LISTA DE ARQUIVOS DO DECOMP": study.files.decomp_list if weeks else None,
        "NUMERO DE SEGMENTOS": study.openings[0],
        "ORDEM MAXIMA DO MODELO AUTOREGRESSIVO": options.max_order,
        "ANO INICIAL DO HISTORICO DE VAZOES": study.first_year,
        "ANO FINAL DO HISTORICO DE VAZOES": study.last_year,
        "ANO INICIAL PARA A GERACAO DE SERIES": study.first_month.year,
        "MES INICIAL PARA A GERACAO DE SERIES": study.first_month.month,
        "ANO FINAL PARA A GERACAO DE SERIES": study.months[-1].year,
        "MES FINAL PARA A GERACAO DE SERIES": study.months[-1].month,
        "MES INICIAL DA TENDENCIA HIDROLOGICA": study.start.month,
        "TAMANHO DO REGISTRO DO ARQ. VAZOES HISTORICAS": study.width,
        "NUMERO DE SEMANAS DO 1o MES DO ESTUDO": weeks and weeks.ahead,
        "NUMERO DE SEMANAS JA OBSERVADAS NO 1o MES DO ESTUDO": weeks and weeks.observed,
        "NUMERO DE SEMANAS TOTAIS 1o MES DO ESTUDO": weeks and weeks.count,
        "NUMERO DE DIAS DO MES 2 NA ULTIMA SEMANA": weeks and weeks.extra_days,
        "GERACAO CONDICIONADA A TENDENCIA HIDROLOGICA": study.past is not None,
        "ADOCAO DA ORDENACAO AUTOMATICA": options.sort_plants,
        "AJUSTA MODELO ESTOCASTICO PAR-A": options.annual_term,
        "AJUSTA MODELO ESTOCASTICO A TODAS AS USINA": options.every_plant,
        "CONSIDERACAO DO FENOMENO ENOS NO AJUSTE DOS PARAMETROS": False,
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
        "MODELO NOS LOGARITMOS DAS VAZOES": options.log_flows or None,
        "MEDIA CORRIGIDA PELA ULTIMA SEMANA": options.last_week or None,
        "SEMENTE": scenarios.plan.source.label,
    }
    spelt = {k: ("NAO", "SIM")[v] if isinstance(v, bool) else v for k, v in data.items()}
    return {label: value for label, value in spelt.items() if value is not None}


def _status(plant: Plant) -> str:
    if plant.nw:
        return "NW"
    return "PN" if plant.null else ""


def _statuses(cascade: Cascade) -> list[str]:
    plants = [_status(plant) for plant in cascade.plants]
    return plants + ["PL"] * len(cascade.lateral_rows)


def _codes(cascade: Cascade) -> list[int]:
    """A lateral station goes by its own number."""
    return [p.code for p in cascade.plants] + [
        p.station for p in cascade.rows[len(cascade.plants) :]
    ]


def _write_plants(report: Report, scenarios: Scenarios) -> None:
    study, series = scenarios.study, scenarios.plan.model.series
    cascade, rows = study.cascade, study.cascade.rows
    hours = [round(24 * plant.travel_days) for plant in rows]
    to_mouth = hours.copy()
    for row in reversed(cascade.flow_order):
        to_mouth[row] += 0 if (below := cascade.below[row]) is None else to_mouth[below]
    lag_rules = [
        2 if cascade.plants[row].lag_rule else 1
        for row in (*range(len(cascade.plants)), *cascade.lateral_rows)
    ]
    report.table(
        layouts.PLANTS,
        np.arange(1, len(rows) + 1),
        _codes(cascade),
        names(rows),
        [(plant.station, plant.downstream) for plant in rows],
        [(study.first_year, study.last_year)],
        _statuses(cascade),
        [not plant.reduce_order for plant in rows],
        np.transpose(
            [hours, to_mouth, [p.lateral for p in rows], lag_rules, [p.artificial for p in rows]]
        ),
        0.0 if study.options.every_plant else series.share.mean(axis=0),
        [f"BACIA_{plant.basin:03d}" for plant in rows],
    )
    facts = {"plants": len(rows), "laterals": len(cascade.lateral_rows), "first": study.first_year}
    report.lines("", *(line.format(**facts, last=study.last_year) for line in layouts.PLANT_TOTALS))
    if basins := study.basin_names:
        report.table(layouts.BASINS, list(basins), list(map(plain_ascii, basins.values())))


def _write_classes(report: Report, scenarios: Scenarios, listed: ListedSeries) -> None:
    cascade = scenarios.study.cascade
    pairs = sorted(scenarios.plan.model.series.principal_of.items())

    def labels(rows: list[int]) -> tuple[ArrayLike, ArrayLike]:
        return cascade.stations[rows], names(cascade.rows[row] for row in rows)

    report.table(layouts.PRINCIPALS, np.add(listed.rows, 1), *labels(listed.rows))
    report.table(layouts.SATELLITES, *labels([p[0] for p in pairs]), *labels([p[1] for p in pairs]))


def _write_cascade(report: Report, cascade: Cascade) -> None:
    report.heading(layouts.CASCADE)
    above = [*cascade.above, *[()] * len(cascade.lateral_rows)]
    most, stations = max(map(len, above)), cascade.stations.tolist()
    rows = layouts.CASCADE.format.rows(
        np.arange(1, len(above) + 1),
        _codes(cascade),
        names(cascade.rows),
        [(plant.station, plant.downstream) for plant in cascade.rows],
        [[stations[up] for up in ups] + [0] * (most - len(ups)) for ups in above],
    )
    for row, ups in zip(rows.splitlines(), above, strict=True):
        report.write(row.rsplit(None, most - len(ups))[0] + b"\n")
    report.lines(layouts.CASCADE_RULE)


def _write_trend(report: Report, scenarios: Scenarios, listed: ListedSeries, trend: Floats) -> None:
    study, cascade = scenarios.study, scenarios.study.cascade
    totals = np.roll(trend, study.start.index, axis=1)
    laterals = list(cascade.lateral_rows.values())
    for table, rows, flows in (
        (layouts.GIVEN_TREND, list(range(len(totals))), totals),
        (layouts.SERIES_TREND, listed.rows, totals[listed.rows]),
        (layouts.OWN_TREND, listed.rows, listed.incrementals(study, scenarios.plan.model, totals)),
        (layouts.LATERAL_TREND, laterals, totals[laterals]),
    ):
        report.table(table, cascade.stations[rows], names(cascade.rows[row] for row in rows), flows)


def _write_forecast(report: Report, study: DecompStudy) -> None:
    cascade, totals = study.cascade, study.weekly_totals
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
        layouts.FORECAST,
        index,
        cascade.stations,
        names(cascade.rows),
        _statuses(cascade),
        *blocks,
    )


def write_inputs(report: Report, scenarios: Scenarios, listed: ListedSeries) -> None:
    """Write those pages."""
    study = scenarios.study
    report.page()
    report.title(layouts.GENERAL_TITLE)
    report.lines(*(layouts.GENERAL_ROW.format(*pair) for pair in _general(scenarios).items()))
    if isinstance(study, DecompStudy):
        report.table(layouts.OPENINGS, *[1] * max(study.weeks.ahead, 1), *study.openings)
        report.page()
        _write_forecast(report, study)
    elif isinstance(study, TreeStudy):
        report.table(layouts.OPENINGS, *study.openings)
    else:
        report.table(layouts.OPENINGS, study.openings[0])
    report.page()
    _write_plants(report, scenarios)
    _write_classes(report, scenarios, listed)
    if isinstance(study, DecompStudy):
        report.page()
        _write_cascade(report, study.cascade)
    if study.trend is not None:
        report.page()
        _write_trend(report, scenarios, listed, study.trend)
