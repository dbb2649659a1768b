import os

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.files.tables.month_names import MESES
from tests.api.test_run import assert_idecomp_agrees
from tests.formats.test_corruption import write_dger
from tests.helpers import (
    edit,
    generated,
    history_of,
    ok,
    refused,
    set_block,
    set_general,
    snapshot,
    spawn,
)


def test_each_branch_conditions_on_its_own_path_with_the_same_noise(example):
    scenarios = generated(example("multimonth"))
    tree, second = scenarios.tree, list(scenarios.blocks())[1]
    assert tree.openings == (4, 3, 2) and len(tree.natural) == 40
    for nodes, openings in zip(tree.stage_nodes, tree.openings, strict=True):
        assert np.allclose(tree.probabilities[nodes].reshape(-1, openings).sum(axis=1), 1)
    noise = second.law.noise(second.values.reshape(-1, 4, 3), 1e-9)
    assert np.allclose(noise, noise[:, :1])
    parents = next(scenarios.blocks()).values[0]
    assert np.array_equal(np.argsort(second.law.mean[0]), np.argsort(parents))


def test_a_month_with_no_weeks(deck):
    set_block(deck, line7="0000 0000", line8=0)
    assert "has weekly flows, but the month has no weeks" in refused("run", deck)
    path = deck / "prevs.rv0"
    path.write_text("".join(f"{line[:21]}\n" for line in path.read_text().splitlines()))
    ok("run", deck)
    tree, totals = gevazp.read_tree(deck / "vazoes.rv0"), generated(deck).flows()[0]
    assert tree.natural_weeks[:, 0].tolist() == [242]
    assert tree.weeks_ahead == 0 and "weeks ahead: 0" in ok("show", deck / "vazoes.rv0").out
    assert (
        "week 1" not in ok("energy", deck).out + ok("show", deck / "vazoes.rv0", "--station", 1).out
    )
    # Earlier releases counted such a month as one week.
    words = np.fromfile(deck / "vazoes.rv0", "<i4")
    words[640] = 1
    words.tofile(deck / "old.rv0")
    assert gevazp.compare(deck / "old.rv0", deck / "vazoes.rv0", tolerance=0)
    assert_idecomp_agrees(deck / "old.rv0")
    assert np.allclose(totals[4], totals[12] + 10 / 30 * 1615 + 20 / 30 * totals[3])


@pytest.mark.parametrize(
    "settings", [{"line10": "N"}, {"line10": "S"}, {"line15": 0}, {"line13": 0}], ids=str
)
def test_every_aggregation_keeps_the_law(deck, settings):
    set_block(deck, line9=200)
    default = generated(deck).tree
    set_block(deck, **settings)
    scenarios = generated(deck)
    block = next(scenarios.blocks())
    assert not np.array_equal(scenarios.tree.natural, default.natural)
    assert block.probabilities.sum() == pytest.approx(1)
    assert (np.ptp(block.probabilities) == 0) == (settings.get("line10") == "N")
    gap = (block.values @ block.probabilities - block.law.mean[:, 0]) / block.law.deviation[:, 0]
    assert np.abs(gap).max() < 0.25


@pytest.mark.parametrize("seed", [None, 1])
def test_aggregation_on_flows_shares_its_leaves_unless_it_is_seeded(example, seed):
    deck = example("multimonth")
    set_block(deck, line10="S")
    scenarios = gevazp.generate(gevazp.load_deck(deck), seed=seed)
    counts = list(scenarios.blocks())[1].probabilities.reshape(4, 3) * 1000
    assert np.allclose(counts, np.rint(counts)) and np.allclose(counts.sum(axis=1), 1000)
    assert np.ptp(counts, axis=0).any() == bool(seed)


def test_the_noise_of_aggregation_on_flows_is_recovered(deck, tmp_path):
    set_block(deck, line10="S")
    ok("run", deck, "--no-reports", "--emulate", 7, "--out", tmp_path)
    result = gevazp.recover_noise(tmp_path / "vazoes.rv0", gevazp.load_deck(deck))
    assert result.emulate == "7.0.0" and result.within_one == 1


def test_annual_correlation_is_that_of_yearly_means(deck):
    set_block(deck, line13=0)
    model = generated(deck).plan.model
    assert np.allclose(model.mixer(3).matrix, np.corrcoef(model.history.mean(axis=2)))


