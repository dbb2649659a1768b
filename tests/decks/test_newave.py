"""A NEWAVE deck's own series, its ``vazaos.dat`` and its inflow energy, on the synthetic deck."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gevazp_compat as gevazp
from gevazp_compat.stochastic.noise.randu import NewaveStream
from tests.helpers import cli, history_of, ok, refused

SMALL = "--series", 5, "--years", 2


@pytest.fixture
def deck(example):
    return example("newave")


def write_dger(deck, **changes):
    """A value may be a line's whole text, label and all."""
    values = {4: 2, 6: 3, 7: 2026, 19: 5, 20: 6, 21: 1931, 27: "   1   1", 34: 2, 73: 1, 83: 3}
    values |= {int(key.removeprefix("line")): value for key, value in changes.items()}
    fields = (values.get(n, 0) for n in range(2, 93))
    lines = (f if str(f)[0].isalpha() else f"{'OPTION':<21}{f:>4}" for f in fields)
    (deck / "dger.dat").write_text("\n".join(["TITLE", *lines]))


def flows(deck, *flags):
    out = ok("run", deck, "--no-reports", *flags).out
    return out, (deck / "vaztotgd.dat").read_bytes()


@given(st.integers(1, 4), st.lists(st.integers(1, 9), min_size=1, max_size=3))
def test_the_stream_is_plain_randu_twelve_to_a_normal(series, counts):
    state, stream = 110660116, NewaveStream(series)
    for count in counts:
        states = [state := 65539 * state % 2**31 for _ in range(12 * series * count)]
        expected = np.reshape(states, (series, count, 12)).sum(axis=2) * 0.4656613e-9 - 6
        assert stream.normals(count) == pytest.approx(expected, abs=1e-13)
    assert NewaveStream(1).normals(3)[0] == pytest.approx([-0.85491, -1.15355, 0.47671], abs=1e-5)


@pytest.mark.parametrize(
    ("lines", "flags", "reason"),
    [
        ({}, ["--unconditioned"], "unconditioned"),
        ({"line91": f"{'SEMENTE FORWARD':<24}7"}, [], "line 91 gives another SEMENTE"),
        ({"line88": f"{'SEMENTE BACWARD':<24}7"}, [], "line 88 gives another SEMENTE"),
        ({}, ["--series", 2001], "over 2,000"),
        ({}, ["--log-flows"], "the model"),
        ({}, ["--order-criterion", 2], "the model"),
        ({}, ["--compensate-correlation"], "the model"),
        ({}, ["--satellite-threshold", 0.97], "the model"),
    ],
)
def test_where_newaves_series_are_unknown_the_run_keeps_ours_and_says_so(
    deck, lines, flags, reason
):
    write_dger(deck, **lines)
    out, data = flows(deck, *flags)
    assert "not NEWAVE's series" in out and reason in out.partition("because")[2]
    if "--compensate-correlation" in flags:
        flags = ["--compensation", "least-squares"]
    assert flows(deck, *flags, "--seed", 1931)[1] == data


def test_seed_1931_gives_the_former_default(deck):
    out, own = flows(deck, *SMALL)
    assert "from NEWAVE's generator" in out and "only PAR(p)-A was checked" in out
    seeded = gevazp.generate(gevazp.load_deck(deck, series=5, years=2), seed=1931).flows()
    assert [seeded[0][0, 0], seeded[-1][5, 4]] == pytest.approx([203.828, 2450.0441], rel=1e-5)
    assert flows(deck, *SMALL, "--seed", 1931)[1] != own


def test_a_usual_value_is_always_generated_and_a_fictitious_plant_repeats_the_real_one(deck):
    history = history_of(deck / "vazoes.dat")
    history[3 : 12 * 48 : 12, 6], history[4 : 12 * 47 : 12, 6] = 777, 888
    history.tofile(deck / "vazoes.dat")
    before = np.array(gevazp.generate(gevazp.load_deck(deck, series=5)).flows("incremental"))
    assert np.all(before[1::12, 6] == 777) and np.all(before[2::12, 6] != 888)
    head, ruler, *rows = (deck / "confhd.dat").read_text().splitlines()
    copy = (
        rows[6]
        .replace("    7 SERRA     ", "   99 FICT.SERRA")
        .replace("    7     8", "    7     0")
    )
    (deck / "confhd.dat").write_text("\n".join([head, ruler, copy, *rows]))
    after = np.array(gevazp.generate(gevazp.load_deck(deck, series=5)).flows("incremental"))
    assert after[:, 1:] == pytest.approx(before) and after[:, 0] == pytest.approx(after[:, 7])


