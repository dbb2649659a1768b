"""The tests of a tree: ``tcond.rel``, ``quantil.csv``, ``testes.rel`` and ``regres.csv``."""

import numpy as np

from gevazp_compat.analysis.adherence.tree_tests import (
    CRAMER_CRITICAL,
    T_CRITICAL,
    StageTests,
    tree_tests,
)
from gevazp_compat.files.staging import Outputs
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy.frame import Frame, Report, Table, month_label, names

_KEY, _KEY_LABELS = "I7,',',I5,', ',A12,','", ("PERIODO", "POSTO", "NOME")
_MOMENTS = Table(
    "",
    f"{_KEY},6(F14.4,',')",
    (*_KEY_LABELS, "MEDIA TEO", "MEDIA GER", "T-VALOR", "DESPAD TEO", "DESPAD GER", "T-VALOR"),
)
_QUANTILES = Table(
    "",
    f"{_KEY},I9,',',7(F12.2,',')",
    (*_KEY_LABELS, "CENARIOS", "MEDIA", "DESPAD", "MINIMO", "Q25", "Q50", "Q75", "MAXIMO"),
)
_POINTS = Table(
    "",
    "I7,', ',A11,',',I7,',',I7,',',2(F14.4,',')",
    ("PERIODO", "ESTATISTICA", "POSTO 1", "POSTO 2", "GERADO", "AGREGADO"),
)
_TESTS = Table(
    "TESTES DOS CENARIOS DE",
    "I6,1X,A12,4(1X,F10.4,1X,A9)",
    ("POSTO", "NOME", "T MEDIA", "", "T DESPAD", "", "KOLMOGOROV", "", "CRAMER", ""),
)
_REGRESSIONS = Table(
    "REGRESSAO PELA ORIGEM: AGREGADO CONTRA GERADO",
    "1X,A11,2(1X,F12.4)",
    ("ESTATISTICA", "INCLINACAO", "R2"),
)
_REJECTIONS = Table(
    "RESUMO DAS REJEICOES A 5%",
    "1X,A18,1X,F13.4,2(1X,I9)",
    ("TESTE", "VALOR CRITICO", "REJEICOES", "TESTES"),
)
_TEST_NAMES = ("MEDIA", "DESVIO PADRAO", "KOLMOGOROV-SMIRNOV", "CRAMER-VON MISES")
_STATISTICS = {"mean": "MEDIA", "deviation": "DESPAD", "correlation": "CORRELACAO"}


def _write_stage(report: Report, stage: StageTests, scenarios: Scenarios) -> None:
    tests = stage.tests
    statistics = tests.mean_t, tests.deviation_t, tests.kolmogorov, tests.cramer
    verdicts = (
        np.where(tests.tested, np.where(rejected, "REJEITADO", "ACEITO"), "N/A")
        for rejected in tests.rejected.values()
    )
    columns = (column for pair in zip(statistics, verdicts, strict=True) for column in pair)
    month = month_label(stage.month)
    report.page()
    report.table(_TESTS, stage.stations, names(scenarios.plan.model.plants), *columns, about=month)
    if fits := stage.regressions:
        report.title(f"N. SEGMENTOS GERADOS P/ CLUSTER : {stage.sample_size}")
        lines = [(fit.slope, fit.r_squared) for fit in fits.values()]
        report.table(_REGRESSIONS, [_STATISTICS[name] for name in fits], lines)
    critical = T_CRITICAL, T_CRITICAL, tests.kolmogorov_critical, CRAMER_CRITICAL
    counts = [rejected.sum() for rejected in tests.rejected.values()]
    report.table(_REJECTIONS, _TEST_NAMES, critical, counts, tests.tested.sum())


def _points(period: int, stage: StageTests) -> bytes:
    rows = b""
    for name, fit in stage.regressions.items():
        stations = np.array(stage.stations[: len(stage.regressions["mean"].sample)])
        pairs = np.triu_indices(len(stations), 1)
        one, other = stations[np.array(pairs)] if name == "correlation" else (stations, stations)
        rows += _POINTS.format.rows(
            period, _STATISTICS[name], one, other, fit.sample, fit.aggregated
        )
    return rows


def write_test_files(scenarios: Scenarios, outputs: Outputs, frame: Frame) -> None:
    study = scenarios.study
    report = Report(outputs.open(study.files.fixed("testes.rel")), frame)
    moments, quantiles, points = _MOMENTS.header, _QUANTILES.header, _POINTS.header
    stages = tree_tests(scenarios)
    if not stages:
        report.page()
        report.title("TODOS OS MESES SAO DADOS: NAO HA O QUE TESTAR")
    for stage in stages:
        t, period = stage.tests, stage.month - study.first_month + 1
        values = (
            t.theoretical_mean,
            t.mean,
            t.mean_t,
            t.theoretical_deviation,
            t.deviation,
            t.deviation_t,
        )
        moments += _MOMENTS.format.rows(
            period, stage.stations, names(scenarios.plan.model.plants), *values
        )
        count = study.nodes[stage.month - study.start]
        quantiles += _QUANTILES.format.rows(
            period, study.cascade.stations, names(study.cascade.rows), count, stage.summary
        )
        points += _points(period, stage)
        _write_stage(report, stage, scenarios)
    for name, data in (("tcond.rel", moments), ("quantil.csv", quantiles), ("regres.csv", points)):
        outputs.write(study.files.fixed(name), data)
