"""Which legacy reports a run writes."""

from concurrent.futures import ThreadPoolExecutor

from gevazp_compat.analysis.adherence.generated_moments import GeneratedSeasons
from gevazp_compat.analysis.adherence.tree_tests import tree_tests
from gevazp_compat.arrays import Progress
from gevazp_compat.files.staging import Outputs
from gevazp_compat.generation.data_files import Watcher, write_flows
from gevazp_compat.generation.model import ListedSeries
from gevazp_compat.generation.scenarios import DecompScenarios, Scenarios, TreeScenarios
from gevazp_compat.messages import msg, spoken
from gevazp_compat.reports.legacy.frame import Frame, Report, report_time
from gevazp_compat.reports.legacy.layouts import WARNING
from gevazp_compat.reports.legacy.probvaz import write_probabilities
from gevazp_compat.reports.legacy.run_inputs import write_inputs
from gevazp_compat.reports.legacy.run_models import order_alerts, write_models
from gevazp_compat.reports.legacy.run_results import drought_paths, write_results
from gevazp_compat.reports.legacy.scenario_files import ScenarioFiles, scenario_bytes
from gevazp_compat.reports.legacy.tree_test_files import write_test_files
from gevazp_compat.reports.legacy.vazdcp import write_records
from gevazp_compat.stochastic.blas import one_thread
from gevazp_compat.study.notes import warnings_in
from gevazp_compat.study.study import Study


def _report_bytes(study: Study) -> int:
    """About the size of the reports that grow with the run."""
    if not study.files.print_scenarios:
        return 0
    records = sum(study.nodes) * 32 * study.width if study.files.tree else 0
    return scenario_bytes(study) + records


def _write_tree_listings(scenarios: TreeScenarios, outputs: Outputs, frame: Frame) -> None:
    study, files = scenarios.study, scenarios.study.files
    report = Report(outputs.open(files.fixed("probvaz.rel")), frame)
    stages = [block.probabilities for block in scenarios.blocks()]
    write_probabilities(report, stages, study.first_month.index + (study.start - study.first_month))
    if isinstance(scenarios, DecompScenarios):
        write_records(Report(outputs.open(files.fixed("vazdcp.rel")), frame), scenarios.tree)


def _write_alerts(report: Report, scenarios: Scenarios) -> None:
    """Written even when empty, so that no earlier run's warnings are left."""
    model, warnings = scenarios.plan.model, warnings_in(scenarios.notes)
    report.lines(
        *(line for series in range(len(model.plants)) for line in order_alerts(model, series))
    )
    report.lines(*(WARNING.format(spoken(note.text)) for note in warnings))


def write_with_reports(scenarios: Scenarios, outputs: Outputs, progress: Progress) -> None:
    """The data files, and the three groups that lines 19-21 of ``gevazp.dat`` switch."""
    study, files = scenarios.study, scenarios.study.files
    frame = Frame(study.title, scenarios.plan.version.printed, report_time())
    tree = scenarios if isinstance(scenarios, TreeScenarios) else None
    seasons, paths = GeneratedSeasons(scenarios), drought_paths(scenarios)
    watchers: list[Watcher] = [seasons.add, paths.add] if files.print_report else []
    # A second thread computes a tree's tests meanwhile, which saves an eighth of the usual run.
    with one_thread(), ThreadPoolExecutor(1) as pool:
        tests = pool.submit(tree_tests, tree) if files.print_tests and tree else None
        if files.print_scenarios:
            watchers.append(ScenarioFiles(study, outputs, frame).add)
        write_flows(scenarios, outputs, progress, watchers, _report_bytes(study))
        progress(msg("reports"), 0, 3)
        if files.print_report:
            report = Report(outputs.open(files.report), frame)
            listed = ListedSeries.of(study, scenarios.plan.model)
            write_inputs(report, scenarios, listed)
            write_models(report, scenarios, listed)
            write_results(report, scenarios, listed, seasons, paths.values)
        progress(msg("reports"), 1, 3)
        if files.print_scenarios and tree:
            _write_tree_listings(tree, outputs, frame)
        progress(msg("reports"), 2, 3)
        if tests:
            write_test_files(scenarios, tests.result(), outputs, frame)
    _write_alerts(Report(outputs.open(files.fixed("gevazp.alt")), frame), scenarios)
    progress(msg("reports"), 3, 3)
