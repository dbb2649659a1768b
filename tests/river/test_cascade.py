import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade, Plant
from gevazp_compat.river.travel import totalise
from tests.helpers import add_station, edit, generated, history_of, refused, set_block


@given(st.lists(st.integers(0, 12), min_size=1, max_size=12), st.integers(0, 99))
def test_totals_and_incrementals_undo_each_other(links, seed):
    plants = [Plant(n, "", n, below if below < n else 0) for n, below in enumerate(links, start=1)]
    cascade = Cascade(tuple(plants))
    own = np.random.default_rng(seed).integers(0, 99, (len(plants), 3)).astype(float)
    totals = totalise(cascade, own)
    assert np.array_equal(cascade.own_incrementals(totals), own)
    assert totals[[not plant.downstream for plant in plants]].sum() == own.sum()


def test_the_three_kinds_of_incremental(deck):
    tree = generated(deck).tree
    total = {
        int(row[1]): int(row[2])
        for row in map(str.split, (deck / "prevs.rv0").read_text().splitlines())
    }
    natural, coupling = (
        dict(enumerate(block[0], 1)) for block in (tree.natural_weeks, tree.coupling_weeks)
    )
    assert natural[4] == coupling[4] == total[4] - total[2] - total[3]
    assert (natural[11], natural[12]) == (0, total[12])
    assert (coupling[11], coupling[12]) == (total[11], total[12] - total[11])
    assert (coupling[9], coupling[32]) == (0, round(0.1 * total[7]))
    assert coupling[31] == total[9] - coupling[32] - total[8]
    assert natural[20] == coupling[20] == total[20]
    assert not tree.natural[:, [5, 299]].any()


def test_a_plant_left_out_passes_its_water_on(deck):
    edit(deck / "dadger.rv0", "UH    2", "&H    2")
    plants = gevazp.load_deck(deck).cascade.plants
    assert (plants[0].code, plants[0].downstream) == (1, 4)


def test_unsorted_plants_keep_their_order_and_their_scenarios(deck):
    ordered = generated(deck).tree
    edit(deck / "dadger.rv0", "UH    1", "UH    9   2\nUH    1")
    set_block(deck, line14=0)
    tree = generated(deck).tree
    assert tree.plants[:3] == (9, 1, 2) and np.array_equal(tree.natural, ordered.natural)


def test_station_44_is_added_up_when_absent(deck):
    add_station(deck, 44, 3, lambda flows: flows[:, 2])
    edit(deck / "dadger.rv0", "VI ", "AC    3  NUMPOS       44\nVI ")
    edit(deck / "prevs.rv0", "     3    3", "0 34 1 2 3 4 5\n     3   43")
    assert generated(deck).tree.natural_weeks[:, 43].tolist() == [208, 221, 214, 197, 183]


@pytest.mark.parametrize(
    ("month", "extra", "days"),
    [(Month(2026, 3), 3, [6, 7, 7, 7, 4]), (Month(2024, 2), 1, [1, 7, 7, 7, 6])],
)
def test_weeks_weigh_their_days_and_february_has_28(month, extra, days):
    assert np.allclose(Weeks(month, 5, 0, extra).month_mean(np.eye(5)), np.divide(days, sum(days)))


def test_satellites_balance_water_and_keep_their_means(example):
    deck = example("satellites")
    scenarios = generated(deck, series=500, years=10, unconditioned=True, satellite_threshold=0.9)
    series, history = scenarios.plan.model.series, scenarios.study.history
    assert len(series.principal_of) >= 3
    january = np.hstack(scenarios.flows()[9::12])
    for satellite in series.principal_of:
        assert january[satellite].mean() == pytest.approx(history[satellite, :, 0].mean(), rel=0.02)
    block = next(scenarios.blocks())
    own = series.own_incrementals(block.values, block.month.index)
    assert np.allclose(series.values(totalise(scenarios.study.cascade, own)), block.values)


def test_the_lateral_station_of_a_satellite_follows_the_principals_around_it(example):
    deck = example("satellites")
    edit(deck / "modif.dat", " PARTIF   6   6   0\n", "")
    flows = history_of(deck / "vazoes.dat")
    flows[:, 5] += flows[:, 2] // 3
    flows.tofile(deck / "vazoes.dat")
    model = generated(deck).plan.model
    assert [model.stations[guide] for guide in model.series.guides[0]] == [6, 4]
    mixer, guides = model.mixer(3), list(model.series.guides[0])
    loading = mixer.mix(*np.split(np.eye(len(model.stations)), [-1]))
    implied = loading @ loading.T
    assert np.allclose(implied[-1, [*guides, -1]], mixer.matrix[-1, [*guides, -1]])


def test_twins_in_different_cascades(example):
    deck = example("satellites")
    flows = history_of(deck / "vazoes.dat")
    flows[:, 11], flows[:, 10] = flows[:, 8] // 2, flows[:, 10] // 4
    flows.tofile(deck / "vazoes.dat")
    scenarios = generated(deck)
    totals = scenarios.flows()[0]
    assert 12 not in scenarios.plan.model.stations
    assert (
        np.allclose(totals[11] / totals[8], 0.5, rtol=0.01)
        and np.ptp(totals[11] / totals[8]) < 1e-12
    )
    edit(deck / "dadger.rv0", "UH   12   2", "UH   12   3")
    assert "plants 9 (DESVIO) and 12 (BAIXO VERDE) lie in different basins" in refused("run", deck)


def test_a_plant_on_station_300_has_a_total_in_the_files_and_none_in_the_tree(deck):
    before = generated(deck)
    edit(deck / "dadger.rv0", "& VAZOES\n& ARQ", "AC    9  NUMJUS       10\n& VAZOES\n& ARQ")
    after = generated(deck)
    rows = {plant.code: row for row, plant in enumerate(after.study.cascade.plants)}
    (totals,) = after.flows("total")
    assert totals[rows[9]].all() and np.array_equal(totals[rows[10]], totals[rows[9]])
    assert not after.flows("incremental")[0][rows[10]].any()
    assert np.array_equal(after.tree.natural, before.tree.natural)
