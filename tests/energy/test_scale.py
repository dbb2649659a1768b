import re

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.energy.test_inflow import block
from tests.helpers import edit, forecast_of, generated, ok, refused, set_block


def month(deck, **choices):
    """[submarket]: percentages of the MLT, from a whole run."""
    return block(gevazp.energy(generated(deck, **choices)), "month", "percent_of_mlt")[0]


def test_only_the_targets_incrementals_of_the_weeks_ahead_move(deck, tmp_path):
    set_block(deck, line7="0003 0002")
    ok("scale", deck, "--target", "SE=70", "-o", tmp_path / "dry")
    assert month(deck, forecast=tmp_path / "dry") == pytest.approx([70, month(deck)[1]], abs=0.1)
    old, new = forecast_of(deck / "prevs.rv0"), forecast_of(tmp_path / "dry")
    assert all(new[n][:2] == old[n][:2] for n in old) and all(new[n] == old[n] for n in (7, 9, 12))
    before, after = (np.array([f[4], f[2], f[3]])[:, 2:].T @ [1, -1, -1] for f in (old, new))
    assert after / before == pytest.approx(new[1][2] / old[1][2], abs=0.01)


def test_a_range_is_a_folder_for_batch(deck, tmp_path):
    results = gevazp.scale(deck, "SE=60:140:40, sul=150", tmp_path / "rain")
    assert [r.path.name for r in results] == [f"prevs-SE{n:03d}-S150.rv0" for n in (60, 100, 140)]
    for result, target in zip(results, (60, 100, 140), strict=True):
        assert month(deck, forecast=result.path) == pytest.approx([target, 150], abs=0.25)
    assert "ran 3 of 3" in ok("batch", deck, tmp_path / "rain", "--out", tmp_path / "out").out


def test_a_target_out_of_reach_is_refused_with_the_nearest(deck, tmp_path):
    set_block(deck, line7="0002 0003")
    err = refused("scale", deck, "--target", "SE=10:90:80", "-o", tmp_path / "out")
    nearest = float(re.search(r"nearest that can is SE=([\d.]+)", err)[1])
    assert not (tmp_path / "out").exists()
    ok("scale", deck, "--target", f"SE={nearest}", "-o", tmp_path / "a")
    refused("scale", deck, "--target", f"SE={nearest - 0.5}", "-o", tmp_path / "b")


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("NE=70", "no submarket, REE or basin 'NE'; the deck has SE, S, SIN, the REEs"),
        ("SIN=70 --hold", "the whole system cannot have a target"),
        ("SE=70,x", "'x' is not a target"),
        ("SE=0.8:0.9:0.1,S=9999", "targets are percentages"),
        ("SE=90:60:10", "a range must rise"),
        ("SE=70,se=80", "each submarket only once"),
        ("SE=1:100:1,S=1:100:1", "over the limit"),
        ("SE=70", "would replace an input"),
    ],
)
def test_bad_requests(deck, target, message):
    assert message in refused("scale", deck, "--target", *target.split(), "-o", deck / "prevs.rv0")


def test_a_river_with_no_target_is_left_alone_unless_its_energy_is_held(deck, tmp_path):
    edit(deck / "dadger.rv0", "UH    4   1", "UH    4   2")
    old, before = forecast_of(deck / "prevs.rv0"), month(deck)
    out = ok("scale", deck, "--target", "SE=140,5", "-o", tmp_path / "a").out
    assert re.search(r"SE 140.5%, S [\d.]+% of the MLT\n  factors: SE [\d.]+, S 1.000", out)
    assert all(forecast_of(tmp_path / "a")[n] == old[n] for n in (7, 9, 12))
    assert month(deck, forecast=tmp_path / "a")[1] > before[1] + 1
    ok("scale", deck, "--target", "SE=140", "--hold", "-o", tmp_path / "b")
    assert month(deck, forecast=tmp_path / "b") == pytest.approx([140, before[1]], abs=0.25)


def test_one_river_changes_and_carries_the_change_downstream(deck, tmp_path):
    ok("scale", deck, "--station", "2=150", "-o", tmp_path / "a")
    old, new = (forecast_of(path) for path in (deck / "prevs.rv0", tmp_path / "a"))
    change = {n: np.subtract(new[n], old[n]) for n in old}
    for n in (1, 2):
        assert change[n] == pytest.approx(np.multiply(old[n], 0.5), abs=0.5)
    assert all((change[n] == change[2]).all() for n in (4, 5, 6))
    assert not any(change[n].any() for n in (3, 7, 9, 20))
    assert ok("check", deck, "--forecast", tmp_path / "a").err == ""
    assert "no plant of the deck" in refused("scale", deck, "--station", "99=5", "-o", tmp_path)


def test_a_share_in_place_of_a_percentage_warns(deck, tmp_path):
    err = ok("scale", deck, "--target", "SE=0.8", "-o", tmp_path / "a").err
    assert "targets are percentages" in err