@pytest.mark.parametrize("series", [5, 4001])
def test_vazaos_holds_the_trend_and_the_series_and_every_command_knows_it(deck, tmp_path, series):
    write_dger(deck, line19=series, line4=1)
    ok("run", deck, "--no-reports", "--out", deck / "official")
    path, study = deck / "official/vazaos.dat", gevazp.load_deck(deck)
    months = np.fromfile(path).reshape(24, 12, series)
    assert months[14:] == pytest.approx(np.array(gevazp.generate(study).flows("incremental")))
    assert (
        months[[0, 11, 13], 0, -1].tolist()
        == history_of(deck / "vazoes.dat")[[-12, -13, -11], 0].tolist()
    )
    assert "10, 2026-03 to 2026-12" in ok("show", path, "--deck", deck).out
    ok("convert", path, tmp_path / "series.csv", "--deck", deck)
    assert (tmp_path / "series.csv").read_text().count("\n") == 1 + 10 * series
    assert ok("verify", deck).out.endswith("identical\n")
    assert gevazp.energy(deck, tree=path).equals(gevazp.energy(deck))

    other = tmp_path / "vazaos.dat"
    for change, agree in ((0.01, True), (0.5, False)):
        months[16, 2, 3] += change
        months.tofile(other)
        results = cli("verify", deck, other), cli("compare", other, path, "--deck", deck)
        for result in results:
            assert result.status == (not agree)
            assert (
                "(RIBEIRAO), station 3: 1 of" in result.out and "2026-05, series 4" in result.out
            ) != agree
        assert cli("compare", other, path).status == (not agree)
    ok("verify", deck, other, "--ignore", 3)
    months[:, :, :2].tofile(other)
    assert "give --series 2" in refused("verify", deck, other)


def test_a_listing_that_is_not_the_decks_is_refused(deck, tmp_path):
    write_dger(deck, line19=2, line4=1)
    own = np.array(gevazp.generate(gevazp.load_deck(deck)).flows("incremental"))[:, 0]
    rows = [f"{n + 1:6d}" + "".join(f"{v:9.2f}" for v in (0, 0, *own[:, n], 1)) for n in range(2)]
    text, path = (
        "\n".join(["  TITLE", "     ANO: 2026", " 1 2 3 MEDIA", *rows]),
        tmp_path / "qincruh001.out",
    )
    path.write_text(text)
    ok("verify", deck, path)
    for damaged, cause in (
        (text[:-12], "line 5: series 2"),
        (text.replace("2026", "2025"), "2 series from 2025"),
        (text.replace(rows[1], ""), "1 series from 2026"),
        (text + "\n ANO: 2027", "cut short"),
    ):
        path.write_text(damaged)
        assert cause in refused("verify", deck, path)


def test_energy_follows_modif_and_exph_from_their_dates(deck):
    def south():
        rows = gevazp.energy(gevazp.load_deck(deck, series=5, years=1)).query("block == 'month'")
        return rows.query("name == 'S'").mwmed.to_numpy()

    usual = south()
    total = np.mean(gevazp.generate(gevazp.load_deck(deck, series=5, years=1)).flows(), axis=2)[
        :, 11
    ]
    (deck / "modif.dat").write_text(
        " P.CHAVE\n XXXX\n USINA   12\n VAZMIN 3\n CFUGA 5 2026 410.0\n CMONT 7 2026 500\n"
    )
    metres = np.array([0, 0, -10, -10, *[-10 + 500 - 489] * 6])
    assert south() - usual == pytest.approx(0.009 * metres * total, abs=0.01)
    (deck / "modif.dat").unlink()
    (deck / "exph.dat").write_text(
        "COD\n\nXXXX\n" + f"{12:4d}{'06/2026':>47}   25.0   1  1\n9999\n"
    )
    assert south() - usual == pytest.approx(-0.009 * 88 * total * (np.arange(10) < 3), abs=0.01)
    (deck / "modif.dat").write_text(" USINA   12\n VOLMAX 50\n CFUGA 13 2026 1\n")
    message = refused("energy", deck)
    assert "line 2: VOLMAX needs its unit" in message and "line 3: the month" in message


def test_the_command_prints_and_writes_the_means_and_quantiles(deck, example, tmp_path):
    out = ok("energy", deck, *SMALL, "--ree", "-o", tmp_path / "e.csv").out
    assert "SIN" in out and "SUDESTE" in out and "\n2027-12" in out
    blocks = {line.split(",")[0] for line in (tmp_path / "e.csv").read_text().splitlines()[1:]}
    assert blocks == {"past", "month", "p10", "p25", "p50", "p75", "p90"}
    ok("energy", deck, *SMALL, "--unconditioned", "-o", tmp_path / "e.html")
    assert "only a NEWAVE deck" in refused("energy", example(), "-o", tmp_path / "e.html")
    (deck / "hidr.dat").unlink()
    assert "hidr.dat: file not found" in refused("energy", deck)


OURS = "noise: that of NEWAVE's final simulation\n"


def test_a_flag_under_another_label_is_no_seed(deck):
    write_dger(deck)
    usual = flows(deck)
    write_dger(deck, line86=1, line91=f"{'ESTADOS GER. CORTES':<24}1", line92=1)
    assert flows(deck) == usual and OURS in usual[0] and OURS in ok("check", deck).out


