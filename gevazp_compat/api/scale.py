"""Forecasts that reach given percentages of the long-term mean energy."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from gevazp_compat import limits
from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.decks.load import load
from gevazp_compat.decks.request import Request
from gevazp_compat.energy.decomp import EnergyModel, energy_model_of
from gevazp_compat.energy.scale import Scaler, river_factors
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.staging import staged
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.tables.writer import encode_table
from gevazp_compat.formats.gevazp.prevs import WEEKS, ForecastRow, encode_forecast
from gevazp_compat.formats.ours.sheets import forecast_sheet
from gevazp_compat.messages import joined, listing, msg, plural
from gevazp_compat.study.study import Study

_ALIASES = {
    "SECO": "SE",
    "SE/CO": "SE",
    "SUDESTE": "SE",
    "SUL": "S",
    "NORDESTE": "NE",
    "NORTE": "N",
}
_NUMBER = r"([0-9]{1,5}(?:[.,][0-9]+)?)%?"
_TARGET = re.compile(rf"([^=]+)={_NUMBER}(?::{_NUMBER}:{_NUMBER})?")


_BETWEEN = r"[;\s]+|,(?![0-9]+%?(?:[:,;\s]|$))"
"""A comma parts two targets, unless it is a decimal mark."""
Targets = str | Mapping[Any, float | Sequence[float]]


@dataclass(frozen=True)
class Scaled:
    path: Path
    reached: dict[str, float]
    """For every submarket, the month's energy as a percentage of its long-term mean."""
    factors: dict[str, float] = field(default_factory=dict)
    """For every submarket, what its incrementals were multiplied by."""
    warnings: tuple[str, ...] = ()


def _parse(text: str) -> list[tuple[str, float | Sequence[float]]]:
    targets: list[tuple[str, float | Sequence[float]]] = []
    for word in filter(None, re.split(_BETWEEN, re.sub(r"\s*([=:])\s*", r"\1", text))):
        if not (match := _TARGET.fullmatch(word)):
            raise InputError(
                msg(
                    "{word!r} is not a target such as SE=70.5, or a range such as SE=60:140:20",
                    word=word,
                )
            )
        first, last, step = (
            float((number or "0").replace(",", ".")) for number in match.groups()[1:]
        )
        if match[3] and not (step > 0 and 0 <= (last - first) / step < limits.SCALED_FORECASTS):
            raise InputError(
                msg(
                    "{word!r}: a range must rise, in 1 to {limit:,} steps",
                    word=word,
                    limit=limits.SCALED_FORECASTS,
                )
            )
        steps = range(int((last - first) / step + 1e-9) + 1) if match[3] else None
        targets.append((match[1], [round(first + n * step, 6) for n in steps] if steps else first))
    return targets


def _place(name: str, model: EnergyModel) -> int:
    names, key = [region.name.upper() for region in model.submarkets], name.upper()
    if (key if key in names else _ALIASES.get(key)) not in names:
        raise InputError(
            msg(
                "there is no submarket {name!r}; the deck has {names}",
                name=name,
                names=listing(names),
            )
        )
    return names.index(key if key in names else _ALIASES[key])


def _encode(study: Study, totals: Floats, path: Path) -> bytes:
    """Stations that the study does not use stay as they were given."""
    rows = dict(study.station_forecast)
    for station, row in sorted(
        study.cascade.wet_rows, key=lambda pair: not study.cascade.rows[pair[1]].null
    ):
        rows[station] = ForecastRow(
            "", (*totals[row].tolist(), *[None] * (WEEKS - totals.shape[1]))
        )
    if path.suffix.lower() in SUFFIXES:
        return encode_table(path, *forecast_sheet(rows))
    return encode_forecast({station: row.flows for station, row in rows.items()})


def _station(name: object) -> int:
    if not str(name).isdecimal():
        raise InputError(
            msg("{name!r} is not a station's number, as in --station 6=150", name=name)
        )
    return int(str(name))


def scale(
    deck: Study | str | Path,
    target: Targets | None,
    out: str | Path,
    *,
    station: Targets | None = None,
    hold: bool = False,
    progress: Progress = no_progress,
) -> list[Scaled]:
    """Write a forecast for targets such as ``"SE=70,S=150"`` or ``{"SE": 70}``, in % of the MLT.

    ``station``, such as ``{6: 150}``, makes the flows at and above a station that percentage of
    what they were. ``hold`` keeps the energy of the submarkets that have no target. With a range
    (``"SE=60:140:20"``) or a list, ``out`` is a folder and gets one forecast for each combination.
    Nothing is written if any cannot be reached.
    """
    study = deck if isinstance(deck, Study) else load(Path(deck), Request())
    model, out = energy_model_of(study), Path(out)
    if study.forecast is None:
        raise InputError(msg("{folder}: the deck has no forecast to scale", folder=study.folder))
    regions, rivers = (
        _parse(given) if isinstance(given, str) else list((given or {}).items())
        for given in (target, station)
    )
    places = [_place(name, model) for name, _ in regions]
    stations = [_station(name) for name, _ in rivers]
    wanted = [[v] if isinstance(v, int | float) else list(v) for _, v in regions + rivers]
    count, many = (
        math.prod(map(len, wanted)),
        any(not isinstance(v, int | float) for _, v in regions + rivers),
    )
    if not wanted or len({*places}) + len({*stations}) < len(wanted):
        raise InputError(
            msg("give one target or more, and each submarket only once, as each station")
        )
    if hold and not places:
        raise InputError(
            msg("--hold keeps the submarkets that have no target, so it needs --target")
        )
    if count > limits.SCALED_FORECASTS:
        raise InputError(
            msg(
                "{count:,} forecasts is over the limit of {limit:,}",
                count=count,
                limit=limits.SCALED_FORECASTS,
            )
        )
    names, results, files = [s.name for s in model.submarkets], [], {}
    labels = [names[n] for n in places] + [f"P{station}_" for station in stations]
    for values in product(*wanted):
        with blame(str(study.folder)):
            by_station = dict(zip(stations, values[len(places) :], strict=True))
            scaler = Scaler(study, model, hold, river_factors(study.cascade, by_station))
            pairs = list(zip(labels, values, strict=True))
            small = [f"{name.strip('P_')}={value:g}" for name, value in pairs if 0 < value <= 2]
            hint = plural(
                "targets are percentages: {small} asks for almost no water",
                "targets are percentages: {small} ask for almost no water",
                small=listing(small),
            ) * bool(small)
            try:
                factors = scaler.factors(dict(zip(places, values, strict=False)))
            except InputError as error:
                raise InputError(joined("; ", filter(None, (str(error), hint)))) from None
        label = re.sub(r"[^\w.-]", "_", "-".join(f"{name}{value:03g}" for name, value in pairs))
        path = out / f"prevs-{label}{Path(study.files.tree).suffix.lower()}" if many else out
        files[path.name] = _encode(study, scaler.forecast(factors), path)
        reached, used = (
            dict(zip(names, figures.tolist(), strict=True))
            for figures in (scaler.percentages(factors), factors)
        )
        results.append(
            Scaled(path, reached, used, (msg("warning: {hint}", hint=hint),) * bool(hint))
        )
        progress(msg("forecasts"), len(results), count)
    with staged(out if many else out.parent, (*study.inputs, *model.inputs)) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return results
