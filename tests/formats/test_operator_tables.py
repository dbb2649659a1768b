"""Tables in the forms that ONS publishes, and the checks that their guesses must pass together."""

from datetime import date, timedelta

import numpy as np
import pytest
import xlsxwriter
import xlwt

import gevazp_compat as gevazp
from gevazp_compat.formats.decomp.hidr import encode_registry, read_registry
from tests.helpers import (
    edit,
    forecast_of,
    history_of,
    ok,
    refused,
    save,
    snapshot,
    tree_bytes,
    write_forecast,
)

SATURDAYS = [date(2026, 2, 28) + timedelta(7 * week) for week in range(5)]
MESES = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]
MARCH = 12 * (2026 - 1931) + 2
"""The example's own month, which is the first that its history lacks."""


def update(deck, path, rows, *flags):
    return ok("convert", save(path, rows), deck / "vazoes.dat", "--update", *flags)


def not_updated(deck, path, rows):
    before = snapshot(deck)
    err = refused("convert", save(path, rows), deck / "vazoes.dat", "--update")
    assert snapshot(deck) == before
    return err


@pytest.fixture
def renumbered(deck):
    """A deck whose registry has two more plants, each with the number of another's station."""
    plants = dict(read_registry(deck / "hidr.dat"))
    plants[20] = plants[1]._replace(name="VALE SECO", station=30)
    plants[30] = plants[1]._replace(name="ITAUNA", station=31)
    (deck / "hidr.dat").write_bytes(encode_registry(plants))
    return deck


def test_a_name_that_reads_as_a_date_is_a_name(deck, tmp_path):
    header = ["Data", "CASTRO (98)", "7 DE ABRIL (97)", "14 DE JULHO (284)"]
    rows = [[f"{day:%d/%m/%Y}", 150 + n, 270, 281] for n, day in enumerate(SATURDAYS)]
    ok("convert", save(tmp_path / "a.csv", [header, *rows]), tmp_path / "prevs.rv0")
    assert forecast_of(tmp_path / "prevs.rv0") == {
        98: [150, 151, 152, 153, 154],
        97: [270] * 5,
        284: [281] * 5,
    }
    top = [header, ["2026-03", 150, 270, 281], ["2026-04", 160, 290, 302]]
    side = [["Posto", "mar/2026", "abr/2026"], ["98 - RIO", 1, 2], ["284 - 14 DE JULHO", 283, 304]]
    for rows, flows in ((top, [281, 302]), (side, [283, 304])):
        update(deck, tmp_path / "b.csv", rows)
        assert history_of(deck / "vazoes.dat")[MARCH : MARCH + 2, 283].tolist() == flows


def test_a_name_alone_is_never_the_station_of_its_first_number(deck, tmp_path):
    rows = [["Posto", "mar/2026", "abr/2026"], ["14 DE JULHO", 281, 302]]
    assert "not '14 DE JULHO'" in not_updated(deck, tmp_path / "a.csv", rows)


def test_a_label_with_two_numbers_is_refused_and_both_named(deck, tmp_path):
    rows = [["Posto", "mar/2026", "abr/2026"], ["6 - LAGO (2)", 281, 302]]
    assert "could be station 2 or 6" in not_updated(deck, tmp_path / "a.csv", rows)


def test_dates_both_across_and_down_are_refused_and_both_named(deck, tmp_path):
    rows = [
        ["Data", "SOL", "7 DE ABRIL", "14 DE JULHO"],
        ["2026-03", 1, 2, 3],
        ["2026-04", 4, 5, 6],
    ]
    err = not_updated(deck, tmp_path / "a.csv", rows)
    assert "line 1" in err and "'7 DE ABRIL'" in err and "'2026-03'" in err


def test_plant_codes_are_not_taken_for_stations(renumbered, tmp_path):
    rows = [["data", "codigo", "usina", "vazao"], ["2026-03", 1, "NASCENTE", 200]]
    rows.append(["2026-03", 20, "Vale Seco", 10])
    err = not_updated(renumbered, tmp_path / "a.csv", rows)
    assert "line 3: Vale Seco is plant 20, but station 30" in err and "cod_usina" in err
    (renumbered / "hidr.dat").unlink()
    (renumbered / "postos.dat").unlink()
    assert "could be stations or plants" in not_updated(renumbered, tmp_path / "a.csv", rows)