@pytest.mark.parametrize(
    ("lines", "setting"),
    [
        ({"line27": 0}, "line 27 asks for no final simulation"),
        ({"line27": "   2   1"}, "line 27 asks for a historical simulation"),
        ({"line27": 3}, "line 27 asks for only a check"),
        ({"line27": "   1   0"}, "line 27 asks for a simulation by equivalent reservoir"),
        ({"line27": "   1 (=0"}, "line 27 asks for a simulation by equivalent reservoir"),
        ({"line34": 1}, "line 34 asks for a trend by equivalent reservoir"),
        ({"line10": 2}, "line 10 asks for 2 post-study years"),
    ],
)
def test_a_setting_outside_the_evidence_is_named_and_changes_no_flow(deck, lines, setting):
    write_dger(deck)
    usual = flows(deck)[1]
    write_dger(deck, **lines)
    out, data = flows(deck)
    assert data == usual
    for text in (out, ok("check", deck).out, ok("energy", deck).out):
        assert setting in text and "that of NEWAVE's" not in text


def edit_plant(deck, code, column, text):
    lines = (deck / "confhd.dat").read_text().splitlines()
    row = lines[code + 1].ljust(80)
    lines[code + 1] = row[: column - 1] + text + row[column - 1 + len(text) :]
    (deck / "confhd.dat").write_text("\n".join(lines))


def test_blank_years_are_those_of_the_stations_and_other_years_are_named(deck):
    write_dger(deck)
    usual = flows(deck)
    edit_plant(deck, 3, 59, " " * 13)
    edit_plant(deck, 4, 59, "   0")
    assert flows(deck) == usual
    edit_plant(deck, 5, 59, "1950")
    assert "plant 5 other years than the rest, and we fitted all on 1950-" in flows(deck)[0]


def test_a_plant_whose_flag_is_0_is_not_changed_by_modif(deck):
    usual = gevazp.energy(deck, series=5, years=1)
    (deck / "modif.dat").write_text(" USINA   12\n CFUGA 5 2026 410.0\n")
    assert not gevazp.energy(deck, series=5, years=1).equals(usual)
    edit_plant(deck, 12, 50, "   0")
    assert gevazp.energy(deck, series=5, years=1).equals(usual)


@pytest.mark.parametrize(
    ("lines", "left_out", "months"),
    [({}, True, 12 + 24), ({"line10": 1}, False, 12 + 36), ({"line83": 0}, False, 6 + 24)],
)
def test_vazaos_has_the_shape_that_onss_reader_expects(deck, lines, left_out, months):
    write_dger(deck, **lines)
    if left_out:
        edit_plant(deck, 11, 45, "NC")
    assert ("marks plant 11 as NC" in flows(deck)[0]) == left_out
    written = np.fromfile(deck / "vazaos.dat").reshape(months, 12, 5)
    assert written[-1, 11].all() and written[:, 10].any() != left_out
    assert ok("verify", deck).out.endswith("identical\n")
    assert gevazp.energy(deck, tree=deck / "vazaos.dat").equals(gevazp.energy(deck))


@pytest.mark.parametrize("series", [1, 10, 7])
def test_the_shape_of_a_vazaos_is_worked_out_from_its_trend(deck, tmp_path, series):
    write_dger(deck)
    ok("run", deck, "--series", series, "--no-reports", "--out", tmp_path / "out")
    path, expected = tmp_path / "out/vazaos.dat", gevazp.energy(deck, series=series)
    assert gevazp.energy(deck, tree=path).equals(expected)
    assert f"has {series} series, and not the deck's 5" in ok("energy", path, "--deck", deck).out
    np.fromfile(path).reshape(36, -1)[6:].tofile(path)
    assert gevazp.energy(deck, tree=path).equals(expected)
    (1.1 * np.fromfile(path)).tofile(path)
    assert "does not start with this deck's trend" in refused("energy", path, "--deck", deck)


def test_verify_does_not_pass_on_a_part_of_the_months(deck, tmp_path):
    write_dger(deck)
    flows(deck)
    np.fromfile(deck / "vazaos.dat").reshape(36, -1)[:15].tofile(tmp_path / "vazaos.dat")
    result = cli("verify", deck, tmp_path / "vazaos.dat")
    assert result.status == 1 and "1 of 22 months" in result.out
    assert "10 of the file's 22 months" in ok("verify", deck, "--years", 1).out


@pytest.mark.parametrize("name", ["vaztotgd.dat", "gevazp.out"])
@pytest.mark.parametrize("series", [4, 6, 10])
def test_no_flow_file_is_read_under_a_shape_that_it_contradicts(deck, name, series):
    """Twelve plants of any of these series fit one record, so the size tells nothing."""
    flows(deck, *SMALL)
    gevazp.read_flows(deck / name, deck, series=5, years=2)
    with pytest.raises(gevazp.InputError, match="are not laid out as"):
        gevazp.read_flows(deck / name, deck, series=series, years=2)


def test_scale_says_why_it_takes_no_newave_deck(deck):
    assert "has a weekly forecast" in refused("scale", deck, "--target", "SE=9", "-o", deck / "a")
