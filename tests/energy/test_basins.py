"""Whose productivities, the basins, and the workbooks for people."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

import gevazp_compat as gevazp
from tests.helpers import edit, forecast_of, ok, refused, write_forecast

LISTED = 'format_version = 1\n[basins]\n"Rio São João" = [2]\nSUL = [9]\n'
WEEK_1 = datetime(2026, 2, 28)


def with_tailrace(deck, date):
    """Raises the tailrace of plant 4."""
    record = f"AC    4  JUSMED    {300:10.1f}".ljust(69) + date
    edit(deck / "dadger.rv0", "& VAZOES\n& ARQ", f"{record}\n& VAZOES\n& ARQ")
    return deck


def system(deck, **choices):
    return gevazp.inflow_energy(deck, cache=True, **choices).months.mwmed[:, 2]


def test_onss_way_leaves_out_the_dated_changes_and_only_those(example):
    plain = system(example())
    dated, undated = (with_tailrace(example(name=f"d{when}"), when) for when in ("MAR", ""))
    assert not np.allclose(system(dated), plain)
    assert system(dated, productivity="ons") == pytest.approx(plain)
    assert system(undated, productivity="ons") == pytest.approx(system(dated))


@pytest.mark.parametrize(
    ("words", "usual"),
    [
        ("energy {deck} -o {out}/summary.xlsx", "DECOMP"),
        ("scale {deck} --target SE=90 -o {out}/prevs", "DECOMP"),
        ("batch {deck} {deck}/prevs.rv0 --out {out}", "DECOMP"),
        ("chain {deck} {deck}/forecasts/202603-prevs-WET.rv0 --out {out}", "ONS"),
    ],
)
def test_every_table_for_people_says_whose_way_it_follows(example, tmp_path, words, usual):
    deck = example("chain")
    for flags, way in (
        ([], usual),
        *((["--productivity", w.lower()], w) for w in ("ONS", "DECOMP")),
    ):
        out, said = tmp_path / "out", f"with {way}'s productivities"
        command = [word.format(deck=deck, out=out) for word in words.split()]
        assert said in ok(*command, *flags, "--lang", "en").out
        for page in out.glob("*.html"):
            assert said in page.read_text("utf-8").replace("&#39;", "'")
        for sheet in (s for path in out.glob("*.xlsx") for s in openpyxl.load_workbook(path)):
            is_wide = sheet.title not in ("ENA", "Key", "Steps", "Flows, m³ per s")
            assert (said in str(list(sheet.values))) == is_wide, sheet.title


def test_a_chain_in_decomps_way_warns_past_the_decks_last_stage(example, tmp_path):
    deck = example("chain")
    march, april = (deck / f"forecasts/20260{n}-prevs-WET.rv0" for n in (3, 4))
    flags = "--out", tmp_path / "out", "--productivity"
    assert ok("chain", deck, march, *flags, "decomp").err == ""
    assert ok("chain", deck, march, april, *flags, "ons").err == ""
    assert "water levels end with 2026-04" in ok("chain", deck, march, april, *flags, "decomp").err


def test_an_unknown_way_and_onss_on_a_newave_deck_are_refused(deck, example):
    with pytest.raises(gevazp.InputError, match="decomp or ons, not 'ccee'"):
        gevazp.energy(deck, productivity="ccee")
    assert "needs a DECOMP deck" in refused("energy", example("newave"), "--productivity", "ons")


@pytest.mark.parametrize("kind", ["decomp", "newave"])
def test_the_basins_add_up_to_the_submarkets_and_are_there_only_if_asked_for(example, kind):
    deck = example(kind)
    (deck / "basins.toml").write_text(LISTED, "utf-8")
    frame = gevazp.energy(deck, basins=True, cache=True).query("block in ('past', 'month')")
    sums = frame.groupby(["level", "block", "index", "code"])[["mwmed", "mlt"]].sum()
    assert sums.loc["basin"].to_numpy() == pytest.approx(sums.loc["submarket"].to_numpy(), rel=1e-6)
    names = set(frame.query("level == 'basin'").name)
    assert {"Rio São João", "SUL"} < names
    assert "basin" not in set(gevazp.energy(deck, cache=True).level)
    assert "Rio São João (SE)" in ok("energy", deck, "--basins").out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("= 1", "= 2", "only format_version = 1"),
        ("[9]", "[2]", "plant 2 is in both"),
        ("[9]", '"9"', "a list of plants' codes"),
        ("[basins]", "[bacias]", "'bacias' is not supported"),
        ("[9]", "[9", "basins.toml: "),
    ],
)
def test_a_faulty_list_of_basins_is_named(deck, old, new, cause):
    (deck / "basins.toml").write_text(LISTED.replace(old, new), "utf-8")
    assert cause in refused("energy", deck, "--basins")


@pytest.mark.parametrize(
    ("target", "level", "name", "untouched"),
    [
        ("rio sao joao=130", "basin", "Rio São João", (3, 7, 9)),
        ("basin:sul=130", "basin", "SUL", (1, 4, 12)),
        ("ree:Sudeste=130", "ree", "SUDESTE", (7, 9)),
        ("SIN=130", "system", "SIN", ()),
    ],
)
def test_scale_takes_a_basin_a_reservoir_or_the_system(deck, target, level, name, untouched):
    (deck / "basins.toml").write_text(LISTED, "utf-8")
    assert f"{name} 130." in ok(
        "scale", deck, "--target", *target.split(), "-o", deck / "a"
    ).out.replace("129.9", "130.0")
    energy = gevazp.inflow_energy(deck, forecast=deck / "a", basins=True, cache=True)
    (place,) = (n for n, r in enumerate(energy.regions) if (r.level, r.name) == (level, name))
    assert energy.months.percent[0, place] == pytest.approx(130, abs=0.25)
    old, new = forecast_of(deck / "prevs.rv0"), forecast_of(deck / "a")
    assert all(old[station] == new[station] for station in untouched)


def test_the_summaries_have_the_basins(example, tmp_path):
    deck = example("chain")
    (deck / "basins.toml").write_text(LISTED, "utf-8")
    forecast = deck / "forecasts/202603-prevs-WET.rv0"
    frame = gevazp.energy(deck, forecast=forecast, basins=True, productivity="ons", cache=True)
    expected = frame.query("block == 'month' and name == 'Rio São João'").mwmed.round().tolist()
    for command in ("batch", "chain"):
        ok(command, deck, forecast, "--out", tmp_path / command, "--productivity=ons", "--lang=en")
        assert "Rio São João (SE)" in (tmp_path / command / "summary.html").read_text("utf-8")
    header, row = openpyxl.load_workbook(tmp_path / "batch/summary.xlsx")["Basins, MWmed"].values
    assert [row[header.index(f"Rio São João (SE) 2026-0{n}")] for n in (3, 4)] == expected
    header, *rows = openpyxl.load_workbook(tmp_path / "chain/summary.xlsx")["ENA by basin"].values
    assert [row[header.index("Rio São João (SE), MWmed")] for row in rows] == expected


def test_the_energy_workbook_keeps_its_first_sheet_and_opens_on_a_wide_one(deck, tmp_path):
    ok("energy", deck, "-o", tmp_path / "a.xlsx", "--lang", "pt")
    book, energy = (
        openpyxl.load_workbook(tmp_path / "a.xlsx"),
        gevazp.inflow_energy(deck, cache=True),
    )
    assert next(book.worksheets[0].values)[:2] == ("block", "index")
    assert book.active.title == "MWmed" and "% da MLT" in book.sheetnames
    header, southeast, *_ = book.active.values
    weeks = [WEEK_1 + timedelta(7 * n) for n in range(5)]
    assert list(header[2:9]) == [*weeks, datetime(2026, 3, 1), datetime(2026, 4, 1)]
    figures = [*energy.weeks.mwmed[:, 0], *energy.months.mwmed[:, 0]]
    assert southeast[:2] == ("SE", "submercado") and southeast[2:9] == pytest.approx(
        figures, abs=0.5
    )


@pytest.mark.parametrize("sixth", [[], [0]])
def test_a_forecasts_workbook_has_names_and_dates_and_reads_back(deck, tmp_path, sixth):
    flows = {n: row + sixth for n, row in forecast_of(deck / "prevs.rv0").items()}
    given = write_forecast(deck / "prevs.rv0", flows).read_bytes()
    ok("convert", deck / "prevs.rv0", tmp_path / "beside.xlsx")
    ok("convert", write_forecast(tmp_path / "far", flows), tmp_path / "told.xlsx", "--deck", deck)
    ok("scale", deck, "--station", "1=100", "-o", tmp_path / "scaled.xlsx")
    for name in ("beside", "told", "scaled"):
        header, first, *_ = openpyxl.load_workbook(tmp_path / f"{name}.xlsx").active.values
        assert header[:3] == ("station", "name", WEEK_1) and first[1].isupper()
        ok("convert", tmp_path / f"{name}.xlsx", back := tmp_path / name / "prevs.rv0")
        assert back.read_bytes() == given or (name == "scaled" and sixth)
        assert ok("check", deck, "--forecast", tmp_path / f"{name}.xlsx").err == ""


def test_another_months_forecast_does_not_get_the_dates_of_the_deck_beside_it(deck):
    source = write_forecast(deck / "202604-prevs-A.rv0", forecast_of(deck / "prevs.rv0"))
    ok("convert", source, deck / "a.xlsx")
    assert next(openpyxl.load_workbook(deck / "a.xlsx").active.values)[:2] == ("station", "week_1")
    assert "it is for 2026-04" in refused("convert", source, deck / "b.xlsx", "--deck", deck)
