"""Chained studies, on the synthetic deck of March 2026."""

import shutil
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.formats.gevazp.vazpast import read_trend
from gevazp_compat.river.calendar import Month, Weeks
from tests.forecasts.chains import place, ran, summary
from tests.helpers import (
    edit,
    forecast_of,
    history_of,
    ok,
    refused,
    save,
    set_block,
    snapshot,
    tree_bytes,
    zipped,
)


@pytest.fixture
def deck(example):
    return example("chain")


@given(st.integers(1990, 2060), st.integers(1, 12))
def test_each_week_of_the_calendar_starts_exactly_one_revision(year, number):
    month = Month(year, number)
    last = Weeks.of(month, Weeks.of(month).last_revision)
    assert last.starts[last.observed] + timedelta(7) == (month + 1).first_saturday


def test_every_step_is_run_and_its_deck_gives_the_same_bytes(deck, tmp_path):
    out = tmp_path / "out"
    result = ok("chain", deck, deck / "forecasts", "--out", out, "--decks", "--emulate", 10)
    assert result.out.index("DRY  2026-03 rv0-3, 2026-04 rv0-3, 2026-05 rv0-4") < result.out.index(
        "ENA"
    )
    assert result.out.count("plants of the first deck") == 1 and "not DECOMP's next" in result.out
    assert result.err == "" and len(ran(out)) == 26
    assert sorted(p.parent.name for p in out.glob("WET/*/vazpast.dat")) == [
        f"20260{month}-rv0" for month in (3, 4, 5)
    ]
    for name, openings, weeks in (
        ("202603-rv2", 24, 3),
        ("202604-rv0", 193, 5),
        ("202605-rv4", 267, 2),
    ):
        step = out / "DRY" / name
        written = (step / f"vazoes.{name[-3:]}").read_bytes()
        tree = gevazp.read_tree(step / f"vazoes.{name[-3:]}")
        assert (tree.month, tree.openings, tree.weeks_ahead) == (int(name[5]), (openings,), weeks)
        assert ok("check", step).err == "" and tree_bytes(step) == written


def test_an_ended_month_is_its_last_revision_with_the_next_revision_0s_first_week(deck, tmp_path):
    rain = place(deck, "202603-prevs-A.rv0", "202603-prevs-B.rv0", factor=0.9)
    place(deck, "202603-prevs-A.rv3", "202603-prevs-B.rv3")
    place(deck, "202604-prevs-A.rv0", "202604-prevs-B.rv1", factor=0.7)
    outcomes = gevazp.chain(deck, rain, tmp_path / "out", decks=True, cache=True)
    assert [o.estimated for o in outcomes] == [(), (), (Month(2026, 3),)] * 2
    march, april = (
        forecast_of(rain / f"2026{name}") for name in ("03-prevs-A.rv3", "04-prevs-A.rv0")
    )
    for step, shared in (("A/202604-rv0", april[9][0]), ("B/202604-rv1", march[9][4])):
        flow = int(np.dot([*march[9][:4], shared], [6, 7, 7, 7, 4]) / 31 + 0.5)
        assert history_of(tmp_path / "out" / step / "vazoes.dat")[-10, 8] == flow
        trend = read_trend(tmp_path / "out" / step / "vazpast.dat")
        assert (trend.start, trend.rows[9].flows[2]) == ((2026, 4), flow)
    assert [row["estimated"] for row in summary(tmp_path / "out")] == ["", "", "2026-03"] * 2


def test_a_history_that_holds_the_ended_month_wins_and_a_month_with_neither_is_named(
    deck, tmp_path
):
    rain, out = place(deck, "202604-prevs-A.rv0", "202606-prevs-A.rv0"), tmp_path / "out"
    (deck / "prevs.rv0").unlink()
    assert "2026-03 has ended" in refused("chain", deck, rain, "--out", out) and not ran(out)
    flows = history_of(deck / "vazoes.dat")
    flows[-10] = flows[-22]
    flows.tofile(tmp_path / "newer.dat")
    message = refused("chain", deck, rain, "--out", out, "--history", tmp_path / "newer.dat")
    assert "2026-05 has ended" in message and "2026-03 has" not in message
    assert ran(out) == ["A/202604-rv0"] and summary(out)[0]["estimated"] == ""
    assert read_trend(out / "A/202604-rv0/vazpast.dat").rows[1].flows[2] == flows[-22, 0]


