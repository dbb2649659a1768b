"""Comparing two ``VAZOES.RVx``, block by block."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from gevazp_compat.analysis.comparison import distributions
from gevazp_compat.analysis.comparison.deck_law import law_faults
from gevazp_compat.analysis.comparison.differences import (
    BLOCK_NAMES,
    LISTED,
    Comparison,
    Difference,
    comparison_of,
    join,
    noting,
)
from gevazp_compat.arrays import Flags, paired_correlations
from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, KNOWN_BLOCKS, PAST_MONTHS, Tree
from gevazp_compat.generation.model import fit_model
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import arranged, joined, msg, plural
from gevazp_compat.recovery.official_tree import Header, contrast, header_mismatches
from gevazp_compat.river.calendar import Month
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import remark, warning
from gevazp_compat.study.study import Study, TreeStudy

TOLERANCE = 2.0
"""In m3/s: what two roundings, and noise recovered from rounded flows, can leave."""
_SCENARIOS = ("natural", "coupling")
_FEWEST_LEAVES = 10


def record_name(tree: Tree, block: str, record: int) -> tuple[int, str]:
    """Return a record's place in its week, month or stage, from 1, and its name."""
    if block == "past_months":
        return record + 1, msg(
            "month {month}", month=Month(tree.year, tree.month) + (record - PAST_MONTHS)
        )
    if block not in _SCENARIOS:
        return record + 1, msg("week {record}", record=record + 1)
    stage = next(n for n, nodes in enumerate(tree.stage_nodes) if record < nodes.stop)
    leaf = record - tree.stage_nodes[stage].start + 1
    return leaf, msg(
        "leaf {leaf} of {month}", leaf=leaf, month=Month(tree.year, tree.month) + (stage + 1)
    )


def _values(
    a: Tree, b: Tree, block: str, counted: Flags, tolerance: float = 0, relative: float = 0
) -> Comparison:
    one, other = getattr(a, block).astype(float), getattr(b, block).astype(float)
    allowed = tolerance + relative * np.maximum(np.abs(one), np.abs(other))
    excess = np.where(counted, np.abs(one - other) - allowed, 0)
    # Each station's worst value comes first, so that a short list names as many as it can.
    places = np.argwhere(excess > 0)
    worst = excess[tuple(places.T)] == excess.max(axis=0, initial=0)[places[:, 1]]
    differences = []
    for record, column in places[np.argsort(~worst, kind="stable")[:LISTED]].tolist():
        row, name = record_name(a, block, record)
        x, y = int(one[record, column]), int(other[record, column])
        message = msg(
            "{block}, station {station}, {record}: {one} against {other}",
            block=BLOCK_NAMES[block],
            station=column + 1,
            record=name,
            one=x,
            other=y,
        )
        differences.append(Difference(message, block, column + 1, row, a=x, b=y))
    return Comparison(tuple(differences), len(places))


def _share_noise(a: Tree, b: Tree) -> bool:
    """Unequal probabilities are a fingerprint. Equal ones say nothing, so the leaves must agree."""
    if not np.allclose(a.probabilities, b.probabilities, rtol=0, atol=1e-7):
        return False
    nodes = a.stage_nodes[-1]
    if np.ptp(a.weights(len(a.openings) - 1)) > 1e-9 or nodes.stop - nodes.start < 3:
        return True
    one, other = (tree.natural[nodes].T.astype(float) for tree in (a, b))
    varying = (np.ptp(one, axis=1) > 0) & (np.ptp(other, axis=1) > 0)
    correlations = paired_correlations(one, other)[varying]
    return not varying.any() or bool(np.median(correlations) > 0.9)


