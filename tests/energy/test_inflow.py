import numpy as np
import pandas as pd
import pytest

import gevazp_compat as gevazp
from tests.helpers import (
    edit,
    generated,
    history_of,
    ok,
    refused,
    scale_forecast,
    set_block,
    snapshot,
    tree_bytes,
)

COLUMNS = ["block", "index", "level", "code", "name", "mwmed", "mlt", "percent_of_mlt"]


def productivity(plant):
    """Of the example: a reservoir, every third plant, stands at 1,800 hm3 and the rest at 2,000."""
    return 0.009 * (25 + 5 * plant + 0.002 * (1800 if plant % 3 == 1 else 2000) - 1)


def by_hand(records):
    """[record, submarket]: each incremental yields at every plant below it, but at the NW one."""
    paths = [
        {1: [1, 2, 4, 5, 6], 2: [2, 4, 5, 6], 3: [3, 4, 5, 6], 4: [4, 5, 6], 5: [5, 6], 6: [6]},
        {7: [7, 8, 9], 8: [8, 9], 31: [9], 32: [10], 11: [12], 12: [12]},
    ]
    return np.transpose(
        [
            sum(records[:, n - 1] * sum(map(productivity, path)) for n, path in basin.items())
            for basin in paths
        ]
    )


def block(frame, name, column="mwmed"):
    rows = frame[(frame["block"] == name) & (frame["level"] == "submarket")]
    return rows.pivot(index="index", columns="code", values=column).to_numpy()


def test_every_block_by_hand(deck):
    frame, tree = gevazp.energy(deck, cache=True), generated(deck).tree
    assert list(frame.columns) == COLUMNS and not (deck / "vazoes.rv0").exists()
    weeks, leaves = by_hand(tree.coupling_weeks), by_hand(tree.coupling)
    months = np.average(weeks, axis=0, weights=[6, 7, 7, 7, 4]), tree.weights(0) @ leaves
    expected = {
        "weeks": weeks,
        "leaves": leaves,
        "past": by_hand(tree.past_months),
        "month": months,
    }
    for name, values in expected.items():
        assert np.allclose(block(frame, name), values, atol=0.01), name
    march = history_of(deck / "vazoes.dat")[2 : 94 * 12 : 12, :6].mean(axis=0)
    mlt = march @ [productivity(plant) for plant in range(1, 7)]
    assert block(frame, "month", "percent_of_mlt")[0, 0] == pytest.approx(
        100 * months[0][0] / mlt, abs=0.01
    )


def test_a_dated_change_holds_from_its_week_on(deck):
    before = block(gevazp.energy(deck, cache=True), "weeks")
    edit(deck / "dadger.rv0", "VI ", f"{'AC    3  JUSMED        410.0':<69}MAR  3 2026\nVI ")
    lost = before - block(gevazp.energy(deck, cache=True), "weeks")
    assert lost[:, 0] == pytest.approx(0.009 * 10 * np.array([0, 0, 211, 193, 178]), abs=0.01)


def test_a_reservoir_keeps_the_yield_below_it_unless_it_passes_it_on(deck):
    edit(deck / "dadger.rv0", "UH    8   2", "UH    8   1")
    kept = block(gevazp.energy(deck, cache=True), "weeks")[0, 0]
    edit(deck / "dadger.rv0", "VI ", "EZ    7    55.0\nVI ")
    passed = block(gevazp.energy(deck, cache=True), "weeks")[0, 0]
    assert passed - kept == pytest.approx(240 * productivity(8), abs=0.01)


def test_the_decks_own_file_is_read_and_needs_no_history(deck, tmp_path):
    expected = gevazp.energy(gevazp.generate(gevazp.load_deck(deck), seed=5))
    tree_bytes(deck, "--seed", 5)
    before = snapshot(deck)
    out = ok("energy", deck, "--ree", "-o", tmp_path / "e.csv").out
    assert all(word in out for word in ("SE", "SUDESTE", "P10", "P90")) and snapshot(deck) == before
    ok("energy", deck, "-o", tmp_path / "e.xlsx", "--lang", "pt")
    for table in (pd.read_csv(tmp_path / "e.csv"), pd.read_excel(tmp_path / "e.xlsx")):
        assert list(table.columns) == COLUMNS and np.allclose(
            table["mwmed"], expected["mwmed"], atol=0.01
        )
    (deck / "vazoes.dat").unlink()
    assert "the MLT is unknown" in ok("energy", deck).err
    edit(deck / "dadger.rv0", "0005 0000", "0004 0001")
    assert "its month or its weeks are not those of" in refused("energy", deck)


def test_a_batch_ranks_its_forecasts_by_the_same_figures(deck, tmp_path):
    for name, factor in {"a": 1, "=wet": 1.5, "dry": 0.5}.items():
        scale_forecast(deck / "prevs.rv0", tmp_path / "rain" / name, factor)
    out = ok("batch", deck, tmp_path / "rain", "--out", tmp_path, "--brazilian", "--lang", "pt").out
    assert out.index(" =wet ") < out.index("  a  ") < out.index(" dry ")
    summary = pd.read_csv(tmp_path / "summary.csv", sep=";", decimal=",").set_index("forecast")
    frame = gevazp.energy(deck, cache=True)
    assert list(summary.columns[:2]) == ["status", "basin 1 2026-03"]
    assert summary["S 2026-04 mwmed"]["a"] == pytest.approx(block(frame, "month")[1, 1], abs=0.06)
    sheet = pd.read_excel(tmp_path / "summary.xlsx", "ENA, % da MLT")
    assert sheet["previsão"].tolist() == ["=wet", "a", "dry"]
    assert sheet["SE 2026-03"][1] == pytest.approx(
        block(frame, "month", "percent_of_mlt")[0, 0], abs=0.06
    )


def _no_plant_data(deck):
    registry = np.fromfile(deck / "hidr.dat", "u1").reshape(-1, 792)
    registry[:, 36:] = 0
    registry.tofile(deck / "hidr.dat")


MISSING = {
    "no usable plant data": _no_plant_data,
    "REE 77 is unknown": lambda deck: edit(deck / "dadger.rv0", "UH    3   1", "UH    3  77"),
}


@pytest.mark.parametrize("reason", MISSING)
def test_a_batch_with_no_energy_still_runs_and_says_why(deck, tmp_path, reason):
    MISSING[reason](deck)
    assert reason in ok("batch", deck, deck / "prevs.rv0", "--out", tmp_path / "out").err
    assert (tmp_path / "out/prevs.rv0/vazoes.rv0").read_bytes() == tree_bytes(deck)
    assert reason in (tmp_path / "out/summary.html").read_text("utf-8")
    assert reason in refused("energy", deck)


def test_of_two_equal_leaves_p90_is_the_higher(deck):
    set_block(deck, line9=2, line10="N")
    leaves = block(gevazp.energy(deck), "leaves", "mwmed")[:, 0]
    row = next(line for line in ok("energy", deck).out.splitlines() if line.startswith("SE"))
    assert row.split()[-2:] == [f"{leaves.min():.0f}", f"{leaves.max():.0f}"]
