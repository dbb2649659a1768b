"""``make test-cobre``: cobre-bridge, which feeds an open solver, reads our file as we do."""

import json
import shutil

import numpy as np
import pandas as pd

import gevazp_compat as gevazp
from tests.helpers import ok, spawn


def test_it_takes_ccees_deck_with_our_version_11_file(official, tmp_path):
    zips = official / "ccee/DC202509-sem1.zip", official / "ccee/NW202509.zip"
    ours, published, case = tmp_path / "ours", tmp_path / "published", tmp_path / "case"
    ok("import", *zips, "-o", ours)
    shutil.unpack_archive(zips[0], published)
    earlier = gevazp.read_tree(published / "vazoes.rv0")
    ok("run", ours, "--emulate", "11.0.2", "--no-reports", "--out", published)
    tree = gevazp.read_tree(published / "vazoes.rv0")
    assert not np.array_equal(tree.natural, earlier.natural)

    words = "convert", "decomp", published, case, "--no-fcf", "--validate"
    result = spawn(*words, command="cobre-bridge")
    assert result.status == 0, result

    plants = gevazp.load_deck(ours).cascade.plants
    stations = {plant.name: plant.lateral or plant.station for plant in plants}
    hydros = json.loads((case / "system/hydros.json").read_text("utf-8"))["hydros"]
    columns = [stations[hydro["name"]] - 1 for hydro in hydros]
    flows = pd.read_parquet(case / "scenarios/external_inflow_scenarios.parquet")
    theirs = flows.pivot(index=["stage_id", "scenario_id"], columns="hydro_id", values="value_m3s")
    assert theirs.shape == (5 + 259, 167)
    assert np.array_equal(theirs, np.vstack([tree.natural_weeks, tree.natural])[:, columns])
    graph = json.loads((case / "stages.json").read_text("utf-8"))["policy_graph"]
    chances = [step["probability"] for step in graph["transitions"]][-259:]
    np.testing.assert_allclose(chances, tree.weights(0), rtol=1e-6)