def test_prospective_choices(example):
    deck = example("prospective")
    scenarios, history = generated(deck), history_of(deck / "vazoes.dat")
    april = next(scenarios.blocks())
    assert scenarios.study.openings == (1, 1, 24)
    assert april.totals[4, 0] == pytest.approx(0.8 * history[3 : 94 * 12 : 12, 4].mean())
    assert april.totals[6, 0] == pytest.approx(
        april.law.mean[scenarios.plan.model.stations.index(7), 0]
    )
    edit(deck / "prospec.dat", " VEC", "1953")
    set_block(deck, line18="0001 prospec.dat")
    assert [month[8, 0] for month in generated(deck).flows()] == history[
        22 * 12 + 3 : 22 * 12 + 6, 8
    ].tolist()
    edit(deck / "prospec.dat", "1953", "1900")
    assert "prospec.dat, line 5: " in refused("run", deck)


def test_given_values_from_the_first_month_on(example):
    deck = example("prospective")
    edit(deck / "prospec.dat", " VEC", "ESPC")
    edit(deck / "prospec.dat", "   0\n", "   1\n")
    edit(deck / "prospec.dat", " 9999\n", " 9999\n" + (deck / "vazpast.dat").read_text())
    assert "only if it has no weeks" in refused("run", deck)
    set_block(deck, line7="0000 0000", line8=0)
    (deck / "prevs.rv0").unlink()
    ok("run", deck)
    tree = gevazp.read_tree(deck / "vazoes.rv0")
    last_year = history_of(deck / "vazoes.dat")[-24:-12]
    assert [tree.natural_weeks[0, 0], *tree.natural[:2, 0]] == last_year[2:5, 0].tolist()


def test_the_editable_trend_and_the_files_for_the_next_run(deck):
    plain = generated(deck).tree
    set_block(deck, line19="0001 prevs.out", line20="0001 vazpast.out", line21=1)
    assert np.array_equal(generated(deck).tree.natural, plain.natural)
    edit(deck / "vazpast.dat", "242.00", "500.00")
    scenarios = generated(deck)
    assert scenarios.tree.past_months[-1, 0] == 500
    ok("run", deck, "--no-reports")
    mean = scenarios.flows()[0][0] @ scenarios.weights()[0]
    assert (deck / "prevs.out").read_text().split()[:8] == ["1", "1", *[f"{mean:.0f}"] * 6]
    written = (deck / "vazpast.out").read_text().splitlines()
    assert written[2].split()[2::3] == ["5", "2026"]
    assert written[3].split()[3:6] == ["500.00", "238.29", f"{mean:.2f}"]


def test_the_binary_outputs_of_a_tree(example):
    deck = example("tree")
    assert f"out{os.sep}vaztotgd.dat\nand 20 more" in ok("run", deck, "--out", deck / "out").out
    ok("run", deck, "--no-reports")
    scenarios = generated(deck)
    study, totals = scenarios.study, np.hstack(scenarios.flows())
    assert study.openings == (6, 3, 2) and not list(deck.glob("*.rel"))
    assert np.array_equal(np.fromfile(deck / "vaztotgd.dat").reshape(60, 320)[:, :13], totals.T)
    for name, quantity in (("gevazp.out", "incremental"), ("vazoesta.out", "artificial_total")):
        assert np.array_equal(
            gevazp.read_flows(deck / name, study).to_frame(), scenarios.to_frame(quantity)
        )
    assert gevazp.read_probabilities(deck / "probvaz.dat")[:6].sum() == pytest.approx(1)
    past = gevazp.read_past_flows(deck / "qpast.dat")
    february = history_of(deck / "vazoes.dat")[-11]
    assert past.totals[1, 1] == february[1] and past.incrementals[1, 1] == february[1] - february[0]
    assert past.incrementals[1, 5] == february[5]


