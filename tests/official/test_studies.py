import re

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat import statistics
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.river.travel import lag_months
from gevazp_compat.stochastic.model import par
from gevazp_compat.study.study import Options, TreeStudy
from tests.helpers import generated, history_of, ok, set_block
from tests.official.runs import Run


def sao_francisco(official, *stations):
    """[station, month] over 1931-2014."""
    flows = history_of(official / "samples/newave-201801/VAZOES.DAT")[: 84 * 12]
    return flows[:, np.array(stations) - 1].T.astype(float)


def test_satellites_in_a_current_deck(official, real_deck):
    deck, theirs = real_deck(), Run(official, "202509-rv0").tree
    set_block(deck, line16=0)
    scenarios = generated(deck)
    for block in ("natural_weeks", "coupling_weeks", "past_months"):
        assert np.array_equal(getattr(scenarios.tree, block), getattr(theirs, block))
    cascade = scenarios.study.cascade
    series = scenarios.plan.model.series
    block = next(scenarios.blocks())
    plain = np.array([modelled.row not in cascade.lateral_rows for modelled in series.series])
    assert np.allclose(series.values(block.totals)[plain], block.values[plain], atol=1e-6)
    long = generated(deck, series=400, years=21, unconditioned=True)
    means = (
        long.paths(400, lambda block: block.totals)[..., 3:]
        .reshape(len(cascade.rows), -1, 12)
        .mean(axis=1, dtype=float)
    )
    rows = list(series.principal_of)
    errors = np.abs(means[rows] / long.study.history.mean(axis=1)[rows] - 1)
    print(len(rows), "satellites: median error", np.median(errors), "largest", errors.max())
    assert len(rows) > 50 and errors.max() < 0.05


def test_the_known_answers_of_travel_time(official):
    lateral, total, marias, queimado = sao_francisco(official, 168, 169, 156, 158)
    yearly = np.corrcoef([flows.reshape(-1, 12).mean(axis=1) for flows in (lateral, total, marias)])
    assert yearly[np.triu_indices(3, 1)].round(2).tolist() == [0.98, 0.67, 0.81]
    assert statistics.same_direction([lateral, total - marias - queimado]) == (939, 1007)
    assert par.fit(lateral.reshape(1, -1, 12)).order[0].tolist() == [
        1,
        1,
        1,
        1,
        1,
        3,
        2,
        1,
        3,
        3,
        3,
        1,
    ]


def _small_study(official, plants, history, **fields):
    folder = official / "samples"
    return TreeStudy(
        title="",
        folder=folder,
        given_folder=folder,
        cascade=Cascade(plants),
        history=history.reshape(len(history), -1, 12),
        first_year=1931,
        **fields,
    )


def test_the_two_ways_to_total_at_sobradinho(official):
    history = sao_francisco(official, 156, 158, 169, 168)
    upstream = tuple(Plant(n, "", n, 169, travel_days=15) for n in (156, 158))
    past = history[2].reshape(-1, 12)
    for lag_rule in (False, True):
        plants = *upstream, Plant(169, "", 169, lateral=168, lag_rule=lag_rule)
        start = {"first_month": Month(2015, 1), "openings": (1,), "past": None}
        study = _small_study(
            official, plants, history, options=Options(monthly_correlation=False), **start
        )
        paths = gevazp.generate(study.as_parallel(200, 84, False), emulate="10").paths(
            200, lambda b: b.totals
        )
        total = paths[2].reshape(-1, 12).astype(float)
        errors = [
            np.abs(getattr(total, m)(axis=0) / getattr(past, m)(axis=0) - 1).max()
            for m in ("mean", "std")
        ]
        rejected = sum(
            statistics.distribution_test(past[:, m], total[:1000, m]).rejected for m in range(12)
        )
        agreed, steps = statistics.same_direction([paths[3], paths[2] - paths[0] - paths[1]])
        print(
            "lag rule",
            lag_rule,
            "errors",
            errors,
            "rejected",
            rejected,
            "same direction",
            agreed / steps,
        )
        assert errors[0] < 0.08 and errors[1] < 0.25 and rejected <= 2 and agreed / steps > 0.85
    by_rule = lag_months(
        study.cascade, history, [(Month(1931, 1) + n).days for n in range(84 * 12)]
    )[2]
    explained = np.corrcoef(history[3], history[3] + history[2] - by_rule)[0, 1] ** 2
    print("R2 of the lateral flow against the one that the rule implies", explained)
    assert explained > 0.98