def _distributions(a: Tree, b: Tree, stage: int, block: str, counted: Flags) -> Comparison:
    nodes, month = a.stage_nodes[stage], Month(a.year, a.month) + (stage + 1)
    size = min((count for count in a.openings[: stage + 1] if count > 1), default=1)
    if size < _FEWEST_LEAVES:
        note = warning(
            "few-openings",
            msg(
                "the {block} scenarios of {month} have too few openings to be tested",
                block=BLOCK_NAMES[block],
                month=month,
            ),
            month=month,
        )
        return comparison_of([], note)
    one, other = getattr(a, block)[nodes], getattr(b, block)[nodes]
    columns = np.flatnonzero(counted & (one.any(axis=0) | other.any(axis=0)))
    if not len(columns):
        return comparison_of()
    samples = [
        distributions.Sample(flows[:, columns].T.astype(float), tree.weights(stage))
        for flows, tree in ((one, a), (other, b))
    ]
    plain = np.all(one == a.natural[nodes], axis=0) | np.all(other == b.natural[nodes], axis=0)
    by_station = any(Version(tree.version).noise_by_station for tree in (a, b))
    dimensions = a.width if by_station else len(columns)
    scores = distributions.scores(samples[0], samples[1], size, plain[columns], dimensions)
    limit = distributions.critical_z(len(scores) * len(columns) * len(_SCENARIOS) * len(a.openings))
    (mean_a, sd_a), (mean_b, sd_b) = (weighted_moments(s.values, s.weights) for s in samples)
    differences = [
        Difference(
            msg(
                "{block}, station {columns}, {month}: the {aspect} differs (z = {z:.1f}, limit "
                "{limit:.1f}; mean {mean_a:.0f} against {mean_b:.0f}, deviation {sd_a:.0f} "
                "against {sd_b:.0f})",
                block=BLOCK_NAMES[block],
                columns=columns[i] + 1,
                month=month,
                aspect=aspect,
                z=abs(z[i]),
                limit=limit,
                mean_a=mean_a[i],
                mean_b=mean_b[i],
                sd_a=sd_a[i],
                sd_b=sd_b[i],
            ),
            block,
            int(columns[i] + 1),
            column=aspect,
        )
        for aspect, z in scores.items()
        for i in np.flatnonzero(np.abs(z) > limit)
    ]
    return comparison_of(differences)


def _pairing(a: Tree, b: Tree, counted: Flags) -> Comparison:
    """Where no rule acts, a leaf's coupling flow is its natural one. Both files must agree."""
    same = np.array([(tree.natural == tree.coupling).mean(axis=0) for tree in (a, b)])
    varying = (np.ptp(a.natural, axis=0) > 0) & (np.ptp(b.natural, axis=0) > 0)
    columns = np.flatnonzero(counted & varying & (same.max(axis=0) == 1) & (same.min(axis=0) < 0.8))
    return comparison_of(
        [
            Difference(
                msg(
                    "coupling, station {c}: the leaves are the natural ones in only one file",
                    c=c + 1,
                ),
                "coupling",
                c + 1,
            )
            for c in columns.tolist()
        ]
    )


def _probabilities(tree: Tree, name: str) -> Comparison:
    stages = enumerate(zip(tree.stage_nodes, tree.openings, strict=True), start=1)
    return comparison_of(
        [
            Difference(
                msg(
                    "the probabilities of {name}'s month {stage} do not sum to 1",
                    name=name,
                    stage=stage,
                ),
                "probabilities",
            )
            for stage, (nodes, count) in stages
            if np.abs(tree.probabilities[nodes].reshape(-1, count).sum(axis=1) - 1).max() > 1e-4
        ]
    )


def _versions(a: Version, b: Version, shared_noise: bool) -> Comparison:
    """A file run as the wrong version has the right law, and other scenarios."""
    said = msg("written as versions {a} and {b}", a=a, b=b)
    if a.noise_by_station != b.noise_by_station and not shared_noise:
        remedy = msg("whose scenarios differ; run both as one version, with --emulate")
        return comparison_of(
            [
                Difference(
                    msg("header, {said}, {remedy}", said=said, remedy=remedy),
                    "header",
                    a=str(a),
                    b=str(b),
                )
            ]
        )
    return comparison_of([], warning("other-versions", said)) if a != b else comparison_of()


