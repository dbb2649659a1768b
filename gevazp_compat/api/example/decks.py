"""The files of each example deck."""

from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import numpy as np

from gevazp_compat.api.example import river
from gevazp_compat.files.staging import write_new
from gevazp_compat.files.tables.writer import encode_table
from gevazp_compat.files.text import encode_lines
from gevazp_compat.formats.decomp.dadger_block import LABELS
from gevazp_compat.formats.decomp.hidr import Registered, encode_registry
from gevazp_compat.formats.gevazp.arquivos import FileList, encode_file_list
from gevazp_compat.formats.gevazp.basins import encode_names
from gevazp_compat.formats.gevazp.config import encode_configuration
from gevazp_compat.formats.gevazp.gevazp_dat import PARALLEL, TREE, General, encode_general
from gevazp_compat.formats.gevazp.modif import encode_modifications
from gevazp_compat.formats.gevazp.postos import Station, encode_stations
from gevazp_compat.formats.gevazp.prevs import encode_forecast
from gevazp_compat.formats.gevazp.regras import encode_rules
from gevazp_compat.formats.gevazp.vazoes import encode_history
from gevazp_compat.formats.gevazp.vazpast import TrendFile, TrendRow, encode_trend
from gevazp_compat.formats.newave.confhd import encode_confhd
from gevazp_compat.formats.newave.engnat import encode_energy
from gevazp_compat.river.calendar import Month, Weeks

Deck = dict[str, bytes]

_GENERAL = General(
    title="EXEMPLO SINTETICO",
    year=river.YEAR,
    first_month=river.MONTH,
    max_order=6,
    centroid=1,
    monthly_correlation=1,
    sort_plants=1,
    every_plant=1,
)
_BLOCK = {
    "FORECAST FILE": "prevs.rv0",
    "LAST YEAR TO FIT, HISTORY FILE": f"{river.LAST_FIT_YEAR} vazoes.dat",
    "STATIONS FILE": "postos.dat",
    "FIRST MONTH": f"{river.MONTH:02d}   {river.YEAR}",
    "LAST MONTH": f"{river.MONTH + 1:02d}   {river.YEAR}",
    "FIRST YEAR": f"{river.YEAR}",
    "WEEKS AHEAD, WEEKS OBSERVED": "0005 0000",
    "DAYS OF MONTH 2 IN THE LAST WEEK": "03",
    "OPENINGS": "24",
    "AGGREGATION": "6",
    "HIGHEST ORDER": "11",
    "LINEAR LAG RULE": "2",
    "MONTHLY CORRELATION": "0001",
    "SORT PLANTS": "0001",
    "CENTROID": "0001",
    "MODEL EVERY PLANT": "0001",
    "ENSO": "0000",
    "PROSPECTIVE STUDY": "0000 prospec.dat",
    "WRITE A FORECAST": "0000 prevs.out",
    "WRITE A TREND": "0000 vazpast.out",
    "TREND FROM ITS FILE": "0",
    "PAR(P)-A": "0001",
}
_THREE_MONTHS = {"LAST MONTH": f"{river.MONTH + 3:02d}   {river.YEAR}"}


def _hydrology() -> Deck:
    names = river.stations()
    years = river.FIRST_YEAR, river.LAST_FIT_YEAR
    stations = [
        Station(names[n], *years) if n in names else Station() for n in range(1, river.WIDTH + 1)
    ]
    past = river.last_twelve_months()
    trend = {n: TrendRow(name, tuple(past[:, n - 1].tolist())) for n, name in sorted(names.items())}
    return {
        "vazoes.dat": encode_history(river.history()),
        "postos.dat": encode_stations(stations),
        "vazpast.dat": encode_trend(TrendFile(trend, (river.YEAR, river.MONTH))),
    }


def _control(general: General) -> Deck:
    return _hydrology() | {
        "caso.dat": encode_lines(["arquivos.dat"]),
        "arquivos.dat": encode_file_list(FileList()),
        "gevazp.dat": encode_general(general),
        "regras.dat": encode_rules(river.RULES),
    }


def _dadger(settings: dict[str, str]) -> bytes:
    plants = river.PLANTS
    return encode_lines(
        [
            "TE  A SYNTHETIC DECK, WITH ONLY THE RECORDS THAT CONCERN INFLOWS",
            *(
                f"UH  {p.code:3d}  {p.basin:2d}"
                + (f"{'NW':>62}" if p.code == river.NW_PLANT else "")
                for p in plants
            ),
            *(f"VI  {p.code:3d}  {p.travel_hours:3d}" for p in plants if p.travel_hours),
            *(f"AC  {p.code:3d}  NPOSNW    {p.artificial:5d}" for p in plants if p.artificial),
            "& VAZOES",
            *(
                f"& {label:<34}=> {value}"
                for label, value in zip(LABELS, (_BLOCK | settings).values(), strict=True)
            ),
        ]
    )


def _registry() -> bytes:
    return encode_registry(
        {p.code: Registered(p.name, p.station, p.downstream) for p in river.PLANTS},
        {p.code: river.turbines(p.code) for p in river.PLANTS},
    )


