"""Recovering the noise behind an official run, from its output and its deck."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Flags, Floats, divide, round_half_away
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.formats.decomp.vazoes_rv import KNOWN_BLOCKS, Tree, read_tree
from gevazp_compat.formats.gevazp.probvaz import read_probabilities
from gevazp_compat.formats.identify import holds_tree
from gevazp_compat.formats.ours.noise_file import Noise
from gevazp_compat.generation.generator import as_past, law_of
from gevazp_compat.generation.model import Model, fit_model
from gevazp_compat.generation.plan import Choices, prepare
from gevazp_compat.generation.scenarios import scenarios_of
from gevazp_compat.generation.versions import DEFAULT_VERSION, USUAL_RULES, Version
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.recovery.flow_files import read_flow_file
from gevazp_compat.recovery.official_tree import drawn_series, header_mismatches, series_in_tree
from gevazp_compat.stochastic.model.correlation import spectrum
from gevazp_compat.stochastic.model.lognormal import Law
from gevazp_compat.stochastic.model.moments import weighted_moments
from gevazp_compat.stochastic.noise import inversion
from gevazp_compat.stochastic.noise.seeded import mean_error
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Study

MISFITS_ALLOWED = 0.15
"""The share of the series that may be left out of the fit before the file is refused."""
_UNROUNDED_ERROR = 1e-5


@dataclass(frozen=True, eq=False)
class Recovery:
    """Recovered noise, and how well it gives back the file that it came from.

    Attributes
    ----------
    noise : Noise
        What ``generate`` takes as its ``noise``.
    left_out : tuple of int
        The stations whose scenarios do not follow the deck's law. The figures leave them out.
    exact, within_one : float
        The shares of the varying natural values that it reproduces exactly, and within 1 m3/s.
    largest_error : float
        In m3/s.
    emulate : str or None
        The version to replay it as, if that has a law of its own.
    notes : tuple of Note
        The warnings about the deck.
    """

    noise: Noise
    left_out: tuple[int, ...]
    exact: float
    within_one: float
    largest_error: float
    emulate: str | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class _Evidence:
    path: Path
    values: Floats
    """[series, node]"""
    shown: Flags
    error: float
    probabilities: Floats
    natural: Floats
    """[node, row]"""
    tree: Tree | None = None

    def refusal(self, cause: str) -> InputError:
        return _refusal(self.path, cause)


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(
        msg("{path}: this file did not come from that deck: {cause}", path=path, cause=cause)
    )


def _tree_of(path: Path, study: DecompDeck) -> Tree:
    tree = read_tree(path)
    if mismatches := header_mismatches(tree, study):
        raise _refusal(
            path, msg("file and deck differ in {mismatches}", mismatches=joined("; ", mismatches))
        )
    return tree


def _from_tree(path: Path, study: DecompDeck, model: Model) -> _Evidence:
    tree = _tree_of(path, study)
    values, shown = series_in_tree(tree, study, model)
    natural = tree.natural[:, study.cascade.stations - 1].astype(float)
    return _Evidence(path, values, shown, inversion.ROUNDING, tree.probabilities, natural, tree)


def _from_totals(path: Path, source: Path | None, study: DecompDeck, model: Model) -> _Evidence:
    totals = np.hstack(read_flow_file(path, study).values)
    beside = Folder(path.parent)
    source = source or beside.find("probvaz.dat") or beside.find(study.files.tree)
    if source is None:
        raise InputError(
            msg(
                "{path}: unrounded totals hold no probabilities; put probvaz.dat or {tree} beside "
                "them, or give --probabilities",
                path=path,
                tree=study.files.tree,
            )
        )
    is_tree = holds_tree(source)
    weights = _tree_of(source, study).probabilities if is_tree else read_probabilities(source)
    if len(weights) != totals.shape[1]:
        raise _refusal(
            source,
            plural(
                "{n} probability for {nodes} nodes",
                "{n} probabilities for {nodes} nodes",
                len(weights),
                nodes=totals.shape[1],
            ),
        )
    natural = round_half_away(study.cascade.natural_incrementals(totals)).T
    values, shown = model.series.values(totals), drawn_series(study, model)
    return _Evidence(path, values, shown, _UNROUNDED_ERROR, weights, natural)


def _centred(study: Study, law: Law, flows: Floats, weights: Floats) -> Flags:
    """Mark the series whose noise averages zero. A small deck has no other check of its laws."""
    mean = weighted_moments(law.noise(flows[:, None], inversion.ROUNDING)[:, 0], weights)[0]
    averaged = study.options.aggregation == "noise" and study.options.centroid
    # The file may be of a version that clusters a coordinate for every station.
    blurred = divide(2.0, (law.sigma * law.scale * np.exp(-2 * law.sigma))[:, 0])
    return np.abs(mean) <= 6 * mean_error(len(weights), study.width, averaged) + blurred


def _stage(
    evidence: _Evidence, study: Study, model: Model, law: Law, month: int, nodes: slice
) -> tuple[Floats, Flags]:
    """The draws of one month, read from the openings of its first node; and the series that fit."""
    flows, mixer, count = evidence.values[:, nodes], model.mixer(month), model.series.plant_series
    fits = evidence.shown & _centred(study, law, flows, evidence.probabilities[nodes])
    most = max(1, int(MISFITS_ALLOWED * count)) - int((evidence.shown & ~fits).sum())
    values, vectors = spectrum(mixer.matrix[:count, :count])
    basis = vectors * np.sqrt(values)
    plants = Law(law.lower[:count], law.scale[:count], law.sigma[:count])
    kept = inversion.screen(flows[:count], plants, basis, fits[:count], most) if most >= 0 else None
    if kept is None:
        raise evidence.refusal(
            msg(
                "the scenarios of over {misfits_allowed:.0%} of the stations do not follow its "
                "model; check the history, the forecast, the cascade and the options",
                misfits_allowed=MISFITS_ALLOWED,
            )
        )
    fits[:count] = kept
    rounded = evidence.tree is not None
    fit = inversion.fit_in_span(flows[:count], plants, basis, kept, evidence.error, tighten=rounded)
    # A lateral station lies outside the span: its own noise is what its guides leave.
    lateral = law.noise(flows[:, None], evidence.error)[count:, 0].clip(-8, 8)
    fresh = divide(
        lateral - mixer.guidance @ basis @ fit.coordinates,
        np.where(mixer.fresh > 1e-2, mixer.fresh, 0),
    )
    return np.vstack(
        [vectors @ fit.coordinates, np.where(fits[count:, None], fresh, 0 * fresh)]
    ), fits


def _check_known_flows(evidence: _Evidence, replayed: Tree, study: Study) -> None:
    if evidence.tree is None:
        return
    differing = np.vstack([getattr(evidence.tree, n) != getattr(replayed, n) for n in KNOWN_BLOCKS])
    stations = np.flatnonzero(differing.any(axis=0)) + 1
    if len(stations) > max(3, MISFITS_ALLOWED * len(study.cascade.rows)):
        raise evidence.refusal(
            plural(
                "weeks or past months differ at station {stations}",
                "weeks or past months differ at stations {stations}",
                stations=listing(stations, 8),
            )
        )


def noise_behind(path: Path, study: DecompStudy, probabilities: Path | None) -> Recovery:
    """Invert the law of each month, and check that the noise found gives the file back."""
    # Only the law of a version counts here, and of those that we do not know it is the usual one.
    version = Version(read_tree(path).version) if holds_tree(path) else None
    emulate = str(version) if version and version.rules != USUAL_RULES else study.version
    rules = Version.parse(emulate or DEFAULT_VERSION).rules
    model = fit_model(study, rules=rules._replace(cholesky=False))
    if not holds_tree(path) and not path.suffix.lower().startswith(".rv"):
        evidence = _from_totals(path, probabilities, study, model)
    elif probabilities:
        raise InputError(
            msg("{path}: a VAZOES.RVx has its own probabilities, and takes no others", path=path)
        )
    else:
        evidence = _from_tree(path, study, model)

    past, first = as_past(model, study.trend), 0
    draws, weights, fits = [], [], evidence.shown
    for month, openings, count in zip(study.months, study.openings, study.nodes, strict=True):
        law, nodes = law_of(month, study, model, past), slice(first, first + openings)
        if abs(evidence.probabilities[nodes].sum() - 1) > 1e-4:
            raise evidence.refusal(msg("the probabilities of {month} do not sum to 1", month=month))
        stage, fitting = _stage(evidence, study, model, law, month.index, nodes)
        draws.append(stage)
        weights.append(evidence.probabilities[nodes].astype(float))
        drawn = model.mixer(month.index).mix(*np.split(stage, [model.series.plant_series]))
        followed = law.flows(drawn[:, None, :1])[:, 0]
        past, first, fits = [*past[1:], followed], first + count, fits & fitting
    noise = Noise(
        stations=model.stations,
        laterals=len(model.series.guides),
        year=study.start.year,
        month=study.start.month,
        history_years=(study.first_year, study.last_year),
        history_digest=model.digest,
        monthly_correlation=study.options.monthly_correlation,
        draws=tuple(draws),
        probabilities=tuple(weights),
    )

    replayed = scenarios_of(study, prepare(study, Choices(emulate=emulate, noise=noise))).tree
    _check_known_flows(evidence, replayed, study)
    left_out = sorted(np.array(model.stations)[evidence.shown & ~fits].tolist())
    stations = study.cascade.stations
    counted = ~np.isin(stations, left_out) & (
        (np.ptp(evidence.natural, axis=0) > 0) | (len(evidence.natural) == 1)
    )
    errors = np.abs(replayed.natural[:, stations - 1] - evidence.natural)[:, counted]
    if not errors.size or np.mean(errors <= 1) < 0.9:
        raise evidence.refusal(msg("no noise gives back its scenarios"))
    shares = float(np.mean(errors == 0)), float(np.mean(errors <= 1))
    notes = *study.notes, *study.forecast_notes
    needed = emulate if rules != USUAL_RULES else None
    return Recovery(noise, tuple(left_out), *shares, float(errors.max()), needed, notes)
