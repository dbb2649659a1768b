import pytest

import gevazp_compat as gevazp
from tests.golden import FIXTURES, KINDS
from tests.helpers import ok, snapshot, tree_bytes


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
