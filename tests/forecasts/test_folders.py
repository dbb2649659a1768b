"""A folder of forecasts, as it really arrives."""

import os
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

from gevazp_compat.files import staging
from gevazp_compat.forecasts.names import read_name
from tests.forecasts.chains import place, ran, summary
from tests.helpers import forecast_of, ok, refused, save, tree_bytes

OLD_EXCEL = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.fixture
def deck(example):
    return example("chain")


def from_ons(deck, name):
    with zipfile.ZipFile(deck.parent / name, "w") as file:
        file.write(deck / "prevs.rv0", "Prevs_VE.prv")
        file.writestr("Relatorio_de_previsao_de_vazoes.xls", OLD_EXCEL)
    return deck.parent / name


@pytest.mark.parametrize(
    ("name", "label", "month", "revision"),
    [
        ("A/prevs_202510.rv0", "A", 10, 0),
        ("A/prevs_202510_GEFS.rv1", "GEFS", 10, 1),
        ("A/prevs-2025-10-rv2.csv", "A", 10, 2),
        ("A/202510/prevs.rv0", "A", 10, 0),
        ("A.tar.gz/202510-rv3/PREVS.RV3", "A", 10, 3),
        ("Consistido_202510_REV4.zip/Prevs_VE.prv", "ONS", 10, 4),
        ("Nao_Consistido_202510_PMO (1).zip/Nao_Consistido/Prevs_VE.prv", "ONS", 10, 0),
        ("A/prevs_20250828.rv0", "", 0, 0),
        ("A/prevs_2025_08_28.rv0", "", 0, 0),
        ("202510-rv0/input/prevs.rv0", "", 0, 0),
    ],
)
def test_what_a_name_says(name, label, month, revision):
    found = read_name(Path(name))
    assert (found.label, found.month, found.revision) == (label, month, revision)


def test_a_chains_own_output_can_start_another(deck, tmp_path):
    rain = place(deck, "202603-prevs-A.rv3", "202604-prevs-A.rv0")
    ok("chain", deck, rain, "--out", first := tmp_path / "first", "--decks", "--reports")
    result = ok("chain", deck, first, "--out", again := tmp_path / "again")
    assert ran(again) == ran(first) and result.out.count("passed over") == 1
    tree = "A/202604-rv0/vazoes.rv0"
    assert (again / tree).read_bytes() == (first / tree).read_bytes()


def test_the_later_issue_wins_and_so_do_revisions_over_a_whole_month(deck, tmp_path):
    losers = "20260301_prevs_2026_03_T.rv1", "PREVS.A.202603.REVF"
    place(deck, *losers, factor=0.7)
    rain = place(deck, "20260302_prevs_2026_03_T.rv1", "PREVS.A.202603.REV0")
    result = ok("chain", deck, rain, "--out", out := tmp_path / "out")
    assert [row["forecast"] for row in summary(out)] == [
        "PREVS.A.202603.REV0",
        "20260302_prevs_2026_03_T.rv1",
    ]
    (line,) = [line for line in result.out.splitlines() if "passed over" in line]
    assert all(name in line for name in losers)


@pytest.mark.parametrize("command", ["batch", "chain"])
def test_what_is_no_forecast_is_passed_over_in_one_line(deck, tmp_path, command):
    rain = place(deck, "202603-prevs-A.rv0")
    (rain / "202603-prevs-A.pdf").write_bytes(b"%PDF-1.4\n0000000000 65535 f\n")
    (rain / "LEIAME.txt").write_text("Previsões de 2026\nVersão 2 de 3\nBom dia", "utf-8")
    (rain / "logo.bmp").write_bytes(b"BM\0\0\0\0\1\2")
    save(rain / "notes.xlsx", [["who", "what"], ["desk", "rain"]])
    result = ok(command, deck, rain, "--out", tmp_path / "out")
    (line,) = [line for line in result.out.splitlines() if "passed over" in line]
    assert all(name in line for name in ("A.pdf", "LEIAME.txt", "logo.bmp", "notes.xlsx"))
    assert result.err == "" and len(summary(tmp_path / "out")) == 1
    (rain / "202603-prevs-A.rv0").unlink()
    assert "there is no forecast here" in refused(command, deck, rain, "--out", tmp_path / "out")


