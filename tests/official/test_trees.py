"""Runs of GEVAZP 9.1.6 with several stochastic months."""

import shutil

import numpy as np
import pytest

import gevazp_compat as gevazp

RUNS = 34


@pytest.fixture(params=range(RUNS))
def run(request, official, tmp_path):
    """A writable deck, and the folder of its official outputs."""
    folders = sorted(path.parent for path in official.glob("trees/*/fort.156"))
    assert len(folders) == RUNS
    folder = folders[request.param]
    for path in (*(official / "trees/common").iterdir(), *folder.glob("*.rv0")):
        shutil.copyfile(path, tmp_path / path.name)
    return tmp_path, folder


def below_the_frame(path):
    return [line.rstrip(" ") for line in path.read_text("latin-1").split("\n")[7:]]


def test_the_official_probabilities_and_totals(run):
    deck, folder = run
    scenarios = gevazp.generate(gevazp.load_deck(deck), emulate="9.1.6", cache=True)
    gevazp.write(scenarios, reports=True)
    assert below_the_frame(deck / "probvaz.rel") == below_the_frame(folder / "PROBVAZ.REL")
    months = scenarios.flows()
    leaves = months[-1].shape[1]
    ours = np.stack([np.repeat(flows, leaves // flows.shape[1], axis=1) for flows in months], -1)
    theirs = np.loadtxt(folder / "fort.156", delimiter=";", skiprows=1).reshape(-1, leaves, 14)
    stations = scenarios.study.cascade.stations.tolist()
    assert sorted(theirs[:, 0, 0]) == sorted(stations)
    rows = [stations.index(station) for station in theirs[:, 0, 0]]
    error = np.abs(ours[rows] - theirs[..., 2 : 2 + len(months)]).max()
    print(f"largest error {error:.4f}")
    assert error <= 0.02
