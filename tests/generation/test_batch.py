"""Batches, and the cache."""

import gc
import os
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import gevazp_compat as gevazp
from gevazp_compat.generation import cache as cache_module
from gevazp_compat.stochastic.model import par
from gevazp_compat.stochastic.noise import hartigan, kmeans
from tests.helpers import (
    cli,
    edit,
    generated,
    history_of,
    ok,
    scale_forecast,
    set_block,
    tree_bytes,
    zipped,
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GEVAZP_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("GEVAZP_EMULATE", "10")
    return tmp_path / "cache"


@pytest.fixture
def calls(monkeypatch):
    """The names of the costly steps that were computed."""
    made = []
    for module, name in ((kmeans, "cluster"), (hartigan, "cluster"), (par, "fit")):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, real=real, **k: made.append(real.__name__) or real(*a, **k)
        )
    return made


def test_batch_cached_and_uncached_runs_give_the_same_bytes(deck, tmp_path, calls):
    rain = [
        scale_forecast(deck / "prevs.rv0", tmp_path / f"rain/{n}.rv0", n / 2) for n in (1, 2, 3)
    ]
    (deck / "prevs.rv0").unlink()
    ok("batch", deck, tmp_path / "rain", "--out", tmp_path / "out", "--no-cache", "--seed", 3)
    assert calls == ["fit", "cluster"]
    summary = pd.read_csv(tmp_path / "out/summary.csv")
    assert summary["forecast"].tolist() == [path.name for path in rain]
    assert summary["basin 1 2026-04"].is_monotonic_increasing
    for path in rain:
        (written,) = (tmp_path / "out" / path.name).iterdir()
        flags = "--forecast", path, "--seed", 3
        assert (
            written.read_bytes()
            == tree_bytes(deck, *flags)
            == tree_bytes(deck, *flags, "--no-cache")
        )
    scenarios = gevazp.generate(gevazp.load_deck(deck, forecast=rain[2]), seed=3)
    mouths = scenarios.flows()[0][[8, 11]].sum(axis=0) @ scenarios.weights()[0]
    assert summary["basin 2 2026-04"][2] == pytest.approx(mouths, abs=0.05)


def test_a_bad_forecast_does_not_stop_the_others(deck, tmp_path):
    (tmp_path / "=bad").write_text("1 1 5 5 5 5 5\n")
    named, out = scale_forecast(deck / "prevs.rv0", tmp_path / "summary.csv", 2), tmp_path / "out"
    forecasts = tmp_path / "=bad", tmp_path / "absent", deck / "prevs.rv0", named
    result = cli("batch", deck, *forecasts, "--out", out, "--reports")
    assert result.status == 1 and "ran 1 of 4" in result.out
    for text in ("no forecast for stations 2", "file not found", "already the output"):
        assert text in result.err
    assert (out / "prevs.rv0/vazoes.rv0").read_bytes() == tree_bytes(deck)
    assert (out / "prevs.rv0/gevazp.rel").exists() and (out / "=bad/gevazp.err").exists()
    summary = pd.read_csv(out / "summary.csv")
    assert summary["forecast"][0] == "'=bad"
    assert summary["status"].tolist() == ["failed", "failed", "ok", "failed"]


