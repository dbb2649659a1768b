"""The tests of a tree: ``tcond.rel``, ``quantil.csv``, ``testes.rel`` and ``regres.csv``."""

import numpy as np

from gevazp_compat.analysis.adherence.tree_tests import (
    CRAMER_CRITICAL,
    T_CRITICAL,
    StageTests,
)
from gevazp_compat.files.staging import Outputs
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Frame, Report, month_label, names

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
    report.heading(layouts.TESTS, month)
    rows = layouts.TESTS.format.rows(stage.stations, names(scenarios.plan.model.plants), *columns)
    for row in rows.splitlines(keepends=True):
        report.write(row)
        if stage.sample_size:
            report.lines(layouts.SAMPLE_SIZE.format(stage.sample_size))
    if fits := stage.regressions:
        lines = [(fit.slope, fit.r_squared) for fit in fits.values()]
        report.table(layouts.REGRESSIONS, [_STATISTICS[name] for name in fits], lines)
    critical = T_CRITICAL, T_CRITICAL, tests.kolmogorov_critical, CRAMER_CRITICAL
    counts = [rejected.sum() for rejected in tests.rejected.values()]
    report.table(layouts.REJECTIONS, _TEST_NAMES, critical, counts, tests.tested.sum())


def _points(period: int, stage: StageTests) -> bytes:
    rows = b""
    for name, fit in stage.regressions.items():
        stations = np.array(stage.stations[: len(stage.regressions["mean"].sample)])
        pairs = np.triu_indices(len(stations), 1)
        one, other = stations[np.array(pairs)] if name == "correlation" else (stations, stations)
        rows += layouts.POINTS.format.rows(
            period, _STATISTICS[name], one, other, fit.sample, fit.aggregated
        )
    return rows


def write_test_files(
    scenarios: Scenarios, stages: list[StageTests], outputs: Outputs, frame: Frame
) -> None:
    """Write the four files."""
    study = scenarios.study
    report = Report(outputs.open(study.files.fixed("testes.rel")), frame)
    moments = layouts.CONDITIONAL.header
    quantiles = layouts.QUANTILES.header
    points = layouts.POINTS.header
    if not stages:
        report.page()
        report.title("TODOS OS MESES SAO DADOS: NAO HA O QUE TESTAR")
    for stage in stages:
        t, period = stage.tests, stage.month - study.start + 1
        values = (
            t.theoretical_mean,
            t.mean,
            t.mean_t,
            t.theoretical_deviation,
            t.deviation,
            t.deviation_t,
        )
        moments += layouts.CONDITIONAL.format.rows(
            period, stage.stations, names(scenarios.plan.model.plants), *values
        )
        rows = study.cascade.rows
        quantiles += layouts.QUANTILES.format.rows(
            period, range(1, len(rows) + 1), names(rows), study.cascade.stations, stage.summary
        )
        points += _points(period, stage)
        _write_stage(report, stage, scenarios)
    for name, data in (("tcond.rel", moments), ("quantil.csv", quantiles), ("regres.csv", points)):
        outputs.write(study.files.fixed(name), data)
