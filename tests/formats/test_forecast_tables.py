"""Forecasts as users keep them in spreadsheets."""

import openpyxl
import pytest

from tests.helpers import edit, forecast_of, ok, refused, tree_bytes

DATES = ["28/02", "07/03", "14/03", "21/03", "28/03"]
WEEKS = [f"Semana {n}" for n in range(1, 6)]
# A header, and the row that it gives a station and its flows.
LAYOUTS = {
    "mlt first": (["Posto", "MLT", *DATES], lambda n, flows: [n, 2 * flows[0], *flows]),
    "mean last": (["Posto", *WEEKS, "Média"], lambda n, flows: [n, *flows, sum(flows) / 5]),
    "names": (["Posto", "Nome", *DATES], lambda n, flows: [n, f"USINA {n}", *flows]),
    "names first": (["Usina", "Posto", *WEEKS], lambda n, flows: [f"UHE {n}", n, *flows]),
    "newest first": (["Posto", *DATES[::-1]], lambda n, flows: [n, *flows[::-1]]),
}


def save(path, rows):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        lines = (";".join(str(cell).replace(".", ",") for cell in row) for row in rows)
        path.write_text("\r\n".join(lines), encoding="cp1252")
    return path


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_decks_own_result_in_every_command(deck, tmp_path, layout, suffix):
    (header, row), flows = LAYOUTS[layout], forecast_of(deck / "prevs.rv0")
    totals = ["Total", *[12345] * (len(header) - 1)]
    rows = [["Previsão de março"], header, *(row(*pair) for pair in flows.items()), totals]
    path = save(tmp_path / f"table{suffix}", rows)
    assert tree_bytes(deck, "--forecast", path) == tree_bytes(deck)
    err = ok("convert", path, tmp_path / "prevs.rv0").err
    assert forecast_of(tmp_path / "prevs.rv0") == flows
    assert ("is not a week, and is left out" in err) == layout.startswith("m")


def test_columns_that_cannot_be_told_from_weeks_are_refused_by_name(deck, tmp_path):
    rows = [[n, 1, *flows] for n, flows in forecast_of(deck / "prevs.rv0").items()]
    path = save(tmp_path / "t.csv", [["Posto", "Bacia", "A1", "A2", "A3", "A4", "A5"], *rows])
    assert "cannot tell which of 'Bacia', 'A1'" in refused("run", deck, "--forecast", path)


def test_a_negative_flow_matters_only_at_a_station_in_use(deck):
    clean = tree_bytes(deck)
    with (deck / "prevs.rv0").open("a") as file:
        file.write("    99   77        -5        -5        -5        -5        -5\n")
    assert tree_bytes(deck) == clean


def test_a_thousandfold_flow_runs_with_a_warning(deck):
    edit(deck / "prevs.rv0", "   1712", "1712000")
    err = ok("run", deck, "--no-reports").err
    assert "station 4, week 2 (1712000 m3/s, where its record month is " in err
