"""A run's data files: the unrounded flows, the probabilities, and the next run's inputs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from gevazp_compat.arrays import Floats, Progress, round_half_away
from gevazp_compat.files.staging import Outputs
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS, ParallelLayout, encode_nodes
from gevazp_compat.formats.gevazp.prevs import WEEKS, encode_forecast
from gevazp_compat.formats.gevazp.probvaz import encode_probabilities
from gevazp_compat.formats.gevazp.qpast import PastFlows, encode_past_flows
from gevazp_compat.formats.gevazp.vazpast import TrendFile, TrendRow, encode_trend
from gevazp_compat.generation.flows import quantity_of
from gevazp_compat.generation.generator import Block, initial_months, walk_series
from gevazp_compat.generation.model import ListedSeries
from gevazp_compat.generation.plan import Plan
from gevazp_compat.generation.scenarios import DecompScenarios, Scenarios, TreeScenarios
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.newave import NewaveStudy
from gevazp_compat.study.study import Study

Watcher = Callable[[Block], None]


def _open_flow_files(study: Study, outputs: Outputs, artificial: bool) -> dict[str, BinaryIO]:
    """Open a file for each quantity."""
    files = study.files
    names = {"total": files.totals, "incremental": files.incrementals}
    if artificial:
        names["artificial_total"] = files.fixed("vazoesta.out")
        names["artificial_incremental"] = files.fixed("vazoesia.out")
    return {quantity: outputs.open(name) for quantity, name in names.items()}


def parallel_layout(study: Study) -> ParallelLayout:
    """Return the layout of GEVAZP's files of parallel series."""
    return ParallelLayout(len(study.cascade.rows), study.openings[0])


def newave_layout(study: NewaveStudy) -> tuple[ParallelLayout, list[int]]:
    """Return that of ``vazaos.dat``, and the calendar months that it has before the study's first.

    ONS's reader goes by ``dger.dat``. It counts every plant of ``confhd.dat``, and under PAR(p) it
    expects only as many months of trend as the highest order.
    """
    layout = ParallelLayout(len(study.plant_rows), study.openings[0], least_record=1)
    is_short = bool(study.general.places) and not study.options.annual_term
    first = 12 - study.options.max_order if is_short else 0
    return layout, [*range(first, 12), *range(study.start.index)]


def newave_trend_flows(study: Study) -> Floats:
    """Return the incrementals [row, calendar month] with which ``vazaos.dat`` starts.

    An unconditioned run has no trend, and its monthly means stand for one.
    """
    if study.past is None:
        return study.cascade.own_incrementals(study.history.mean(axis=1))
    return study.cascade.own_incrementals(np.roll(study.past, study.start.index, axis=1))


def _newave_writer(study: NewaveStudy, plan: Plan, outputs: Outputs) -> Watcher:
    stream, (layout, before) = outputs.open(NEWAVE_FLOWS), newave_layout(study)
    trend, in_study = newave_trend_flows(study), [row.status != "NC" for row in study.plant_rows]

    def put(month: int, first: int, flows: Floats) -> None:
        if not all(in_study):
            flows, own = np.zeros((layout.plants, flows.shape[1])), flows
            flows[in_study] = own
        layout.write(stream, month, first, flows)

    def write(block: Block) -> None:
        flows = plan.model.series.own_incrementals(block.values, block.month.index)
        for place, month in enumerate(before if block.stage == 0 else ()):
            put(place, block.first, np.broadcast_to(trend[:, month, None], flows.shape))
        if block.stage >= 0:
            put(len(before) + block.stage, block.first, flows)

    return write


def _post_study_blocks(study: NewaveStudy, plan: Plan) -> Iterator[Block]:
    """Walk the series again, on into the years that only ``vazaos.dat`` has."""
    if more := 12 * study.general.post_study_years:
        longer = replace(study, openings=(*study.openings, *[1] * more))
        yield from (b for b in walk_series(longer, plan) if b.stage >= len(study.openings))


def _write_series(
    scenarios: Scenarios,
    outputs: Outputs,
    progress: Progress,
    watchers: Sequence[Watcher],
    spare: int,
) -> None:
    """Block by block, so that memory does not grow with the run."""
    study = scenarios.study
    layout, initial = parallel_layout(study), initial_months(study)
    # With no rules, the artificial files would be copies.
    streams = _open_flow_files(study, outputs, artificial=bool(study.rules.rules))
    size = len(streams) * layout.month_bytes * (initial + len(study.openings))
    if isinstance(study, NewaveStudy):
        newaves, before = newave_layout(study)
        months = len(before) + len(study.openings) + 12 * study.general.post_study_years
        outputs.reserve(size + spare + newaves.month_bytes * months)
        watchers = [*watchers, write_newaves := _newave_writer(study, scenarios.plan, outputs)]
        for block in _post_study_blocks(study, scenarios.plan):
            write_newaves(block)
    else:
        outputs.reserve(size + spare)
    done, total = 0, sum(study.nodes) + initial * study.nodes[0]
    for block in scenarios.blocks():
        for quantity, stream in streams.items():
            flows = quantity_of(study, block.totals, block.month, quantity)
            layout.write(stream, initial + block.stage, block.first, flows)
        for watch in watchers:
            watch(block)
        done += block.totals.shape[1]
        progress(msg("generating"), done, total)


