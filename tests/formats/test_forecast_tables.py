"""Forecasts as users keep them in spreadsheets."""

from datetime import date, timedelta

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
    save,
    set_block,
    snapshot,
    tree_bytes,
    write_forecast,
)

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


def dated(flows, first=0, count=5, step=7):
    """A column for each week or day from ``first``. Those outside the study hold other flows."""
    days = [step * n for n in range(first, first + count)]
    rows = [
        [n, *(weeks[day // 7] if 0 <= day < 35 else 3 * weeks[0] for day in days)]
        for n, weeks in flows.items()
    ]
    return [["Posto", *(date(2026, 2, 28) + timedelta(day) for day in days)], *rows]


def long_form(rows):
    cells = (zip(rows[0][1:], row[1:], strict=True) for row in rows[1:])
    body = [
        [day, row[0], f] for row, pairs in zip(rows[1:], cells, strict=True) for day, f in pairs
    ]
    return [["data", "posto", "vazao"], *body]


def serial(rows):
    return [[rows[0][0], *((day - date(1899, 12, 30)).days for day in rows[0][1:])], *rows[1:]]


def transposed(rows):
    return [["Data", *(row[0] for row in rows[1:])], *list(zip(*rows, strict=True))[1:]]


SHAPES = {
    "a week earlier": lambda flows: dated(flows, -1, 6),
    "ten weeks": lambda flows: dated(flows, 0, 10),
    "transposed": lambda flows: transposed(dated(flows)),
    "long": lambda flows: long_form(dated(flows)),
    "serial dates": lambda flows: serial(dated(flows)),
    "daily": lambda flows: transposed(dated(flows, -3, 45, 1)),
    "daily and long": lambda flows: long_form(dated(flows, 0, 35, 1)),
    "code and name": lambda flows: dated({f"{n} - USINA": row for n, row in flows.items()}),
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("shape", SHAPES)
def test_dated_columns_are_matched_by_date(deck, tmp_path, shape, suffix):
    path = save(tmp_path / f"table{suffix}", SHAPES[shape](forecast_of(deck / "prevs.rv0")))
    assert tree_bytes(deck, "--forecast", path) == tree_bytes(deck)
    assert ok("check", deck, "--forecast", path).err == ""


@pytest.mark.parametrize(
    ("span", "has"),
    [((9, 5, 7), "5 dates, from 2026-05-02"), ((0, 6, 1), "6 days, from 2026-02-28 to 2026-03-05")],
)
def test_other_dates_are_refused_with_those_needed(deck, tmp_path, span, has):
    path = save(tmp_path / "table.xlsx", dated(forecast_of(deck / "prevs.rv0"), *span))
    err = refused("run", deck, "--forecast", path)
    assert has in err and "needs the weeks that start on 2026-02-28, 2026-03-07" in err


def test_a_hidden_sheet_is_never_read_and_of_two_one_must_be_chosen(deck, tmp_path):
    flows = forecast_of(deck / "prevs.rv0")
    other = dated({n: [2 * flow for flow in row] for n, row in flows.items()})
    path = save(tmp_path / "t.xlsx", dated(flows), _old=other, notes=[["made by", "us"]])
    assert tree_bytes(deck, "--forecast", path) == tree_bytes(deck)
    assert "no visible sheet" in refused("run", deck, "--forecast", path, "--sheet", "_old")
    save(path, dated(flows), old=other)
    assert "('old', 'data'); choose one with --sheet" in refused("run", deck, "--forecast", path)
    assert tree_bytes(deck, "--forecast", path, "--sheet", "data") == tree_bytes(deck)


def test_thousands_as_brazilian_excel_groups_them(deck, tmp_path):
    rows = [
        [n, *(f"{flow:,.0f}".replace(",", ".") for flow in flows)]
        for n, flows in forecast_of(deck / "prevs.rv0").items()
    ]
    lines = (";".join(map(str, row)) for row in [["Posto", *WEEKS], *rows])
    (tmp_path / "t.csv").write_text("\n".join(lines))
    assert tree_bytes(deck, "--forecast", tmp_path / "t.csv") == tree_bytes(deck)


@pytest.mark.parametrize(("cell", "cause"), [("=E2", "never calculated"), ("#N/A", "error #N/A")])
def test_a_cell_with_no_value_is_named(deck, tmp_path, cell, cause):
    rows = dated(forecast_of(deck / "prevs.rv0"))
    rows[1][5] = cell
    err = refused("run", deck, "--forecast", save(tmp_path / "t.xlsx", rows))
    assert "cell F2" in err and cause in err
    update, before = [["ano", "mes", 1, 2, 3, 4], [2026, 2, 5, 6, 7, cell]], snapshot(deck)
    err = refused("convert", save(tmp_path / "u.xlsx", update), deck / "vazoes.dat", "--update")
    assert "cell F2" in err and cause in err and snapshot(deck) == before


def test_a_damaged_workbook_gets_one_line_and_no_cause_is_repeated(deck, tmp_path):
    (tmp_path / "t.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
    (line,) = refused("run", deck, "--forecast", tmp_path / "t.xls").splitlines()
    assert "not a readable workbook" in line
    rows = [["ano", "mes", 1], *([1931 + n // 12, n % 12 + 1, "x"] for n in range(40))]
    rows[1][2] = 5
    err = refused("convert", save(tmp_path / "h.csv", rows), tmp_path / "vazoes.dat")
    assert err.count("is not a number") == 4 and "35 more like these" in err


def test_forecasts_are_compared_by_station_and_week(deck, tmp_path):
    flows = forecast_of(deck / "prevs.rv0")
    a = write_forecast(tmp_path / "a.rv0", {n: row for n, row in flows.items() if n != 2})
    b = write_forecast(tmp_path / "b.rv0", flows | {7: [*flows[7][:4], 750]})
    assert cli("compare", a, b).out.splitlines()[:2] == [
        "station 2 is only in B",
        f"station 7, week 5: {flows[7][4]:.0f} against 750",
    ]
    assert gevazp.compare(a, b).count == 2


def monthly(deck):
    """The history, with a column for each month."""
    flows = history_of(deck / "vazoes.dat")[:-10]
    months = [date(1931 + n // 12, n % 12 + 1, 1) for n in range(len(flows))]
    stations = np.flatnonzero(flows.any(axis=0)).tolist()
    return [["Posto", *months], *([s + 1, *flows[:, s].tolist()] for s in stations)]


HISTORIES = {
    "across": lambda rows: rows,
    "long": long_form,
    "serial dates": lambda rows: transposed(serial(rows)),
    "total row": lambda rows: [*transposed(rows), ["Total", *[99999] * (len(rows) - 1)]],
}


@pytest.mark.parametrize("shape", HISTORIES)
def test_histories_and_trends_take_the_same_forms(deck, tmp_path, shape):
    path, clean = save(tmp_path / "h.xlsx", HISTORIES[shape](monthly(deck))), tree_bytes(deck)
    assert tree_bytes(deck, "--history", path) == clean
    set_block(deck, line21=1)
    path.replace(deck / "vazpast.dat")
    assert tree_bytes(deck) == clean


def test_a_history_in_two_sheets_must_be_chosen(deck, tmp_path):
    path = save(tmp_path / "h.xlsx", transposed(monthly(deck)), old=transposed(monthly(deck)))
    assert "choose one with --sheet" in refused("run", deck, "--history", path)
    assert tree_bytes(deck, "--history", path, "--sheet", "old") == tree_bytes(deck)


def test_long_term_means_as_text(tmp_path):
    (tmp_path / "mlt.txt").write_text("  6" + "".join(f"{100 * n:6}" for n in range(1, 13)))
    assert "long-term means" in ok("show", tmp_path / "mlt.txt").out
    assert "1200" in ok("show", tmp_path / "mlt.txt", "--station", 6).out


@pytest.mark.parametrize("row", [["28/02/2026", 1], ["28/02/2026", 1, ""]])
def test_a_long_table_with_no_flows_says_so(deck, tmp_path, row):
    path = save(tmp_path / "a.csv", [["data", "posto", "vazao"][: len(row)], row])
    assert "no column holds the flows" in refused("check", deck, "--forecast", path)
