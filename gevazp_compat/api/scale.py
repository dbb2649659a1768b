"""Forecasts that reach given percentages of the long-term mean energy."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.api.arguments import AnyDeck, notify_of, study_of
from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.energy.decomp import decomp_model_of
from gevazp_compat.energy.scale import Scaler, river_factors
from gevazp_compat.energy.targets import Target, Targets, read_targets, submarket_place
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.staging import staged
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.tables.writer import encode_table
from gevazp_compat.formats.gevazp.prevs import WEEKS, encode_forecast
from gevazp_compat.formats.ours.sheets import forecast_sheet
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.study.decomp import DecompStudy
from gevazp_compat.study.notes import Note, Notify, no_notice, warning


@dataclass(frozen=True)
class Scaled:
    """One forecast that ``scale`` wrote.

    Attributes
    ----------
    path : Path
        Its file.
    reached : dict of str to float
        For every submarket, the month's energy as a percentage of its long-term mean.
    factors : dict of str to float
        For every submarket, what its incrementals were multiplied by.
    warnings : tuple of Note
        The doubts about its targets.
    """

    path: Path
    reached: dict[str, float]
    factors: dict[str, float] = field(default_factory=dict)
    warnings: tuple[Note, ...] = ()


def _encode(study: DecompStudy, totals: Floats, path: Path) -> bytes:
    """Stations that the study does not use stay as they were given."""
    rows = study.forecast_rows
    for station, row in sorted(
        study.cascade.wet_rows, key=lambda pair: not study.cascade.rows[pair[1]].null
    ):
        rows[station] = (*totals[row].tolist(), *[None] * (WEEKS - totals.shape[1]))
    if path.suffix.lower() in SUFFIXES:
        return encode_table(path, *forecast_sheet(rows))
    return encode_forecast(rows)


def _station(name: object) -> int:
    if not str(name).isdecimal():
        raise InputError(
            msg("{name!r} is not a station's number, as in --station 6=150", name=name)
        )
    return int(str(name))


def _check_targets(targets: list[Target], keys: set[object], hold: bool, by_region: bool) -> None:
    if not targets or len(keys) < len(targets):
        raise InputError(
            msg("give one target or more, and each submarket only once, as each station")
        )
    if hold and not by_region:
        raise InputError(
            msg("--hold keeps the submarkets that have no target, so it needs --target")
        )
    if (
        count := math.prod(len(target.percentages) for target in targets)
    ) > limits.SCALED_FORECASTS:
        raise InputError(
            msg(
                "{count:,} forecasts is over the limit of {limit:,}",
                count=count,
                limit=limits.SCALED_FORECASTS,
            )
        )


def _share_hints(wanted: Mapping[str, float]) -> list[str]:
    """A tiny percentage was more likely meant as a share."""
    small = [f"{label.strip('P_')}={value:g}" for label, value in wanted.items() if 0 < value <= 2]
    if not small:
        return []
    hint = plural(
        "targets are percentages: {small} asks for almost no water",
        "targets are percentages: {small} ask for almost no water",
        small=listing(small),
    )
    return [hint]


def _scaled(
    scaler: Scaler, targets: Mapping[int, float], hints: list[str], path: Path
) -> tuple[Scaled, bytes]:
    try:
        factors = scaler.factors(targets)
    except InputError as error:
        raise InputError(joined("; ", [str(error), *hints])) from None
    names = [region.name for region in scaler.model.submarkets]
    result = Scaled(
        path,
        dict(zip(names, scaler.percentages(factors).tolist(), strict=True)),
        dict(zip(names, factors.tolist(), strict=True)),
        tuple(warning("tiny-target", hint) for hint in hints),
    )
    return result, _encode(scaler.study, scaler.forecast(factors), path)


def scale(
    deck: AnyDeck,
    target: Targets | None,
    out: str | Path,
    *,
    station: Targets | None = None,
    hold: bool = False,
    progress: Progress = no_progress,
    notify: Notify = no_notice,
    **options: Any,
) -> list[Scaled]:
    """Write a forecast whose month reaches given percentages of the long-term mean energy (MLT).

    The incrementals of the weeks ahead are scaled. Observed weeks stay as they are.

    Parameters
    ----------
    deck : Study, str or Path
        A DECOMP deck with a forecast, or its study.
    target : str, mapping or None
        The percentages, as ``"SE=70,S=150"`` or ``{"SE": 70}``. A range (``"SE=60:140:20"``) or a
        list gives a forecast for each combination.
    out : str or Path
        The forecast to write; with a range or a list, a folder for them.
    station : str or mapping, optional
        ``{6: 150}`` makes the flows at and above station 6 150% of what they were.
    hold : bool, default False
        Keep the energy of the submarkets that have no target, and not their rivers' flows.
    progress : callable, optional
        As in ``generate``.
    notify : callable, optional
        Called with each ``Note`` about the deck.
    **options
        The keywords of ``load_deck``, if ``deck`` is a path.

    Returns
    -------
    list of Scaled
        One for each forecast written.

    Raises
    ------
    InputError
        If a target is faulty or cannot be reached. Nothing is then written.
    """
    study, out = study_of(deck, options), Path(out)
    notify_of((*study.notes, *study.forecast_notes), notify)
    model = decomp_model_of(study)
    if not isinstance(study, DecompStudy):
        raise study.error(msg("the deck has no forecast to scale"))
    regions, rivers = read_targets(target), read_targets(station)
    places = [submarket_place(region.name, model) for region in regions]
    stations = [_station(river.name) for river in rivers]
    labels = [model.regions[n].name for n in places] + [f"P{number}_" for number in stations]
    targets = regions + rivers
    _check_targets(targets, set(labels), hold, bool(places))
    many = any(each.is_range for each in targets)
    combinations = list(product(*(each.percentages for each in targets)))
    results, files = [], {}
    for values in combinations:
        wanted = dict(zip(labels, values, strict=True))
        label = re.sub(r"[^\w.-]", "_", "-".join(f"{name}{v:03g}" for name, v in wanted.items()))
        path = out / f"prevs-{label}{Path(study.files.tree).suffix.lower()}" if many else out
        with blame(str(study.place)):
            by_station = dict(zip(stations, values[len(places) :], strict=True))
            scaler = Scaler(study, model, hold, river_factors(study.cascade, by_station))
            by_place = dict(zip(places, values, strict=False))
            result, files[path.name] = _scaled(scaler, by_place, _share_hints(wanted), path)
        results.append(result)
        progress(msg("forecasts"), len(results), len(combinations))
    with staged(out if many else out.parent, (*study.inputs, *model.inputs)) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return results