@pytest.mark.parametrize(("series", "record"), [(1500, 4000), (4100, 4100)])
def test_the_layout_of_parallel_series(example, series, record):
    deck = example("parallel")
    set_general(deck, line7=1, line10=series, line18=0)
    ok("run", deck, "--no-reports")
    scenarios, per_record = generated(deck), record // series
    records = np.fromfile(deck / "vaztotgd.dat").reshape(6 + 10, -(-13 // per_record), record)
    march = scenarios.flows()[0]
    assert np.array_equal(
        records[6, 1, : per_record * series], march[per_record : 2 * per_record].ravel()
    )
    assert len(np.unique(march[0])) > 0.99 * series
    assert str(gevazp.read_flows(deck / "vaztotgd.dat", scenarios.study).months[0]) == "2025-09"


def test_unconditioned_series_forget_the_trend_and_keep_the_moments(example):
    deck = example("newave")
    (deck / "vazpast.dat").unlink()
    assert "--unconditioned" in refused("run", deck)
    scenarios = generated(deck, series=3000, years=2, unconditioned=True)
    flows, history = np.array(scenarios.flows()[:12]), scenarios.study.history
    assert np.allclose(flows.mean(axis=2).T, history.mean(axis=1), rtol=0.03)
    assert np.allclose(flows.std(axis=2).T, history.std(axis=1), rtol=0.1)


def test_configuration_statuses_and_the_order_switch(example):
    deck = example("tree")
    edit(deck / "config.dat", "4    1          EX", "4    1          NC")
    study = gevazp.load_deck(deck)
    assert [(p.code, p.downstream) for p in study.cascade.plants[:2]] == [(1, 4), (3, 4)]
    reduced = gevazp.generate(study, cache=True).plan.model.par.order
    (deck / "config.dat").write_text(
        (deck / "config.dat").read_text().replace("EX      0", "EX      1")
    )
    assert generated(deck).plan.model.par.order.sum() > reduced.sum()


def test_newave_defaults_flags_and_fictitious_plants(example):
    deck = example("newave")
    write_dger(deck)
    with (deck / "confhd.dat").open("a") as file:
        file.write("   90 FICT.SERRA      7     0    3   0.00   EX      0     1931     2024\n")
    scenarios = generated(deck)
    options, totals = scenarios.study.options, scenarios.flows()[0]
    assert (scenarios.study.openings[0], options.max_order, options.annual_term) == (4, 3, True)
    assert np.array_equal(totals[6], totals[12]) and scenarios.plan.model.stations.count(7) == 1
    (2 * history_of(deck / "vazoes.dat")).tofile(deck / "other.dat")
    study = gevazp.load_deck(
        deck, history=deck / "other.dat", series=7, years=2, max_order=1, model="par"
    )
    assert (study.nodes[-1], len(study.months), study.options.annual_term) == (7, 22, False)
    assert np.array_equal(study.history, 2 * scenarios.study.history)
    write_dger(deck, line38=1)
    assert "the ENSO model is not supported" in refused("run", deck)
    write_dger(deck)
    with (deck / "dger.dat").open("a") as file:
        file.write(f"\n{'GERACAO EOLICA':<24}1 0.0063\n")
    assert "wind generation is not supported" in refused("run", deck)


def test_energy_through_gevazp_dat_or_alone(example):
    energy, deck = example("energy"), example("parallel")
    alone = generated(energy / "engnat.dat", series=50, years=2, unconditioned=True)
    for path in energy.iterdir():
        path.rename(deck / path.name)
    set_general(deck, line5=1, line6=2025, line8=1, line18=0)
    assert np.array_equal(generated(deck).flows(), alone.flows())
    assert [plant.name for plant in alone.plan.model.plants] == ["CLARO", "ESCURO", "VERDE"]


@pytest.mark.parametrize(
    "date",
    [
        "{y}-{m:02d}",
        "{m:02d}/{y}",
        "01/{m:02d}/{y}",
        "{m}/1/{y}",
        "{name}/{y}",
        "{y}-{m:02d}-01 00:00:00",
    ],
)
def test_tables_with_a_date_column(example, date):
    path = example("table") / "series.csv"
    expected = gevazp.load_deck(path)
    rows = (line.split(",") for line in path.read_text().splitlines()[1:])
    path.write_text(
        "Data;A;B;C\n"
        + "".join(
            ";".join([date.format(y=y, m=int(m), name=MESES[int(m) - 1]), *r]) + "\n"
            for y, m, *r in rows
        )
    )
    study = gevazp.load_deck(path)
    assert study.start == expected.start and np.array_equal(study.history, expected.history)


def test_parallel_series_have_the_same_bytes_on_one_thread_or_two(example, tmp_path):
    deck = example("newave")
    for threads in "12":
        flags = "--years", 1, "--no-cache", "--out", tmp_path / threads
        assert spawn("run", deck, *flags, OPENBLAS_NUM_THREADS=threads).status == 0
    assert snapshot(tmp_path / "1") == snapshot(tmp_path / "2")
