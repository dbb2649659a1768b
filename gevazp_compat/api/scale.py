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
from gevazp_compat.decks.station_names import station_numbers
from gevazp_compat.energy.decomp import decomp_model_of
from gevazp_compat.energy.model import Basis, EnergyModel
from gevazp_compat.energy.regions import SYSTEM
from gevazp_compat.energy.scale import Scaler, river_factors
from gevazp_compat.energy.targets import Area, Target, Targets, area_named, read_targets
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.staging import staged
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.formats.gevazp.prevs import WEEKS, encode_forecast
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.reports.tables.forecast import encode_forecast_table
from gevazp_compat.study.decomp import DecompDeck, DecompStudy
from gevazp_compat.study.notes import Note, Notify, no_notice, warning


@dataclass(frozen=True)
class Scaled:
    """One forecast that ``scale`` wrote.

    Attributes
    ----------
    path : Path
        Its file.
    reached : dict of str to float
        For every submarket and each other target, the month's energy in % of its long-term mean.
    factors : dict of str to float
        For the same, what its incrementals were multiplied by.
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
        return encode_forecast_table(path, rows, study)
    return encode_forecast(rows)


def _check_targets(
    targets: list[Target], areas: list[Area], stations: list[int], hold: bool
) -> None:
    if not targets or len({*areas, *stations}) < len(targets):
        raise InputError(
            msg("give one target or more, and each submarket only once, as each station")
        )
    if hold and not areas:
        raise InputError(
            msg("--hold keeps the submarkets that have no target, so it needs --target")
        )
    if hold and any(area.level == "system" for area in areas):
        raise InputError(
            msg("--hold keeps the submarkets, so the whole system cannot have a target")
        )
    count = math.prod(len(target.percentages) for target in targets)
    if count > limits.SCALED_FORECASTS:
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


def _submarkets(model: EnergyModel) -> list[Area]:
    return [Area(region.level, region.name) for region in model.submarkets]


def _scaled(
    scaler: Scaler, targets: Mapping[Area, float], hints: list[str], path: Path
) -> tuple[Scaled, bytes]:
    try:
        factors = scaler.factors(targets)
    except InputError as error:
        raise InputError(joined("; ", [str(error), *hints])) from None
    shown = list(dict.fromkeys([*_submarkets(scaler.model), *targets]))
    by_area = dict(zip(scaler.areas, factors.tolist(), strict=True))
    elsewhere = by_area.get(Area("system", SYSTEM), 1.0)
    reached = zip(shown, scaler.percentages(factors, shown).tolist(), strict=True)
    result = Scaled(
        path,
        {area.name: share for area, share in reached},
        {area.name: by_area.get(area, elsewhere) for area in shown},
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
    productivity: str = "decomp",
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
        list gives a forecast for each combination. A name may also be that of a basin or an REE,
        or ``SIN`` for the whole system.
    out : str or Path
        The forecast to write; with a range or a list, a folder for them.
    station : str or mapping, optional
        ``{6: 150}`` makes the flows at and above station 6 150% of what they were. A station may
        be given by its name, as in ``"FURNAS=150"``.
    hold : bool, default False
        Keep the energy of the submarkets that have no target, and not their rivers' flows.
    productivity : {"decomp", "ons"}, default "decomp"
        As in ``inflow_energy``.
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
    if not isinstance(study, DecompDeck):
        raise study.error(msg("only a DECOMP deck has a weekly forecast to scale"))
    model = decomp_model_of(study, Basis.of(productivity, basins=True))
    if not isinstance(study, DecompStudy):
        raise study.error(msg("the deck has no forecast to scale"))
    regions, rivers = read_targets(target), read_targets(station)
    areas = [area_named(region.name, model) for region in regions]
    stations = station_numbers((river.name for river in rivers), study.place)
    labels = [plain_ascii(area.name) for area in areas] + [f"P{number}_" for number in stations]
    targets = regions + rivers
    _check_targets(targets, areas, stations, hold)
    scaled = [area for area in _submarkets(model) if hold or area in areas]
    scaled += [area for area in areas if area not in scaled]
    many = any(each.is_range for each in targets)
    combinations = list(product(*(each.percentages for each in targets)))
    results, files = [], {}
    for values in combinations:
        wanted = dict(zip(labels, values, strict=True))
        label = re.sub(r"[^\w.-]", "_", "-".join(f"{name}{v:03g}" for name, v in wanted.items()))
        path = out / f"prevs-{label}{Path(study.files.tree).suffix.lower()}" if many else out
        with blame(str(study.place)):
            by_station = dict(zip(stations, values[len(areas) :], strict=True))
            scaler = Scaler(study, model, scaled, river_factors(study.cascade, by_station))
            by_area = dict(zip(areas, values, strict=False))
            result, files[path.name] = _scaled(scaler, by_area, _share_hints(wanted), path)
        results.append(result)
        progress(msg("forecasts"), len(results), len(combinations))
    with staged(out if many else out.parent, (*study.inputs, *model.inputs)) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return results
