import io
from datetime import datetime
from itertools import product

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.reports.page import Frame, Report
from gevazp_compat.reports.probvaz import write_probabilities
from tests.helpers import ok
from tests.official.runs import Run
from tests.reports.test_legacy import printed_orders, read_csv


def _unrounded(printed):
    """Each set of counts out of 50,000 that prints as these three probabilities."""
    near = (range(round(p * 50_000) - 2, round(p * 50_000) + 3) for p in printed)
    return [np.array(counts) / 50_000 for counts in product(*near) if sum(counts) == 50_000]


@pytest.mark.parametrize("name", ["1-plant-128x1x1", "2-plants-3x3x3"])
def test_the_official_probability_reports(official, name):
    theirs = (
        (official / "samples/multistage" / name / "PROBVAZ.REL").read_text("latin-1").split("\n")
    )
    rows = [
        [float(cell) for cell in line.split(",")[1:-1]]
        for line in theirs[13:]
        if line[:6].strip().isdigit()
    ]
    paths, leaves = (np.array([row for row in rows if len(row) == size]) for size in (12, 1))
    stages = list(paths[:, 1:4].T)
    if name.endswith("3x3x3"):
        # The products were made before rounding, so the fifth decimals must be found again.
        options = product(*map(_unrounded, (paths[::9, 1], paths[:9:3, 2], paths[:3, 3])))
        a, b, c = min(
            options, key=lambda o: np.abs(np.kron(np.kron(*o[:2]), o[2]) - leaves[:, 0]).max()
        )
        stages = [a, np.tile(b, 3), np.tile(c, 9)]
    stream = io.BytesIO()
    time = datetime.strptime(theirs[5][:35], " DATA : %d-%m-%Y HORA :  %H:%M:%S")
    write_probabilities(Report(stream, Frame("CASO DECOMP", "9.1.6", time)), stages, 1)
    ours = stream.getvalue().decode().split("\n")
    assert ours[1][20:] == theirs[1][20:].rstrip()
    del ours[1:4:2], theirs[1:4:2]
    assert [line.rstrip(" ") for line in ours] == [line.rstrip(" ") for line in theirs]


def test_the_reports_of_a_real_run(official, tmp_path):
    run = Run(official, "202509-rv0")
    ok("run", run.deck, "--out", tmp_path)
    assert {"POSTO", "CENA", *map(str, range(1, 13))} <= set(read_csv(tmp_path / "vazoesta.csv"))
    table, tree = read_csv(tmp_path / "vazoesi.csv"), gevazp.read_tree(tmp_path / "vazoes.rv0")
    plants = run.study.cascade.plants
    touched = {code for plant in plants if plant.nw for code in (plant.code, plant.downstream)}
    table = table[
        ~table["POSTO"].isin([plant.station for plant in plants if plant.code in touched])
    ]
    assert np.abs(table["10"] - tree.natural[table["CENA"] - 1, table["POSTO"] - 1]).max() <= 0.505
    worked = {
        n: [int(order) for order in row["orders_jan_to_dec"].split()]
        for n, row in run.worked_model().items()
    }
    assert printed_orders(tmp_path / "gevazp.rel") == worked