def test_bare_numbers_under_usina_fit_two_readings(deck, tmp_path):
    rows = [["usina", "mar/2026", "abr/2026"], [1, 200, 210]]
    assert "could be stations or plants" in not_updated(deck, tmp_path / "a.csv", rows)


@pytest.mark.parametrize("command", ["run", "batch", "chain"])
def test_a_forecasts_names_are_checked_against_the_deck(deck, tmp_path, command):
    names = {1: "Cachoeira", 2: "UHE NASCENTE", 5: "L. Grande", 7: "not in the deck"}
    rows = [[n, names.get(n, ""), *row] for n, row in forecast_of(deck / "prevs.rv0").items()]
    path = save(tmp_path / "rain.csv", [["Posto", "Nome", *SATURDAYS], *rows])
    words = ["--forecast", path] if command == "run" else [path]
    err = refused(command, deck, *words, "-o", tmp_path / "out")
    assert "line 2: Cachoeira is station 2 in the deck, not 1" in err and "not 2" in err
    assert "line 6" not in err and "line 8" not in err


def open_data(*plants):
    header = ["nom_reservatorio", "cod_usina", "din_instante", "val_nivelmontante"]
    header += ["val_volumeutilcon", "val_vazaoafluente", "val_vazaovertida", "val_vazaonatural"]
    days = [date(2026, 3, 1) + timedelta(n) for n in range(31)]
    rows = ([name, code, day, 700, 50, 9, 0, flow] for name, code, flow in plants for day in days)
    return [header, *rows]


def test_open_data_is_placed_by_the_registry(renumbered, tmp_path):
    rows = open_data(("NASCENTE", 1, 200), ("VALE SECO", 20, 120), ("CANAL", 10, 5), ("X", "", 7))
    update(renumbered, tmp_path / "a.csv", rows)
    march = history_of(renumbered / "vazoes.dat")[MARCH]
    assert {n + 1: march[n] for n in np.flatnonzero(march)} == {1: 200, 30: 120}
    rows = open_data(("ITAUNA", 20, 120))
    assert "plant 20 is not ITAUNA" in not_updated(renumbered, tmp_path / "a.csv", rows)
    (renumbered / "hidr.dat").unlink()
    assert "give --deck" in not_updated(renumbered, tmp_path / "a.csv", rows)


def test_new_months_get_a_forecasts_checks_at_once_and_in_the_deck(deck, tmp_path):
    header = ["ano", "mes", 4]
    err = update(deck, tmp_path / "a.csv", [header, [2026, 2, 10]]).err
    assert "far from the record is station 4 in 2026-02 (10 m3/s" in err
    assert "in 2026-02, a river does not add up: ENCONTRO" in err
    result = ok("check", deck)
    assert "a river does not add up" in result.err and "can run, with 2 warnings" in result.out
    litres = (1000 * history_of(deck / "vazoes.dat")[MARCH - 2, :3]).tolist()
    rows = [["ano", "mes", 1, 2, 3], [2026, 1, *litres]]
    assert "not in m3/s" in update(deck, tmp_path / "a.csv", rows).err


def blocks(flows):
    rows = [["", "", *MESES, "jan-dez", "máximo"], []]
    for name, years in flows.items():
        for n, year in enumerate(years):
            rows.append(["" if n else name, 1931 + n, *year, sum(year) / 12, max(year)])
        for label, of in (("min", np.min), ("med", np.mean), ("max", np.max)):
            rows.append(["", f"{label}(1931 - 1932)", *of(years, axis=0).tolist()])
        rows.append([])
    return rows


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".xls"])
def test_the_monthly_workbook_in_blocks(tmp_path, suffix):
    flows = np.arange(100, 148).reshape(2, 2, 12)
    rows = blocks({"ALTO (1)": flows[0].tolist(), "BAIXO (2)": flows[1].tolist()})
    path = save(tmp_path / f"a{suffix}", rows)
    ok("convert", path, tmp_path / "vazoes.dat")
    assert np.array_equal(history_of(tmp_path / "vazoes.dat")[:, :2].T, flows.reshape(2, 24))
    assert "flow history" in ok("show", path).out
    for line in (9, 3):
        rows[line - 1][0] = ""
        err = refused("convert", save(path, rows), tmp_path / "other.dat", "--kind", "history")
        assert f"line {line}: the years start again at 1931, with no station" in err


