"""A DECOMP study, moved on by the calendar through the steps of one chain."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gevazp_compat.errors import InputError
from gevazp_compat.forecasts.doubts import suspect_zeros
from gevazp_compat.messages import arranged, msg
from gevazp_compat.river.calendar import USUAL_OPENINGS, Month, Weeks
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.history import History
from gevazp_compat.study.study import Study


def movable(deck: Study) -> DecompDeck:
    """Return the deck itself, or refuse one that the calendar alone cannot move on."""
    if not isinstance(deck, DecompDeck):
        raise InputError(msg("{folder}: only a DECOMP deck can start a chain", folder=deck.place))
    block = deck.records.dadger.block
    obstacles = (
        (block.prospective, 18, msg("a prospective study cannot start a chain")),
        (len(deck.openings) > 1, 5, msg("a tree of several months cannot start a chain")),
        (deck.past_weeks is not None, 1, msg("a deck with a past-weeks file cannot start a chain")),
    )
    if faults := [
        arranged("{}: {}", block.place(line), why) for holds, line, why in obstacles if holds
    ]:
        raise InputError(*faults)
    return deck


def last_fitted_year(deck: DecompDeck, steps: Iterable[Weeks]) -> int:
    """The fit gains a year each January, but a month with no weeks leaves it as it was."""
    years = [weeks.month.year - deck.first_month.year for weeks in steps if weeks.split]
    return deck.last_year + max(years, default=0)


def moved(deck: DecompDeck, month: Month, last_year: int, history: History) -> DecompDeck:
    """The deck in another month, before it is given a revision."""
    cascade, past, later = deck.cascade, deck.past, month - deck.first_month
    if not later:
        return deck

    ended = history.months(cascade, deck.first_month, later, msg("the trend"))
    fitted = deck.history
    if last_year != deck.last_year:
        fitted = history.fitted(cascade, range(deck.first_year, last_year + 1))
    past = np.hstack([past, ended])[:, -12:]
    return replace(
        deck,
        first_month=month,
        openings=(USUAL_OPENINGS[month.index],),
        history=fitted,
        past=past,
        record=history,
        rules=deck.rules.starting_in(month.year),
        notes=tuple(suspect_zeros(fitted, past, cascade, month)),
    )


def in_revision(study: DecompDeck, weeks: Weeks, own: bool) -> DecompDeck:
    """Only the deck's ``own`` revision has observed weeks with which to compare a forecast's."""
    name = f"rv{weeks.observed}"
    return replace(
        study,
        weeks=weeks,
        own_forecast=study.own_forecast if own else None,
        files=replace(study.files, tree=f"vazoes.{name}", decomp_list=name),
    )
