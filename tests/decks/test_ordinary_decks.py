"""Decks as firms keep them: what must run, what must be said, and which file is meant."""

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.dadger_block import LABELS
from tests.formats.test_corruption import write_dger
from tests.helpers import (
    edit,
    generated,
    history_of,
    ok,
    refused,
    set_block,
    set_general,
    tree_bytes,
)


def test_a_block_that_ends_early_or_has_other_labels_still_runs(deck):
    clean, plain = tree_bytes(deck), tree_bytes(deck, "--model", "par")
    for label in LABELS[8:18]:
        edit(deck / "dadger.rv0", label, "X" * len(label))
    assert tree_bytes(deck) == clean
    lines = (deck / "dadger.rv0").read_text().splitlines()
    (deck / "dadger.rv0").write_text("\n".join(lines[:-6]))
    assert tree_bytes(deck) == plain


def test_a_fit_past_the_stations_years_is_cut_with_a_warning(deck):
    clean = tree_bytes(deck)
    set_block(deck, line2="2025 vazoes.dat")
    assert "to run through 2025, but the stations' years" in ok("check", deck).err
    assert tree_bytes(deck) == clean


def test_an_unknown_line_of_gevazp_dat_is_named(deck):
    clean = tree_bytes(deck)
    with (deck / "gevazp.dat").open("a") as file:
        file.write(f"{'OPCAO NOVA':<30}   1\n")
    err = ok("check", deck).err
    assert "line 28: this is an option that we do not know" in err and tree_bytes(deck) == clean


@pytest.mark.parametrize("line", [{"line3": 2}, {"line22": 1}], ids=str)
def test_lines_that_the_dadger_overrides_matter_only_in_other_runs(example, line):
    deck, tree = example(), example("tree")
    clean = tree_bytes(deck)
    for folder in (deck, tree):
        set_general(folder, **line)
    assert tree_bytes(deck) == clean
    assert f"line {next(iter(line))[4:]}" in refused("run", tree)


def test_only_the_lag_rule_needs_the_twelfth_month_and_the_past_weeks(deck):
    clean, flows = tree_bytes(deck), history_of(deck / "vazoes.dat")
    flows[-24:-21] = 0
    flows.tofile(deck / "vazoes.dat")
    set_block(deck, line12="")
    assert tree_bytes(deck) == clean
    set_block(deck, line1="prevs.rv0    passado.rv0")
    err = refused("run", deck)
    assert "does not hold 2025-03" in err and "passado.rv0: file not found" in err
    set_block(deck, line12=1)
    assert clean != tree_bytes(deck)


def test_newaves_own_list_names_the_trend(example):
    deck = example("newave")
    write_dger(deck)
    (deck / "VAZPAST2.DAT").write_bytes((deck / "vazpast.dat").read_bytes())
    edit(deck / "VAZPAST2.DAT", "242.00", "500.00")
    names = ["dger.dat", "sistema.dat", "confhd.dat", *["other.dat"] * 16, "VAZPAST2.DAT"]
    labels = ["DADOS GERAIS", *["OUTRO"] * 18, "ARQUIVO C/TEND. HIDROLOGICA"]
    rows = (f"{label:<28}: {name}" for label, name in zip(labels, names, strict=True))
    (deck / "arquivos.dat").write_text("\n".join(rows))
    assert gevazp.load_deck(deck).past[0, -1] == 500


def test_the_final_simulations_field_says_how_newave_is_conditioned(example):
    deck = example("newave")
    write_dger(deck)
    edit(deck / "dger.dat", f"{'LINE 34':<21}   2", f"{'LINE 34':<21}   0    2")
    assert gevazp.load_deck(deck).past is not None
    edit(deck / "dger.dat", "   0    2", "   1    1")
    assert "trend by" in refused("run", deck) and ok("check", deck, "--unconditioned")


def test_satellites_in_a_deck_whose_fictitious_plants_repeat_real_ones(example):
    deck = example("newave")
    with (deck / "confhd.dat").open("a") as file:
        file.write("   90 FICT.SERRA      7     0    3   0.00   EX      0     1931     2024\n")
    totals = generated(deck, series=20, years=1, satellite_threshold=0.9995).flows()[0]
    assert np.allclose(totals[6], totals[12])


def test_a_trend_by_reservoir_is_named_in_one_line(example):
    deck = example("newave")
    (deck / "vazpast.dat").rename(deck / "eafpast.dat")
    (line,) = refused("run", deck).splitlines()
    assert "eafpast.dat: a trend by equivalent reservoir" in line


def test_stationarity_takes_a_deck(deck):
    flags = "--station", 4, "--simulations", 200
    assert ok("stationarity", deck, *flags) == ok("stationarity", deck / "vazoes.dat", *flags)
