"""The checks of a forecast cry no wolf on real ones, and catch another season's."""

import csv

import numpy as np
import pytest

import gevazp_compat as gevazp
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.prevs import scan_forecast
from tests.helpers import forecast_of, save, write_forecast
from tests.official.runs import FIRST_REVISIONS, Run


def test_no_real_deck_warns_nor_its_forecast_at_half_or_half_more(official, tmp_path):
    decks = [*official.glob("pmo/*/input"), *official.glob("satellites/*/input")]
    assert len(decks) >= 36
    for deck in decks:
        study = gevazp.load_deck(deck)
        assert study.notes + study.forecast_notes == (), deck
        flows, known = forecast_of(next(deck.glob("[pP][rR][eE][vV][sS].*"))), study.weeks.observed
        for factor in (0.5, 1.5):
            scaled = {
                n: row[:known] + [f * factor for f in row[known:]] for n, row in flows.items()
            }
            path = write_forecast(tmp_path / "scaled", scaled)
            assert gevazp.with_forecast(study, path).forecast_notes == (), (deck, factor)


@pytest.mark.parametrize(("month", "other"), [("202509", "202501"), ("202501", "202509")])
def test_another_seasons_forecast_warns(official, month, other):
    forecast = official / f"pmo/{other}-rv0/input/prevs.rv0"
    study = gevazp.load_deck(official / f"pmo/{month}-rv0/input", forecast=forecast)
    assert "does not look like" in "".join(study.forecast_notes)


@pytest.mark.parametrize("name", FIRST_REVISIONS)
def test_the_decks_own_names_agree_with_their_numbers(official, tmp_path, name):
    run = Run(official, name)
    gevazp.convert(run.deck / "prevs.rv0", tmp_path / "a.xlsx", deck=run.deck)
    study = gevazp.with_forecast(run.study, tmp_path / "a.xlsx")
    assert np.array_equal(study.forecast, run.study.forecast)


def test_the_names_in_the_report_of_ons_agree_with_their_numbers(official, tmp_path):
    with (official / "ons/202212.csv").open(encoding="utf-8") as file:
        rows = [[r["station"], r["name"], 1] for r in csv.DictReader(file) if r["what"] == "flow"]
    path = save(tmp_path / "a.xlsx", [["posto", "nome", "semana 1"], *rows])
    directory = Directory(official / "pmo/202509-rv0/input")
    assert len(scan_forecast(path, directory).stations) > 150


def test_a_table_of_plant_codes_is_refused_at_nearly_every_plant_that_it_misplaces(
    official, tmp_path
):
    study = Run(official, "202509-rv0").study
    plants = [p for p in study.cascade.plants if p.code not in (p.station, p.artificial)]
    plants = [plant for plant in plants if not plant.dry]
    rows = [["codigo", "usina", "semana 1"], *([p.code, p.name, 1] for p in plants)]
    with pytest.raises(gevazp.InputError) as refusal:
        scan_forecast(save(tmp_path / "a.csv", rows), study.directory)
    print(len(refusal.value.problems), len(plants))
    assert len(refusal.value.problems) >= 0.95 * len(plants)
