"""A study knows its dates, and a forecast is checked to belong there."""

from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.river.calendar import Month, Weeks
from tests.helpers import (
    cli,
    edit,
    forecast_of,
    ok,
    refused,
    scale_forecast,
    set_block,
    tree_bytes,
    write_forecast,
)

NAMES = [
    "202604-prevs-X.rv1",
    "PREVS.X.202604.REV1",
    "PREVS.X.202604.REVF",
    "20260302_prevs_2026_04_X.rv1",
    "X/4/prevs.rv1",
]


@given(st.integers(1990, 2100), st.integers(1, 12))
def test_weeks_run_from_saturday_and_cover_their_month(year, month):
    weeks, following = Weeks.of(Month(year, month)), Month(year, month) + 1
    assert {day.strftime("%a") for day in weeks.starts} == {"Sat"}
    assert weeks.starts[0] <= date(year, month, 1) < weeks.starts[1]
    assert weeks.starts[-1] < following.first_day
    assert weeks.end == following.first_day + timedelta(weeks.extra_days - 1)


@pytest.mark.parametrize("command", ["run", "check", "energy"])
def test_the_dates_and_the_revision_are_shown(deck, command):
    set_block(deck, line7="0004 0001")
    assert "revision 1 of 2026-03: weeks from 2026-02-28*, 2026-03-07," in ok(command, deck).out


def test_a_block_or_a_dt_record_off_the_calendar_runs_with_a_warning(deck):
    edit(deck / "dadger.rv0", "& VAZOES", "DT  28    2   2026\n& VAZOES")
    assert ok("check", deck).err == ""
    edit(deck / "dadger.rv0", "DT  28    2", "DT   7    3")
    assert "calendar starts revision 0 of 2026-03 on 2026-02-28" in ok("check", deck).err
    set_block(deck, line8="06")
    assert "calendar gives 2026-03 5 weeks and 3 days" in ok("run", deck).err
    assert gevazp.read_tree(deck / "vazoes.rv0").extra_days == 6


@pytest.mark.parametrize("name", NAMES)
def test_a_name_of_another_month_is_refused_by_every_command(deck, tmp_path, name):
    path = write_forecast(tmp_path / "rain" / name, forecast_of(deck / "prevs.rv0"))
    commands = [
        ("run", deck, "--forecast", path),
        ("check", deck, "--forecast", path),
        ("energy", deck, "--forecast", path),
        ("scale", deck, "--forecast", path, "--target", "SE=90", "-o", tmp_path / "s.rv0"),
        ("batch", deck, tmp_path / "rain", "--out", tmp_path / "out"),
        ("convert", path, tmp_path / "prevs.rv0", "--deck", deck),
    ]
    for command in commands:
        assert "'gevazp chain'" in refused(*command)
        ok(*command, "--ignore-name")
    with pytest.raises(gevazp.InputError, match="the deck is for 2026-03"):
        gevazp.with_forecast(gevazp.load_deck(deck), path)


def test_an_ensembles_numbered_folders_are_not_months(deck, tmp_path):
    for member in (4, 13):
        write_forecast(tmp_path / f"rain/{member}/prevs.rv0", forecast_of(deck / "prevs.rv0"))
    assert ok("batch", deck, tmp_path / "rain", "--out", tmp_path / "out").err == ""


def test_another_revision_warns_by_its_name_and_by_its_observed_weeks(deck, tmp_path):
    set_block(deck, line7="0003 0002")
    same = scale_forecast(deck / "prevs.rv0", tmp_path / "prevs.rv0", 1)
    err = ok("check", deck, "--forecast", same).err
    assert "named for revision 0, and the deck is revision 2" in err and "differ" not in err
    other = scale_forecast(deck / "prevs.rv0", tmp_path / "prevs.rv2", 1.2)
    assert "observed weeks differ by 20%" in ok("check", deck, "--forecast", other).err


def test_one_station_edited_alone_names_the_plant_below(deck):
    flows = forecast_of(deck / "prevs.rv0")
    write_forecast(deck / "prevs.rv0", flows | {1: [5 * flow for flow in flows[1]]})
    assert "does not add up: CACHOEIRA (station 2)" in ok("run", deck, "--no-reports").err


@pytest.mark.parametrize(("factor", "odd"), [(0.5, False), (1.5, False), (4, True), (0.1, True)])
def test_flows_that_the_month_has_never_seen_warn(deck, tmp_path, factor, odd):
    path = scale_forecast(deck / "prevs.rv0", tmp_path / "rain.rv0", factor)
    err = ok("check", deck, "--forecast", path).err
    assert "does not look like 2026-03" in err if odd else err == ""


def test_energy_notices_that_the_file_is_not_the_forecasts(deck, tmp_path):
    tree_bytes(deck)
    scale_forecast(deck / "prevs.rv0", deck / "prevs.rv0", 1.3)
    assert "are not those of the deck's forecast" in ok("energy", deck).err
    stale = gevazp.energy(deck)
    (tmp_path / "x").mkdir()
    ok("run", deck, "--out", tmp_path / "x")
    pd.testing.assert_frame_equal(stale, gevazp.energy(deck, tree=tmp_path / "x/vazoes.rv0"))
    assert "those of" in ok("energy", tmp_path / "x/vazoes.rv0", "--deck", deck).out


def test_a_batch_keeps_a_warning_on_its_row_and_out_of_its_headline(deck, tmp_path):
    for name, factor in (("dry", 0.8), ("wet", 1.2), ("typo", 1)):
        scale_forecast(deck / "prevs.rv0", tmp_path / f"rain/{name}.rv0", factor)
    edit(tmp_path / "rain/typo.rv0", "   1712", "1712000")
    result = cli("batch", deck, tmp_path / "rain", "--out", tmp_path / "out", "--lang", "en")
    assert result.status == 0 and "(has a warning)" in result.out
    sheets = pd.read_excel(tmp_path / "out/summary.xlsx", None)
    for table in (pd.read_csv(tmp_path / "out/summary.csv"), *sheets.values()):
        assert table.dropna(subset="warning")["forecast"].tolist() == ["typo.rv0"]
    page = (tmp_path / "out/summary.html").read_text("utf-8")
    assert "The wettest forecast is <b>wet.rv0</b>" in page
    assert 'typo.rv0<div class="doubt">' in page
