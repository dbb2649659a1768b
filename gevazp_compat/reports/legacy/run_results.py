"""The end of the run report: generated flows beside the history's."""

from collections.abc import Sequence

import numpy as np

from gevazp_compat.analysis.adherence.droughts import DRAW, Droughts, drought_tests
from gevazp_compat.analysis.adherence.generated_moments import GeneratedSeasons, Seasons
from gevazp_compat.analysis.findings import Finding
from gevazp_compat.arrays import Floats
from gevazp_compat.generation.flows import Paths
from gevazp_compat.generation.model import ListedSeries
from gevazp_compat.generation.scenarios import Scenarios
from gevazp_compat.reports.legacy import layouts
from gevazp_compat.reports.legacy.frame import Report, names, safe_name
from gevazp_compat.river.cascade import Plant
from gevazp_compat.study.study import Study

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
    report: Report, plants: Sequence[Plant], kind: str, scope: str, table: Floats
) -> None:
    """Write a ``table`` of [plant, plant, month or year]."""
    labels, (one, other) = names(plants), np.triu_indices(len(plants), 1)
    about = layouts.CORRELATIONS_OF.format(kind=kind, scope=scope)
    report.page()
    report.table(layouts.CORRELATIONS, labels[one], labels[other], table[one, other], about=about)


def _write_moments(
    report: Report, plants: Sequence[Plant], title: str, rows: Sequence[int], *seasons: Seasons
) -> None:
    """Readers stop after a series' four rows, so each has the title again."""
    values = np.stack(
        [s.table(name)[rows, :12] for name in ("mean", "deviation") for s in seasons], axis=1
    )
    labels = np.tile(layouts.MOMENT_ROWS, len(plants))
    lines = layouts.MOMENTS.format.rows(labels, values.reshape(-1, 12)).splitlines(keepends=True)
    for index, plant in enumerate(plants):
        report.page()
        report.title(title)
        report.heading(layouts.MOMENTS, safe_name(plant.name))
        report.write(b"".join(lines[4 * index : 4 * index + 4]))


def _p(finding: Finding) -> str:
    return "N/A" if finding.p_value is None else f"{finding.p_value:.5f}"


def _write_droughts(report: Report, plant: Plant, droughts: Droughts, paths: int) -> None:
    metrics = droughts.metrics.values()
    report.table(
        layouts.RUNS,
        _METRICS[:3],
        [droughts.runs],
        [metric.history + metric.generated for metric in metrics],
        [(_p(metric.distribution), _p(metric.variance)) for metric in metrics],
        about=f"{safe_name(plant.name)} ({paths} SERIES)",
    )
    records = [
        (e.history, e.generated_mean, 100 * e.share_below) for e in droughts.extremes.values()
    ]
    report.table(layouts.RECORDS, _METRICS, records)


def _has_droughts(study: Study) -> bool:
    long = study.openings[0] >= _FEWEST_SERIES and len(study.openings) >= 12 * _FEWEST_YEARS
    return long and study.past is None and study.start.month == 1


def drought_paths(scenarios: Scenarios) -> Paths:
    """Keep paths for the tables of negative runs, if the run is long enough for them."""
    study, size = scenarios.study, len(scenarios.plan.model.plants) * len(scenarios.study.openings)
    count = max(1, _VALUES_HELD // size) if _has_droughts(study) else 0
    return Paths(study, count, lambda block: block.values)


def write_results(
    report: Report,
    scenarios: Scenarios,
    listed: ListedSeries,
    seasons: GeneratedSeasons,
    paths: Floats,
) -> None:
    """Write those pages."""
    study, model = scenarios.study, scenarios.plan.model
    rows, series, totals = study.cascade.rows, Seasons.of(model.history), Seasons.of(study.history)
    principals, everyone = "POSTOS PRINCIPAIS", "TODOS POSTOS"
    historical = listed.spread(listed.spread(series.table("correlation")).swapaxes(0, 1))
    _write_correlations(
        report, [rows[row] for row in listed.rows], "HISTORICA", principals, historical
    )
    _write_moments(
        report,
        model.plants,
        layouts.PROCESS_TITLE,
        range(len(model.plants)),
        series,
        seasons.series,
    )
    _write_correlations(
        report, model.plants, "SINTETICA", principals, seasons.series.table("correlation")
    )
    own_rows = [item.row for item in model.series.series]
    _write_moments(report, model.plants, layouts.TOTALS_TITLE, own_rows, totals, seasons.totals)
    _write_correlations(report, rows, "HISTORICA", everyone, totals.table("correlation"))
    _write_correlations(report, rows, "SINTETICA", everyone, seasons.totals.table("correlation"))
    if len(paths):
        report.page()
        for plant, history, generated in zip(model.plants, model.history, paths, strict=True):
            droughts = drought_tests(history, generated[:, : history.size])
            _write_droughts(report, plant, droughts, len(generated))
