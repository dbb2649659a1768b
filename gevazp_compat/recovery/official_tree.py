"""What a ``VAZOES.RVx`` shows of a study's series, and whether it is that study's at all."""

import numpy as np

from gevazp_compat.arrays import Flags, Floats, Ints
from gevazp_compat.formats.decomp.vazoes_rv import Tree
from gevazp_compat.generation.model import Model
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.river.series import Series
from gevazp_compat.river.travel import lagged_rows
from gevazp_compat.study.study import Study


def reach_of(cascade: Cascade, series: Series) -> list[int]:
    """The rows whose own incrementals add up to a series: its plant's, and its satellites'."""
    rows = [series.row]
    for row in rows:
        above = cascade.above[row] if row < len(cascade.plants) else ()
        rows += [up for up in above if up not in series.upstream and not cascade.plants[up].dry]
    return rows


def drawn_series(study: Study, model: Model) -> Flags:
    """[series]: whether its draw reaches the totals. Under the lag rule, a plant's does not."""
    lagged = lagged_rows(study.cascade)
    return np.array([series.row not in lagged for series in model.series.series])


def series_in_tree(tree: Tree, study: Study, model: Model) -> tuple[Floats, Flags]:
    """[series, node] rounded values, and which series the file really shows."""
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
    """[row, record], added up from coupling incrementals."""
    totals = records.T[cascade.coupling_stations - 1].astype(float)
    for row in cascade.flow_order:
        if cascade.plants[row].artificial or not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.above[row])].sum(axis=0)
    return totals


def natural_totals(cascade: Cascade, records: Ints, coupling: Floats) -> Floats:
    """Likewise from natural incrementals. An NW plant takes its ``coupling`` total."""
    totals = cascade.totals_of(records.T)
    for row in cascade.flow_order:
        if cascade.plants[row].nw:
            totals[row] = coupling[row] * (not cascade.plants[row].dry)
        elif not cascade.plants[row].dry:
            totals[row] += totals[list(cascade.dispatched_above[row])].sum(axis=0)
    return totals


def header_facts(tree: Tree) -> dict[str, object]:
    """What two files of one study have in common, by name."""
    return {
        msg("first month"): Month(tree.year, tree.month),
        msg("weeks ahead"): len(tree.natural_weeks),
        msg("observed weeks"): len(tree.observed_weeks),
        msg("days of the second month"): tree.extra_days,
        msg("openings"): tree.openings,
        msg("stations in a record"): tree.width,
        msg("plants"): tree.plants,
        msg("NW plants"): tree.nw_plants,
    }


def contrast(one: dict[str, object], other: dict[str, object]) -> list[str]:
    """Each fact that differs, as ``name: one against other``."""
    found: list[str] = []
    for name, a in one.items():
        b = other[name]
        if a == b:
            continue
        if name.endswith("plants") and isinstance(a, tuple) and isinstance(b, tuple):
            odd = listing(sorted(set(a) ^ set(b)))
            found.append(
                msg("{name}: only one has {plants}", name=name, plants=odd)
                if odd
                else msg("{name}: the order differs", name=name)
            )
        else:
            found.append(
                msg(
                    "{name}: {a} against {b}",
                    name=name,
                    a=str(a).replace(",)", ")"),
                    b=str(b).replace(",)", ")"),
                )
            )
    return found


def header_mismatches(tree: Tree, study: Study) -> list[str]:
    """How the file's header differs from the one that the study would write."""
    if study.weeks is None:
        return [msg("the deck is not a DECOMP study")]
    weeks, plants = study.weeks, study.cascade.plants
    expected = (
        study.first_month,
        max(weeks.ahead, 1),
        weeks.observed,
        weeks.extra_days,
        study.openings,
        study.width,
        tuple(plant.code for plant in plants if not plant.nw),
        tuple(plant.code for plant in plants if plant.nw),
    )
    facts = header_facts(tree)
    return contrast(facts, dict(zip(facts, expected, strict=True)))