def test_a_real_deck_of_three_stochastic_months(real_deck):
    deck = real_deck()
    set_block(deck, line5="12   2025", line9="4    3    2")
    assert "NOT GEVAZP's numbers" in ok("run", deck, "--no-reports").err
    ok("run", deck, "--sampling", "matched")
    tree = gevazp.read_tree(deck / "vazoes.rv0")
    assert len(tree.natural) == 40 and tree.natural.max() < 100_000
    for nodes, openings in zip(tree.stage_nodes, (4, 3, 2), strict=True):
        assert np.allclose(tree.probabilities[nodes].reshape(-1, openings).sum(axis=1), 1)


@pytest.mark.parametrize(
    "name", ["newave-202509", "newave-201801", "newave-600-stations", "energy"]
)
def test_the_newave_samples_run(official, tmp_path, name):
    deck = official / "samples" / name
    ok("run", deck, "--series", 30, "--years", 2, "--out", tmp_path)
    totals = gevazp.read_flows(
        tmp_path / "vaztotgd.dat", gevazp.load_deck(deck, series=30, years=2)
    )
    assert totals.values[0].shape[1] == 30 and totals.values[0].max() > 1000


NEWAVE = ["newave-202509", "newave-201801", "newave-600-stations"]


@pytest.mark.parametrize("name", NEWAVE)
@pytest.mark.parametrize("free", [True, False])
def test_sixty_years_of_series_keep_the_means(official, name, free):
    scenarios = generated(official / "samples" / name, series=400, years=60, unconditioned=free)
    assert free != ("our own" not in scenarios.plan.source.note)
    history, months = scenarios.study.history.mean(axis=(1, 2)), len(scenarios.study.months)
    means = [b.totals.mean(axis=1) for b in scenarios.blocks() if b.stage >= months - 120]
    rows = scenarios.study.cascade.rows
    errors = {
        row.name: ours / its - 1
        for row, ours, its in zip(rows, np.mean(means, axis=0), history, strict=True)
        if its > 20
    }
    if (name, free) == ("newave-201801", False):
        # Each of its months has a usual value, which NEWAVE always generates.
        assert errors.pop("PIMENTAL") == pytest.approx(-0.20, abs=0.005)
    assert len(means) == 120 and max(map(abs, errors.values())) < 0.12


def test_a_newave_decks_own_run_warns_of_impossible_totals(official, tmp_path):
    words = "run", official / "samples/newave-202509", "--no-reports", "--out", tmp_path
    assert "would diverge" not in ok(*words, "--series", 50).err
    err = ok(*words, "--seed", 1931).err
    print(err)
    assert re.search(r"totals go negative.* JORDAO \(3\d%", err)
    assert (
        "XINGO" in err.partition("would diverge")[0]
        and "NILO PECANHA" in err.partition("far beyond")[2]
    )


@pytest.mark.parametrize("name", NEWAVE)
def test_satellites_in_decks_with_fictitious_plants(official, tmp_path, name):
    flags = "--satellite-threshold", 0.97, "--series", 20, "--years", 1, "--out", tmp_path
    assert "principal plants" in ok("run", official / "samples" / name, *flags).out


def test_few_openings_are_warned_of_with_their_bias(real_deck):
    deck = real_deck("202511-rv0")
    for openings, low, high in (("3    3    3", 1.5, 2), ("100  1    1", 0.8, 0.9)):
        set_block(deck, line5="02   2026", line9=openings)
        err = ok("run", deck, "--no-reports", "--emulate", 10).err
        assert (
            low < float(re.search(r"2026-02, the median plant's mean is ([\d.]+)", err)[1]) < high
        )


def test_vazoesc_in_place_of_the_history(official, tmp_path):
    deck, history = official / "samples/newave-201801", official / "samples/vazoesc/vazoesc.dat"
    result = ok("run", deck, "--history", history, "--series", 5, "--years", 1, "--out", tmp_path)
    assert "fitted on 1931-2015" in result.out and "whole years up to 2015 only" in result.err
