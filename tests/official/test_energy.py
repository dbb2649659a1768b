import numpy as np
import pandas as pd
import pytest

import gevazp_compat as gevazp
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
