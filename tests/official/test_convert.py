import re

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.api.test_run import assert_idecomp_agrees
from tests.cli.test_convert import there_and_back
from tests.helpers import history_of, ok
from tests.official.runs import FIRST_REVISIONS, Run


@pytest.mark.parametrize(
    "pattern", [r"vazoes\.dat", r"vazoesc\.dat", r"postos\.dat", r"vazoes.*\.rv\d"]
)
def test_every_official_file_comes_back_from_a_table(official, tmp_path, pattern):
    paths = [
        path for path in sorted(official.rglob("*")) if re.fullmatch(pattern, path.name.lower())
    ]
    for path in {path.read_bytes(): path for path in paths}.values():
        there_and_back(path, tmp_path)
    if paths[0].suffix == ".rv0":
        assert_idecomp_agrees(there_and_back(paths[0], tmp_path, ".xlsx"))
    assert paths


def test_vazoesc_is_derived(official, tmp_path):
    ok("convert", official / "samples/newave-201801/VAZOES.DAT", tmp_path / "vazoesc.dat")
    columns = np.array([155, 156, 158, 168, 169, 171, 172, 173, 175, 176, 178]) - 1
    paths = tmp_path / "vazoesc.dat", official / "samples/vazoesc/vazoesc.dat"
    assert np.array_equal(*(history_of(path)[: 84 * 12, columns] for path in paths))


@pytest.mark.parametrize("name", [*FIRST_REVISIONS, "202509-rv2"])
def test_an_extracted_forecast_gives_the_weekly_blocks(official, tmp_path, name):
    run = Run(official, name)
    result = ok("convert", run.path, tmp_path / "prevs.rv0", "--deck", run.deck)
    tree = gevazp.generate(gevazp.with_forecast(run.study, tmp_path / "prevs.rv0"), cache=True).tree
    assert np.array_equal(tree.natural_weeks, run.tree.natural_weeks)
    assert np.array_equal(tree.coupling_weeks, run.tree.coupling_weeks)
    assert ("can only be estimated" in result.out) == (not name.endswith("0"))
    assert np.abs(tree.observed_weeks - run.tree.observed_weeks).max(initial=0) <= 2


def test_every_sample_is_shown(official):
    for path in (official / "samples").rglob("*"):
        if path.is_file() and path.name != "fort.156":
            assert len(ok("show", path).out.splitlines()) > 1