@pytest.mark.parametrize("given", ["files", "folder", "zip"])
def test_forecasts_of_one_name_are_told_apart_by_their_paths(deck, tmp_path, given):
    (tmp_path / "rain").mkdir()
    factors = {"ecmwf/prevs.rv0": 0.5, "gefs/prevs.rv0": 2}
    files = [
        scale_forecast(deck / "prevs.rv0", tmp_path / "rain" / n, f) for n, f in factors.items()
    ]
    words = {"files": files, "folder": [tmp_path / "rain"], "zip": [zipped(tmp_path / "rain")]}
    ok("batch", deck, *words[given], "--out", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/summary.csv")["forecast"].tolist() == list(factors)
    for name, path in zip(factors, files, strict=True):
        written = (tmp_path / "out" / name / "vazoes.rv0").read_bytes()
        assert written == tree_bytes(deck, "--forecast", path)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_forecast_named_in_latin_1(deck, tmp_path):
    name = os.fsdecode("previsão.rv0".encode("latin-1"))
    scale_forecast(deck / "prevs.rv0", tmp_path / "rain" / name, 1)
    ok("batch", deck, tmp_path / "rain", "--out", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/summary.csv")["forecast"].tolist() == ["previsão.rv0"]
    assert (tmp_path / "out" / name / "vazoes.rv0").read_bytes() == tree_bytes(deck)


def test_batch_in_the_api(deck, tmp_path):
    (outcome,) = gevazp.batch(
        gevazp.load_deck(deck), [deck / "prevs.rv0"], tmp_path / "out", cache=True
    )
    assert len(outcome.flows) == 4 and outcome.flows[0] == pytest.approx(2548.2, abs=0.05)
    assert not outcome.error and (tmp_path / "out/prevs.rv0/vazoes.rv0").read_bytes() == tree_bytes(
        deck
    )


def _one_flow(deck):
    flows = history_of(deck / "vazoes.dat")
    flows[3, 0] += 60
    flows.tofile(deck / "vazoes.dat")


CHANGES = {
    "history": _one_flow,
    "cascade": lambda deck: edit(deck / "dadger.rv0", "VI ", "AC    3  NUMJUS        0\nVI "),
    "plants": lambda deck: edit(deck / "dadger.rv0", "UH    3", "&H    3"),
    "order": lambda deck: set_block(deck, line11=1),
    "model": lambda deck: set_block(deck, line22=0),
    "representative": lambda deck: set_block(deck, line15=0),
    "seed": lambda deck: ("--seed", 9),
}


@pytest.mark.parametrize("change", CHANGES)
def test_nothing_stale_is_served(deck, cache, calls, change):
    before = tree_bytes(deck)
    assert tree_bytes(deck) == before and calls == ["fit", "cluster"]
    flags = CHANGES[change](deck) or ()
    assert before != tree_bytes(deck, *flags) == tree_bytes(deck, *flags, "--no-cache")


def test_new_code_does_not_read_old_entries(deck, cache, calls, monkeypatch):
    tree_bytes(deck)
    monkeypatch.setattr(cache_module, "_code_digest", lambda: b"another release")
    tree_bytes(deck)
    assert calls == ["fit", "cluster"] * 2


def test_a_broken_cache_changes_nothing(deck, cache, monkeypatch):
    expected = tree_bytes(deck, "--no-cache")
    assert not cache.exists()
    tree_bytes(deck)
    one, other = (path.read_bytes() for path in sorted(cache.iterdir()))
    flipped = [data[:-5] + bytes([data[-5] ^ 0x40]) + data[-4:] for data in (one, other)]
    for contents in (flipped, (other, one), (one[:500], b"")):
        for path, data in zip(sorted(cache.iterdir()), contents, strict=True):
            path.write_bytes(data)
        assert tree_bytes(deck) == expected
    monkeypatch.setenv("GEVAZP_CACHE_DIR", str(deck / "caso.dat" / "cannot be made"))
    assert tree_bytes(deck) == expected


def test_the_cache_is_bounded_and_leaves_other_files_alone(deck, cache, monkeypatch):
    monkeypatch.setattr(cache_module, "SIZE_LIMIT", 200_000)
    cache.mkdir()
    (cache / "mine.txt").write_bytes(bytes(300_000))
    orders = [generated(deck, max_order=order).plan.model.par.order for order in range(1, 7)]
    assert np.max(orders[0]) == 1
    assert 300_000 < sum(path.stat().st_size for path in cache.iterdir()) <= 500_000


def test_a_batch_keeps_no_forecasts_flows(deck, tmp_path):
    """Not even in reference cycles, which would pile up between collections."""
    study, held = gevazp.load_deck(deck), []
    gevazp.batch(study, [deck / "prevs.rv0"], tmp_path / "out", cache=True)
    rain = [scale_forecast(deck / "prevs.rv0", tmp_path / f"rain/{n}", 1) for n in range(40)]
    gc.disable()
    try:
        for count in (1, 40):
            tracemalloc.start()
            gevazp.batch(study, rain[:count], tmp_path / "out", cache=True)
            held.append(tracemalloc.get_traced_memory()[0])
            tracemalloc.stop()
    finally:
        gc.enable()
    one_tree = (tmp_path / "out/0/vazoes.rv0").stat().st_size
    assert held[1] - held[0] < 10 * one_tree


def test_a_second_batch_passes_no_old_result_for_new_and_deletes_nothing(deck, tmp_path):
    rain, out = tmp_path / "rain", tmp_path / "out"
    for name in "abc":
        scale_forecast(deck / "prevs.rv0", rain / f"{name}.rv0", 1)
    ok("batch", deck, rain, "--out", out)
    old = (out / "a.rv0/vazoes.rv0").read_bytes()
    (out / "b.rv0/notes.txt").write_text("mine")
    scale_forecast(deck / "prevs.rv0", rain / "a.rv0", 1.2)

    def interrupt(task, done, total):
        if task == "forecasts" and done == 2:
            raise KeyboardInterrupt

    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    with pytest.raises(KeyboardInterrupt):
        gevazp.batch(gevazp.load_deck(deck), [rain], out, cache=True, progress=interrupt)
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before

    (rain / "b.rv0").unlink()
    (rain / "c.rv0").write_text("broken")
    assert "b.rv0 was not run again" in cli("batch", deck, rain, "--out", out).err
    assert (out / "a.rv0/vazoes.rv0").read_bytes() != old
    for name in ("b.rv0", "c.rv0"):
        assert not (out / name / "vazoes.rv0").exists() and (out / name / "gevazp.err").exists()
        assert (out / name / "earlier/vazoes.rv0").read_bytes() == old
    assert (out / "b.rv0/notes.txt").read_text() == "mine"