def test_the_daily_workbook_is_blank_before_a_stations_first_year(tmp_path):
    days = [date(1931, 1, 1) + timedelta(n) for n in range(365 + 366)]
    rows = [["Vazões diárias"], ["", "ALTO (1)", "BAIXO (2)"], ["Data", "m3/s", "m3/s"]]
    rows += [[day, day.month, 7.4 if day.year > 1931 else ""] for day in days]
    ok("convert", save(tmp_path / "a.xlsx", rows), tmp_path / "vazoes.dat")
    flows = history_of(tmp_path / "vazoes.dat")[:, :2].T.tolist()
    assert flows == [[*range(1, 13)] * 2, [0] * 12 + [7] * 12]
    rows[-40][2] = ""
    err = refused("convert", save(tmp_path / "a.xlsx", rows), tmp_path / "vazoes.dat")
    assert "station 2, 1932-11: the value is missing" in err


def test_a_series_that_starts_late_is_tested_from_its_first_whole_year(tmp_path):
    flows = np.random.default_rng(0).integers(50, 99, 480).tolist()
    rows = [
        [date(1931 + n // 12, n % 12 + 1, 1), f, f if n > 29 else ""] for n, f in enumerate(flows)
    ]
    path = save(tmp_path / "a.csv", [["Data", "ALTO (1)", "BAIXO (2)"], *rows])
    out = ok("stationarity", path, "--station", "baixo", "--simulations", 19).out
    assert "station 2 BAIXO (2): 37 yearly means from 1934" in out


def test_an_xls_has_its_hidden_sheets_errors_and_formulas_told_apart(deck, tmp_path):
    flows, path = forecast_of(deck / "prevs.rv0"), tmp_path / "a.xls"
    rows = [["Posto", *SATURDAYS], *([n, *row] for n, row in flows.items())]
    doubled = [rows[0], *([n, *(2 * f for f in row)] for n, row in flows.items())]
    assert tree_bytes(deck, "--forecast", save(path, rows, _old=doubled)) == tree_bytes(deck)
    assert "--sheet" in refused("run", deck, "--forecast", save(path, rows, old=doubled))
    for cell, cause in ((xlwt.Formula("B2"), "never calculated"), ("#N/A!", "error #N/A")):
        rows[1][2] = cell
        err = refused("run", deck, "--forecast", save(path, rows))
        assert "cell C2" in err and cause in err
    assert "name it .xlsx" in refused("convert", deck / "prevs.rv0", tmp_path / "b.xls")


def test_decimal_means_are_rounded_with_a_word(deck, tmp_path):
    result = update(deck, tmp_path / "a.csv", [["Data", 1, 2], ["2026-03", 241.27, 696.83]])
    assert "2 flows were rounded" in result.out
    assert history_of(deck / "vazoes.dat")[MARCH, :2].tolist() == [241, 697]
    (tmp_path / "b.csv").write_text("Data,1,4\n2026-03,241,1.615\n")
    err = refused("convert", tmp_path / "b.csv", deck / "vazoes.dat", "--update")
    assert "station 4" in err and "of thousands or of decimals" in err


def test_a_formulas_stand_in_zero_is_no_flow(deck, tmp_path):
    def written(result):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(3, 2, ["ano", "mes", 1, 2])
            sheet.write_row(4, 2, [2026, 3, 0])
            sheet.write_formula(4, 5, "=680*1", None, result)
        return "convert", tmp_path / "a.xlsx", deck / "vazoes.dat", "--update"

    assert "cell F5 has a formula that was never calculated" in refused(*written(0))
    ok(*written(680))
    assert history_of(deck / "vazoes.dat")[MARCH, :2].tolist() == [0, 680]


def test_the_report_of_a_pmo(deck, tmp_path):
    rows = [
        ["Vazões semanais (m3/s)"],
        [],
        ["Cód.", "Usina", *(f"Semana-{n}" for n in range(1, 6))],
    ]
    fridays = [day + timedelta(6) for day in SATURDAYS]
    rows += [["", "", *SATURDAYS], ["", "", *"aaaaa"], ["", "", *fridays]]
    for station, flows in forecast_of(deck / "prevs.rv0").items():
        rows += [["", "", "", "BACIA", "A"]] if station % 6 == 1 else []
        rows.append([station, "USINA", *flows])
    assert tree_bytes(deck, "--forecast", save(tmp_path / "a.xlsx", rows)) == tree_bytes(deck)


@pytest.mark.parametrize(
    ("name", "kinds"), [("a.xls", "Lido Consolidado"), ("ACOMPH_1.xls", "a b")]
)
def test_acomph_is_named(deck, tmp_path, name, kinds):
    rows = [["NASCENTE", "", "", 1], ["Data", "Nível", "", "Natural"], ["", *kinds.split()]]
    rows += [[day, 900.1, 900.2, 50] for day in SATURDAYS]
    assert "ONS's ACOMPH" in not_updated(deck, tmp_path / name, rows)


def test_a_trend_adds_its_twelve_months(deck, tmp_path):
    flows = history_of(deck / "vazoes.dat")
    ok("convert", deck / "vazoes.dat", tmp_path / "vazpast.dat")
    emptied = flows.copy()
    emptied[MARCH - 12 :] = 0
    emptied.tofile(deck / "vazoes.dat")
    assert (
        "added 2025-03"
        in ok("convert", tmp_path / "vazpast.dat", deck / "vazoes.dat", "--update").out
    )
    assert np.array_equal(history_of(deck / "vazoes.dat"), flows)
    edit(tmp_path / "vazpast.dat", "MESPLAN", "*******")
    err = refused("convert", tmp_path / "vazpast.dat", deck / "vazoes.dat", "--update")
    assert "its months have no years" in err


@pytest.mark.parametrize(
    ("header", "bad"),
    [
        (["Data", 1, "2x!", 3], "2x!"),
        (["Data", 1, "#REF!", 3], "#REF!"),
        (["Posto", "mar/2026", "abx/2026", "mai/2026"], "abx/2026"),
        (["Posto", "03/2026", "04/2026", "35/2026"], "35/2026"),
    ],
)
def test_a_bad_cell_in_the_header_is_blamed_on_the_header(deck, tmp_path, header, bad):
    first = ["2026-03", "2026-04"] if header[0] == "Data" else [1, 2]
    rows = [header, *([cell, 200, 600, 200] for cell in first)]
    err = not_updated(deck, tmp_path / "a.csv", rows)
    assert "line 1: " in err and bad in err


def test_a_mean_flow_is_not_passed_over_for_any_other_column(deck, tmp_path):
    rows = [["data", "posto", "vazao_media", "cota"], ["2026-03", 1, 240, 912]]
    assert "'vazao_media', 'cota'" in not_updated(deck, tmp_path / "a.csv", rows)


def test_fortrans_exponent_is_read_in_real_fields(deck, tmp_path):
    def energy(value):
        lines = (deck / "dadger.rv0").read_text("latin-1").splitlines()
        lines = [line for line in lines if "JUSMED" not in line]
        lines.insert(1, f"AC    1  JUSMED    {value}")
        (deck / "dadger.rv0").write_text("\n".join(lines) + "\n", "latin-1")
        return gevazp.energy(deck, cache=True)

    assert energy("8.25000000D+01").equals(energy("82.5")) and not energy("8.25").equals(
        energy("82.5")
    )
    ok("convert", deck / "vazpast.dat", tmp_path / "a.csv")
    first = (deck / "vazpast.dat").read_text().splitlines()[3][18:28]
    edit(deck / "vazpast.dat", first, f"{float(first):10.2E}".replace("E", "D"))
    ok("convert", deck / "vazpast.dat", tmp_path / "b.csv")
    assert snapshot(tmp_path)["a.csv"] == snapshot(tmp_path)["b.csv"]
    path = write_forecast(tmp_path / "prevs.rv0", {1: [242]})
    edit(path, "       242", "  2.42D+02")
    ok("convert", path, tmp_path / "c.csv")
    assert "1,242" in (tmp_path / "c.csv").read_text()
