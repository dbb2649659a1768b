"""CEPEL's numbers, pinned with no official data.

Each digest was taken while the official comparisons passed. If one changes, the scenarios are no
longer CEPEL's: run ``tests/official`` before you think of updating it.
"""

import hashlib

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import edit, forecast_of, ok, set_block, tree_bytes, write_forecast
from tests.rough_river import FIRST_YEAR, YEARS_FITTED, roughen

LAST_YEAR = FIRST_YEAR + YEARS_FITTED - 1
A_YEAR = {"line5": "02   2027", "line9": "12   3    1    1    1    1    1    1    1    1    1"}
"""Eleven stochastic months, so that nearly every month's model reaches the file."""
OLD_DECK = {"line10": "S", "line13": 0, "line15": 0, "line16": 0, "line22": 0}
"""As ONS ran versions 6 and 7: satellites, aggregation on flows and annual correlations."""

TREES = {
    "version 6": ("6", A_YEAR | OLD_DECK, "0e93a554ff2461454023"),
    "version 6, many leaves": ("6", OLD_DECK | {"line9": 400}, "d688a6d62455d4053704"),
    "version 7, on noise": ("7", A_YEAR, "df4b6008e1b36d0bdfd4"),
    "version 8.0.0, PAR(p)": ("8.0.0", A_YEAR | {"line22": 0}, "e89b3bc025b0cabb46a0"),
    "version 8.1.6": ("8.1.6", A_YEAR, "cb29fb956d7caa477cfa"),
    "version 10": ("10", A_YEAR, "acd3e694a35d3259a357"),
    "version 10, ten years": ("10", A_YEAR | {"line2": "1940 vazoes.dat"}, "df4858ec97a5e4c54449"),
    "version 10, the nearest member": ("10", {"line15": 0}, "f0a9f7f498a6ff5a4791"),
    "version 10, many leaves": ("10", {"line9": 300}, "e1f78a42b1cbe03a3279"),
    "version 10, satellites": ("10", {"line16": 0}, "3e682264ee6563f56e2f"),
    "version 10, no lag rule": ("10", {"line12": 1}, "86cac25a7785444d7ee9"),
    "version 10, no weeks": ("10", {"line7": "0000 0000", "line8": 0}, "dbd6830b2f7733abef29"),
    "version 10, revision 2": ("10", {"line7": "0003 0002"}, "9f8237c9c7ab876fb4ef"),
    "version 11": ("11", {"line9": 143}, "774d9fda16e33b966ee5"),
    "version 11, two months": (
        "11",
        {"line5": "05   2026", "line9": "116  1"},
        "27943d908a8e246a5e8b",
    ),
}


def digest(data):
    return hashlib.sha256(data).hexdigest()[:20]


@pytest.fixture
def rough(example):
    deck = roughen(example())
    set_block(deck, line2=f"{LAST_YEAR} vazoes.dat")
    return deck


@pytest.mark.parametrize("case", TREES)
def test_a_tree_keeps_its_bytes(rough, case):
    version, block, expected = TREES[case]
    set_block(rough, **block)
    if block.get("line8") == 0:
        flows = forecast_of(rough / "prevs.rv0")
        write_forecast(rough / "prevs.rv0", {station: row[:1] for station, row in flows.items()})
    assert digest(tree_bytes(rough, "--emulate", version)) == expected


@pytest.mark.parametrize(
    ("model", "expected"), [("par", "a8a9a9db107f74eea7eb"), ("par-a", "3e8306736f3a32e69355")]
)
def test_newaves_series_keep_their_flows(example, model, expected):
    deck = roughen(example("newave"))
    edit(deck / "confhd.dat", "CANAL       ", "FICT.CANAL  ")
    flags = "--series", 20, "--years", 3, "--last-year", LAST_YEAR, "--model", model
    assert "following NEWAVE" in ok("run", deck, *flags, "--no-reports").out
    hundredths = np.rint(100 * np.fromfile(deck / "vazaos.dat", "<f8")).astype("<i8")
    assert digest(hundredths.tobytes()) == expected


def test_the_history_reaches_the_rare_branches_of_the_fit(rough):
    set_block(rough, **A_YEAR)
    scenarios = gevazp.generate(gevazp.load_deck(rough), seed=1)
    model = scenarios.plan.model
    history, par = model.history, model.par
    deviations = history - par.mean[:, None]
    skew = (deviations**3).mean(axis=1) / np.maximum(par.deviation, 1) ** 3
    negative = (history < 0).mean(axis=1)
    assert set(np.digitize(skew, (1, 2, 4)).ravel()) == {0, 1, 2, 3}
    assert (negative > 0.15).any() and ((negative > 0) & (negative < 0.1)).any()
    assert (par.mean < 0).any() and (par.deviation == 0).any()
    assert (par.order == 0).any() and (par.order > 5).any()
    short = gevazp.generate(gevazp.load_deck(rough, last_year=1940), seed=1).plan.model.par
    assert (np.abs(short.partial[np.isfinite(short.partial)]) > 1).any()
