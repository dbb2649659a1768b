"""How the commands present themselves."""

import re

import pytest

from gevazp_compat.cli.main import COMMANDS
from tests.helpers import cli, ok, refused


@pytest.mark.parametrize("command", COMMANDS)
def test_every_spelling_of_the_output_works_wherever_one_does(command):
    text = cli(command, "--help").out
    assert len({bool(re.search(rf"\s{flag}\b", text)) for flag in ("-o", "--out", "--output")}) == 1


@pytest.mark.parametrize("flag", ["-o", "--out", "--output"])
def test_each_spelling_writes(deck, tmp_path, flag):
    ok("run", deck, "--no-reports", flag, tmp_path / "run")
    ok("energy", deck, flag, tmp_path / "a.csv")
    assert (tmp_path / "run/vazoes.rv0").exists() and (tmp_path / "a.csv").exists()


def test_commands_are_grouped_and_daily_flags_come_first():
    text = cli("--help").out
    places = map(
        text.index, ("daily work:", "  batch", "checking:", "  verify", "research:", "  noise")
    )
    assert (found := list(places)) == sorted(found)
    text = cli("run", "--help").out.partition("options:")[2]
    found = list(map(text.index, ("--out", "--forecast", "--revision", "--seed", "--model")))
    assert found == sorted(found)


def test_portuguese_help_names_its_arguments_in_portuguese():
    text = "".join(cli(command, "--help", "--lang", "pt").out for command in COMMANDS)
    assert "PASTA" in text and not re.search(r"\b(DIR|FILE|OUT|SRC|DST|YEAR|OFFICIAL)\b", text)


def test_energy_on_a_batchs_folder_asks_for_the_deck(deck, tmp_path):
    ok("batch", deck, deck / "prevs.rv0", "-o", out := tmp_path / "out")
    (run,) = (path for path in out.iterdir() if path.is_dir())
    for path in (out, run, run / "vazoes.rv0"):
        assert "--deck" in refused("energy", path)
    table = ok("energy", deck).out.partition("ENA")[2]
    assert table and ok("energy", run, "--deck", deck).out.endswith(table)
