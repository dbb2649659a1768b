"""What a ``VAZOES.RVx`` shows of a study's series, and whether it is that study's at all."""

from typing import NamedTuple

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.series import Series
from gevazp_compat.river.travel import lagged_rows
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.study import Study


def reach_of(cascade: Cascade, series: Series) -> list[int]:
    """The rows whose own incrementals add up to a series: its plant's, and its satellites'."""
    rows = [series.row]
    for row in rows:
        above = cascade.above[row] if row < len(cascade.plants) else ()
        rows += [up for up in above if up not in series.upstream and not cascade.plants[up].dry]
    return rows


def drawn_series(study: Study, model: Model) -> Flags:
    """Mark the series whose draw reaches the totals. Under the lag rule, a plant's does not."""
    lagged = lagged_rows(study.cascade)
    return np.array([series.row not in lagged for series in model.series.series])


def series_in_tree(tree: Tree, study: Study, model: Model) -> tuple[Floats, Flags]:
    """Return the rounded values [series, node], and which series the file really shows."""
    cascade, rows = study.cascade, study.cascade.rows
    values, shown = [], drawn_series(study, model)
    for index, series in enumerate(model.series.series):
        reach = reach_of(cascade, series)
        above = cascade.above[series.row] if series.row < len(cascade.plants) else ()
        near = [rows[row] for row in (*reach, *above, *series.upstream)]
        # An NW mark moves water in the natural block, and an artificial rule in the other.
        touched = any(plant.nw for plant in near)
        shown[index] &= not (touched and any(plant.artificial for plant in near))
        shown[index] &= not set(reach) & set(lagged_rows(cascade))
        block = tree.coupling if touched else tree.natural
        values.append(block[:, np.unique(cascade.stations[reach]) - 1].sum(axis=1))
    return np.array(values, float), shown


def coupling_totals(cascade: Cascade, records: Ints) -> Floats:
    """Add up coupling incrementals into totals, [row, record]."""
    totals = records.T[cascade.coupling_stations - 1].astype(float)
    for row in cascade.flow_order:
        if cascade.plants[row].artificial or not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.above[row])].sum(axis=0)
    return totals


def natural_totals(cascade: Cascade, records: Ints, coupling: Floats) -> Floats:
    """Add up natural incrementals likewise. An NW plant takes its ``coupling`` total."""
    totals = cascade.totals_of(records.T)
    for row in cascade.flow_order:
        if cascade.plants[row].nw:
            totals[row] = 0 if cascade.plants[row].dry else coupling[row]
        elif not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.dispatched_above[row])].sum(axis=0)
    return totals


class Header(NamedTuple):
    """What two files of one study have in common."""

    first_month: Month
    weeks_ahead: int
    observed_weeks: int
    extra_days: int
    openings: tuple[int, ...]
    width: int
    plants: tuple[int, ...]
    nw_plants: tuple[int, ...]

    @classmethod
    def of(cls, tree: Tree) -> "Header":
        """Take a file's."""
        weeks = len(tree.natural_weeks), len(tree.observed_weeks), tree.extra_days
        first = Month(tree.year, tree.month)
        return cls(first, *weeks, tree.openings, tree.width, tree.plants, tree.nw_plants)

    @classmethod
    def expected(cls, deck: DecompDeck) -> "Header":
        """Return the one that a deck would write."""
        weeks, plants = deck.weeks, deck.cascade.plants
        return cls(
            deck.first_month,
            max(weeks.ahead, 1),
            weeks.observed,
            weeks.extra_days,
            deck.openings,
            deck.width,
            tuple(plant.code for plant in plants if not plant.nw),
            tuple(plant.code for plant in plants if plant.nw),
        )


FACT_NAMES = {
    "first_month": msg("first month"),
    "weeks_ahead": msg("weeks ahead"),
    "observed_weeks": msg("observed weeks"),
    "extra_days": msg("days of the second month"),
    "openings": msg("openings"),
    "width": msg("stations in a record"),
    "plants": msg("plants"),
    "nw_plants": msg("NW plants"),
}


def contrast(one: Header, other: Header) -> list[str]:
    """Tell each fact that differs, as ``name: one against other``."""
    texts: list[str] = []
    for fact, name in FACT_NAMES.items():
        a, b = getattr(one, fact), getattr(other, fact)
        if a == b:
            continue
        if fact not in ("plants", "nw_plants"):
            a, b = (str(value).replace(",)", ")") for value in (a, b))
            texts.append(msg("{name}: {a} against {b}", name=name, a=a, b=b))
        elif odd := listing(sorted(set(a) ^ set(b))):
            texts.append(msg("{name}: only one has {plants}", name=name, plants=odd))
        else:
            texts.append(msg("{name}: the order differs", name=name))
    return texts


def header_mismatches(tree: Tree, deck: DecompDeck) -> list[str]:
    """Tell how the file's header differs from the one that the deck would write."""
    return contrast(Header.of(tree), Header.expected(deck))
