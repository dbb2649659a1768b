"""The public functions do what the commands do, and leave the process as they found it."""

import inspect
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import gevazp_compat as gevazp
from gevazp_compat.cli.main import COMMANDS, module_of
from tests.helpers import forecast_of, ok, snapshot, tree_bytes, write_forecast

FUNCTIONS = {
    "import": "import_deck",
    "energy": "inflow_energy",
    "noise": "recover_noise",
    "example": "write_example",
}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_calls_its_public_function(command):
    name, module = FUNCTIONS.get(command, command), module_of(command)
    assert getattr(module, name) is getattr(gevazp, name)
    assert f"{name}(" in inspect.getsource(module)


def test_the_function_energy_is_not_hidden_by_its_room():
    import_module("gevazp_compat.energy.model")
    assert inspect.isfunction(gevazp.energy)


def test_two_threads_can_cluster_at_once(deck):
    code = """
import sys, gevazp_compat as gevazp
from concurrent.futures import ThreadPoolExecutor
study = gevazp.load_deck(".")
trees = ThreadPoolExecutor(2).map(lambda _: gevazp.generate(study, emulate="10").tree, range(2))
one, other = (tree.natural.tolist() for tree in trees)
assert one == other and None not in sys.modules.values()
import numba, numpy
assert numba.njit(lambda a: a @ a)(numpy.ones(2)) == 2
"""
    subprocess.run([sys.executable, "-c", code], cwd=deck, check=True)


def test_reports_written_in_threads_leave_the_blas_as_it_was(deck, tmp_path):
    scenarios = gevazp.generate(deck, cache=True)
    with threadpool_limits(2), ThreadPoolExecutor(3) as pool:
        before = threadpool_info()
        folders = [tmp_path / str(n) for n in range(6)]
        list(pool.map(lambda out: gevazp.write(scenarios, out, reports=True), folders))
        assert threadpool_info()[: len(before)] == before
    assert all(snapshot(folder) == snapshot(folders[0]) for folder in folders)


def test_a_study_outlives_a_change_of_folder(deck, tmp_path, monkeypatch):
    np.full((12, 320), 100, "<i4").tofile(deck / "mlt.dat")
    monkeypatch.chdir(deck.parent)
    study = gevazp.load_deck(deck.name)
    before = gevazp.energy(study)
    assert gevazp.write(gevazp.generate(study))[0].as_posix() == f"{deck.name}/vazoes.rv0"
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    after = gevazp.energy(study)
    assert after.equals(before) and after.attrs == before.attrs
    assert gevazp.write(gevazp.generate(study)) == [deck / "vazoes.rv0"]
    with pytest.raises(gevazp.OutputError, match="would replace an input"):
        gevazp.scale(study, "SE=90", deck / "prevs.rv0")
    assert not any((tmp_path / "elsewhere").iterdir())


def test_a_hindcast_takes_the_study_as_it_was_loaded(deck):
    study = gevazp.load_deck(deck, log_flows=True, compensation="halving")
    result = gevazp.hindcast(study, 2023, 2024)
    assert [candidate.options for candidate in result.candidates] == [study.options] * 2
    assert result.crps_change == 0


def test_a_path_serves_wherever_a_study_does(deck, example, tmp_path):
    forecast = (deck / "prevs.rv0").rename(tmp_path / "rain.rv0")
    (outcome,) = gevazp.batch(deck, forecast, tmp_path / "out", model="par")
    written = (tmp_path / "out/rain.rv0/vazoes.rv0").read_bytes()
    assert written == tree_bytes(deck, "--forecast", forecast, "--model", "par")
    assert np.array_equal(outcome.energy[5], outcome.outlook.month.mwmed)
    assert gevazp.validate(deck, series=10, years=2).models[0].name == "PAR(p)-A"
    assert gevazp.with_forecast(deck, forecast).trend.shape == (13, 12)
    with pytest.raises(gevazp.InputError, match="only a DECOMP deck has revisions"):
        gevazp.batch(gevazp.load_deck(example("newave")), forecast, tmp_path / "out")


def test_a_loaded_study_refuses_options_that_it_would_ignore(deck):
    with pytest.raises(gevazp.InputError, match="log_flows: the study is loaded already"):
        gevazp.run(gevazp.load_deck(deck), log_flows=True)
    with pytest.raises(TypeError, match="logflows"):
        gevazp.run(deck, logflows=True)


def test_numbers_of_any_type_are_taken_as_the_command_takes_them(deck, tmp_path):
    ok("scale", deck, "--target", "SE=90", "-o", tmp_path / "a")
    gevazp.scale(deck, {"SE": np.int64(90)}, tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    for wrong in (-50, np.nan, "many"):
        with pytest.raises(gevazp.InputError, match=f"'1={wrong}' is not a target"):
            gevazp.scale(deck, None, tmp_path / "c", station={1: wrong})
    assert gevazp.generate(deck, emulate=10, cache=True).tree.version == 100000


def test_a_flag_asks_for_another_run_even_if_the_environment_agrees(deck, monkeypatch):
    ok("run", deck, "--no-reports")
    ten = ok("energy", deck, "--emulate", 10).out
    monkeypatch.setenv("GEVAZP_EMULATE", "10")
    assert "the scenarios are those of" in ok("energy", deck).out
    assert ok("energy", deck, "--emulate", 10).out == ten and "GEVAZP 10.0.0" in ten


def test_a_note_is_data_and_still_a_string(deck, tmp_path):
    flows = forecast_of(deck / "prevs.rv0")
    write_forecast(deck / "prevs.rv0", flows | {12: [90 * flow for flow in flows[12]]})
    study = pickle.loads(pickle.dumps(gevazp.load_deck(deck)))
    note = next(note for note in gevazp.generate(study).notes if note.level == "warning")
    assert (note.code, note.stations) == ("beyond-record", (12,))
    assert note == f"warning: {note.text}" and isinstance(note, str)
    outcomes = gevazp.batch(study, deck / "prevs.rv0", tmp_path / "out")
    assert pickle.loads(pickle.dumps(outcomes)) == list(outcomes)


def test_verify_and_compare_share_one_result(deck):
    ok("run", deck, "--no-reports", "--seed", 1)
    result = gevazp.verify(deck)
    assert isinstance(result, gevazp.Comparison) and not result.equivalent
    assert result.differences == result.mismatches and result.count > len(result.stations) > 5
