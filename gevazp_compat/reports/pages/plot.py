"""Drawing a station's history, or its fan of scenarios after the known flows."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from gevazp_compat.errors import InputError
from gevazp_compat.extras import require
from gevazp_compat.files.text import readable
from gevazp_compat.messages import Language, msg
from gevazp_compat.reports.terminal.show_station import View
from gevazp_compat.stochastic.model.moments import percentiles

_FORMATS = (".png", ".svg", ".pdf")
_LINES = 600
_BLUE = "#0b72c9"
_QUANTITIES = {
    "total": msg("total flow (m³/s)"),
    "natural": msg("natural incremental (m³/s)"),
    "coupling": msg("coupling incremental (m³/s)"),
    "unweighted": msg("flow (m³/s), scenarios counted equally"),
    "energy": msg("inflow energy (MWmed)"),
}


def _draw_fan(axes: Any, view: View, language: Language) -> None:
    leaves = len(view.fan[-1][0])
    chosen = np.arange(0, leaves, -(-leaves // _LINES))
    start = list(view.known[-1:])
    x = np.arange(len(view.known) - len(start), len(view.labels))
    paths = [np.full(len(chosen), value) for value in start]
    paths += [values[chosen * len(values) // leaves] for values, _ in view.fan]
    marker = "." if len(x) == 1 else ""
    axes.plot(x, paths, color=_BLUE, alpha=min(0.5, 15 / len(chosen)), linewidth=0.7, marker=marker)
    bands = np.array(
        [[value] * 3 for value in start]
        + [percentiles(v[None], w, (0.1, 0.5, 0.9))[0] for v, w in view.fan]
    )
    axes.plot(x, bands[:, 1], color="#d9730d", label=language(msg("median")))
    axes.plot(
        x,
        bands[:, ::2],
        color="#d9730d",
        linestyle="--",
        label=[language(msg("10% and 90%")), ""],
    )


def draw(view: View, title: str, path: Path, language: Language) -> bytes:
    """Draw a view, in the format of the path's suffix."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            msg("{path}: a plot is a {formats} file", path=path, formats=", ".join(_FORMATS))
        )
    figure = require("matplotlib.figure", "plot").Figure(figsize=(10, 4.5), layout="constrained")
    axes = figure.subplots()
    few = len(view.known) < 40
    axes.plot(view.known, color="#1d2730", linewidth=1.5 if few else 0.7, marker="o" if few else "")
    if view.fan:
        _draw_fan(axes, view, language)
    if np.isfinite(view.long_term).any():
        axes.plot(
            view.long_term, color="#2a7d4f", linestyle=":", drawstyle="steps-mid", label="MLT"
        )
    if view.fan:
        axes.legend()
    labels = list(map(language, view.labels))
    units = [msg("month")] if view.weeks < len(labels) else []
    if view.weeks:
        units.append(msg("week"))
    axes.set_xlabel(", ".join(map(language, units)))
    step = 1 if len(view.labels) <= 24 else -(-len(view.labels) // 10)
    step = step if step < 12 else 12 * -(-step // 12)
    axes.set_xticks(
        range(0, len(view.labels), step),
        labels[::step],
        parse_math=False,
        rotation=45 if 12 < len(labels) <= 24 else 0,
    )
    axes.set_title(readable(language(title)), parse_math=False)
    axes.set_ylabel(language(_QUANTITIES[view.quantity]))
    axes.grid(alpha=0.3)
    stream = io.BytesIO()
    figure.savefig(stream, format=path.suffix[1:].lower(), dpi=110)
    return stream.getvalue()
