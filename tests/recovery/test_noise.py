import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import edit, history_of, ok, refused, scale_forecast, set_block, tree_bytes


@pytest.fixture
def noise(deck):
    """From a run with another seed, which stands for the official one."""
    ok("run", deck, "--seed", 77, "--emulate", 10)
    ok("noise", deck / "vazoes.rv0", "--deck", deck, "-o", deck / "noise.npz")
    return deck / "noise.npz"


def test_recovered_noise_serves_another_forecast(deck, noise, monkeypatch):
    scale_forecast(deck / "prevs.rv0", deck / "prevs.rv0", 0.7)
    truth = gevazp.generate(gevazp.load_deck(deck), seed=77, emulate="10", cache=True).tree
    monkeypatch.setenv("GEVAZP_NOISE", str(noise))
    assert "replaying the same month" in ok("run", deck, "--no-reports").out
    result = gevazp.compare(deck / "vazoes.rv0", truth)
    assert result and "leaf by leaf" in str(result)


@pytest.mark.parametrize("kind", ["decomp", "multimonth"])
def test_unrounded_totals_give_another_forecast_exactly(example, kind):
    deck = example(kind)
    ok("run", deck, "--seed", 77)
    assert (
        "100.00% of the varying"
        in ok("noise", deck / "vaztotgd.dat", "--deck", deck, "-o", deck / "n.npz").out
    )
    scale_forecast(deck / "prevs.rv0", deck / "prevs.rv0", 1.4)
    assert tree_bytes(deck, "--noise", deck / "n.npz") == tree_bytes(deck, "--seed", 77)


def test_another_year_is_borrowed_and_said_so(deck, noise):
    set_block(deck, line2="2020 vazoes.dat", line4="03   2022", line5="04   2022", line6=2022)
    assert (
        "borrowed from another year (2026-04 for 2022-04)" in ok("run", deck, "--noise", noise).out
    )


def _other_history(deck):
    flows = history_of(deck / "vazoes.dat")
    flows[5, 0] += 1
    flows.tofile(deck / "vazoes.dat")


MISMATCHES = {
    "it has 24 leaves, and the deck 25": lambda deck: set_block(deck, line9=25),
    "first stochastic month is 2026-04, and the deck's is 2026-02": lambda deck: set_block(
        deck, line4="01   2026", line5="02   2026"
    ),
    "a series for station 3,": lambda deck: edit(deck / "dadger.rv0", "UH    3", "&H    3"),
    "fitted on 1931-2024, and the deck on 1931-2023": lambda deck: set_block(
        deck, line2="2023 vazoes.dat"
    ),
    "its series' history differs": _other_history,
    "monthly correlations and the other annual": lambda deck: set_block(deck, line13=0),
}


@pytest.mark.parametrize("message", MISMATCHES)
def test_noise_of_another_deck_is_refused_with_what_differs(deck, noise, message):
    MISMATCHES[message](deck)
    assert message in refused("run", deck, "--noise", noise)


def test_a_file_from_another_deck_is_refused(deck, noise):
    words = "noise", deck / "vazoes.rv0", "--deck", deck, "-o", noise
    before = noise.read_bytes()
    scale_forecast(deck / "prevs.rv0", deck / "prevs.rv0", 1.3)
    assert "did not come from that deck" in refused(*words)
    set_block(deck, line9=25)
    assert "openings: (24) against (25)" in refused(*words)
    assert noise.read_bytes() == before


def test_newer_foreign_and_pickled_files_are_refused(deck, noise):
    arrays = dict(np.load(noise, allow_pickle=False))
    cases = {
        "comes from a newer release": arrays | {"format_version": 2},
        "not a noise file": {"other": 1},
        "damaged": arrays | {"draws": np.array([object()])},
    }
    for message, content in cases.items():
        np.savez(noise, **content)
        assert message in refused("check", deck, "--noise", noise)
