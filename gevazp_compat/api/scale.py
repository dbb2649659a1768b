"""Forecasts that reach given percentages of the long-term mean energy."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.analysis.energy.scale import Scaler
from gevazp_compat.arrays import Floats, Progress, no_progress
from gevazp_compat.errors import InputError, blame, listing
from gevazp_compat.files.staging import staged
from gevazp_compat.files.table import SUFFIXES
from gevazp_compat.files.table_writer import encode_table
from gevazp_compat.formats.prevs import WEEKS, ForecastRow, encode_forecast
from gevazp_compat.formats.sheets import forecast_sheet
from gevazp_compat.study.energy import EnergyModel, energy_model_of
from gevazp_compat.study.load import load
from gevazp_compat.study.request import Request
from gevazp_compat.study.study import Study

_ALIASES = {
    "SECO": "SE",
    "SE/CO": "SE",
    "SUDESTE": "SE",
    "SUL": "S",
    "NORDESTE": "NE",
    "NORTE": "N",
}
_NUMBER = r"([0-9]{1,5}(?:\.[0-9]+)?)%?"
_TARGET = re.compile(rf"([^=]+)={_NUMBER}(?::{_NUMBER}:{_NUMBER})?")


@dataclass(frozen=True)
class Scaled:
    path: Path
    reached: dict[str, float]
    """For every submarket, the month's energy as a percentage of its long-term mean."""


def _parse(text: str) -> list[tuple[str, float | Sequence[float]]]:
    targets: list[tuple[str, float | Sequence[float]]] = []
    for word in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*([=:])\s*", r"\1", text))):
        if not (match := _TARGET.fullmatch(word)):
            raise InputError(
                f"{word!r} is not a target such as SE=70.5, or a range such as SE=60:140:20"
            )
        first, last, step = (float(number or 0) for number in match.groups()[1:])
        if match[3] and not (step > 0 and 0 <= (last - first) / step < limits.SCALED_FORECASTS):
            raise InputError(
                f"{word!r}: a range must rise, in 1 to {limits.SCALED_FORECASTS:,} steps"
            )
        steps = range(int((last - first) / step + 1e-9) + 1) if match[3] else None
        targets.append((match[1], [round(first + n * step, 6) for n in steps] if steps else first))
    return targets


def _place(name: str, model: EnergyModel) -> int:
    names, key = [region.name.upper() for region in model.submarkets], name.upper()
    if (key if key in names else _ALIASES.get(key)) not in names:
        raise InputError(f"there is no submarket {name!r}; the deck has {listing(names)}")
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


def scale(
    deck: Study | str | Path,
    target: str | Mapping[str, float | Sequence[float]],
    out: str | Path,
    *,
    progress: Progress = no_progress,
) -> list[Scaled]:
    """Write a forecast for targets such as ``"SE=70,S=150"`` or ``{"SE": 70}``, in % of the MLT.

    With a range (``"SE=60:140:20"``) or a list, ``out`` is a folder and gets one forecast for each
    combination. Nothing is written if any cannot be reached.
    """
    study = deck if isinstance(deck, Study) else load(Path(deck), Request())
    model, out = energy_model_of(study), Path(out)
    if study.forecast is None:
        raise InputError(f"{study.folder}: the deck has no forecast to scale")
    pairs = _parse(target) if isinstance(target, str) else list(target.items())
    wanted = {
        _place(name, model): [v] if isinstance(v, int | float) else list(v) for name, v in pairs
    }
    count = math.prod(map(len, wanted.values()))
    many = not all(isinstance(v, int | float) for _, v in pairs)
    if not pairs or len(wanted) < len(pairs):
        raise InputError("give one target or more, and each submarket only once")
    if count > limits.SCALED_FORECASTS:
        raise InputError(f"{count:,} forecasts is over the limit of {limits.SCALED_FORECASTS:,}")
    scaler, names, results, files = Scaler(study, model), [s.name for s in model.submarkets], [], {}
    for values in product(*wanted.values()):
        targets = dict(zip(wanted, values, strict=True))
        with blame(str(study.folder)):
            factors = scaler.factors(targets)
        label = re.sub(r"[^\w.-]", "_", "-".join(f"{names[n]}{v:03g}" for n, v in targets.items()))
        path = out / f"prevs-{label}{Path(study.files.tree).suffix.lower()}" if many else out
        files[path.name] = _encode(study, scaler.forecast(factors), path)
        results.append(
            Scaled(path, dict(zip(names, scaler.percentages(factors).tolist(), strict=True)))
        )
        progress("forecasts", len(results), count)
    with staged(out if many else out.parent, (*study.inputs, *model.inputs)) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return results