def test_what_is_a_forecast_or_is_named_as_one_is_never_passed_over(deck, tmp_path):
    rain = place(deck, "deep/mlt80", "deep/config.txt", "gefs.txt")
    (rain / "cut.txt").write_text((deck / "prevs.rv0").read_text()[:100])
    for name, data in {
        "a.rv0": b"%PDF",
        "empty": b"",
        "b.csv": b"error 404",
        "c.7z": b"7z\0",
    }.items():
        (rain / name).write_bytes(data)
    refused("batch", deck, rain, "--out", tmp_path / "out")
    statuses = {row["forecast"]: row["status"] for row in summary(tmp_path / "out")}
    assert statuses == dict.fromkeys(["deep/mlt80", "deep/config.txt", "gefs.txt"], "ok") | (
        dict.fromkeys(["cut.txt", "a.rv0", "empty", "b.csv", "c.7z"], "failed")
    )


def test_onss_zip_is_dated_by_its_name_in_every_command(deck, tmp_path):
    march, april = (from_ons(deck, f"Consistido_20260{n}_PMO.zip") for n in (3, 4))
    assert tree_bytes(deck, "--forecast", march) == tree_bytes(deck)
    for words in (("run", deck, "--forecast", april), ("batch", deck, april)):
        assert "it is for 2026-04" in refused(*words, "--out", tmp_path / "refused")
    ok("chain", deck, march, april, "--out", tmp_path / "out")
    assert ran(tmp_path / "out") == ["ONS/202603-rv0", "ONS/202604-rv0"]
    assert "it holds several forecasts" in refused("run", deck, "--forecast", deck / "forecasts")


def test_toks_archive(deck, tmp_path):
    rain = place(deck, "20260226_prevs_2026_03_M.rv0", "20260226_prevs_2026_04_M.rv0")
    archive = shutil.make_archive(tmp_path / "PREVS_MODELO_20260226", "gztar", rain)
    ok("chain", deck, archive, "--out", tmp_path / "out")
    assert ran(tmp_path / "out") == ["M/202603-rv0", "M/202604-rv0"]
    given = forecast_of(rain / "20260226_prevs_2026_03_M.rv0")[9][:5]
    assert forecast_of(tmp_path / "out/M/202603-rv0/prevs.rv0")[9] == given


@pytest.mark.parametrize("label", ["summary.csv", "SUMMARY.html", "x" * 300])
def test_a_label_that_no_folder_can_have_fails_its_own_chain(deck, tmp_path, label):
    with zipfile.ZipFile(tmp_path / "rain.zip", "w") as file:
        for name in ("A", label):
            file.write(deck / "prevs.rv0", f"202603-prevs-{name}.rv0")
    for _ in range(2):
        assert label in refused("chain", deck, tmp_path / "rain.zip", "--out", tmp_path / "out")
        assert ran(tmp_path / "out") == ["A/202603-rv0"]


@pytest.mark.parametrize("command", ["batch", "chain"])
def test_the_summaries_take_their_names_last(deck, tmp_path, monkeypatch, command):
    named = []
    monkeypatch.setattr(staging, "_replace", lambda a, b: (named.append(b), os.replace(a, b)))
    ok(command, deck, place(deck, "202603-prevs-A.rv0"), "--out", tmp_path / "out")
    assert [path.name for path in named[-3:]] == ["summary.xlsx", "summary.html", "summary.csv"]


def test_the_workbook_names_the_reservoirs_and_the_csv_keeps_its_columns(deck, tmp_path):
    ok("batch", deck, deck / "prevs.rv0", "--out", out := tmp_path / "out", "--lang", "en")
    header = next(openpyxl.load_workbook(out / "summary.xlsx")["Flows, m³ per s"].values)
    assert "SUDESTE 2026-03" in header and "basin 1 2026-03" in summary(out)[0]