def _write_tree(
    scenarios: TreeScenarios, outputs: Outputs, watchers: Sequence[Watcher], spare: int
) -> None:
    study = scenarios.study
    artificial = isinstance(study, DecompStudy) or bool(study.rules.rules)
    streams = _open_flow_files(study, outputs, artificial)
    outputs.reserve(len(streams) * sum(study.nodes) * study.width * 8 + spare)
    for block in scenarios.blocks():
        for quantity, stream in streams.items():
            flows = quantity_of(study, block.totals, block.month, quantity)
            stream.write(encode_nodes(flows, study.width))
        for watch in watchers:
            watch(block)
    nodes = np.concatenate([block.probabilities for block in scenarios.blocks()])
    outputs.write(study.files.fixed("probvaz.dat"), encode_probabilities(nodes, study.width))


def _decomp_trend(study: DecompStudy) -> Floats:
    """A DECOMP run lists every station that it was given, and the plants' artificial ones."""
    cascade, trend, totals = study.cascade, study.trend, np.zeros((study.width, 12))
    if study.trend_file:
        for station, given in study.trend_file.rows.items():
            totals[station - 1 : station] = np.roll(given.flows, -study.start.index)
        totals[:, -1] = 0
    else:
        end = study.first_month - Month(study.record.first_year, 1)
        totals[:, :-1] = study.record.flows[end - 11 : end].T
    for station, row in study.forecast_rows.items():
        weeks = np.array([flow or 0 for flow in row[: study.weeks.count]])
        totals[station - 1 : station, -1] = study.weeks.month_mean(weeks)
    totals[cascade.stations - 1] = trend
    ruled = [row for row, plant in enumerate(cascade.plants) if plant.artificial]
    for n in range(12):
        coupling = study.rules.coupling_totals(cascade, trend[:, n], study.start + (n - 12))
        totals[cascade.coupling_stations[ruled] - 1, n] = coupling[ruled]
    return totals


def _encode_trend_used(scenarios: Scenarios, trend: Floats) -> bytes:
    study, model, cascade = scenarios.study, scenarios.plan.model, scenarios.study.cascade
    if isinstance(study, DecompStudy):
        totals = _decomp_trend(study)
    else:
        totals = np.zeros((study.width, 12))
        totals[cascade.stations - 1] = trend
    incrementals, listed = totals.copy(), ListedSeries.of(study, model)
    incrementals[cascade.stations[listed.rows] - 1] = listed.incrementals(study, model, trend)
    by_month = (np.roll(flows, study.start.index, axis=1).T for flows in (incrementals, totals))
    return encode_past_flows(PastFlows(*by_month))


def write_next_inputs(scenarios: DecompScenarios, outputs: Outputs) -> None:
    """Write the forecast and the trend that a deck may ask for, to chain one run to the next."""
    study = scenarios.study
    if not (study.files.forecast or study.files.trend):
        return
    means, rows = np.maximum(scenarios.expected_totals(), 0), study.cascade.wet_rows
    if study.files.forecast:
        weekly = round_half_away(means[:, -1]).tolist()
        outputs.write(
            study.files.forecast, encode_forecast({s: [weekly[i]] * WEEKS for s, i in rows})
        )
    if study.files.trend:
        following = study.months[-1] + 1
        by_month = np.roll(np.hstack([study.trend, means])[:, -12:], following.index, axis=1)
        table = {s: TrendRow(study.cascade.rows[i].name, tuple(by_month[i])) for s, i in rows}
        outputs.write(
            study.files.trend, encode_trend(TrendFile(table, (following.year, following.month)))
        )


def write_flows(
    scenarios: Scenarios,
    outputs: Outputs,
    progress: Progress,
    watchers: Sequence[Watcher] = (),
    spare: int = 0,
) -> None:
    """Write the unrounded flows, a tree's probabilities, and the trend that was used.

    ``watchers`` are shown each block too, so that parallel series are generated only once. The
    disk must also have room for so many ``spare`` bytes of theirs.
    """
    study = scenarios.study
    if isinstance(scenarios, TreeScenarios):
        _write_tree(scenarios, outputs, watchers, spare)
    else:
        _write_series(scenarios, outputs, progress, watchers, spare)
    if study.trend is not None:
        outputs.write(study.files.fixed("qpast.dat"), _encode_trend_used(scenarios, study.trend))
    if isinstance(scenarios, DecompScenarios):
        write_next_inputs(scenarios, outputs)
