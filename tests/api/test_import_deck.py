"""From what is published, which has no forecast, rules or modif.dat, to a whole deck."""

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import (
    cli,
    edit,
    forecast_of,
    history_of,
    ok,
    refused,
    set_block,
    snapshot,
    tree_bytes,
    zipped,
)


def publish(deck):
    """Two folders as CCEE's. Our own run, as version 10, stands for the official one."""
    ok("run", deck, "--emulate", 10, "--no-reports")
    folders = {
        deck.parent / "DC": ("rv0", "dadger.rv0", "hidr.dat", "vazoes.rv0"),
        deck.parent / "NW": ("vazoes.dat", "postos.dat"),
    }
    for folder, names in folders.items():
        folder.mkdir()
        for name in names:
            (folder / name.upper()).write_bytes((deck / name).read_bytes())
    return list(folders)


@pytest.fixture
def deck(example):
    """Its null plant has an incremental in the history, as real ones do."""
    folder = example()
    flows = history_of(folder / "vazoes.dat")
    flows[:, 5] += flows[:, 2] // 9
    flows.tofile(folder / "vazoes.dat")
    return folder


@pytest.mark.parametrize("packed", [False, True])
def test_the_new_deck_runs_with_no_arguments_and_gives_the_official_file(
    deck, tmp_path, monkeypatch, packed
):
    sources = [zipped(folder) if packed else folder for folder in publish(deck)]
    out = ok("import", *sources, "-o", tmp_path / "new", "--rules", deck / "regras.dat").out
    assert "null plants: 6, 10\nlateral stations: 20 (plant 5)" in out
    assert out.endswith("byte-identical\n")
    monkeypatch.chdir(tmp_path / "new")
    ok()
    official = (deck / "vazoes.rv0").read_bytes()
    assert snapshot(tmp_path / "new")["vazoes.rv0"] == official
    assert forecast_of(tmp_path / "new/prevs.rv0") == forecast_of(deck / "prevs.rv0")
    ok("run", "--seed", 1)
    assert (tmp_path / "new/official/vazoes.rv0").read_bytes() == official and ok("verify", ".")


def test_the_scenarios_fix_the_weeks_that_a_rule_hides(deck, tmp_path):
    """Past 400 m3/s the rule of station 31 is flat, so the weeks say nothing of station 9."""
    set_block(deck, line7="0003 0002", line9=116)
    edit(deck / "regras.dat", "VAZ(9)-VAZ(32)", "MIN(VAZ(9);400)")
    edit(deck / "prevs.rv0", "561       595", "800       900")
    result = gevazp.import_deck(
        *publish(deck), tmp_path / "new", rules=deck / "regras.dat", cache=True
    )
    assert result and result.verification.identical
    assert any("fitted to the official scenarios at station 9" in note for note in result.notes)
    converted = ok("convert", deck / "vazoes.rv0", tmp_path / "prevs.rv0", "--deck", deck)
    assert "fitted" in converted.out
    for path in (tmp_path / "new/prevs.rv0", tmp_path / "prevs.rv0"):
        assert np.dot(forecast_of(path)[9][:2], [6, 7]) == pytest.approx(800 * 6 + 900 * 7, abs=1.5)


def test_recent_months_that_the_history_lacks_come_from_the_official_file(deck, tmp_path):
    decomp, newave = publish(deck)
    flows = history_of(deck / "vazoes.dat")
    flows[:-14].tofile(newave / "VAZOES.DAT")
    result = ok("import", decomp, newave, "-o", tmp_path / "new", "--rules", deck / "regras.dat")
    assert "the history lacks 2025-11, 2025-12, 2026-01, 2026-02" in result.err
    assert np.array_equal(history_of(tmp_path / "new/vazoes.dat"), flows)


def test_rules_that_do_not_fit_are_named(deck, tmp_path):
    sources = publish(deck)
    err = refused("import", *sources, "-o", tmp_path / "new")
    assert "stations 31, 32 have no rule" in err and "give your own with --rules" in err
    assert not (tmp_path / "new").exists()
    edit(deck / "regras.dat", "0.1*VAZ(7);40", "0.2*VAZ(7);90")
    result = cli("import", *sources, "-o", tmp_path / "new", "--rules", deck / "regras.dat")
    assert result.status == 1 and "the rules do not fit this file at stations 31, 32" in result.err


def test_decks_in_the_other_order_and_a_zip_of_zips(deck, tmp_path):
    decomp, newave = publish(deck)
    flags = "-o", tmp_path / "new", "--rules", deck / "regras.dat"
    assert "give DECOMP's deck first" in refused("import", newave, decomp, *flags)
    (tmp_path / "month").mkdir()
    for week in ("sem1.zip", "sem2.zip"):
        zipped(decomp).rename(tmp_path / "month" / week)
    month = zipped(tmp_path / "month")
    assert f"give one of those, as {month / 'sem1.zip'}" in refused("import", month, newave, *flags)
    assert "byte-identical" in ok("import", month / "sem2.zip", newave, *flags).out


def test_a_users_file_is_never_replaced(deck, tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "new/PREVS.RV0").write_text("mine")
    err = refused("import", *publish(deck), "-o", tmp_path / "new", "--rules", deck / "regras.dat")
    assert "this file exists" in err and snapshot(tmp_path / "new") == {"PREVS.RV0": b"mine"}


def test_the_decks_own_version_gives_way_to_the_environment_and_the_flag(deck, monkeypatch):
    def version(*flags):
        tree_bytes(deck, *flags)
        return gevazp.read_tree(deck / "vazoes.rv0").version

    (deck / "gevazp-compat.toml").write_text('format_version = 1\nemulate = "10.0.0"\n')
    assert version() == 100000
    monkeypatch.setenv("GEVAZP_EMULATE", "9.1.6")
    assert (version(), version("--emulate", 8)) == (90106, 80000)
    edit(deck / "gevazp-compat.toml", "= 1", "= 2")
    assert "reads only format_version = 1" in refused("run", deck)


def test_a_preliminary_history_is_corrected_behind_the_rules_too(deck, tmp_path):
    decomp, newave = publish(deck)
    true = history_of(deck / "vazoes.dat")
    flows = true.copy()
    flows[-11] = np.rint(flows[-11] * 1.08)
    flows[-12, 8] += 4
    flows.tofile(newave / "VAZOES.DAT")
    result = ok("import", decomp, newave, "-o", tmp_path / "new", "--rules", deck / "regras.dat")
    assert "2026-01, 2026-02" in result.err and "rules do not fit" not in result.err
    assert np.array_equal(history_of(tmp_path / "new/vazoes.dat"), true)


def test_many_small_errors_are_not_trusted(deck, tmp_path):
    decomp, newave = publish(deck)
    flows = history_of(deck / "vazoes.dat")
    flows[3:300:12, :5] += 1
    flows.tofile(newave / "VAZOES.DAT")
    result = gevazp.import_deck(decomp, newave, tmp_path / "new", rules=deck / "regras.dat")
    assert max(m.largest for m in result.verification.mismatches) <= 2
    assert result.verification.count > 20 and not result


def test_a_folders_own_forecast_modif_and_rules_are_used(deck, tmp_path):
    tree_bytes(deck)
    out = ok("import", deck, deck, "-o", tmp_path / "new").out
    for name in ("prevs.rv0", "modif.dat", "regras.dat"):
        assert f"{deck / name} is used as it is" in out
        assert (tmp_path / "new" / name).read_bytes() == (deck / name).read_bytes()
