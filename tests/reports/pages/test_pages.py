import json
import os
import re
import shutil
import subprocess

import pytest

from tests.helpers import ok, refused

HOSTILE = "</script><img src=x>"


@pytest.fixture
def table(example):
    """Three series, one with markup for a name, and a constant one."""
    path = example("table") / "series.csv"
    header, *rows = path.read_text().splitlines()
    path.write_text(
        "\n".join([header.replace("CLARO", HOSTILE) + ",FLAT", *(row + ",5" for row in rows)])
    )
    return path


def write_page(command, table):
    size = {
        "validate": ["--series", 100, "--years", 6, "--against", "par-a"],
        "stationarity": ["--simulations", 99],
    }
    result = ok(command, table, *size[command], "-o", table.with_name("page.html"), "--json")
    return json.loads(result.out, parse_constant=pytest.fail), table.with_name("page.html")


@pytest.mark.parametrize("command", ["validate", "stationarity"])
def test_pages_are_self_contained_and_names_stay_text(table, command):
    document, page = write_page(command, table)
    text = page.read_text(encoding="utf-8")
    assert "<img" not in text and "&lt;/script&gt;" in text and "not applicable" in text
    assert not re.search(r"""(src|href)=["'](?!#|data:)|@import|url\(""", text)
    assert json.loads(re.search(r'id="data">(.*?)</script>', text)[1]) == document


@pytest.mark.parametrize(("command", "charts"), [("validate", 29), ("stationarity", 1)])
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
    assert dom.count("<svg") == charts and "<img" not in dom and "NaN" not in dom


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
