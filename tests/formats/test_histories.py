"""The flow history as text and as tables, and bringing one up to date."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from tests.formats.test_forecast_tables import save
from tests.helpers import history_of, ok, refused, tree_bytes

MESES = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]


@given(st.integers(0, 2**32), st.sampled_from([9, 999, 999_999]), st.sampled_from([320, 600]))
def test_text_gives_back_the_same_bytes_even_where_its_columns_touch(tmp_path, seed, top, width):
    flows, rng = np.zeros((36, width), "<i4"), np.random.default_rng(seed)
    flows[:, [0, 5, width - 1]] = rng.integers(-top // 11, top, (36, 3)) | 1
    flows[:, 9:200] = 7
    flows.tofile(tmp_path / "vazoes.dat")
    gevazp.convert(tmp_path / "vazoes.dat", tmp_path / "vazoes.txt")
    gevazp.convert(tmp_path / "vazoes.txt", tmp_path / "back/vazoes.dat")
    assert (tmp_path / "back/vazoes.dat").read_bytes() == flows.tobytes()
    assert b" 10 1931    07    07" in (tmp_path / "vazoes.txt").read_bytes()


@pytest.mark.parametrize("form", ["text", ".csv", ".xlsx", "monthly"])
def test_a_run_reads_any_form_even_under_the_binary_files_name(deck, tmp_path, form):
    expected, flows = tree_bytes(deck), history_of(deck / "vazoes.dat")
    rows = [
        [station + 1, 1931 + n, *year.tolist()]
        for station in np.flatnonzero(flows.any(axis=0)).tolist()
        for n, year in enumerate(flows[:, station].reshape(-1, 12))
    ]
    if form[0] == ".":
        path = save(tmp_path / f"h{form}", [["Posto", "Ano", *range(1, 13)], *rows])
    else:
        path = tmp_path / ("h.txt" if form == "text" else "h.csv")
        ok("convert", deck / "vazoes.dat", path)
    assert tree_bytes(deck, "--history", path) == expected
    path.replace(deck / "vazoes.dat")
    assert tree_bytes(deck) == expected


@pytest.mark.parametrize(
    ("header", "date"),
    [
        ("Data;1;6", lambda n: f"{MESES[n % 12]}/{31 + n // 12}"),
        ("Ano;Mes;Posto 1;Posto 6", lambda n: f"{1931 + n // 12};{n % 12 + 1}"),
        ("YEAR;MONTH;NASCENTE (1);FOZ (6)", lambda n: f"{1931 + n // 12};{n % 12 + 1}"),
    ],
)
def test_dates_and_headings_as_people_write_them(tmp_path, header, date):
    rows = (f"{date(n)};{100 + n};{900 + n}" for n in range(24))
    (tmp_path / "h.csv").write_text("\n".join([header, *rows]))
    assert ok("convert", tmp_path / "h.csv", tmp_path / "vazoes.dat").err == ""
    flows = history_of(tmp_path / "vazoes.dat")
    assert np.flatnonzero(flows.any(axis=0)).tolist() == [0, 5]
    assert flows[:, [0, 5]].tolist() == [[100 + n, 900 + n] for n in range(24)]


@pytest.mark.parametrize("form", ["{}", "{:02d}", "{:.1f}", "{:.2E}"])
def test_month_headings_in_any_number_format(tmp_path, form):
    rows = [["Posto", "Ano", *map(form.format, range(12, 0, -1))], [6, 1931, *range(12)]]
    gevazp.convert(save(tmp_path / "h.csv", rows), tmp_path / "vazoes.dat")
    assert history_of(tmp_path / "vazoes.dat")[:, 5].tolist() == list(range(11, -1, -1))


def test_a_text_history_that_lacks_a_needed_flow_is_refused(deck):
    ok("convert", deck / "vazoes.dat", deck / "h.txt")
    lines = (deck / "h.txt").read_text().splitlines()
    (deck / "h.txt").write_text("\n".join(x for x in lines if not x.startswith("  7 1950")))
    assert "no flow for station 7 (1950-01)" in refused("run", deck, "--history", deck / "h.txt")


@pytest.mark.parametrize("name", ["vazoes.dat", "vazoes.txt"])
def test_an_update_grows_by_whole_years_and_says_what_changed(deck, tmp_path, name):
    expected, target = np.pad(history_of(deck / "vazoes.dat"), ((0, 12), (0, 0))), tmp_path / name
    ok("convert", deck / "vazoes.dat", target)
    (tmp_path / "new.csv").write_text("ano;mes;1;7\n2026;2;250;\n2026;3;260;70\n2027;1;5;6\n")
    result = ok("convert", tmp_path / "new.csv", target, "--update")
    expected[-23, 0], expected[-22, [0, 6]], expected[-12, [0, 6]] = 250, (260, 70), (5, 6)
    ok("convert", target, tmp_path / "back/vazoes.dat")
    assert np.array_equal(history_of(tmp_path / "back/vazoes.dat"), expected)
    for text in ("to the end of 2027", "added 2026-03, 2027-01", "in 2026-02, at station 1\n"):
        assert text in result.out
    assert "still lacks 2026-04" in result.err and "no flow at stations 2, 3" in result.err
    assert "no flow changed" in ok("convert", tmp_path / "new.csv", target, "--update").out


def test_long_term_means_are_not_shown_as_a_history(deck):
    history_of(deck / "vazoes.dat")[:12].tofile(deck / "MLT.DAT")
    for words in ((), ("--station", 1)):
        out = ok("show", deck / "MLT.DAT", *words).out
        assert "long-term means" in out and "1931" not in out


def test_convert_says_that_it_replaces_a_file(deck):
    words = "convert", deck / "prevs.rv0", deck / "a.csv"
    assert ok(*words).err == "" and "a.csv existed, and was replaced" in ok(*words).err
