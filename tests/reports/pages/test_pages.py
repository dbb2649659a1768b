import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.cli import console
from tests.helpers import cli, ok, refused, save, scale_forecast

HOSTILE = "</script><img src=x>"
FILE = "&img" if os.name == "nt" else "<img src=x>"
"""Markup, as far as the system allows it in the name of a file."""


@pytest.fixture
def table(example):
    """Three series, one with markup for a name, and a constant one."""
    path = example("table") / "series.csv"
    header, *rows = path.read_text().splitlines()
    path.write_text(
        "\n".join([header.replace("CLARO", HOSTILE) + ",FLAT", *(row + ",5" for row in rows)])
    )
    return path


def write_page(command, table, *flags):
    size = {
        "validate": ["--series", 100, "--years", 6, "--against", "par-a"],
        "stationarity": ["--simulations", 99],
        "hindcast": ["--from", 2020, "--log-flows"],
    }
    page = table.with_name("page.html")
    if command == "batch":
        gevazp.write_example(deck := table.with_name("deck"))
        rain = [scale_forecast(deck / "prevs.rv0", deck / f"{FILE}{n}", n) for n in (1, 2)]
        ok("batch", deck, *rain, "--out", table.parent, *flags)
        return None, table.with_name("summary.html")
    if command == "chain":
        gevazp.write_example(deck := table.with_name("deck"), "chain")
        (deck / "forecasts" / FILE).write_text("undated")
        cli("chain", deck, deck / "forecasts", "--out", table.parent, "--seed", 1, *flags)
        return None, table.with_name("summary.html")
    if command == "energy":
        gevazp.write_example(deck := table.with_name(FILE), "newave")
        ok("energy", deck, "--series", 20, "-o", page, *flags)
        return None, page
    result = ok(command, table, *size[command], "-o", page, "--json", *flags)
    return json.loads(result.out, parse_constant=pytest.fail), page


TITLES = {
    "validate": ("Adherence", "Aderência"),
    "stationarity": ("Stationarity", "Estacionariedade"),
    "hindcast": ("skill", "previsões"),
    **dict.fromkeys(["batch", "chain", "energy"], ("inflow energy", "Energia natural afluente")),
}


@pytest.mark.parametrize("command", TITLES)
def test_pages_are_self_contained_follow_the_locale_and_keep_names_as_text(
    table, monkeypatch, command
):
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    for flags, title in zip((["--lang", "en"], []), TITLES[command], strict=True):
        document, page = write_page(command, table, *flags)
        text = page.read_text(encoding="utf-8")
        assert title in re.search("<h1>.*", text)[0]
        assert "<img" not in text and re.search("&lt;img src=|&amp;img", text)
        assert not re.search(r"""(src|href)=["'](?!#|data:)|@import|url\(""", text)
        data = json.loads(re.search(r'id="data">(.*?)</script>', text)[1])
        assert document is None or (data == document if flags else data.keys() == document.keys())


@pytest.mark.parametrize(
    ("command", "charts"),
    [
        ("validate", 54),
        ("stationarity", 7),
        ("hindcast", 2),
        ("batch", 6),
        ("chain", 6),
        ("energy", 5),
    ],
)
def test_a_browser_draws_the_charts(table, tmp_path, command, charts):
    browser = shutil.which("chromium") or pytest.skip("chromium is not on the PATH")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    words = [browser, *flags.split(), "--disable-component-update", "--disable-sync", "--dump-dom"]
    words += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    words += [
        f"--user-data-dir={tmp_path / 'profile'}",
        write_page(command, table)[1].as_uri() + "#s1",
    ]
    dom = subprocess.run(words, capture_output=True, text=True, timeout=120).stdout
    drawn = dom.partition('<script type="application/json"')[0]
    assert drawn.count("<svg") == charts and "<img" not in drawn and "NaN" not in drawn


