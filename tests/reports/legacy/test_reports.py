import re

import numpy as np
import pandas as pd
import pytest

import gevazp_compat as gevazp
from gevazp_compat.generation import sampling
from tests.helpers import edit, generated, history_of, ok, refused, set_block, set_general, snapshot

GROUPS = {
    "line19": {"gevazp.rel"},
    "line20": {"tcond.rel", "quantil.csv", "testes.rel", "regres.csv"},
    "line21": {f"vazoes{k}.{e}" for k in ("t", "i", "ta", "ia") for e in ("csv", "rel")}
    | {"probvaz.rel", "vazdcp.rel"},
}


def read_csv(path):
    return pd.read_csv(path).rename(columns=str.strip)


def printed_orders(report):
    """By the series' name."""
    pages = re.findall(
        r"DO  POSTO  ([^\n]*).*?PARA CADA PERIODO\n.*?\n(.*?)\n\n", report.read_text(), re.S
    )
    return {name: [int(row.split()[1]) for row in rows.splitlines()] for name, rows in pages}


@pytest.mark.parametrize("line", GROUPS)
def test_each_line_switches_its_group(deck, tmp_path, line):
    set_general(deck, **{key: int(key == line) for key in GROUPS})
    ok("run", deck, "--out", tmp_path / "out")
    assert {
        name for name in snapshot(tmp_path / "out") if name.endswith((".rel", ".csv"))
    } == GROUPS[line]
    ok("run", deck, "--out", tmp_path / "bare", "--no-reports")
    assert list(snapshot(tmp_path / "bare")) == ["vazoes.rv0"]


def test_reports_repeat_exactly_under_source_date_epoch(deck, monkeypatch):
    monkeypatch.setenv("GEVAZP_EMULATE", "10")
    ok("run", deck)
    first = snapshot(deck)
    ok("run", deck, "--no-cache")
    assert snapshot(deck) == first and b"DATA : 01-03-2026 HORA :  00:00:00" in first["gevazp.rel"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "soon")
    assert "SOURCE_DATE_EPOCH must be" in refused("run", deck)


def test_scenario_files_hold_each_path_after_the_trend(example):
    deck = example("multimonth")
    ok("run", deck)
    table, months = read_csv(deck / "vazoesta.csv"), generated(deck).flows("artificial_total")
    rows = table[table["POSTO"] == 31]
    assert rows["CENA"].tolist() == list(range(1, 25))
    for column, flows in zip("456", months, strict=True):
        assert np.allclose(rows[column], np.repeat(flows[8], 24 // flows.shape[1]), atol=0.005)
    natural = read_csv(deck / "vazoest.csv").query("POSTO == 7")
    assert (natural["2"] == history_of(deck / "vazoes.dat")[-11, 6]).all()
    assert not rows["2"].any() and not rows["7"].any()


def test_a_study_that_crosses_the_year(deck):
    set_block(deck, line4="12   2025", line5="01   2026", line6=2025, line8=2)
    ok("run", deck)
    table = read_csv(deck / "vazoest.csv").query("POSTO == 1").set_index(["ANO", "CENA"])
    assert table.loc[1]["12"].nunique() == 1
    assert np.allclose(table.loc[2]["1"], generated(deck).flows()[0][0], atol=0.005)
    assert (deck / "probvaz.rel").read_text().count("ANO: ,") == 2


def test_the_run_report_prints_the_model_and_the_results(example):
    deck = example("parallel")
    ok("run", deck)
    scenarios, report = generated(deck), (deck / "gevazp.rel").read_text()
    model, totals = scenarios.plan.model, np.array(scenarios.flows())
    assert printed_orders(deck / "gevazp.rel") == dict(
        zip((plant.name for plant in model.plants), model.par.order.tolist(), strict=True)
    )
    results = report[report.index("VAZOES TOTALIZADAS") :]
    printed = [float(word) for word in re.search(r"\n +GER (.*)", results)[1].split()]
    assert printed[2] == pytest.approx(totals[[0, 12], 0].mean(), abs=0.05)
    pairs = re.findall(r"NASCENTE    ->CACHOEIRA(.*)", report)
    assert float(pairs[0].split()[0]) == pytest.approx(
        np.corrcoef(model.history[:2, :, 0])[0, 1], abs=1e-5
    )
    assert float(pairs[3].split()[12]) == pytest.approx(
        np.corrcoef(totals[10:, :2].mean(axis=0))[0, 1], abs=1e-5
    )
    assert "SEQUENCIAS NEGATIVAS" not in report


def test_long_unconditioned_runs_add_the_negative_runs(example):
    deck = example("energy")
    ok("run", deck, "--series", 100, "--years", 74, "--unconditioned")
    assert (deck / "gevazp.rel").read_text().count("SEQUENCIAS NEGATIVAS DO POSTO") == 3


def test_falling_back_to_order_0_is_an_alert(deck):
    flows = history_of(deck / "vazoes.dat")
    flows[5:-12:12, 6] = 900 - flows[4:-12:12, 6]
    flows.tofile(deck / "vazoes.dat")
    set_block(deck, line11=1, line22=0)
    ok("run", deck)
    for name in ("gevazp.rel", "gevazp.alt"):
        text = (deck / name).read_text()
        assert "AJUSTAR UM MODELO AR(1) PARA A USINA SERRA, POIS" in text
        assert "SERA CONSIDERADO UM MODELO AR(0).\n MES: 6   COEFICIENTE ORDEM 1: -1.0000" in text


def test_odd_names_shift_no_column_and_start_no_formula(deck):
    ok("run", deck)
    before = snapshot(deck)
    registry = (
        (deck / "hidr.dat").read_bytes().replace(b"NASCENTE    ", '=1,"Ã";SÃO  '.encode("latin-1"))
    )
    (deck / "hidr.dat").write_bytes(registry.replace(b"RIBEIRAO ", "RIBEIRÃO".encode()))
    edit(deck / "gevazp.dat", "EXEMPLO SINTETICO", "EXEMPLO SINTÉTICO")
    ok("run", deck)
    for name in set.union(*GROUPS.values()):
        assert (deck / name).read_bytes() == before[name].replace(
            b"NASCENTE    ", b"'=1  A  SAO "
        ).replace(b" NASCENTE\n", b" '=1  A  SAO\n")
    assert gevazp.load_deck(deck).cascade.plants[2].name == "RIBEIRÃO"


def test_warnings_go_to_gevazp_alt_and_do_not_outlive_their_run(deck):
    edit(deck / "prevs.rv0", "1712", "   0")
    ok("run", deck)
    assert "ALERTA: the forecast has a week of zero flow" in (deck / "gevazp.alt").read_text()
    edit(deck / "prevs.rv0", "1615         0", "1615      1712")
    out = ok("run", deck).out.splitlines()
    assert (deck / "gevazp.alt").read_text() == ""
    assert out[-2] == f"wrote {deck / 'vazoes.rv0'}"
    assert re.match(r"and 22 more files beside it, \d\.\d MB; --no-reports", out[-1])


def test_parallel_series_are_generated_once_for_all_reports(example, monkeypatch):
    deck, months, real = example("parallel"), [], sampling.fresh_noise
    monkeypatch.setattr(sampling, "fresh_noise", lambda *a: months.append(1) or real(*a))
    ok("run", deck, "--series", 100, "--years", 74)
    assert (deck / "gevazp.rel").exists() and len(months) == 74 * 12 - 2
