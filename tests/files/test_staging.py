"""Failures while writing leave the earlier set of outputs as it was."""

import errno
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlsxwriter

from tests.helpers import ok, refused, snapshot


@pytest.fixture
def earlier(deck):
    ok("run", deck)
    return snapshot(deck)


def _without_error_file(deck):
    return {name: data for name, data in snapshot(deck).items() if name != "gevazp.err"}


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize("victim", [".1.", ".12.", "."])
def test_a_full_or_read_only_disk(deck, earlier, monkeypatch, number, victim):
    real_open = Path.open

    def failing(path, mode="r", *args, **kwargs):
        if "x" in mode and path.name.startswith(victim):
            raise OSError(number, os.strerror(number))
        return real_open(path, mode, *args, **kwargs)

    monkeypatch.setattr(Path, "open", failing)
    assert f"cannot write: {os.strerror(number)}" in refused("run", deck, "--seed", 2)
    assert _without_error_file(deck) == earlier


def test_a_report_held_open_by_a_spreadsheet(deck, earlier, monkeypatch):
    _refusing(monkeypatch, lambda source, target: target.name == "tcond.rel")
    assert "tcond.rel: cannot write: in use" in refused("run", deck, "--seed", 2)
    assert _without_error_file(deck) == earlier


def test_a_run_too_large_for_the_disk_is_refused_at_once(example, monkeypatch):
    deck = example("newave")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=10**9))
    assert "need 18,048 MB and the disk has 1,000 MB" in refused("run", deck, "--series", 10**6)
    assert "the limits are 1 to 1,000,000 series" in refused("run", deck, "--series", 10**7)


def _refusing(monkeypatch, refuses):
    real_replace = os.replace

    def failing(source, target):
        if refuses(Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "in use", source, None, target)
        real_replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)


def test_a_rename_refused_once_is_tried_again_in_the_rollback_too(deck, earlier, monkeypatch):
    seen, locked = set(), {"tcond.rel"}

    def refuses(source, target):
        new = source not in seen
        seen.add(source)
        return new or target.name in locked

    _refusing(monkeypatch, refuses)
    assert "tcond.rel: cannot write: in use" in refused("run", deck, "--seed", 2)
    assert _without_error_file(deck) == earlier
    locked.clear()
    ok("run", deck, "--seed", 2)
    assert snapshot(deck).keys() == earlier.keys() and snapshot(deck) != earlier


def test_a_rollback_that_fails_keeps_the_earlier_file_and_says_where(deck, earlier, monkeypatch):
    with monkeypatch.context() as patch:
        _refusing(patch, lambda a, b: b.name == "tcond.rel" or a.suffix == ".old")
        err = refused("run", deck, "--seed", 2)
    kept = Path(re.search(r"regres\.csv is this failed run's, .*? kept as ([^;\n]*)", err)[1])
    ok("run", deck)
    assert kept.read_bytes() == earlier["regres.csv"]


def test_the_disk_fills_while_a_workbook_is_written(deck, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(xlsxwriter.Workbook, "_store_workbook", full)
    err = refused("convert", deck / "prevs.rv0", deck / "a.xlsx")
    assert f"a.xlsx: cannot write: {os.strerror(errno.ENOSPC)}" in err


def test_a_later_run_clears_up_after_a_killed_one_and_spares_a_live_one(deck):
    code = (
        "import sys, pathlib; from gevazp_compat.files.staging import staged\n"
        "with staged(pathlib.Path()) as outputs:\n"
        "    outputs.write('half', b'x'); print(flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=deck, **pipes) as other:
        other.stdout.readline()
        ok("run", deck, "--no-reports")
        assert len(list(deck.glob(".*.tmp"))) == 1
        other.kill()
    ok("run", deck, "--no-reports")
    assert not list(deck.glob(".*"))
