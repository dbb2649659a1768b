import hashlib

import pytest

import gevazp_compat as gevazp
from scripts.golden import FIXTURES, KINDS
from tests.helpers import ok, set_block, snapshot, tree_bytes


@pytest.mark.parametrize("kind", KINDS)
def test_outputs_are_the_golden_ones(kind, tmp_path):
    ok("run", FIXTURES / kind / "input", "--out", tmp_path, *["--no-reports"] * (not KINDS[kind]))
    golden = FIXTURES / kind / "golden"
    assert (tmp_path / "vazoes.rv0").read_bytes() == (golden / "vazoes.rv0").read_bytes()
    result = gevazp.compare(tmp_path, golden, tolerance=0)
    assert result, str(result)


@pytest.mark.parametrize("kind", KINDS)
def test_the_fixture_decks_are_the_examples(kind, example):
    assert snapshot(example(kind)) == snapshot(FIXTURES / kind / "input")


def test_a_noise_file_of_format_1_still_replays(deck):
    """These two files must never be made again: they stand for those that users keep."""
    golden = (FIXTURES / "noise-format-1.rv0").read_bytes()
    assert tree_bytes(deck, "--noise", FIXTURES / "noise-format-1.npz") == golden


# What the first release gave, but for the satellites, whose formula was wrong there. These digests
# must never change.
SEEDED = [
    ("decomp", {}, "--seed 1931", "2ca67121b1d8f6d67020"),
    ("decomp", {}, "--seed 7 --emulate 10", "8508f3029bd9897236f4"),
    ("decomp", {"line9": 2}, "--seed 3", "972b571ac7a55d578a1a"),
    ("decomp", {"line15": 0}, "--seed 3", "ce4bb62bd35bc9e3a456"),
    ("decomp", {"line10": "N"}, "--emulate 10", "15c22f193252d333a99c"),
    ("decomp", {"line10": "S"}, "--seed 1931 --emulate 10", "a8ba52520e261eb84ad3"),
    ("decomp", {}, "--seed 5 --sampling matched", "0fa8aae5f64078c42e05"),
    ("satellites", {}, "--seed 1931", "413568d972e84d46aad1"),
    ("multimonth", {}, "--seed 1931", "5433c8ebf0d51dac893d"),
    ("prospective", {}, "--seed 1931", "03dbb66ba60edac971f4"),
]


@pytest.mark.parametrize(("kind", "block", "flags", "digest"), SEEDED)
def test_a_seed_keeps_its_scenarios(example, kind, block, flags, digest):
    deck = example(kind)
    set_block(deck, **block)
    assert hashlib.sha256(tree_bytes(deck, *flags.split())).hexdigest()[:20] == digest