def _recent_weeks() -> dict[int, list[float]]:
    recent = river.last_twelve_months()[river.MONTH - 2]
    return {
        station: np.rint(recent[station - 1] * np.array([1.0, 1.06, 1.02, 0.93, 0.86])).tolist()
        for station in sorted(river.stations())
        if recent[station - 1]
    }


def _decomp(settings: dict[str, str]) -> Deck:
    plants = river.PLANTS
    null = [(p.code, p.station, p.downstream) for p in plants if p.status == "PN"]
    lateral = {p.code: (p.lateral, p.station) for p in plants if p.lateral}
    return _control(_GENERAL) | {
        "rv0": encode_lines(["dadger.rv0", "vazoes.rv0", "hidr.dat"]),
        "dadger.rv0": _dadger(settings),
        "hidr.dat": _registry(),
        "prevs.rv0": encode_forecast(_recent_weeks()),
        "modif.dat": encode_modifications(null, lateral),
    }


def _chain() -> Deck:
    """Two rain models, each with every revision of three months."""
    deck, months = _decomp({}), [Month(river.YEAR, river.MONTH) + n for n in range(3)]
    usual = river.history()[: 12 * (river.LAST_FIT_YEAR + 1 - river.FIRST_YEAR)]
    means = usual.reshape(-1, 12, river.WIDTH).mean(axis=0)
    own = _recent_weeks()
    for label, share in (("DRY", 0.75), ("WET", 1.25)):
        for month in months:
            weeks = Weeks.of(month)
            seasons = [(start + timedelta(3)).month - 1 for start in weeks.starts]
            flows = {n: np.rint(share * means[seasons, n - 1]).tolist() for n in own}
            for revision in range(weeks.last_revision + 1):
                name = f"forecasts/{month.year}{month.month:02d}-prevs-{label}.rv{revision}"
                deck[name] = encode_forecast(flows)
    return deck


def _prospective() -> Deck:
    choices = [
        f"{'THE FIRST MONTH IS GIVEN TOO':<39}   0",
        "  REE KIND     %",
        " XXXX XXXX XXXXX",
        "    1  MLT  80.0",
        "    2  VEC",
        " 9999",
    ]
    settings = _THREE_MONTHS | {"PROSPECTIVE STUDY": "0002 prospec.dat"}
    return _decomp(settings) | {"prospec.dat": encode_lines(choices)}


def _own_run(general: General) -> Deck:
    return _control(general) | {
        "config.dat": encode_configuration(river.PLANTS),
        "bacias.dat": encode_names(river.BASINS),
    }


def _newave() -> Deck:
    plants = [plant._replace(status="EX") for plant in river.PLANTS]
    return _hydrology() | {"confhd.dat": encode_confhd(plants), "hidr.dat": _registry()}


_MOUTHS = {"CLARO": 6, "ESCURO": 9, "VERDE": 12}


def _energy() -> Deck:
    months = 12 * (river.LAST_FIT_YEAR + 1 - river.FIRST_YEAR)
    energy = 0.85 * river.history()[:months, [station - 1 for station in _MOUTHS.values()]].T
    return {
        "engnat.dat": encode_energy(energy),
        "ree.dat": encode_names(dict(enumerate(_MOUTHS, 1))),
    }


def _table() -> Deck:
    rows = (
        [river.FIRST_YEAR + n // 12, n % 12 + 1, *(int(month[s - 1]) for s in _MOUTHS.values())]
        for n, month in enumerate(river.history())
        if month.any()
    )
    return {"series.csv": encode_table(Path("series.csv"), ["year", "month", *_MOUTHS], rows)}


_TREE_OPENINGS = (1,) * (river.MONTH - 1) + (6, 3, 2) + (1,) * (22 - river.MONTH)
KINDS: dict[str, Callable[[], Deck]] = {
    "decomp": lambda: _decomp({}),
    "satellites": lambda: _decomp({"MODEL EVERY PLANT": "0000"}),
    "multimonth": lambda: _decomp(_THREE_MONTHS | {"OPENINGS": "4    3    2"}),
    "prospective": _prospective,
    "chain": _chain,
    "parallel": lambda: _own_run(_GENERAL._replace(kind=PARALLEL, sampling=0, years=2, series=50)),
    "tree": lambda: _own_run(
        _GENERAL._replace(kind=TREE, last_month=river.MONTH + 2, openings=_TREE_OPENINGS)
    ),
    "newave": _newave,
    "energy": _energy,
    "table": _table,
}


def write_example(folder: str | Path, kind: str = "decomp") -> list[Path]:
    """Write a small synthetic deck. A file of the user's own is never replaced.

    Parameters
    ----------
    folder : str or Path
        A new or empty folder.
    kind : str, default "decomp"
        One of ``decomp``, ``satellites``, ``multimonth``, ``prospective``, ``chain``,
        ``parallel``, ``tree``, ``newave``, ``energy`` and ``table``.

    Returns
    -------
    list of Path
        The files written.
    """
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    return write_new(Path(folder), KINDS[kind]())
