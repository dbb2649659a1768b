import json
from dataclasses import replace

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from tests.helpers import ROOT, cli, edit, generated, ok, set_block


def tampered(tree, how, station, other=None):
    natural, weeks, column = tree.natural.copy(), tree.natural_weeks.copy(), station - 1
    if how == "week":
        weeks[1, column] += 1
    elif how == "swap":
        natural[:, [column, other - 1]] = natural[:, [other - 1, column]]
    elif how == "scale":
        natural[:, column] = np.rint(1.3 * natural[:, column])
    else:
        natural[:, column] = np.random.default_rng(0).permutation(natural[:, column])
    return replace(tree, natural=natural, natural_weeks=weeks)


@pytest.mark.parametrize("settings", [{}, {"line10": "N"}, {"line15": 0}], ids=str)
def test_other_seeds_are_equivalent_and_tampering_is_not(deck, settings):
    set_block(deck, line9=200, **settings)
    study = gevazp.load_deck(deck)
    one, *others = (gevazp.generate(study, seed=seed, cache=True).tree for seed in range(4))
    for other in others:
        result = gevazp.compare(one, other, deck=study)
        assert result and "as distributions" in str(result), str(result)
    for how in ("week", "swap", "scale", "shuffle"):
        result = gevazp.compare(one, tampered(others[0], how, 2, 4))
        assert 2 in {difference.station for difference in result.differences}, how
        assert gevazp.compare(one, tampered(others[0], how, 2, 4), ignore=[2, 4])


def test_only_the_deck_can_tell_that_both_files_are_wrong(deck):
    set_block(deck, line9=200)
    study = gevazp.load_deck(deck)
    pair = [
        tampered(gevazp.generate(study, seed=seed, cache=True).tree, "scale", 2) for seed in (1, 2)
    ]
    assert gevazp.compare(*pair)
    assert "A, station 2: against the deck's law" in str(gevazp.compare(*pair, deck=study))


def test_exit_status_tolerance_and_json(deck, example):
    tree = generated(deck).tree
    natural = tree.natural.copy()
    natural[4, 6] += 3
    a, b = deck / "a", deck / "b"
    a.write_bytes(encode_tree(tree))
    b.write_bytes(encode_tree(replace(tree, natural=natural)))
    assert cli("compare", a, a).status == 0
    result = cli("compare", a, b)
    assert result.status == 1 and "natural, station 7, leaf 5 of 2026-04" in result.out
    (difference,) = json.loads(cli("compare", a, b, "--json").out)["differences"]
    assert (difference["station"], difference["row"], difference["b"] - difference["a"]) == (
        7,
        5,
        3,
    )
    for flags in (("--tolerance", 3), ("--relative", 0.05), ("--ignore", "1,6-8")):
        ok("compare", a, b, *flags)
    assert "header, openings" in str(gevazp.compare(a, generated(example("multimonth")).tree))
    b.write_bytes(a.read_bytes()[:-4])
    assert [cli("compare", a, other).status for other in (b, deck / "absent", deck)] == [2, 2, 2]


def test_reports_and_folders(deck, tmp_path, monkeypatch):
    a, b = tmp_path / "a", tmp_path / "b"
    ok("run", deck, "--out", a)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    ok("run", deck, "--out", b)
    edit(b / "gevazp.rel", "GEVAZP-COMPAT  ", "CEPEL          ")
    edit(b / "vazoest.csv", "238.29", " 238.3")
    ok("compare", a, b)
    edit(b / "gevazp.rel", "0.70399", "0.70398")
    edit(b / "vazoesi.csv", "242.00", "242.01")
    nodes = f"{generated(deck).tree.probabilities[1]:.6f}"
    edit(b / "vazdcp.rel", nodes, "0.500000")
    (b / "qpast.dat").unlink()
    result = cli("compare", a, b)
    assert result.status == 1 and "4 differences" in result.out
    for text in (
        "NASCENTE / CORRELOGRAMA DA SERIE', row 1 (1 0.76215 ...), "
        "column FEV: 0.70399 against 0.70398",
        "vazoesi.csv: line 2, row 1 (1 1 NASCENTE 1 ...), column 2: 242.00 against 242.01",
        f"PROBABILIDADE DOS NOS', row 1 (1.000000 1.000000 ...), column 7: {nodes}",
        "qpast.dat: only in",
    ):
        assert text in result.out
    (b / "testes.rel").write_bytes((a / "testes.rel").read_bytes()[:-60])
    assert cli("compare", a / "testes.rel", b / "testes.rel").status == 1


def test_coupling_leaves_out_of_step_with_the_natural_ones(deck):
    set_block(deck, line9=200)
    one, other = (gevazp.generate(gevazp.load_deck(deck), seed=n, cache=True).tree for n in (1, 2))
    shuffled = replace(other, coupling=np.random.default_rng(0).permutation(other.coupling))
    assert gevazp.compare(one, other) and not gevazp.compare(one, shuffled)


@pytest.mark.parametrize("name", ["gevazp.rel", "vazdcp.rel"])
def test_reports_of_the_first_release_are_still_read(tmp_path, name):
    old, changed = ROOT / "fixtures/reports-0.1" / name, tmp_path / name
    changed.write_bytes(old.read_bytes())
    edit(changed, "01-03-2026", "02-03-2026")
    assert gevazp.compare(old, changed)
    edit(changed, " 257", " 258")
    (difference,) = gevazp.compare(old, changed).differences
    assert (float(difference.a), float(difference.b)) == (257, 258)
