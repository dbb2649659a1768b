"""Chains from the official revisions 0, against the later runs' own decks."""

import shutil
from functools import cache

import numpy as np
import pytest
from inewave.newave import Vazpast

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from gevazp_compat.formats.gevazp.vazpast import read_trend
from gevazp_compat.formats.newave.confhd import read_confhd
from gevazp_compat.river.calendar import Month
from tests.helpers import forecast_of, ok, tree_bytes, write_forecast
from tests.official.runs import FIRST_REVISIONS, RUNS, Run

RECENT = [run for run in RUNS if run > "2025"]


def inputs(official, run):
    return official / "pmo" / run / "input"


def month_of(run):
    return Month(int(run[:4]), int(run[4:6]))


@cache
def weekly_energy_of(official, run):
    """[week, submarket or system]"""
    energy = gevazp.inflow_energy(inputs(official, run), productivity="ons", cache=True)
    return energy.weeks.mwmed[:, :5]


def forecasts(official, folder, runs):
    folder.mkdir()
    for run in runs:
        name = f"{run[:6]}-prevs-ONS.{run[-3:]}"
        shutil.copyfile(inputs(official, run) / f"prevs.{run[-3:]}", folder / name)
    return folder


@pytest.mark.parametrize("first", FIRST_REVISIONS[1:])
def test_every_later_run_has_the_bytes_of_its_own_deck(official, tmp_path, first):
    """But where the plants differ, which in the next two months only plant 309 does."""
    own, compared = gevazp.load_deck(inputs(official, first)), []
    for month in sorted({run[:6] for run in RECENT if run >= first}):
        runs = [run for run in RECENT if run.startswith(month)]
        history = inputs(official, runs[0]) / "vazoes.dat"
        study = gevazp.load_deck(inputs(official, first), history=history)
        rain = forecasts(official, tmp_path / month, runs)
        outcomes = gevazp.chain(study, rain, tmp_path / "out", cache=True)
        assert [(o.error, o.doubts, o.estimated) for o in outcomes] == [("", (), ())] * len(runs)
        for run in runs:
            later = gevazp.load_deck(inputs(official, run))
            changed = {p.code for p in set(own.cascade.plants) ^ set(later.cascade.plants)}
            assert changed == ({309} if first <= "202509-rv0" < run else set())
            ours = tmp_path / "out/ONS" / run / f"vazoes.{run[-3:]}"
            same = ours.read_bytes() == encode_tree(gevazp.generate(later, cache=True).tree)
            compared.append(same != bool(changed))
    assert compared and all(compared)


@pytest.mark.parametrize(
    ("first", "following"),
    [("202501-rv0", "202502-rv0"), ("202511-rv0", "202512-rv0"), ("202512-rv0", "202601-rv0")],
)
def test_an_estimated_month_gives_the_official_weeks_and_nearly_its_scenarios(
    official, tmp_path, first, following
):
    rain = forecasts(official, tmp_path / "rain", [r for r in RUNS if first <= r <= following])
    ok("chain", inputs(official, first), rain, "--out", tmp_path, "--emulate", "10.0.0", "--decks")
    step, theirs = tmp_path / "ONS" / following, Run(official, following).tree
    ours = gevazp.read_tree(step / "vazoes.rv0")
    for block in ("natural_weeks", "coupling_weeks", "probabilities"):
        assert np.array_equal(getattr(ours, block), getattr(theirs, block))
    means = [tree.weights(0) @ tree.natural.sum(axis=1) for tree in (ours, theirs)]
    assert means[0] == pytest.approx(means[1], rel=0.005) and means[0] != means[1]
    assert ok("check", step).err == "" and tree_bytes(step) == encode_tree(ours)


def test_the_trend_is_newaves_own_and_its_artificial_stations_follow_the_history(
    official, tmp_path
):
    newave = official / "samples/newave-202509"
    gevazp.convert(newave / "VAZOES.DAT", tmp_path / "vazpast.dat")
    ours, theirs = (
        Vazpast.read(str(p)).tendencia for p in (tmp_path / "vazpast.dat", newave / "VAZPAST.DAT")
    )
    assert ours.select_dtypes("number").equals(theirs.select_dtypes("number"))

    # A month's natural flows, given as a forecast, must bring back its artificial ones.
    trend, deck = read_trend(newave / "VAZPAST.DAT").rows, inputs(official, "202506-rv0")
    natural = forecast_of(deck / "prevs.rv0")
    for month in (6, 7, 8, 9):
        flows = {n: [trend[n].flows[month - 1]] for n in natural if n in trend}
        write_forecast(tmp_path / f"rain/PREVS.A.2025{month:02d}.REVF", flows)
    ok("chain", deck, tmp_path / "rain", "--out", tmp_path)
    found = read_trend(tmp_path / "A/202509-rv0/vazpast.dat").rows
    needed = {row.station for row in read_confhd(newave / "CONFHD.DAT")}
    gaps = {
        n: np.abs(np.subtract(row.flows, trend[n].flows)[5:8]).max() for n, row in found.items()
    }
    assert {n: gap for n, gap in gaps.items() if gap > 1} == {}
    assert needed <= found.keys() and len(needed - natural.keys() - {300}) >= 23


@pytest.mark.parametrize("first", FIRST_REVISIONS[1:])
def test_every_later_run_has_the_weekly_energy_of_its_own_deck(official, tmp_path, first):
    runs = [run for run in RECENT if run >= first]
    rain = forecasts(official, tmp_path / "rain", runs)
    history = inputs(official, runs[-1]) / "vazoes.dat"
    steps = gevazp.chain(
        inputs(official, first), rain, tmp_path / "out", history=history, cache=True
    )
    errors = []
    for run, step in zip(runs, steps, strict=True):
        own = weekly_energy_of(official, run)
        errors.append(np.abs(step.energy[: len(own)] / own - 1).max())
    print(first, len(errors), max(errors))
    assert max(errors) < 0.005
