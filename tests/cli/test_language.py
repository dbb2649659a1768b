import json
import re
import subprocess
import sys
from string import Formatter

import polib
import pytest

import gevazp_compat as gevazp
from gevazp_compat.cli.main import COMMANDS
from scripts import catalogue
from scripts.catalogue import english_in
from tests.helpers import cli, edit, forecast_of, ok, refused, set_block, write_forecast


def fields(text):
    named = {found[1:] for found in Formatter().parse(text) if found[1] is not None}
    return named | set(re.findall(r"%(?:\(\w+\))?[sr]\b|</?b>", text))


def test_the_catalogue_is_whole_and_in_step_with_the_source():
    fresh = catalogue.updated()
    assert [entry.msgid for entry in fresh.untranslated_entries()] == []
    assert catalogue.SOURCE.read_text("utf-8") == str(fresh), "run make catalogue"
    assert catalogue.COMPILED.read_bytes() == fresh.to_binary(), "run make catalogue"
    assert len({entry.msgid for entry in fresh}) == len(fresh)


def test_each_translation_and_each_call_has_the_fields_of_its_message():
    for entry in polib.pofile(str(catalogue.SOURCE)):
        forms = entry.msgstr_plural.values() or [entry.msgstr]
        for english, translated in zip((entry.msgid, entry.msgid_plural), forms, strict=False):
            assert fields(english) == fields(translated), english

    for path, texts, keywords in catalogue.calls():
        names = {found[1] for text in texts for found in Formatter().parse(text) if found[1]}
        assert None in keywords or names - {"n"} == keywords, (path, texts)


def test_english_is_told_from_portuguese():
    assert english_in("prevs.rv0: não há previsão for station 2 ('the name')") == {"for", "station"}


@pytest.mark.parametrize(
    ("flags", "variable", "terminal", "portuguese"),
    [
        ((), "", False, False),
        ((), "", True, True),
        ((), "en", True, False),
        ((), "pt_BR", False, True),
        (("--lang", "en"), "pt", True, False),
        (("--lang=pt",), "en", False, True),
    ],
)
def test_the_flag_wins_then_the_variable_and_the_locale_only_on_a_terminal(
    deck, monkeypatch, flags, variable, terminal, portuguese
):
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    monkeypatch.setenv("GEVAZP_LANG", variable)
    out = ok("check", deck, *flags, terminal=terminal).out
    assert ("nenhum problema" in out, "no problem" in out) == (portuguese, not portuguese)


def test_the_locale_of_windows_counts(deck, monkeypatch):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("locale.setlocale", lambda *_: "Portuguese_Brazil.1252")
    assert "nenhum problema" in ok("check", deck, terminal=True).out


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_and_wrong_flags_are_told_in_portuguese(command, monkeypatch):
    monkeypatch.setenv("GEVAZP_LANG", "pt")
    for words in (["--help"], ["--lang", "xx"], ["--nada"]):
        result = cli(*command.split(), *words)
        text = re.sub(r"(?m)gevazp \w+.*|^  (?!gevazp)\w+", "", result.out + result.err)
        assert "uso: " in text and english_in(text) == set()


def test_numbers_dates_and_plurals_are_brazilian(deck):
    out = ok("run", deck, "--lang", "pt").out
    assert re.search(r"\d,\d MB", out) and "28/02/2026" in out and "12 usinas" in out
    assert "3.000.000 séries de 1 ano;" in refused(
        "run", deck, "--series", 3_000_000, "--lang", "pt"
    )
    set_block(deck, line5="05   2026")
    assert "para 1 mês, mas" in refused("--lang", "pt", "run", deck)


def test_the_error_file_and_the_alerts_follow_the_language(deck, monkeypatch):
    monkeypatch.setenv("GEVAZP_LANG", "pt")
    flows = forecast_of(deck / "prevs.rv0")
    write_forecast(deck / "prevs.rv0", flows | {1: [30 * flow for flow in flows[1]]})
    assert "aviso: a previsão tem vazão incremental negativa" in ok("run", deck).err
    assert "vazao incremental negativa" in (deck / "gevazp.alt").read_text("ascii")
    edit(deck / "prevs.rv0", "7260", "7x60")
    assert "não é um número" in refused("run", deck)
    assert "não é um número" in (deck / "gevazp.err").read_text("utf-8")


def test_what_programs_read_stays_in_english(deck, tmp_path, monkeypatch):
    def outputs():
        words = "batch", deck, deck / "prevs.rv0", tmp_path / "absent", "--out", tmp_path / "out"
        ok("energy", deck, "-o", tmp_path / "energy.csv")
        with pytest.raises(gevazp.InputError) as caught:
            gevazp.load_deck(tmp_path / "absent")
        return (
            cli(*words).status,
            (tmp_path / "out/summary.csv").read_bytes(),
            (tmp_path / "energy.csv").read_bytes(),
            json.loads(ok("stationarity", deck, "--station", 1, "--simulations", 19, "--json").out),
            str(caught.value),
        )

    english = outputs()
    monkeypatch.setenv("GEVAZP_LANG", "pt")
    assert outputs() == english


@pytest.mark.parametrize(("language", "loads"), [("en", 0), ("pt", 1)])
def test_only_portuguese_loads_the_catalogue(deck, language, loads):
    code = (
        "from gevazp_compat import messages; from gevazp_compat.cli.main import main;"
        f"main(['run', '--lang', '{language}']); exit(messages._catalogue.cache_info().currsize)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=deck).returncode == loads