def test_validation_sets_two_models_side_by_side_worst_first(table):
    document, _ = write_page("validate", table)
    assert [model["name"] for model in document["models"]] == ["PAR(p)", "PAR(p)-A"]
    failures = [len(series["models"][0]["failures"]) for series in document["series"]]
    assert failures == sorted(failures, reverse=True)
    flat = document["series"][-1]
    assert flat["name"] == "FLAT" and {
        t["failed"] for t in flat["models"][0]["tests"].values()
    } == {None}
    assert document["series"][0]["p_value_ratios"]["correlogram by month"] > 0
    assert len(document["series"][0]["models"][0]["tests"]["mean by period"]["p_values"]) == 60


def test_validating_a_decomp_deck_needs_no_forecast_and_tests_its_lateral_station(deck):
    (deck / "prevs.rv0").unlink()
    out = ok(
        "validate", deck, "--series", 50, "--years", 3, "--emulate", 10, "--order-criterion", 2
    ).out
    assert "lateral station 20: correlation" in out and "order criterion 2 is on" in out
    assert "the limit is" in refused("validate", deck, "--series", 10**6)


def test_validation_tests_totals_travel_time_and_the_backward_scenarios(deck):
    words = "validate", deck, "--series", 200, "--years", 6, "--emulate", 10, "--json"
    document = json.loads(ok(*words).out)
    (model,), series = document["models"], document["series"][0]
    assert len(model["totals"]) == 12 and max(t["mean_error"] for t in model["totals"]) < 0.05
    assert all(a["reproduced"] for a in model["aspects"] if a["name"] in ("means", "deviations"))
    (lateral,) = model["lateral_stations"]
    assert [[p["station"] for p in pair["plants"]] for pair in lateral["pairs"]] == [
        [20, 5],
        [4, 20],
        [4, 5],
    ]
    assert min(fit["r_squared"] for fit in lateral["implied_by_lag_rule"]) > 0.99
    backward = series["models"][0]["tests"]["backward mean by period"]
    assert backward["tests"] == 60 and not backward["failed"]
    assert model["tests"]["run length variance"]["in_verdict"]
    assert np.all(np.greater_equal(*series["orders_identified"]))
    worst = series["models"][0]["worst_pairs"]["cross-correlation by month"]
    flows = gevazp.generate(gevazp.load_deck(deck), cache=True).plan.model
    pair = [flows.stations.index(side["station"]) for side in (series, worst)]
    expected = np.corrcoef(flows.history[pair, :, worst["place"] - 1])[0, 1]
    assert worst["history"] == pytest.approx(expected, abs=1e-4)


def test_piped_progress_is_a_few_lines_that_only_rise(deck, monkeypatch):
    monkeypatch.setattr(console, "_SECONDS_BETWEEN_LINES", 0)
    out = ok("validate", deck, "--series", 50, "--years", 3, "--against", "par").out
    percents = [int(n) for n in re.findall(r"(?m)^\w+: (\d+)%$", out)]
    assert 2 <= len(percents) <= 4 and percents == sorted(set(percents))


def test_the_hindcasts_page_has_the_caveat_on_few_years(table):
    assert "there is no interval" in write_page("hindcast", table)[1].read_text("utf-8")


def test_the_page_on_stationarity_leads_with_each_river_once(tmp_path):
    random = np.random.default_rng(1)
    big, small = random.normal(1000, 30, (2, 60)) * [[9], [1]] + np.repeat([0, 1], 30) * [
        [900],
        [-90],
    ]
    rows = np.column_stack([np.arange(1961, 2021), big, 0.99 * big, small]).astype(int).tolist()
    path = save(tmp_path / "a.csv", [["ano", "BIG", "TWIN", "SMALL"], *rows])
    ok("stationarity", path, "--simulations", 99, "-o", tmp_path / "a.html")
    lead = re.findall(r"<li>.*?<b>\d (\w+)", (tmp_path / "a.html").read_text("utf-8"), re.DOTALL)
    assert lead == ["BIG", "SMALL"]
