import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.api.example.decks import KINDS
from gevazp_compat.formats.decomp.vazoes_rv import encode_tree
from tests.helpers import cli, history_of, ok, refused


@pytest.mark.parametrize("kind", KINDS)
def test_every_file_read_or_written_is_summarised(example, kind):
    deck = example(kind)
    ok("run", deck)
    for path in filter(Path.is_file, deck.iterdir()):
        assert len(ok("show", path).out.splitlines()) > 1, path
        result = cli("show", path, "--station", 2)
        assert result.out or path.name in result.err


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("vazoes.rv0", "DECOMP scenario tree"),
        ("vazoes.dat", "flow history"),
        ("postos.dat", "stations"),
        ("hidr.dat", "plant registry"),
        ("prevs.rv0", "weekly forecast"),
        ("vazpast.dat", "editable trend"),
        ("dadger.rv0", "DECOMP general data"),
        ("regras.dat", "rules of artificial stations"),
        ("probvaz.dat", "node probabilities"),
        ("qpast.dat", "the trend that a run used"),
    ],
)
def test_content_tells_the_kind_when_the_name_does_not(deck, name, title):
    ok("run", deck)
    assert f"unnamed: {title}\n" in ok("show", (deck / name).rename(deck / "unnamed")).out


def test_a_stations_values(deck):
    first_year = ok("show", deck / "vazoes.dat", "--station", 7).out.splitlines()[2].split()
    assert first_year == ["1931", *map(str, history_of(deck / "vazoes.dat")[:12, 6])]
    assert "holds stations 1 to 320, not 0" in refused("show", deck / "vazoes.dat", "--station", 0)


@pytest.mark.parametrize("name", ["vazoes.dat", "vazoes.rv0", "vaztotgd.dat", "prevs.rv0"])
def test_plots(example, name):
    deck = example("multimonth")
    ok("run", deck)
    ok("show", deck / name, "--station", 4, "--plot", deck / "plot.png")
    assert (deck / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_missing_extras_are_named(deck, monkeypatch):
    for module in ("matplotlib.figure", "python_calamine"):
        monkeypatch.setitem(sys.modules, module, None)
    history = deck / "vazoes.dat"
    assert "pip install matplotlib" in refused(
        "show", history, "--station", 1, "--plot", deck / "a.png"
    )
    ok("convert", history, deck / "a.xlsx")
    assert "pip install python-calamine" in refused(
        "convert", deck / "a.xlsx", deck / "vazoes2.dat"
    )


def test_a_total_with_its_past_and_its_mean_by_the_plants_name(deck):
    ok("run", deck, "--no-reports")
    words, flows = ("show", deck / "vazoes.rv0", "--station"), history_of(deck / "vazoes.dat")
    out = ok(*words, "encontro", "--total").out
    assert out == ok(*words, 4, "--total").out and "station 4 ENCONTRO" in out
    (february,) = (line.split()[1:] for line in out.splitlines() if "2026-02" in line)
    assert list(map(float, february[:2])) == pytest.approx(
        [1615, flows[1 : 94 * 12 : 12, 3].mean()], abs=0.5
    )
    assert "could be ALTO VERDE (11), BAIXO VERDE (12)" in refused(*words, "verde")
    for language, label in (("pt", "vazão total"), ("en", "total flow")):
        ok(*words, "encontro", "--total", "--plot", deck / "a.svg", "--lang", language)
        assert all(text in (deck / "a.svg").read_text("utf-8") for text in (label, "m³/s", "MLT"))


def test_a_name_works_wherever_a_station_does(deck, tmp_path):
    for station in (2, "cachoeira"):
        ok("scale", deck, "--station", f"{station}=150", "-o", tmp_path / f"{station}.rv0")
    assert (tmp_path / "2.rv0").read_bytes() == (tmp_path / "cachoeira.rv0").read_bytes()
    assert "could be ALTO VERDE (11), BAIXO VERDE (12)" in refused(
        "scale", deck, "--station", "verde=150", "-o", tmp_path / "a.rv0"
    )
    ok("run", deck, "--no-reports")
    tree = gevazp.read_tree(deck / "vazoes.rv0")
    natural = tree.natural + 50 * (np.arange(320) == 10)
    (tmp_path / "vazoes.rv0").write_bytes(encode_tree(replace(tree, natural=natural)))
    for command, first in (("verify", deck), ("compare", deck / "vazoes.rv0")):
        assert cli(command, first, tmp_path / "vazoes.rv0", "--ignore", "foz").status == 1
        ok(command, first, tmp_path / "vazoes.rv0", "--ignore", "1-2,Alto Verde")
    assert (
        "station 2" in ok("stationarity", deck, "--station", "cachoeira", "--simulations", 19).out
    )
