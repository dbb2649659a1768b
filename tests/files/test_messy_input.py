import pytest

from tests.helpers import edit, ok, refused, set_block, snapshot, tree_bytes
from tests.resave import FORECAST_FORMS, TEXT_FORMS, resave_deck, resave_forecast


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("kind", ["prospective", "tree", "newave", "energy", "table"])
def test_any_editors_text_gives_the_same_bytes(example, tmp_path, kind, form):
    deck, size = example(kind), ["--series", 5] * (kind not in ("prospective", "tree"))
    ok("run", deck, "--no-reports", "--out", tmp_path / "clean", *size)
    resave_deck(deck, form)
    ok("run", deck, "--no-reports", "--out", tmp_path / "messy", *size)
    assert snapshot(tmp_path / "messy") == snapshot(tmp_path / "clean")


@pytest.mark.parametrize("form", FORECAST_FORMS)
def test_any_spreadsheets_forecast_gives_the_same_bytes(deck, form):
    clean = tree_bytes(deck)
    resave_forecast(deck / "prevs.rv0", form, weeks=5)
    assert tree_bytes(deck) == clean


def test_names_in_any_case_in_a_folder_with_spaces_and_accents(example):
    deck = example(name="Revisão de março")
    for number, path in enumerate(deck.iterdir()):
        path.rename(path.with_name(path.name.upper() if number % 2 else path.name.title()))
    assert tree_bytes(deck) == tree_bytes(example())


def test_rules_in_the_layout_of_2018(deck):
    clean = tree_bytes(deck)
    rows = (line.split() for line in (deck / "regras.dat").read_text().splitlines()[2:-1])
    old = [f"{station:>5}{month:>7}   {formula.lower()} =" for station, month, formula in rows]
    (deck / "regras.dat").write_text("\n".join(["title", "rule", *old, " 9999"]))
    assert tree_bytes(deck) == clean


def test_six_hundred_stations_and_wide_registry_records(deck):
    import numpy as np

    import gevazp_compat as gevazp
    from tests.helpers import history_of, set_general

    narrow = gevazp.generate(gevazp.load_deck(deck), emulate="10", cache=True).tree
    np.pad(history_of(deck / "vazoes.dat"), ((0, 0), (0, 280))).tofile(deck / "vazoes.dat")
    (deck / "postos.dat").write_bytes((deck / "postos.dat").read_bytes().ljust(12000, b"\0"))
    np.pad(np.fromfile(deck / "hidr.dat", "u1").reshape(-1, 792), ((0, 0), (0, 40))).tofile(
        deck / "hidr.dat"
    )
    set_general(deck, line17=1)
    tree_bytes(deck, "--emulate", 10)
    wide = gevazp.read_tree(deck / "vazoes.rv0")
    assert wide.width == 600 and np.array_equal(wide.coupling[:, :320], narrow.coupling)


ROW = "     3    3       207       219       211       193       178"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (f"{ROW}\n{ROW[:-1]}9", "line 3: station 3, week 5: it is given twice, with another flow"),
        (ROW.replace("  207", "1.207"), "line 3: station 3, week 1: '1.207' could be 1207"),
        (ROW.replace("  207", "1,207"), "line 3: station 3, week 1: '1,207' could be 1207"),
        (ROW.replace("207 ", " 207"), "line 3: station 3, week 1: '207' straddles two fields"),
        (ROW.replace(" 207", "-207"), "line 3: station 3, week 1: a total flow cannot be negative"),
        (ROW.replace("219", "   "), "line 3: station 3 lacks week 2 of 5"),
        ("3;3;207;;211;193;178", "line 3: station 3 lacks week 2 of 5"),
        ("3\t3\t207\t\t211\t193\t178", "line 3: station 3 lacks week 2 of 5"),
        (
            ROW.replace("    3   ", "   -1   ").replace("    -1    3", "     3   -1"),
            "line 3: the station must be from 1",
        ),
        (ROW[:-10], "line 3: station 3 lacks week 5 of 5"),
        (ROW.replace("219", "nan"), "line 3: station 3, week 2: 'nan' is not a number"),
        (f"{ROW}         1         2", "line 3: station 3, week 1: the row has more than 6 weeks"),
    ],
)
def test_what_is_ambiguous_is_refused_by_line(deck, row, message):
    edit(deck / "prevs.rv0", ROW, row)
    assert f"prevs.rv0, {message}" in refused("run", deck)


def test_a_week_of_zeros_is_a_missing_week(deck):
    set_block(deck, line7="0006 0000", line8="06")
    path = deck / "prevs.rv0"
    path.write_text("".join(f"{line}{0:10d}\n" for line in path.read_text().splitlines()))
    assert "week 6 of 6 is missing" in refused("run", deck)


def test_other_comments_that_look_like_the_block(deck):
    clean = tree_bytes(deck)
    edit(deck / "dadger.rv0", "VI ", "& VAZOES MINIMAS\n& 100 => 120\nVI ")
    edit(deck / "dadger.rv0", "& VAZOES\n", "& VAZOES NATURAIS\n& A => B\n& VAZOES\n")
    assert tree_bytes(deck) == clean


def test_all_the_faults_of_a_forecast_are_told_together(deck):
    path = deck / "prevs.rv0"
    for old, new in (
        ("207 ", " 207"),
        (" 646", "-646"),
        ("1712", "    "),
        ("     7    7", "     7   77"),
    ):
        edit(path, old, new)
    err = refused("check", deck)
    assert "4 problems" in err and "no forecast for station 7 (SERRA)\n" in err
    edit(deck / "dadger.rv0", "UH    1", "UH    x")
    assert "2 problems" in refused("check", deck)


def test_a_suspect_zero_is_a_warning(deck):
    edit(deck / "prevs.rv0", "1712", "   0")
    for command in ("check", "run"):
        assert "a week of zero flow at station 4\n" in ok(command, deck).err
    assert not (deck / "gevazp.err").exists()
