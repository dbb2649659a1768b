"""A run's data files: the unrounded flows, the probabilities, and the next run's inputs."""

from collections.abc import Callable, Sequence

import numpy as np

from gevazp_compat.arrays import Floats, Progress, round_half_away
from gevazp_compat.files.staging import Outputs
from gevazp_compat.formats.gevazp.flow_file import NEWAVE_FLOWS, ParallelLayout, encode_nodes
from gevazp_compat.formats.gevazp.prevs import WEEKS, encode_forecast
from gevazp_compat.formats.gevazp.probvaz import encode_probabilities
from gevazp_compat.formats.gevazp.qpast import PastFlows, encode_past_flows
from gevazp_compat.formats.gevazp.vazpast import TrendFile, TrendRow, encode_trend
from gevazp_compat.generation.generator import Block, initial_months
from gevazp_compat.generation.model import ListedSeries
from gevazp_compat.generation.scenarios import Scenarios, quantity_of
from gevazp_compat.messages import msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.study import Study

Watcher = Callable[[Block], None]


def flow_files(study: Study) -> dict[str, str]:
    """The name of each quantity's file. With no rules, the artificial ones would be copies."""
    files = study.files
    names = {"total": files.totals, "incremental": files.incrementals}
    if study.kind == "decomp" or study.rules.rules:
        names["artificial_total"] = files.fixed("vazoesta.out")
        names["artificial_incremental"] = files.fixed("vazoesia.out")
    return names


def parallel_layout(study: Study) -> ParallelLayout:
    return ParallelLayout(len(study.cascade.rows), study.openings[0])


def newave_layout(study: Study) -> tuple[ParallelLayout, int]:
    """Of ``vazaos.dat``, and how many months it has before the study's first."""
    return parallel_layout(study)._replace(least_record=1), 12 + study.start.index


def _newave_writer(scenarios: Scenarios, outputs: Outputs) -> Watcher:
    """An unconditioned run has no trend, and its monthly means stand for one."""
    study, series = scenarios.study, scenarios.plan.model.series
    stream, (layout, before) = outputs.open(NEWAVE_FLOWS), newave_layout(study)
    trend = (
        study.history.mean(axis=1)
        if study.past is None
        else np.roll(study.past, study.start.index, axis=1)
    )
    trend = study.cascade.own_incrementals(trend)

    def write(block: Block) -> None:
        flows = series.own_incrementals(block.values, block.month.index)
        for month in range(before * (block.stage == 0)):
            layout.write(
                stream, month, block.first, np.broadcast_to(trend[:, month % 12, None], flows.shape)
            )
        if block.stage >= 0:
            layout.write(stream, before + block.stage, block.first, flows)

    return write


def flow_bytes(study: Study) -> int:
    """The size of all the flow files together."""
    if study.kind == "parallel":
        size = parallel_layout(study).month_bytes * (initial_months(study) + len(study.openings))
    else:
        size = sum(study.nodes) * study.width * 8
    layout, before = newave_layout(study)
    newaves = layout.month_bytes * (before + len(study.openings)) * bool(study.newave)
    return size * len(flow_files(study)) + newaves


def _write_flows(
    scenarios: Scenarios, outputs: Outputs, progress: Progress, watchers: Sequence[Watcher]
) -> None:
    """Block by block, so that memory does not grow with the run."""
    study = scenarios.study
    streams = {quantity: outputs.open(name) for quantity, name in flow_files(study).items()}
    initial, done = initial_months(study), 0
    watchers = [*watchers, _newave_writer(scenarios, outputs)] if study.newave else watchers
    total = sum(study.nodes) + initial * study.nodes[0]
    for block in scenarios.blocks():
        for quantity, stream in streams.items():
            flows = quantity_of(study, block.totals, block.month, quantity)
            if study.kind == "parallel":
                parallel_layout(study).write(stream, initial + block.stage, block.first, flows)
            else:
                stream.write(encode_nodes(flows, study.width))
        for watch in watchers:
            watch(block)
        done += block.totals.shape[1]
        if study.kind == "parallel":
            progress(msg("generating"), done, total)
    if study.kind != "parallel":
        nodes = np.concatenate([block.probabilities for block in scenarios.blocks()])
        outputs.write(study.files.fixed("probvaz.dat"), encode_probabilities(nodes, study.width))
    if study.trend is not None:
        outputs.write(study.files.fixed("qpast.dat"), _encode_trend_used(scenarios, study.trend))


def _encode_trend_used(scenarios: Scenarios, trend: Floats) -> bytes:
    """A DECOMP run lists every station that it was given, and the plants' artificial ones."""
    study, model, cascade = scenarios.study, scenarios.plan.model, scenarios.study.cascade
    totals = np.zeros((study.width, 12))
    if study.weeks and study.record:
        if study.trend_file:
            for station, given in study.trend_file.rows.items():
                totals[station - 1 : station] = np.roll(given.flows, -study.start.index)
            totals[:, -1] = 0
        else:
            end = study.first_month - Month(study.record.first_year, 1)
            totals[:, :-1] = study.record.flows[end - 11 : end].T
        for station, row in study.station_forecast.items():
            weeks = np.array([flow or 0 for flow in row.flows[: study.weeks.count]])
            totals[station - 1 : station, -1] = study.weeks.month_mean(weeks)
    totals[cascade.stations - 1] = trend
    ruled = [row for row, plant in enumerate(cascade.plants) if plant.artificial]
    for n in range(12 * bool(study.weeks)):
        coupling = study.rules.coupling_totals(cascade, trend[:, n], study.start + (n - 12))
        totals[cascade.coupling_stations[ruled] - 1, n] = coupling[ruled]
    incrementals, listed = totals.copy(), ListedSeries.of(study, model)
    incrementals[cascade.stations[listed.rows] - 1] = listed.incrementals(study, model, trend)
    by_month = (np.roll(flows, study.start.index, axis=1).T for flows in (incrementals, totals))
    return encode_past_flows(PastFlows(*by_month))


def expected_totals(scenarios: Scenarios) -> Floats:
    """[row, stochastic month]"""
    months = zip(scenarios.flows(), scenarios.weights(), strict=True)
    return np.column_stack([(flows * weights).sum(axis=1) for flows, weights in months])


def _write_next_inputs(scenarios: Scenarios, outputs: Outputs) -> None:
    """The forecast and the trend files that a deck may ask for, to chain one run to the next."""
    study, trend = scenarios.study, scenarios.study.trend
    if trend is None or not (study.files.forecast or study.files.trend):
        return
    means = np.maximum(expected_totals(scenarios), 0)
    rows = study.cascade.wet_rows
    if study.files.forecast:
        weekly = round_half_away(means[:, -1]).tolist()
        outputs.write(
            study.files.forecast, encode_forecast({s: [weekly[i]] * WEEKS for s, i in rows})
        )
    if study.files.trend:
        following = study.months[-1] + 1
        by_month = np.roll(np.hstack([trend, means])[:, -12:], following.index, axis=1)
        table = {s: TrendRow(study.cascade.rows[i].name, tuple(by_month[i])) for s, i in rows}
        outputs.write(
            study.files.trend, encode_trend(TrendFile(table, (following.year, following.month)))
        )


def write_data(
    scenarios: Scenarios,
    outputs: Outputs,
    progress: Progress,
    flows: bool,
    watchers: Sequence[Watcher] = (),
) -> None:
    """``watchers`` are shown each block too, so that parallel series are generated only once."""
    if flows:
        outputs.reserve(flow_bytes(scenarios.study))
        _write_flows(scenarios, outputs, progress, watchers)
    _write_next_inputs(scenarios, outputs)
