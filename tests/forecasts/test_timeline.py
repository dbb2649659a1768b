"""Each week and month of a chain has one source, which every output shows."""

import shutil
import tempfile
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.formats.gevazp.vazpast import read_trend
from tests.forecasts.chains import place, ran, summary
from tests.helpers import (
    cli,
    edit,
    forecast_of,
    history_of,
    ok,
    refused,
    save,
    set_block,
    write_forecast,
)

WEEK_1, MARCH_DAYS, MARCH = date(2026, 2, 28), np.array([6, 7, 7, 7, 4]), -10
"""``MARCH`` is that month's record in the history."""


@pytest.fixture
def deck(example):
    return example("chain")


def in_revision_2(deck):
    set_block(deck, line7="0003 0002")
    return deck


def daily(deck, path, first, count, factor=0.8, skipped=()):
    flows = forecast_of(deck / "prevs.rv0")
    days = [first + timedelta(n) for n in range(count)]
    rows = [[day, *(round(row[0] * factor) for row in flows.values())] for day in days]
    return save(path, [["data", *flows], *(row for row in rows if row[0] not in skipped)])


def partly_filled(deck, stations=(1, 7)):
    flows = history_of(deck / "vazoes.dat")
    columns = np.array(stations) - 1
    flows[MARCH, columns] = flows[MARCH - 12, columns]
    flows.tofile(deck / "newer.dat")
    return deck / "newer.dat", flows[MARCH]


def march_in(step):
    """March's flows, as the past of a step."""
    return {n: row.flows[2] for n, row in read_trend(step / "vazpast.dat").rows.items()}


def months_shown(out):
    rows = list(openpyxl.load_workbook(out / "summary.xlsx")["ENA by month"].values)
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def test_a_partly_filled_month_is_completed_from_its_weeks_and_every_summary_warns(deck, tmp_path):
    history, march = partly_filled(deck)
    rain, out = place(deck, "202603-prevs-A.rv3", "202604-prevs-A.rv1"), tmp_path / "out"
    result = ok("chain", deck, rain, "--out", out, "--history", history, "--lang", "en")
    weeks, past = forecast_of(rain / "202603-prevs-A.rv3"), march_in(out / "A/202604-rv1")
    assert (past[1], past[7]) == (march[0], march[6])
    assert past[9] == round(weeks[9][:5] @ MARCH_DAYS / 31)
    said = result.err, summary(out)[1]["warning"], (out / "summary.html").read_text("utf-8")
    for text in (*said, months_shown(out)[0]["warning"]):
        assert "2026-03 only partly filled" in text


def test_a_partly_filled_month_is_known_wherever_a_history_is_read(deck, tmp_path):
    history, _ = partly_filled(deck)
    result = ok("convert", history, tmp_path / "vazpast.dat")
    assert "2026-03 is only partly filled" in result.err
    assert read_trend(tmp_path / "vazpast.dat").start == (2026, 3)
    assert "partly filled months: 2026-03" in " ".join(ok("show", history).out.split())
    set_block(deck, line4="04   2026", line5="05   2026", line8="01")
    assert "2026-03, needed for the trend, is only partly filled" in refused(
        "run", deck, "--history", history
    )


def test_a_few_missing_stations_are_left_out_of_a_converted_trend(deck, tmp_path):
    flows = history_of(deck / "vazoes.dat")
    flows[MARCH - 1, 8] = 0
    flows.tofile(deck / "vazoes.dat")
    assert "lacks station 9" in ok("convert", deck / "vazoes.dat", tmp_path / "vazpast.dat").err
    assert {1, 9} & read_trend(tmp_path / "vazpast.dat").rows.keys() == {1}


def test_with_only_next_months_files_the_decks_own_forecast_ends_its_month(deck, tmp_path):
    rain, out = place(deck, "202604-prevs-A.rv0", factor=0.7), tmp_path / "out"
    result = ok("chain", deck, rain, "--out", out, "--lang", "en")
    own, april = forecast_of(deck / "prevs.rv0"), forecast_of(rain / "202604-prevs-A.rv0")
    assert march_in(out / "A/202604-rv0")[9] == round([*own[9][:4], april[9][0]] @ MARCH_DAYS / 31)
    assert summary(out)[0]["from_deck"] == "2026-02-28 2026-03-07 2026-03-14 2026-03-21"
    assert "deck's own forecast" in months_shown(out)[0]["source"] and "%*d" in result.out
    assert "<sup>*d</sup>" in (out / "summary.html").read_text("utf-8")


def test_an_older_revision_runs_with_a_warning_and_replaces_no_observed_week(deck, tmp_path):
    rain = place(in_revision_2(deck), "202603-prevs-A.rv0", "202604-prevs-A.rv1", factor=0.7)
    result = ok("chain", deck, rain, "--out", out := tmp_path / "out")
    own, old = forecast_of(deck / "prevs.rv0"), forecast_of(rain / "202603-prevs-A.rv0")
    assert march_in(out / "A/202604-rv1")[9] == round([*own[9][:2], *old[9][2:5]] @ MARCH_DAYS / 31)
    assert forecast_of(out / "A/202603-rv0/prevs.rv0")[9] == old[9][:5]
    assert "older than the deck's revision 2" in result.err
    assert all("older than" in row["warning"] for row in summary(out))


@pytest.mark.parametrize(("revision", "week", "inherited"), [(3, 2, 1), (3, 4, 0), (1, 2, 0)])
def test_a_warning_stands_on_the_later_steps_that_rest_on_its_flow(
    deck, tmp_path, revision, week, inherited
):
    names = "202603-prevs-A.rv1", "202603-prevs-A.rv3", "202604-prevs-A.rv0", "202605-prevs-A.rv0"
    path = place(deck, *names) / f"202603-prevs-A.rv{revision}"
    flows = forecast_of(path)
    flows[9][week] = 19000
    write_forecast(path, flows)
    ok("chain", deck, path.parent, "--out", out := tmp_path / "out")
    warned = ["station 9, week" in row["warning"] for row in summary(out)]
    assert warned == [revision == 1, revision == 3, inherited, inherited]


