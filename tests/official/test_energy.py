import numpy as np
import pandas as pd
import pytest

import gevazp_compat as gevazp
from gevazp_compat.decks.control import read_control
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.energy.decomp import _plants, decomp_model, decomp_model_of
from gevazp_compat.energy.model import Basis
from gevazp_compat.energy.productivity import in_force
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.dadger_energy import parse_energy_records
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.energy import incrementals
from tests.energy.test_scale import month
from tests.official.runs import FIRST_REVISIONS


@pytest.mark.parametrize("name", ["202304-rv0", "202405-rv0"])
def test_every_figure_that_decomp_printed(official, name):
    deck, keys = official / "energy" / name, ["block", "index", "level", "code"]
    expected = pd.read_csv(deck / "expected.csv").set_index(keys).iloc[:, -1]
    errors = (gevazp.energy(deck).set_index(keys)["mwmed"].loc[expected.index] - expected).abs()
    print(name, len(errors), "figures; largest error", errors.max())
    assert len(errors) > 200 and (errors <= 0.2).all()


@pytest.mark.parametrize("name", [*FIRST_REVISIONS[1:], "202509-rv1"])
def test_scaled_forecasts_land_and_leave_the_other_submarkets(official, tmp_path, name):
    deck = official / "pmo" / name / "input"
    gevazp.scale(deck, "SE=70,S=150", tmp_path / "prevs", hold=True)
    errors = np.abs(month(deck, forecast=tmp_path / "prevs") - [70, 150, *month(deck)[2:]])
    print(name, "points off:", errors.round(2))
    assert errors.max() < 0.25


def test_onss_way_gives_the_figures_of_its_report(official, tmp_path):
    """The report's six weeks of flows go through the plants of the deck of April 2023."""
    report = pd.read_csv(official / "ons/202212.csv")
    weeks = [f"week_{n}" for n in range(1, 7)]
    flows = report.query("what == 'flow'").set_index("station")[weeks]
    totals = np.zeros((6, 320))
    totals[:, flows.index.astype(int) - 1] = flows.T
    totals[:, [172, 174]] = totals[:, [175]]
    folder = Folder(official / "energy/202304-rv0")
    files = DecompFiles(folder, read_control(folder, None))
    model = decomp_model(
        folder.path, files.records, Weeks(Month(2023, 4), 0), 0, 320, None, Basis("ons", True)
    )
    records = parse_energy_records(files.records.lines)
    undated = in_force([c for c in records.changes if not c.month], Month(2023, 4), (0, 1))
    plants = _plants(files.dadger, files.registry, records, undated)
    ours = dict(zip(model.regions, model.weights[0] @ incrementals(plants, totals).T, strict=True))

    def errors(what, level):
        found = {
            (r.code, r.name.upper() if level == "basin" else ""): ours[r]
            for r in ours
            if r.level == level
        }
        return {
            row["name"]: np.abs(
                found[row.submarket, row["name"] * (level == "basin")] / row[weeks].to_numpy(float)
                - 1
            ).max()
            for _, row in report[report.what == what].iterrows()
        }

    submarkets, basins = errors("submarket energy", "submarket"), errors("basin energy", "basin")
    print(submarkets, basins)
    assert len(submarkets) == 4 and max(submarkets.values()) < 0.0015
    assert {name for name, error in basins.items() if error > 0.0005} == {"GRANDE", "DOCE"}
    assert basins["GRANDE"] < 0.003 and basins["DOCE"] < 0.035


def test_the_known_answers_of_onss_way(official):
    deck = official / "pmo/202509-rv0/input"
    frame = gevazp.energy(deck, productivity="ons", basins=True, cache=True)
    week = frame.query("block == 'weeks' and index == 2 and level != 'ree'").set_index("name").mwmed
    assert week[["SE", "S", "NE", "N", "Grande", "Uruguai"]].tolist() == pytest.approx(
        [11537.4, 17020.9, 1357.7, 1449.5, 1131.9, 9812.2], abs=0.06
    )


@pytest.mark.parametrize("productivity", ["decomp", "ons"])
def test_on_every_deck_the_basins_add_up_to_the_submarkets(official, productivity):
    inputs = [*official.glob("pmo/*/input"), *official.glob("satellites/*/input")]
    models = [decomp_model_of(gevazp.load_deck(d), Basis(productivity, True)) for d in inputs]
    for model in models:
        parts = model.only("basin")
        for place, submarket in enumerate(model.submarkets):
            own = [part.submarket == submarket.code for part in parts.regions]
            for whole, split in zip(model.weights, parts.weights, strict=True):
                assert split[own].sum(axis=0) == pytest.approx(whole[place], abs=1e-9)
    for deck in official.glob("energy/*"):
        frame = gevazp.energy(deck, productivity=productivity, basins=True)
        sums = frame.groupby(["level", "block", "index", "code"]).mwmed.sum()
        assert sums["basin"].to_numpy() == pytest.approx(sums["submarket"].to_numpy())
    assert len(models) > 30


def test_every_basin_and_reservoir_can_be_scaled(official, tmp_path):
    study = gevazp.load_deck(official / "pmo/202509-rv0/input")
    regions = gevazp.inflow_energy(study, basins=True, cache=True).regions
    for level, name in {(r.level, r.name) for r in regions if r.level in ("ree", "basin")}:
        (result,) = gevazp.scale(study, f"{level}:{name}=110", tmp_path / "prevs")
        print(name, result.reached[name])
        assert result.reached[name] == pytest.approx(110, abs=5)
