"""The end of the run report: generated flows beside the history's."""

from collections.abc import Sequence

import numpy as np

from gevazp_compat.analysis.adherence.droughts import DRAW, Droughts, drought_tests
from gevazp_compat.analysis.adherence.generated_moments import GeneratedSeasons, Seasons
from gevazp_compat.analysis.findings import Finding
from gevazp_compat.arrays import Floats
from gevazp_compat.generation.scenarios import Paths, Scenarios
from gevazp_compat.reports.legacy.frame import MONTHS, Report, Table, names, safe_name
from gevazp_compat.river.cascade import Plant
from gevazp_compat.study.study import Study

_CORRELATIONS = Table(
    "CORRELACAO ESPACIAL", "1X,A12,'->',A12,13(1X,F8.5)", ("POSTO", "POSTO", *MONTHS, "ANO")
)
_MOMENTS = Table("SISTEMA :", "1X,A13,1X,A4,12(1X,F8.1)", ("", "", *MONTHS))
_RUNS = Table(
    "SEQUENCIAS NEGATIVAS DO POSTO",
    "1X,A11,2(1X,I8),4(1X,F11.2),2(1X,A10)",
    (
        "METRICA",
        "N HIST",
        "N GER",
        "MEDIA HIST",
        "DESPAD HIST",
        "MEDIA GER",
        "DESPAD GER",
        "P DISTRIB",
        "P VARIANC",
    ),
)
_RECORDS = Table(
    "MAXIMOS DAS SEQUENCIAS NEGATIVAS E PERIODO CRITICO",
    "1X,A28,3(1X,F14.2)",
    ("METRICA", "HISTORICO", "MEDIA GERADA", "% ABAIXO HIST"),
)
_METRICS = (
    "COMPRIMENTO",
    "SOMA",
    "INTENSIDADE",
    f"DEFICIT ({DRAW:.0%} DA MEDIA)",
    "DURACAO DO PERIODO CRITICO",
    "VAZAO DO PERIODO CRITICO",
)
_FEWEST_SERIES, _FEWEST_YEARS = 100, 74
_VALUES_HELD = 40_000_000


def _write_correlations(
    report: Report, plants: Sequence[Plant], which: str, history: Seasons, generated: Seasons
) -> None:
    wet = np.flatnonzero([not plant.dry for plant in plants])
    one, other = wet[np.array(np.triu_indices(len(wet), 1))]
    labels = names(plants)
    for kind, seasons in (("HISTORICA", history), ("SINTETICA", generated)):
        report.page()
        values = seasons.table("correlation")[one, other]
        about = f"{kind} MENSAL/ANUAL ENTRE OS SUBSISTEMAS ({which})"
        report.table(_CORRELATIONS, labels[one], labels[other], values, about=about)


def _write_moments(report: Report, plants: Sequence[Plant], title: str, *seasons: Seasons) -> None:
    report.page()
    report.title(title)
    values = np.stack(
        [s.table(name)[:, :12] for name in ("mean", "deviation") for s in seasons], axis=1
    )
    for plant, rows in zip(plants, values, strict=True):
        moments = "MEDIA", "MEDIA", "DESVIO PADRAO", "DESVIO PADRAO"
        report.table(_MOMENTS, moments, ("HIST", "GER") * 2, rows, about=safe_name(plant.name))


def _p(finding: Finding) -> str:
    return "N/A" if finding.p_value is None else f"{finding.p_value:.5f}"


def _write_droughts(report: Report, plant: Plant, droughts: Droughts, paths: int) -> None:
    metrics = droughts.metrics.values()
    report.table(
        _RUNS,
        _METRICS[:3],
        [droughts.runs],
        [metric.history + metric.generated for metric in metrics],
        [(_p(metric.distribution), _p(metric.variance)) for metric in metrics],
        about=f"{safe_name(plant.name)} ({paths} SERIES)",
    )
    records = [
        (e.history, e.generated_mean, 100 * e.share_below) for e in droughts.extremes.values()
    ]
    report.table(_RECORDS, _METRICS, records)


def _has_droughts(study: Study) -> bool:
    long = study.openings[0] >= _FEWEST_SERIES and len(study.openings) >= 12 * _FEWEST_YEARS
    return long and study.past is None and study.start.month == 1


def drought_paths(scenarios: Scenarios) -> Paths:
    """Empty unless the run is long enough for the tables of negative runs."""
    study, size = scenarios.study, len(scenarios.plan.model.plants) * len(scenarios.study.openings)
    count = max(1, _VALUES_HELD // size) * _has_droughts(study)
    return Paths(study, count, lambda block: block.values)


def write_results(
    report: Report, scenarios: Scenarios, seasons: GeneratedSeasons, paths: Floats
) -> None:
    study, model = scenarios.study, scenarios.plan.model
    series, totals = (
        (Seasons.of(model.history), seasons.series),
        (Seasons.of(study.history), seasons.totals),
    )
    _write_correlations(report, model.plants, "POSTOS PRINCIPAIS", *series)
    _write_correlations(report, study.cascade.rows, "TODOS POSTOS", *totals)
    _write_moments(report, model.plants, "PROCESSO  PAR(P)", *series)
    _write_moments(report, study.cascade.rows, "RESULTADOS PARA VAZOES TOTALIZADAS", *totals)
    if len(paths):
        report.page()
        for plant, history, generated in zip(model.plants, model.history, paths, strict=True):
            droughts = drought_tests(history, generated[:, : history.size])
            _write_droughts(report, plant, droughts, len(generated))