def test_daily_flows_from_the_first_of_the_month_make_weekly_steps(deck, tmp_path):
    table = daily(deck, tmp_path / "model.csv", date(2026, 3, 1), 62)
    ok("chain", deck, table, "--out", out := tmp_path / "out")
    assert ran(out) == [f"model/20260{month}-rv{k}" for month in (3, 4) for k in range(4)]
    own = forecast_of(deck / "prevs.rv0")[9][0]
    weeks = forecast_of(out / "model/202603-rv0/prevs.rv0")[9]
    assert weeks == pytest.approx([(own + 6 * 449) / 7, 449, 449, 449, 449], abs=0.006)


@pytest.mark.parametrize(("today", "days_of_week_3"), [(12, 7), (14, 7), (17, 4)])
def test_a_table_may_start_today(deck, tmp_path, today, days_of_week_3):
    table = daily(in_revision_2(deck), tmp_path / "model.csv", date(2026, 3, today), 40)
    result = ok("chain", deck, table, "--out", out := tmp_path / "out", "--decks")
    assert ran(out) == ["model/202603-rv2", "model/202603-rv3"] and "only the months" in result.out
    own = forecast_of(deck / "prevs.rv0")[9]
    third = (days_of_week_3 * 449 + (7 - days_of_week_3) * own[2]) / 7
    weeks = forecast_of(out / "model/202603-rv2/prevs.rv2")[9]
    assert weeks == pytest.approx([*own[:2], third, 449, 449], abs=0.006)


def test_missing_days_are_named_and_fail_only_the_steps_that_need_them(deck, tmp_path):
    gap = date(2026, 4, 14), date(2026, 4, 15)
    table = daily(deck, tmp_path / "model.csv", WEEK_1, 63, skipped=gap)
    message = refused("chain", deck, table, "--out", out := tmp_path / "out")
    assert "model.csv: it lacks the days 2026-04-14, 2026-04-15" in message
    assert ran(out) == [f"model/202603-rv{k}" for k in range(4)]


@pytest.mark.parametrize("command", ["chain", "batch"])
def test_a_blank_cell_is_named_by_its_own_line(deck, tmp_path, command):
    table = daily(deck, tmp_path / "model.csv", WEEK_1, 35)
    edit(table, "2026-03-17;194;", "2026-03-17;;")
    assert "model.csv, line 19: station 1, 2026-03-17: the value is missing" in refused(
        command, deck, table, "--out", tmp_path / "out"
    )


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    """Those of revisions 0 and 2."""
    folders = {revision: tmp_path_factory.mktemp("deck") for revision in (0, 2)}
    for folder in folders.values():
        gevazp.write_example(folder, "chain")
    in_revision_2(folders[2])
    return folders


@settings(max_examples=25)
@given(
    observed=st.sampled_from([0, 2]),
    revisions=st.sets(st.integers(0, 3)),
    table_start=st.none() | st.integers(0, 26),
    april=st.integers(0, 1),
    filled=st.sets(st.sampled_from([1, 2, 7, 9, 12])),
)
def test_the_month_shown_is_the_past_used_and_no_flow_comes_from_nowhere(
    decks, observed, revisions, table_start, april, filled
):
    """Each source has a factor of its own, so a flow tells where it came from."""
    with tempfile.TemporaryDirectory() as name:
        deck, out = shutil.copytree(decks[observed], Path(name, "deck")), Path(name, "out")
        own = forecast_of(deck / "prevs.rv0")
        rain = place(deck, f"202604-prevs-A.rv{april}", factor=0.5)
        days = {n: np.repeat(row, 7) for n, row in own.items()}
        if table_start is not None:
            daily(deck, rain / "A.csv", WEEK_1 + timedelta(table_start), 35 - table_start)
            in_part = table_start % 7 and table_start < 7 * observed
            first = table_start + (-table_start % 7 if in_part else 0)
            for n, row in own.items():
                days[n][first:] = round(row[0] * 0.8)
        for revision in sorted(k for k in revisions if table_start is None or k < observed):
            place(deck, f"202603-prevs-A.rv{revision}", factor=0.6 + revision / 10)
            first = 7 * observed if revision < observed else 0
            for n, row in forecast_of(rain / f"202603-prevs-A.rv{revision}").items():
                days[n] = np.concatenate(
                    [np.repeat(own[n], 7)[:first], np.repeat(row, 7)[first:35]]
                )
        for n, row in forecast_of(rain / "202604-prevs-A.rv0").items() if april == 0 else ():
            days[n][28:] = row[0]
        history, march = partly_filled(deck, sorted(filled)) if filled else (None, np.zeros(320))
        flags = ["--history", history] if history else []
        assert cli("chain", deck, rain, "--out", out, "--decks", "--lang", "en", *flags).status == 0

        step = out / f"A/202604-rv{april}"
        past = march_in(step)
        for n, flows in days.items():
            weeks = flows.reshape(5, 7).mean(axis=1)
            assert abs(past[n] - (march[n - 1] or weeks @ MARCH_DAYS / 31)) < 0.51
        used = gevazp.inflow_energy(step, productivity="ons").past.mwmed[-1, 2]
        shown = months_shown(out)[0]
        assert shown["month"] == datetime(2026, 3, 1) and "estimated" in shown["source"]
        assert shown["SIN, MWmed"] == pytest.approx(used, abs=0.5)
