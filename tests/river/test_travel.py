import numpy as np
import pytest

from tests.helpers import add_station, edit, generated, history_of, refused, set_block

ENCONTRO, LAGO, FOZ, LATERAL = 3, 4, 5, 12


def weeks_of(deck, station):
    rows = map(str.split, (deck / "prevs.rv0").read_text().splitlines())
    return next([float(flow) for flow in row[2:]] for row in rows if row[1] == str(station))


def test_the_lag_rule_over_two_months_with_a_fractional_day(example):
    """252 hours are 10.5 days: all of the last week, and 3.5 days of the one before.

    April has 30 days, of which the last week took 3. May has 31.
    """
    deck = example("multimonth")
    edit(deck / "dadger.rv0", "VI    4  240", "VI    4  252")
    assert weeks_of(deck, 4)[3:] == [1502, 1389]
    april, may, _ = generated(deck).flows()
    earlier = (7 * 1389 + 3.5 * 1502) / 27
    assert np.allclose(april[LAGO], april[LATERAL] + earlier + 16.5 / 27 * april[ENCONTRO])
    parents = np.repeat(april[ENCONTRO], 3)
    assert np.allclose(may[LAGO], may[LATERAL] + 10.5 / 31 * parents + 20.5 / 31 * may[ENCONTRO])
    assert np.array_equal(may[FOZ], may[LAGO])


def test_without_the_rule_the_total_takes_the_generated_incremental(deck):
    set_block(deck, line12=1)
    scenarios = generated(deck)
    block = next(scenarios.blocks())
    drawn = block.values[scenarios.plan.model.stations.index(5)]
    assert np.allclose(block.totals[LAGO], block.totals[ENCONTRO] + drawn)


def test_several_lateral_stations(deck):
    add_station(deck, 21, 1, lambda flows: flows[:, 1] - flows[:, 0] + flows[:, 10] // 9)
    edit(deck / "modif.dat", " 9999", " VINCR    2  21   2\n 9999")
    edit(deck / "dadger.rv0", "VI ", "VI    1   48\nVI ")
    edit(deck / "prevs.rv0", "     1    1", "0 21 400 400 400 400 400\n     1    1")
    scenarios = generated(deck)
    totals = scenarios.flows()[0]
    assert scenarios.study.cascade.stations[-2:].tolist() == [21, 20]
    assert np.allclose(totals[1], totals[12] + (2 * weeks_of(deck, 1)[-1] + 25 * totals[0]) / 27)


def test_the_past_weeks_file_lags_the_weeks_and_the_past_months(deck):
    set_block(deck, line1="prevs.rv0    past.rv0")
    assert "past.rv0: file not found" in refused("run", deck)
    (deck / "past.rv0").write_text("1 4 100 200 300 700 1400\n")
    tree, upstream, lateral = generated(deck).tree, weeks_of(deck, 4), weeks_of(deck, 20)
    # Ten days late: three days of the week before last, and four of the last.
    arriving = [(3 * 700 + 4 * 1400) / 7, (3 * 1400 + 4 * upstream[0]) / 7]
    expected = [round(lateral[n] + arriving[n]) - upstream[n] for n in (0, 1)]
    assert tree.natural_weeks[:2, 4].tolist() == expected
    assert not tree.natural_weeks[:, 5].any()
    january, february = history_of(deck / "vazoes.dat")[-12:-10]
    total = february[19] + 10 / 28 * january[3] + 18 / 28 * february[3]
    assert tree.past_months[-1, 4] == pytest.approx(total - february[3], abs=0.5)


def test_a_travel_time_longer_than_the_stage_is_refused(deck):
    edit(deck / "dadger.rv0", "VI    4  240", "VI    4  700")
    assert "travel time of plant 4 is longer than a stage of 27 days" in refused("run", deck)
