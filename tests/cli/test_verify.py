import json
from dataclasses import replace

import pytest

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from tests.helpers import cli, ok, snapshot


@pytest.fixture
def official(deck):
    """Our own run as version 10 stands for CEPEL's."""
    ok("run", deck, "--emulate", 10, "--no-reports", "--out", deck / "official")
    return deck / "official/vazoes.rv0"


def test_it_finds_the_file_follows_its_version_and_writes_nothing(deck, official, monkeypatch):
    before = snapshot(deck)
    monkeypatch.setenv("GEVAZP_EMULATE", "11")
    out = ok("verify", deck).out
    assert "run as GEVAZP 10.0.0" in out and out.endswith("byte-identical\n")
    assert snapshot(deck) == before and gevazp.verify(deck).identical
    official.rename(deck / "VAZOES.RV0")
    assert "still CEPEL's" in ok("verify", deck).out
    assert "still CEPEL's" not in ok("verify", deck, deck / "VAZOES.RV0").out


def test_one_unit_is_a_difference_with_its_block_and_station(deck, official):
    tree = gevazp.read_tree(official)
    coupling = tree.coupling.copy()
    coupling[4, 30] += 1
    official.write_bytes(encode_tree(replace(tree, coupling=coupling)))
    result = cli("verify", deck)
    assert (
        result.status == 1 and "coupling, station 31: 1 of 24 differ, most in leaf 5" in result.out
    )
    assert "but for the ignored stations" in ok("verify", deck, "--ignore", "30-32").out
    assert not gevazp.verify(deck) and gevazp.verify(deck).stations == [31]


@pytest.mark.parametrize("byte", [1000, 2 * 1280 + 30, 3 * 1280 + 1, 3 * 1280 + 21, 4 * 1280 - 1])
def test_no_changed_byte_passes(deck, official, byte):
    data = bytearray(official.read_bytes())
    data[byte] ^= 1
    official.write_bytes(data)
    assert cli("verify", deck, "--ignore", "1-320").status == 1


def test_many_decks_end_in_a_table_and_an_error_stops_no_other(deck, official, example):
    other = example(name="other")
    result = cli("verify", other, deck)
    assert result.status == 2 and "no official vazoes.rv0" in result.err
    assert result.out.endswith("10.0.0   byte-identical\n1 of 2 pass\n")
    decks = json.loads(cli("verify", other, deck, "--json").out)["decks"]
    assert [item["passed"] for item in decks] == [False, True] and decks[1]["identical"]


def test_compare_says_byte_identical_and_refuses_the_wrong_version(deck, official):
    for version, status, text in (
        ("10", 0, "byte-identical\nequivalent"),
        ("9.1.6", 0, "warning: written as versions 9.1.6 and 10.0.0"),
        ("11", 1, "run both as one version"),
    ):
        ok("run", deck, "--emulate", version, "--no-reports")
        result = cli("compare", deck / "vazoes.rv0", official)
        assert result.status == status and text in result.out
        assert ("byte-identical" in result.out) == (version == "10")
