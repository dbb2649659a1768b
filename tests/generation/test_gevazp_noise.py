"""GEVAZP's own noise as the default, and the starter cache."""

import subprocess
import sys
from importlib.metadata import requires

import numpy as np
import pytest
from packaging.requirements import Requirement

import gevazp_compat as gevazp
from gevazp_compat.generation import starter
from gevazp_compat.stochastic.noise import hartigan
from gevazp_compat.stochastic.noise.clustering import Clustering
from tests.helpers import environment, generated, ok, set_block, spawn, tree_bytes


def test_the_run_says_which_noise_it_used(deck):
    assert "noise: that of GEVAZP 10.0.0" in ok("run", deck, "--emulate", 10, "--no-reports").out
    assert "our own, from seed 1931" in ok("run", deck, "--seed", 1931, "--no-reports").out
    set_block(deck, line10="N")
    assert any("our own" in note for note in generated(deck).notes)


def test_version_11_has_the_same_leaves_for_any_plants(deck, example):
    trees = [generated(folder).tree for folder in (deck, example("satellites"))]
    older = gevazp.generate(gevazp.load_deck(deck), emulate="10", cache=True).tree
    assert np.array_equal(trees[0].probabilities, trees[1].probabilities)
    assert not np.array_equal(trees[0].probabilities, older.probabilities)


@pytest.mark.parametrize("option", [{"sampling": "matched"}, {"compensate_correlation": True}])
def test_improvements_start_from_gevazps_leaves(deck, option):
    plain, improved = generated(deck).tree, generated(deck, **option).tree
    assert np.array_equal(plain.probabilities, improved.probabilities)
    assert 0.8 < np.corrcoef(plain.natural[:, 0], improved.natural[:, 0])[0, 1] < 1


def test_two_openings_are_not_capped_and_are_warned_of(deck):
    set_block(deck, line9=2)
    result = ok("run", deck, "--emulate", 10, "--no-reports")
    assert "CAN BE ABSURD" in result.err and "--sampling matched" in result.err
    assert "ABSURD" not in ok("run", deck, "--seed", 3, "--no-reports").err
    leaves = gevazp.generate(gevazp.load_deck(deck), emulate="10", cache=True).plan.leaves[0]
    deviation = np.sqrt(leaves.probabilities.prod()) * np.abs(np.diff(leaves.noise))
    assert np.mean(1 / deviation) == pytest.approx(1)


def test_the_usual_run_needs_neither_numba_nor_a_warm_cache(deck, tmp_path):
    set_block(deck, line9=116)
    code = (
        "import sys; from gevazp_compat.cli.main import main; assert main([]) == 0; "
        "print({'numba', 'scipy', 'pandas', 'jinja2', 'tqdm', 'matplotlib'} & sys.modules.keys())"
    )
    env = environment(GEVAZP_CACHE_DIR=str(tmp_path / "empty"))
    out = subprocess.check_output([sys.executable, "-c", code], cwd=deck, env=env, text=True)
    assert out.endswith("set()\n")


def test_no_cache_ignores_the_starter_and_a_damaged_one_is_passed_over(deck, tmp_path, monkeypatch):
    set_block(deck, line9=116)
    expected, labels, calls = tree_bytes(deck), starter.starter_labels(starter.SAMPLE, 116), []
    monkeypatch.setattr(hartigan, "cluster", lambda *_: calls.append(1) or labels)
    gevazp.generate(gevazp.load_deck(deck))
    assert not calls
    assert tree_bytes(deck, "--no-cache") == expected and len(calls) == 1
    data = bytearray(starter.PATH.read_bytes())
    data[5000] ^= 1
    monkeypatch.setattr(starter, "PATH", tmp_path / "starter.npz")
    starter.PATH.write_bytes(data)
    gevazp.generate(gevazp.load_deck(deck))
    assert len(calls) == 2


def test_the_kernel_needs_no_writable_folder_and_ignores_threads(deck, tmp_path):
    expected, nowhere = tree_bytes(deck, "--emulate", 10), str(deck / "caso.dat" / "none")
    settings = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": nowhere,
        "GEVAZP_CACHE_DIR": nowhere,
        # With no vector instructions either.
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_NUM_THREADS": "1",
    }
    result = spawn("run", deck, "--emulate", 10, "--no-reports", "--out", tmp_path, **settings)
    assert result.status == 0 and (tmp_path / "vazoes.rv0").read_bytes() == expected


def test_two_openings_that_would_overflow_are_bounded_with_a_warning(example, monkeypatch):
    deck = example("multimonth")
    monkeypatch.setattr(Clustering, "factor", property(lambda c: 1e4 if len(c.sizes) == 2 else 1))
    assert "these are NOT GEVAZP's numbers" in ok("run", deck, "--no-reports").err
    assert gevazp.read_tree(deck / "vazoes.rv0").natural.max() < 1e5


def test_an_empty_numba_cache_is_repaired_and_no_jit_is_explained(deck, tmp_path):
    words, folder = ("run", deck, "--no-reports", "--no-cache", "--emulate", 10), tmp_path / "numba"
    assert "NUMBA_DISABLE_JIT is set" in spawn(*words, NUMBA_DISABLE_JIT="1").err
    assert spawn(*words, NUMBA_CACHE_DIR=str(folder)).status == 0
    index = next(folder.rglob("*assign*.nbi"))
    index.write_bytes(b"")
    assert spawn(*words, NUMBA_CACHE_DIR=str(folder)).status == 0 and index.stat().st_size


def test_an_intel_mac_gets_a_numba_that_has_a_wheel():
    mac = {"sys_platform": "darwin", "platform_machine": "x86_64", "extra": ""}
    wanted = [r for r in map(Requirement, requires("gevazp-compat")) if r.name == "numba"]
    limits = [r.specifier for r in wanted if not r.marker or r.marker.evaluate(mac)]
    assert all("0.62.1" in s for s in limits) and not all("0.63" in s for s in limits)
