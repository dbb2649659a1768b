"""The checks of a forecast cry no wolf on real ones, and catch another season's."""

import pytest

import gevazp_compat as gevazp
from tests.helpers import forecast_of, write_forecast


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
