import re

import numpy as np
import pytest

from tests.helpers import ok, refused, set_block
from tests.official.runs import RUNS, Run, recovered


@pytest.mark.parametrize("name", RUNS[1:])
def test_noise_of_revision_0_gives_the_official_scenarios(official, name):
    run, recovery = Run(official, name), recovered(official, f"{name[:-1]}0")
    tree = run.ours(noise=recovery.noise).tree
    errors = run.errors(tree)
    print(name, f"exact {np.mean(errors == 0):.4f}, within 1 {np.mean(errors <= 1):.5f}")
    assert tree.probabilities.tobytes() == run.tree.probabilities.tobytes()
    assert np.mean(errors <= 1) >= 0.999
    if name.endswith("0"):
        assert np.mean(errors == 0) >= 0.98 and errors.max() <= 1 and not recovery.left_out
        assert np.mean(run.errors(tree, "coupling") <= 1) >= 0.999


@pytest.mark.parametrize("name", ["202003-rv0", "202501-rv4"])
def test_stations_with_an_estimated_past_are_named_and_left_out(official, tmp_path, name):
    run = Run(official, name)
    out = ok("noise", run.path, "--deck", run.deck, "-o", tmp_path / "noise.npz").out
    named = re.search("law: stations? (.*)", out)[1].split(", ")
    assert set(map(int, named)) <= set(run.estimated)
    errors = run.errors(run.ours(noise=tmp_path / "noise.npz").tree)
    assert np.mean(errors == 0) >= 0.98 and errors.max() <= 1


def test_last_years_noise_predicts_this_year(official):
    run = Run(official, "202601-rv0")
    tree = run.ours(noise=recovered(official, "202501-rv0").noise).tree
    assert tree.probabilities.tobytes() == run.tree.probabilities.tobytes()
    flows = run.tree.natural[:, np.ptp(run.tree.natural, axis=0) > 0]
    assert np.median(run.errors(tree) / np.maximum(np.abs(flows), 1)) <= 0.01


@pytest.mark.parametrize(
    "change", [{"line22": 0}, {"line2": "2022 VAZOES.DAT"}, {"line13": 0}], ids=str
)
def test_a_deck_with_another_model_is_refused(official, real_deck, change):
    deck, path = real_deck("202501-rv0"), Run(official, "202501-rv0").path
    set_block(deck, **change)
    assert "did not come from that deck" in refused(
        "noise", path, "--deck", deck, "-o", deck / "n.npz"
    )
