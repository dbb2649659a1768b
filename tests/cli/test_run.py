import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import gevazp_compat as gevazp
from tests.helpers import (
    BIN,
    edit,
    environment,
    history_of,
    ok,
    refused,
    set_block,
    set_general,
    snapshot,
    spawn,
    tree_bytes,
)

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell, signals or terminals")

BATCH_SCRIPT = r"""
set -e
for f in *; do l=$(echo "$f" | tr A-Z a-z); [ "$f" = "$l" ] || mv "$f" "$l"; done
rev=$(head -n 1 caso.dat | tr -d '\r ' | tr A-Z a-z)
mv caso.dat caso.decomp
echo arquivos.dat > caso.dat
sed "10s/^\(.\{30\}\).../\1$rev/" arquivos.dat > patched && mv patched arquivos.dat
gevazp_L < /dev/null > gevazp.log
mv caso.decomp caso.dat
[ ! -e gevazp.err ] && [ -s "vazoes.$rev" ]
"""


def run_batch_script(deck, revision):
    """As a package arrives: DECOMP's caso.dat, another revision listed, and upper-case names."""
    (deck / "caso.dat").write_text(f"{revision}\n")
    edit(deck / "arquivos.dat", revision, "rv9")
    (deck / "gevazp.err").write_text("from an earlier run")
    for path in deck.iterdir():
        path.rename(path.with_name(path.name.upper()))
    return subprocess.run(["sh", "-c", BATCH_SCRIPT], cwd=deck, env=environment()).returncode


@posix
def test_a_trading_companys_script_works_unchanged(example):
    deck, expected = example(), tree_bytes(example(name="plain"))
    assert run_batch_script(deck, "rv0") == 0
    assert (deck / "vazoes.rv0").read_bytes() == expected


def test_decomps_own_files_are_enough(example):
    deck, expected = example(), tree_bytes(example(name="plain"))
    (deck / "caso.dat").write_text("rv0\n")
    for name in ("arquivos.dat", "gevazp.dat"):
        (deck / name).unlink()
    assert tree_bytes(deck) == expected
    for name in ("caso.dat", "rv0"):
        (deck / name).unlink()
    assert tree_bytes(deck) == expected


def test_revision_out_and_the_case_of_outputs(deck, tmp_path):
    (deck / "rv1").write_text("DADGER.RV0\nVAZOES.RV1\nHIDR.DAT\n")
    before, out = snapshot(deck), tmp_path / "out"
    out.mkdir()
    (out / "vazoes.rv1").write_text("a twin")
    folds_case = (out / "VAZOES.RV1").exists()
    result = ok("run", deck, "--revision", "rv1", "--out", out)
    assert snapshot(deck) == before
    assert {"VAZOESTA.CSV", "PROBVAZ.REL", "gevazp.rel"} <= set(os.listdir(out))
    assert folds_case or "vazoes.rv1 lies beside VAZOES.RV1" in result.err


def test_two_inexact_spellings_that_differ_are_refused(deck):
    (deck / "prevs.rv0").rename(deck / "PREVS.RV0")
    if (deck / "Prevs.rv0").exists():
        pytest.skip("this file system folds case")
    shutil.copy(deck / "PREVS.RV0", deck / "Prevs.rv0")
    ok("check", deck)
    (deck / "Prevs.rv0").write_text("other")
    assert "PREVS.RV0 and Prevs.rv0 both match" in refused("run", deck)


def test_seed_and_emulation(deck, monkeypatch):
    default = tree_bytes(deck)
    assert gevazp.read_tree(deck / "vazoes.rv0").version == 110002
    assert default != tree_bytes(deck, "--seed", 5)
    latest = gevazp.read_tree(deck / "vazoes.rv0")
    monkeypatch.setenv("GEVAZP_EMULATE", "8.0.0")
    header = np.frombuffer(tree_bytes(deck, "--seed", 5), "<i4", 12)
    assert header.tolist() == [11, 6, 1, 1, 1, 1, 1, 24, 0, 0, 0, 0]
    # Only the lateral station, and its plant, feel the term that version 11 dropped.
    changed = (gevazp.read_tree(deck / "vazoes.rv0").natural != latest.natural).any(axis=0)
    assert (np.flatnonzero(changed) + 1).tolist() == [5, 20]
    assert "cannot emulate GEVAZP version '4'" in refused("run", deck, "--emulate", "4")


