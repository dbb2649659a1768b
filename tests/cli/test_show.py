import sys
from pathlib import Path

import pytest

from gevazp_compat.api.example.decks import KINDS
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
    for module in ("matplotlib.figure", "openpyxl"):
        monkeypatch.setitem(sys.modules, module, None)
    history = deck / "vazoes.dat"
    assert "pip install matplotlib" in refused(
        "show", history, "--station", 1, "--plot", deck / "a.png"
    )
    ok("convert", history, deck / "a.xlsx")
    assert "pip install openpyxl" in refused("convert", deck / "a.xlsx", deck / "vazoes2.dat")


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
