"""The files of a complete GEVAZP deck, for one step of a chain."""

import re
from pathlib import Path

from gevazp_compat.decks.years import fitted_stations
from gevazp_compat.files.folder import Folder, read_bytes
from gevazp_compat.files.text import encode_lines, read_text
from gevazp_compat.formats.decomp.dadger_block import moved_lines
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.arquivos import FileList, encode_file_list
from gevazp_compat.formats.gevazp.gevazp_dat import encode_general
from gevazp_compat.formats.gevazp.postos import encode_stations, read_stations
from gevazp_compat.formats.gevazp.vazoes import encode_history
from gevazp_compat.formats.ours.basin_list import BASINS
from gevazp_compat.formats.ours.settings import SETTINGS, encode_version
from gevazp_compat.messages import msg
from gevazp_compat.study.decomp import DecompDeck

FILES = (
    r"rv\d|dadger\.rv\d|(caso|arquivos|gevazp|vazoes|postos|hidr|modif|regras|mlt|ree)\.dat|"
    + f"{re.escape(SETTINGS)}|{re.escape(BASINS)}"
)
"""The names of them all."""


def _dadger(study: DecompDeck, path: Path) -> bytes:
    """Only the block and the ``DT`` record are moved."""
    weeks, files = study.weeks, study.records
    month, count = weeks.month, files.dadger.block.station_count
    values = (
        f"prevs.rv{weeks.observed}",
        f"{study.last_year} vazoes.dat",
        f"postos.dat {count}" if count else "postos.dat",
        *(f"{m.month:02d}   {m.year}" for m in (month, month + 1)),
        f"{month.year}",
        f"{weeks.ahead:04d} {weeks.observed:04d}",
        f"{weeks.extra_days:02d}",
        f"{study.openings[0]}",
    )
    changes = moved_lines(files.lines, dict(enumerate(values, start=1)))
    start = f"DT  {weeks.starts[weeks.observed]:%d   %m   %Y}"
    changes |= {line.number: start for line in files.lines if line.raw[:2].upper() == "DT"}
    rows = read_text(path).removesuffix("\n").split("\n")
    return encode_lines(changes.get(number, row) for number, row in enumerate(rows, start=1))


def deck_files(study: DecompDeck, version: str) -> dict[str, bytes]:
    """All but the forecast and the trend, under the usual names."""
    files, record, name = study.records, study.record, study.files.decomp_list
    folder, block = Folder(study.place), files.dadger.block
    dadger = folder.need(files.listed.dadger, msg("DECOMP's general data"))
    stations = read_stations(folder.need(block.stations, msg("the stations")))
    used = fitted_stations(study.cascade)
    ending = min(stations[station - 1].last_year for station in used)
    raised = [
        s._replace(last_year=study.last_year) if ending <= s.last_year < study.last_year else s
        for s in stations
    ]
    general = files.general._replace(
        first_year=record.first_year, wide=STATION_COUNTS.index(record.width)
    )
    copies = {
        "hidr.dat": folder.find(files.listed.registry),
        "regras.dat": folder.find(files.names.rules),
    }
    copies |= {copy: folder.find(copy) for copy in ("modif.dat", "mlt.dat", "ree.dat", BASINS)}
    return {copy: read_bytes(path) for copy, path in copies.items() if path} | {
        "caso.dat": encode_lines(["arquivos.dat"]),
        "arquivos.dat": encode_file_list(FileList(decomp_list=name)),
        "gevazp.dat": encode_general(general),
        name: encode_lines([f"dadger.{name}", study.files.tree, "hidr.dat"]),
        f"dadger.{name}": _dadger(study, dadger),
        "vazoes.dat": encode_history(record.flows),
        "postos.dat": encode_stations(raised),
        SETTINGS: encode_version(version),
    }
