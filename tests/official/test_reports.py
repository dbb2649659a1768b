import re

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import ok
from tests.official.runs import Run
from tests.reports.legacy.test_reports import printed_orders, read_csv


def test_the_official_page_frame(official, deck):
    ok("run", deck, "--emulate", "9.1.6")
    paths = deck / "probvaz.rel", official / "samples/multistage/2-plants-3x3x3/PROBVAZ.REL"
    ours, theirs = (
        [re.sub(r"\d", "0", line).rstrip() for line in path.read_text("latin-1").split("\n")[:9]]
        for path in paths
    )
    assert ours[1][20:] == theirs[1][20:] and ours[5][:42] == theirs[5][:42]
    assert ours[::2] == theirs[::2]


def test_the_reports_of_a_real_run(official, tmp_path):
    run = Run(official, "202509-rv0")
    ok("run", run.deck, "--out", tmp_path, "--emulate", 10)
    assert {"POSTO", "CENA", *map(str, range(1, 13))} <= set(read_csv(tmp_path / "vazoesta.csv"))
    table, tree = read_csv(tmp_path / "vazoesi.csv"), gevazp.read_tree(tmp_path / "vazoes.rv0")
    plants = run.study.cascade.plants
    touched = {code for plant in plants if plant.nw for code in (plant.code, plant.downstream)}
    table = table[
        ~table["POSTO"].isin([plant.station for plant in plants if plant.code in touched])
    ]
    assert np.abs(table["10"] - tree.natural[table["CENA"] - 1, table["POSTO"] - 1]).max() <= 0.505
    worked, printed = run.worked_model(), printed_orders(tmp_path / "gevazp.rel")
    for plant in run.ours().plan.model.plants:
        orders = worked[plant.station]["orders_jan_to_dec"].split()
        assert printed[plant.name] == list(map(int, orders))
    (jirau,) = re.findall(r".*JIRAU       ,  285.*", (tmp_path / "quantil.csv").read_text())
    row, scenarios = run.study.cascade.stations.tolist().index(285), run.ours()
    mean = scenarios.flows()[0][row] @ scenarios.weights()[0]
    assert float(jirau.split(",")[4]) == pytest.approx(mean, abs=1e-4)