def test_the_vendors_names_are_sorted_into_chains_from_folders_and_zips(deck, tmp_path):
    rain = place(
        deck,
        "202603-prevs-ETA.rv1",
        "PREVS.eta.202603.REV2",
        "PREVS.ETA.202604.REVF",
        "20260301_prevs_2026_03_GEFS_P50.rv0",
        "ECMWF/3/prevs.rv3",
        "ECMWF/04/prevs.rv0",
    )
    ok("chain", deck, zipped(rain), "--out", out := tmp_path / "out", "--decks")
    assert ran(out) == [
        *("ECMWF/202603-rv3", "ECMWF/202604-rv0"),
        *("ETA/202603-rv1", "ETA/202603-rv2", "ETA/202604-rv0", "GEFS_P50/202603-rv0"),
    ]
    monthly = out / "ETA/202604-rv0"
    written = (monthly / "vazoes.rv0").read_bytes()
    assert (
        gevazp.read_tree(monthly / "vazoes.rv0").weeks_ahead == 0 and tree_bytes(monthly) == written
    )


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["Prevs_VE.prv"], "neither its name nor its headings"),
        (["prevs.rv1"], "neither its name nor its headings"),
        (["202602-prevs-B.rv0"], "it is for 2026-02"),
        (["203803-prevs-B.rv0"], "at most 120 months"),
        (["202603-prevs-B.rv4"], "the last revision of 2026-03 is 3"),
        (["202603-prevs-B.rv1", "PREVS.B.202603.REV1"], "keep only one"),
        (["202603-prevs-B.rv0", "20260301_prevs_2026_03_B.rv0"], "keep only one"),
    ],
)
def test_a_file_that_fits_no_one_step_is_refused_by_name(deck, tmp_path, names, cause):
    message = refused(
        "chain", deck, place(deck, "202603-prevs-A.rv0", *names), "--out", tmp_path / "o"
    )
    assert message.count(cause) == 1 and all(name in message for name in names)
    assert ran(tmp_path / "o") == ["A/202603-rv0"] and cause in summary(tmp_path / "o")[-1]["error"]


@pytest.mark.parametrize("days", [1, 7])
def test_a_dated_table_is_cut_into_each_revisions_weeks(deck, tmp_path, days):
    flows, start = forecast_of(deck / "prevs.rv0"), date(2026, 2, 28)
    dates = [start + timedelta(n) for n in range(0, 77, days)]
    rows = [
        [day, *(row[0] * (1 - (day - start).days / 333) for row in flows.values())] for day in dates
    ]
    table = save(tmp_path / "model.xlsx", [["data", *flows], *rows])
    result = ok("chain", deck, table, "--out", out := tmp_path / "out", "--decks")
    assert "from 2026-03 to 2026-04" in result.out
    assert ran(out) == [f"model/20260{month}-rv{k}" for month in (3, 4) for k in range(4)]
    step = out / "model/202604-rv2"
    expected = [flows[1][0] * (1 - (28 + 7 * week + 3 * (days == 1)) / 333) for week in range(5)]
    assert forecast_of(step / "prevs.rv2")[1] == pytest.approx(expected, abs=0.006)
    assert (step / "vazoes.rv2").read_bytes() == tree_bytes(step)


def test_the_fit_gains_a_year_each_january_even_from_estimates(deck, tmp_path):
    months = [Month(2026, 3) + n for n in range(23)]
    names = [
        f"PREVS.{c}.{m.year}{m.month:02d}.REV{'0' if m.month == 1 else 'F'}"
        for c in "AB"
        for m in months
    ]
    place(deck, *names[:23], factor=0.6)
    out, rain = tmp_path / "out", place(deck, *names[23:], factor=0.8)
    ok("chain", deck, rain, "--out", out, "--decks", "--seed", 1)
    for name, year in (
        ("A/202612", 2024),
        ("A/202702", 2025),
        ("A/202801", 2026),
        ("B/202801", 2026),
    ):
        step = out / f"{name}-rv0"
        assert gevazp.load_deck(step).last_year == year
        assert (step / "vazoes.rv0").read_bytes() == tree_bytes(step, "--seed", 1)