def _against_deck(trees: dict[str, Tree], study: TreeStudy, ignored: set[int]) -> Comparison:
    if study.prospect or study.openings[0] < _FEWEST_LEAVES:
        return comparison_of(
            [],
            warning(
                "law-not-tested",
                msg("the deck's law is not tested with given months or few leaves"),
            ),
        )
    model_of = cache(lambda rules: fit_model(study, rules=rules))
    differences = [
        Difference(
            msg(
                "{name}, station {station}: against the deck's law, {how}",
                name=name,
                station=station,
                how=how,
            ),
            "natural",
            station,
        )
        for name, tree in trees.items()
        for station, how in law_faults(tree, study, model_of(Version(tree.version).rules), ignored)
    ]
    return comparison_of(
        differences,
        remark(
            "law-tested",
            msg(
                "each file's scenarios of {start} were tested against the deck's law",
                start=study.start,
            ),
        ),
    )


def _deck_of(tree: Tree, study: Study) -> DecompDeck:
    """Return the study itself, or refuse one that would not write this tree."""
    faults: list[str] = [msg("the deck is not a DECOMP study")]
    if isinstance(study, DecompDeck) and not (faults := header_mismatches(tree, study)):
        return study
    raise study.error(
        msg("the files and this deck differ in {faults}", faults=joined("; ", faults))
    )


def _leaf_by_leaf(
    a: Tree, b: Tree, counted: Flags, tolerance: float, relative: float
) -> Comparison:
    limit = arranged("{:g} m3/s", tolerance)
    if relative:
        limit += msg(" plus {share:g}%", share=100 * relative)
    text = msg("the scenarios share their noise: compared leaf by leaf, to {limit}", limit=limit)
    blocks = (_values(a, b, block, counted, tolerance, relative) for block in _SCENARIOS)
    return join(noting("same-noise", text), *blocks)


def _as_distributions(a: Tree, b: Tree, counted: Flags) -> Comparison:
    stages = range(len(a.openings))
    return join(
        noting("other-noise", msg("the scenarios have different noise: compared as distributions")),
        _probabilities(a, "A"),
        _probabilities(b, "B"),
        _pairing(a, b, counted),
        *(_distributions(a, b, stage, block, counted) for stage in stages for block in _SCENARIOS),
    )


def compare_trees(
    a: Tree,
    b: Tree,
    study: Study | None = None,
    ignore: Iterable[int] = (),
    tolerance: float = TOLERANCE,
    relative: float = 0.0,
) -> Comparison:
    """Compare the headers, the known flows and then the scenarios of two trees."""
    one, other = Header.of(a), Header.of(b)
    mismatches = contrast(one, other)
    parts = [
        comparison_of(
            [Difference(msg("header, {text}", text=text), "header") for text in mismatches]
        )
    ]
    if one._replace(plants=b.plants, nw_plants=b.nw_plants) != other:
        return parts[0]
    deck = _deck_of(a, study) if study and not mismatches else None
    ignored = set(ignore)
    counted = ~np.isin(np.arange(1, a.width + 1), list(ignored))
    if mismatches:
        for tree in (a, b):
            counted &= np.vstack([getattr(tree, block) for block in BLOCKS]).any(axis=0)
        text = plural(
            "the {n} station that both files have is compared",
            "the {n} stations that both files have are compared",
            counted.sum(),
        )
        parts.append(noting("common-stations", text))
    parts += [_values(a, b, block, counted) for block in KNOWN_BLOCKS]
    shared = _share_noise(a, b)
    parts.append(_versions(Version(a.version), Version(b.version), shared))
    if shared:
        return join(*parts, _leaf_by_leaf(a, b, counted, tolerance, relative))
    parts.append(_as_distributions(a, b, counted))
    if deck:
        parts.append(_against_deck({"A": a, "B": b}, deck, ignored))
    return join(*parts)
