import shutil

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.stochastic.noise.clustering import cluster_flows
from gevazp_compat.stochastic.noise.randu import Sample
from tests.helpers import ok, refused

RUNS = [
    *("v6-201810-rv1", "v6-201811", "v6-201812", "v6-201906", "v6-201911"),
    *("v7-201901", "v7-201902", "v7-201903", "v7-201909"),
]


@pytest.mark.parametrize("name", RUNS)
def test_each_run_is_byte_identical_with_no_warning(official, name):
    result = ok("verify", official / "satellites" / name)
    assert result.out.endswith("byte-identical\n") and "warning" not in result.out + result.err


@pytest.mark.parametrize(
    ("name", "principals", "sizes", "points"),
    [
        ("v7-201901", 74, [9, 12, 5, 12, 7], [790, 714, 181, 854, 440]),
        ("v6-201906", 73, [2, 4, 2, 2, 1], [849, 646, 507, 607, 775]),
        ("v6-201810-rv1", 76, [5, 1, 4, 6, 5], [507, 993, 181, 903, 25]),
    ],
)
def test_the_known_principals_and_clusters(official, name, principals, sizes, points):
    study = gevazp.load_deck(official / "satellites" / name / "input")
    scenarios = gevazp.generate(study, emulate=name[1], cache=True)
    assert any(note.startswith(f"{principals} principal plants") for note in scenarios.notes)
    clusters = cluster_flows(Sample(principals + 1, 0, 1000), study.openings[0])
    assert (clusters.sizes[:5].tolist(), (clusters.nearest[:5] + 1).tolist()) == (sizes, points)


@pytest.mark.parametrize("name", ["v6-201810-rv1", "v7-201901"])
def test_the_other_commands_take_these_decks(official, tmp_path, name):
    deck = tmp_path / "deck"
    shutil.copytree(official / "satellites" / name / "input", deck, copy_function=shutil.copyfile)
    (theirs,) = (official / "satellites" / name / "official").iterdir()
    ok("check", deck)
    ours = ok("run", deck, "--emulate", name[1]).out.partition("wrote ")[2].split()[0]
    assert "byte-identical" in ok("compare", ours, theirs, "--deck", deck).out
    energy = gevazp.energy(deck).query("block == 'month' and level == 'submarket'")
    assert len(energy) == 8 and np.all(energy.percent_of_mlt.between(20, 250))
    assert gevazp.recover_noise(theirs, gevazp.load_deck(deck)).within_one > 0.99
    (deck / "regras.dat").unlink()
    assert "'gevazp import' write one" in refused("check", deck)