def test_a_deck_that_takes_its_trend_from_a_file_passes_it_on(deck, tmp_path):
    set_block(deck, line21=1)
    edit(deck / "vazpast.dat", ".00\n", ".50\n")
    rain = place(deck, "202603-prevs-A.rv3", "202604-prevs-A.rv0", "202604-prevs-A.rv1")
    ok("chain", deck, rain, "--out", tmp_path / "out", "--decks", "--reports")
    step = tmp_path / "out/A/202604-rv1"
    assert read_trend(step / "vazpast.dat").rows[1].flows[11] % 1 == 0.5
    written = snapshot(step)
    ok("run", step)
    assert all(snapshot(step)[name] == written[name] for name in ("vazoes.rv1", "qpast.dat"))


def test_a_bad_file_fails_its_own_chain_and_a_second_run_sets_its_results_aside(deck, tmp_path):
    words = "chain", deck, deck / "forecasts", "--out", (out := tmp_path / "out")
    ok(*words, "--decks")
    before = snapshot(out / "DRY/202605-rv0")
    (out / "DRY/202605-rv0/mine.txt").write_text("kept")
    edit(deck / "forecasts/202604-prevs-DRY.rv3", "     1    1", "     1   77")
    message = refused(*words)
    assert "202604-prevs-DRY.rv3: no forecast for station 1" in message
    assert message.count("2026-04 has ended, and cannot be estimated") == 1
    assert [sum(step.startswith(label) for step in ran(out)) for label in ("DRY", "WET")] == [7, 13]
    assert set(snapshot(out / "DRY/202605-rv0")) == {"gevazp.err", "mine.txt"}
    assert snapshot(out / "DRY/202605-rv0/earlier") == before
    assert set(snapshot(out / "WET/202605-rv1")) == {"prevs.rv1", "vazoes.rv1"}


def test_the_summaries_have_the_energy_of_each_steps_own_deck(deck, tmp_path):
    shutil.copytree(deck / "forecasts", rain := tmp_path / "rain")
    ok("chain", deck, rain, "--out", out := tmp_path / "out", "--decks", "--lang", "en")
    energy = gevazp.energy(out / "WET/202605-rv4").query("block == 'month' and name == 'SE'")
    last = summary(out)[-1]
    figures = [
        f"SE {month} {unit}"
        for unit in ("mwmed", "percent_of_mlt")
        for month in ("month", "next month")
    ]
    expected = [*energy.mwmed, *energy.percent_of_mlt]
    assert [float(last[name]) for name in figures] == pytest.approx(expected, abs=0.06)
    book = openpyxl.load_workbook(out / "summary.xlsx")
    months, weeks = (list(book[f"ENA by {part}"].values)[1:] for part in ("month", "week"))
    assert [row[:2] for row in months[:4]] == [("WET", datetime(2026, n, 1)) for n in (3, 4, 5, 6)]
    assert ["estimated" in row[2] for row in months[:4]] == [True, True, False, False]
    assert [row[3] for row in months[2:4]] == pytest.approx(expected[2:], abs=0.06)
    assert [row[1] for row in weeks[:14]] == [
        datetime(2026, 2, 28) + timedelta(7 * n) for n in range(14)
    ]


@pytest.mark.parametrize(
    ("kind", "cause"),
    [("multimonth", "several months"), ("prospective", "prospective"), ("newave", "only a DECOMP")],
)
def test_a_deck_that_the_calendar_cannot_move_is_refused(deck, example, tmp_path, kind, cause):
    assert cause in refused("chain", example(kind), deck / "forecasts", "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_convert_makes_newaves_trend_from_a_history(deck, tmp_path):
    assert "starts in 2026-03" in ok("convert", deck / "vazoes.dat", tmp_path / "vazpast.dat").out
    ours, own = read_trend(tmp_path / "vazpast.dat"), read_trend(deck / "vazpast.dat")
    assert ours.start == own.start and own.rows.items() <= ours.rows.items()
    history_of(deck / "vazoes.dat")[:11].tofile(deck / "vazoes.dat")
    assert "twelve months before 1931-12" in refused(
        "convert", deck / "vazoes.dat", tmp_path / "vazpast.dat"
    )
