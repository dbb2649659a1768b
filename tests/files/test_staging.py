"""Failures while writing leave the earlier set of outputs as it was."""

import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.helpers import ok, refused, snapshot


@pytest.fixture
def earlier(deck):
    ok("run", deck)
    return snapshot(deck)


def _without_error_file(deck):
    return {name: data for name, data in snapshot(deck).items() if name != "gevazp.err"}


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize("victim", ["vazoes.rv0", "vazdcp.rel", "."])
def test_a_full_or_read_only_disk(deck, earlier, monkeypatch, number, victim):
    real_open = Path.open

    def failing(path, mode="r", *args, **kwargs):
        if "x" in mode and victim in path.name:
            raise OSError(number, os.strerror(number))
        return real_open(path, mode, *args, **kwargs)

    monkeypatch.setattr(Path, "open", failing)
    assert f"cannot write: {os.strerror(number)}" in refused("run", deck, "--seed", 2)
    assert _without_error_file(deck) == earlier


def test_a_report_held_open_by_a_spreadsheet(deck, earlier, monkeypatch):
    real_replace = os.replace

    def failing(source, target):
        if Path(target).name == "tcond.rel":
            raise PermissionError(errno.EACCES, "in use", source, None, target)
        real_replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    assert "tcond.rel: cannot write: in use" in refused("run", deck, "--seed", 2)
    assert _without_error_file(deck) == earlier


def test_a_run_too_large_for_the_disk_is_refused_at_once(example, monkeypatch):
    deck = example("newave")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=10**9))
    assert "need 11,136 MB and the disk has 1,000 MB" in refused("run", deck, "--series", 10**6)
    assert "the limits are 1 to 1,000,000 series" in refused("run", deck, "--series", 10**7)