def _cut(name, size):
    return lambda deck: (deck / name).write_bytes((deck / name).read_bytes()[:size])


def _edit(name, old, new):
    return lambda deck: edit(deck / name, old, new)


def _block(**values):
    return lambda deck: set_block(deck, **values)


def _without_line(label):
    def remove(deck):
        lines = (deck / "dadger.rv0").read_bytes().splitlines(keepends=True)
        (deck / "dadger.rv0").write_bytes(b"".join(line for line in lines if label not in line))

    return remove


def _no_modifications(deck):
    """As in the real decks, the plant with a lateral station has an artificial one too."""
    edit(deck / "dadger.rv0", "VI ", "AC    5  NUMPOS       20\nAC    5  NPOSNW        5\nVI ")
    (deck / "modif.dat").unlink()


def _unobserved(deck):
    flows = history_of(deck / "vazoes.dat")
    flows[-11] = 0
    flows.tofile(deck / "vazoes.dat")


def _wide(deck):
    np.pad(history_of(deck / "vazoes.dat"), ((0, 4), (0, 280))).tofile(deck / "vazoes.dat")


def _text_transfer(deck):
    path = deck / "vazoes.dat"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))


FAULTS = {
    "hidr.dat: file not found": lambda deck: (deck / "hidr.dat").unlink(),
    "regras.dat: file not found": lambda deck: (deck / "regras.dat").unlink(),
    "modif.dat: file not found": _no_modifications,
    "vazoes.dat: its 100,001 bytes are not whole months": _cut("vazoes.dat", 100_001),
    "vazoes.dat: the history does not hold 1939-01": _cut("vazoes.dat", 1280 * 96),
    "vazoes.dat: the history does not hold 2026-02, needed for the trend": _unobserved,
    "vazoes.dat: it holds 600 stations a month, but the deck says 320": _wide,
    "damaged by a transfer in text mode": _text_transfer,
    "postos.dat: its 1,000 bytes": _cut("postos.dat", 1000),
    "hidr.dat: its 5,000 bytes": _cut("hidr.dat", 5000),
    "dadger.rv0: no & VAZOES block": _cut("dadger.rv0", 200),
    "regras.dat: no closing 9999": _cut("regras.dat", 100),
    "gevazp.dat: the file ends before line 21": _cut("gevazp.dat", 600),
    "prevs.rv0: no forecast for station 7 (SERRA)": _edit(
        "prevs.rv0", "     7    7", "     7   77"
    ),
    "loop: plants": _edit("dadger.rv0", "VI ", "AC    6  NUMJUS        2\nVI "),
    "plants 1 and 3 share station 1": _edit("dadger.rv0", "VI ", "AC    3  NUMPOS        1\nVI "),
    "the rules have a loop: stations 3": _edit("regras.dat", "VAZ(7);40", "VAZ(31);40"),
    "regras.dat, line 4: VAZ(77) is neither": _edit("regras.dat", "VAZ(7);40", "VAZ(77);40"),
    "station 32 has no rule for month 5": _edit("regras.dat", "32     0", "32     3"),
    "regras.dat, line 3: the formula needs ')'": _edit("regras.dat", "VAZ(32)", "VAZ(32"),
    "line 3: in 2026-03 the rule of station 31 divides by zero": _edit(
        "regras.dat", "-VAZ(32)", "/VAZ(300)"
    ),
    "nests deeper than the limit": _edit("regras.dat", "VAZ(32)", "(" * 60 + "1" + ")" * 60),
    "this is NEWAVE's modif.dat": _edit("modif.dat", " PARTIF", " USINA "),
    "the history is too short: 5 whole years": _block(line2="1935 vazoes.dat"),
    "the first year is 2025, but the first month is in 2026": _block(line6=2025),
    "are more than 2026-03 holds": _block(line7="0006 0000", line8="00"),
    "openings for 1 month, but the study has 2": _block(line5="05   2026"),
    "the tree has 125,250,500 nodes": _block(line5="06   2026", line9="500  500  500"),
    "ENSO model (MS-PAR) is not supported": _block(line17=1),
    "the line 'UTILIZA INFORMACAO DE ENOS' is missing": _without_line(b"DE ENOS"),
    "'CENARIOS EOLICOS' is not supported": _block(line22=f"0001\n& {'CENARIOS EOLICOS':<34}=> 1"),
    "aggregation '4' is not supported": _block(line10=4),
    "kind of run 3 is not supported": lambda deck: set_general(deck, line2=3),
    "the plant runs over the edge of columns 5-7": _edit("dadger.rv0", "UH   12 ", "UH    12"),
    "vazoes.dat: this output would replace an input": _edit("rv0", "vazoes.rv0", "vazoes.dat"),
    "give a plain file name": _edit("rv0", "vazoes.rv0", "../vazoes.rv0"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_input_gets_one_message_and_loses_nothing(deck, message):
    tree_bytes(deck)
    FAULTS[message](deck)
    before = snapshot(deck)
    err = refused("run", deck)
    assert message in err
    assert err.count("gevazp:") == 1 and "Traceback" not in err
    after = snapshot(deck)
    assert message in after.pop("gevazp.err").decode()
    assert after == before


def test_check_tells_all_problems_at_once_and_writes_nothing(deck):
    assert "no problem found" in ok("check", deck).out
    faults = [
        m
        for m in FAULTS
        if any(w in m for w in ("no forecast", "needs ')'", "2026-02", "1,000 bytes"))
    ]
    for message in faults:
        FAULTS[message](deck)
    before = snapshot(deck)
    err = refused("check", deck)
    assert "4 problems" in err and all(message in err for message in faults)
    assert snapshot(deck) == before


def test_a_file_over_the_size_limit_is_refused(deck):
    os.truncate(deck / "prevs.rv0", 2**27)
    assert "over the limit" in refused("run", deck)


def _heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_run_stopped_midway_leaves_earlier_outputs_whole(example, stop):
    deck = example("newave")
    ok("run", deck, "--series", 20, "--years", 1)
    before = snapshot(deck)
    words = [BIN / "gevazp", "run", deck, "--series", "100", "--years", "900"]
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=_heed_ctrl_c
    ) as process:
        while not list(deck.glob(".*.tmp")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(getattr(signal, stop))
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode != 0
    assert {name: (deck / name).read_bytes() for name in before} == before
    assert stop == "SIGKILL" or ((deck / "gevazp.err").exists() and not list(deck.glob(".*")))


@posix
def test_an_interruption_that_cannot_be_raised_still_stops_quietly(deck):
    """As when it arrives during a callback from compiled code."""
    code = """
import signal, sys
from gevazp_compat.cli.main import main

class Swallower:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

sys.addaudithook(lambda event, args: event == "open" and "prevs" in str(args[0]) and Swallower())
sys.exit(main())
"""
    words = [sys.executable, "-c", code, "--no-cache"]
    result = subprocess.run(words, cwd=deck, env=environment(), capture_output=True, check=False)
    assert result.stderr == b"gevazp: interrupted; earlier outputs are as they were\n"
    assert result.returncode == 130 and not (deck / "vazoes.rv0").exists()


def test_runs_at_once_share_a_cache_and_do_not_disturb_each_other(example, tmp_path):
    decks, shared = [example(name=f"deck{n}") for n in range(4)], str(tmp_path / "cache")
    env = environment(GEVAZP_CACHE_DIR=shared, GEVAZP_EMULATE="10")
    runs = [
        subprocess.Popen([BIN / "gevazp"], cwd=d, env=env, stdout=subprocess.DEVNULL) for d in decks
    ]
    assert [run.wait() for run in runs] == [0] * 4
    assert all(snapshot(deck) == snapshot(decks[0]) for deck in decks)
    assert (decks[0] / "vazoes.rv0").read_bytes() == tree_bytes(decks[1], "--emulate", 10)


@posix
def test_progress_bars_only_on_a_terminal(deck):
    assert spawn("--no-cache", "--no-reports", "--emulate", 10, cwd=deck).err == ""
    code = "import pty, sys; pty.spawn(sys.argv[1:])"
    words = [
        sys.executable,
        "-c",
        code,
        "sh",
        "-c",
        "stty cols 80 rows 24; gevazp --emulate 10 --no-cache",
    ]
    shown = subprocess.check_output(words, cwd=deck, env=environment(), stdin=subprocess.DEVNULL)
    assert b"clustering:" in shown and b"wrote" in shown


def test_example_never_replaces_a_users_file(deck):
    ok("example", deck)
    (deck / "prevs.rv0").write_text("mine")
    assert "this file exists" in refused("example", deck)
    assert (deck / "prevs.rv0").read_text() == "mine"
