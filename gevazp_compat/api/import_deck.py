"""A complete deck, from the DECOMP and NEWAVE decks that CCEE publishes."""

import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gevazp_compat import limits
from gevazp_compat.analysis.comparison.differences import Verification
from gevazp_compat.analysis.comparison.trees import TOLERANCE
from gevazp_compat.api.verify import OFFICIAL, verify
from gevazp_compat.arrays import Progress, no_progress
from gevazp_compat.decks.control import open_deck, output_name, read_control
from gevazp_compat.decks.decomp_files import DecompFiles
from gevazp_compat.decks.load import as_decomp, load
from gevazp_compat.decks.request import Request
from gevazp_compat.decks.years import open_history
from gevazp_compat.errors import InputError, blame
from gevazp_compat.files.folder import Folder, read_bytes
from gevazp_compat.files.staging import write_new
from gevazp_compat.files.text import encode_lines, read_lines
from gevazp_compat.forecasts.weekly import under_forecast
from gevazp_compat.formats.beside_history import first_year_beside
from gevazp_compat.formats.decomp.vazoes_rv import BLOCKS, PAST_MONTHS, Tree, read_tree
from gevazp_compat.formats.direct_access import STATION_COUNTS
from gevazp_compat.formats.gevazp.arquivos import FileList, encode_file_list
from gevazp_compat.formats.gevazp.gevazp_dat import General, encode_general
from gevazp_compat.formats.gevazp.modif import (
    Modifications,
    encode_modifications,
    is_newaves,
    read_modifications,
)
from gevazp_compat.formats.gevazp.prevs import encode_forecast
from gevazp_compat.formats.gevazp.regras import encode_rules, read_rules
from gevazp_compat.formats.gevazp.vazoes import encode_history
from gevazp_compat.formats.ours.settings import SETTINGS, encode_version
from gevazp_compat.generation.cache import Cache
from gevazp_compat.generation.versions import Version
from gevazp_compat.messages import listing, msg, plural, transformed
from gevazp_compat.recovery.forecast import rebuild_forecast
from gevazp_compat.recovery.past_months import fit_past_to_leaves, rebuild_past, stale_months
from gevazp_compat.recovery.rules import brazilian_rules, lateral_stations, with_null_plants
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.history import History
from gevazp_compat.study.notes import Note, remark, warning
from gevazp_compat.study.study import Study

MOST_WRONG_VALUES = 20
"""Rounding ties are a few in a file. Hundreds of small errors mean that an input is wrong."""
_MOST_WRONG_SHARE = 0.001
"""A fitted week that is a hair off can tip the rounding of a few dozen leaves, each by 1."""


@dataclass(frozen=True)
class Imported:
    """A deck that ``import_deck`` wrote. It is true if it can be trusted.

    That is when it gives its official file, but for the rounding of fitted flows: at most 20
    values off by 1 or 2 m3/s, or under 0.1% of them off by 1.

    Attributes
    ----------
    folder : Path
        The new deck.
    paths : tuple of Path
        The files written.
    notes : tuple of Note
        What was rebuilt, and how.
    verification : Verification
        The deck's run against its official file.
    values : int
        How many flows that file holds, zeros aside.
    """

    folder: Path
    paths: tuple[Path, ...]
    notes: tuple[Note, ...]
    verification: Verification
    values: int = 0

    def __bool__(self) -> bool:
        mismatches, count = self.verification.mismatches, self.verification.count
        if not all(mismatch.station for mismatch in mismatches):
            return False
        largest = max((mismatch.largest for mismatch in mismatches), default=0)
        if largest <= 1 and count < _MOST_WRONG_SHARE * self.values:
            return True
        return largest <= TOLERANCE and count <= MOST_WRONG_VALUES


class _Draft:
    """The new deck's files, kept in a scratch folder too so that each step can load it."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.files, self.notes = scratch, dict[str, bytes](), list[Note]()
        self.rebuilt_past = False

    def put(self, name: str, data: bytes) -> None:
        self.files[name.lower()] = data
        (self.scratch / name.lower()).write_bytes(data)

    def take_own(self, folder: Folder, name: str) -> Path | None:
        """A file that is not published, if the user's folder has it all the same."""
        if path := folder.find(name):
            self.put(name, read_bytes(path))
            text = msg("{path} is used as it is, and not rebuilt", path=path)
            self.notes.append(remark("own-file", text, path=path))
        return path

    def study(self) -> DecompDeck:
        return as_decomp(load(self.scratch, Request(forecast_later=True)))


def _put_modifications(draft: _Draft, tree: Tree, files: DecompFiles, history: History) -> Cascade:
    own = files.folder.find("modif.dat")
    # One folder may hold both decks, and NEWAVE has a file of the same name.
    if own and not is_newaves(read_lines(own)):
        draft.take_own(files.folder, "modif.dat")
        return files.cascade(read_modifications(own))
    modif = lateral_stations(tree, files.cascade(Modifications()))
    cascade = files.cascade(modif)
    if max(*cascade.stations, *cascade.coupling_stations) > tree.width:
        raise InputError(
            msg("it holds {width} stations, and the dadger uses higher ones", width=tree.width)
        )
    fitted = history.flows[: 12 * (files.dadger.block.last_fit_year + 1 - history.first_year)]
    modif = with_null_plants(modif, tree, cascade, cascade.totals_of(fitted.T))
    null = [(p.code, p.station, p.downstream) for p in cascade.plants if p.code in modif.null]
    draft.put("modif.dat", encode_modifications(null, modif.lateral))
    laterals = (
        msg("{side} (plant {code})", side=side, code=code)
        for code, (side, _) in modif.lateral.items()
    )
    nulls, sides = listing(sorted(modif.null), 99) or msg("none"), listing(laterals) or msg("none")
    draft.notes += [
        remark("null-plants", msg("null plants: {null}", null=nulls)),
        remark("lateral-stations", msg("lateral stations: {laterals}", laterals=sides)),
    ]
    return cascade


def _put_history_and_forecast(
    draft: _Draft, tree: Tree, files: DecompFiles, cascade: Cascade, history: History, cache: Cache
) -> Study:
    first, block = Month(tree.year, tree.month), files.dadger.block
    end = first - Month(history.first_year, 1)
    flows = np.pad(history.flows, ((0, max(-(-end // 12) * 12 - len(history.flows), 0)), (0, 0)))
    known = cascade.totals_of(flows[end - 12 : end].T)
    # A month of zeros would be refused, so until it is rebuilt any flow stands in it.
    filled = flows.copy()
    filled[end - PAST_MONTHS : end][~flows[end - PAST_MONTHS : end].any(axis=1)] = 1
    draft.put(block.history, encode_history(filled))
    study = replace(draft.study(), past=known)
    stale = stale_months(tree, study, known)
    study = replace(study, past=rebuild_past(tree, study, stale))
    if own := draft.take_own(files.folder, block.forecast):
        totals = under_forecast(study, own, ignore_name=True).forecast
    else:
        rebuilt = rebuild_forecast(tree, study, cache)
        draft.put(block.forecast, encode_forecast(rebuilt.flows))
        draft.notes += [
            note.reworded(msg("forecast: {note}", note=note))
            for note in rebuilt.notes
            if note.level == "remark"
        ]
        totals = rebuilt.totals
    if stale:
        draft.rebuilt_past = True
        past = rebuild_past(tree, study, stale)
        if own or not len(tree.observed_weeks):  # Only then is the forecast exact.
            past = fit_past_to_leaves(tree, study.with_totals(totals, past=past), stale[-1], cache)
        for station, row in cascade.wet_rows:
            flows[end + np.array(stale), station - 1] = past[row, stale]
        draft.notes.append(
            warning(
                "stale-history",
                msg(
                    "the history lacks {stale}, or has other flows there; they were taken "
                    "from the official file, and estimated where a rule hides them",
                    stale=listing(first + n for n in stale),
                ),
            )
        )
    draft.put(block.history, encode_history(flows))
    return load(draft.scratch, Request())


def _misfit_notes(study: Study, result: Verification, own_past: bool) -> list[Note]:
    """A rule is at fault where its column is off although the natural flows behind it are not."""
    off = [m for m in result.mismatches if m.largest > TOLERANCE or m.block == "coupling_weeks"]
    blocks = {"coupling_weeks"}
    if own_past:
        blocks.add("past_months")
    if all(mismatch.block != "natural" for mismatch in off):
        blocks.add("coupling")
    artificial = {plant.artificial for plant in study.cascade.plants}
    stations = sorted({m.station for m in off if m.station and m.block in blocks} & artificial)
    if not stations:
        return []
    text = plural(
        "the rules do not fit this file at station {stations}; give that year's with --rules",
        "the rules do not fit this file at stations {stations}; give that year's with --rules",
        stations=listing(stations, 99),
    )
    return [warning("rules-misfit", text, stations=stations)]


def _check_is_decomp(decomp: Folder) -> None:
    if not any(re.fullmatch(r"(?i)dadger.*|rv[0-9]", name) for name in decomp.names()):
        raise InputError(
            msg(
                "{path}: there is no dadger here; give DECOMP's deck first, then NEWAVE's",
                path=decomp.path,
            )
        )


def _fill(
    draft: _Draft, files: DecompFiles, newave: Folder, rules: Path | None
) -> tuple[Path, Tree, Cascade, History]:
    decomp, name, listed = files.folder, files.control.names.decomp_list, files.listed
    dadger, registry = files.dadger, files.registry_path
    official = decomp.need(listed.tree, msg("the official file"))
    tree, block = read_tree(official), dadger.block
    source = newave.find(block.history) or newave.need("vazoes.dat", msg("the flow history"))
    history = open_history(source, first_year_beside(source), tree.width, source.parent, [])
    stations = newave.find(block.stations) or newave.need("postos.dat", msg("the stations"))
    for used in (
        name,
        listed.dadger,
        listed.tree,
        listed.registry,
        block.history,
        block.stations,
        block.forecast,
    ):
        output_name(used, decomp)
    copies = {listed.dadger: dadger.path, listed.registry: registry, block.stations: stations}
    optional = {
        "mlt.dat": decomp.find("mlt.dat"),
        "ree.dat": newave.find("ree.dat"),
        "vazpast.dat": newave.find("vazpast.dat") if block.trend_from_file else None,
    }
    for target, path in (copies | optional).items():
        if path:
            draft.put(target, read_bytes(path))
    names = FileList(
        history=block.history.lower(), stations=block.stations.lower(), decomp_list=name.lower()
    )
    general = General(first_year=history.first_year, wide=STATION_COUNTS.index(tree.width))
    draft.put("caso.dat", encode_lines(["arquivos.dat"]))
    draft.put("arquivos.dat", encode_file_list(names))
    draft.put("gevazp.dat", encode_general(general))
    draft.put(name, encode_lines(entry.lower() for entry in listed))
    with blame(str(official)):
        draft.put(SETTINGS, encode_version(str(Version.supported(tree.version))))
        cascade = _put_modifications(draft, tree, files, history)
    if rules:
        read_rules(rules)
        draft.put(names.rules, read_bytes(rules))
    elif own := draft.take_own(decomp, files.control.names.rules):
        draft.put(names.rules, read_bytes(own))
    else:
        draft.put(names.rules, encode_rules(brazilian_rules(tree, cascade, draft.notes)))
    return official, tree, cascade, history


def import_deck(
    decomp: str | Path,
    newave: str | Path,
    folder: str | Path,
    *,
    rules: str | Path | None = None,
    revision: str | None = None,
    cache: bool | None = None,
    progress: Progress = no_progress,
) -> Imported:
    """Build a complete deck from the two that CCEE publishes, and verify it.

    The forecast, ``modif.dat`` and ``regras.dat`` are rebuilt from the official ``VAZOES.RVx``.

    Parameters
    ----------
    decomp, newave : str or Path
        DECOMP's deck, and NEWAVE's of the same month. Each is a zip or a folder.
    folder : str or Path
        A new or empty folder for the deck.
    rules : str or Path, optional
        A ``regras.dat`` to use in place of the package's rules of the Brazilian system.
    revision : str, optional
        Which one to take, such as ``"rv1"``, if DECOMP's deck holds several.
    cache, progress : optional
        As in ``generate``.

    Returns
    -------
    Imported
        It is true if the deck can be trusted.

    Raises
    ------
    InputError, OutputError
        If a source is faulty, or the folder holds other files of those names.
    """
    sources, out = (open_deck(Path(decomp)), open_deck(Path(newave))), Path(folder)
    _check_is_decomp(sources[0])
    files = DecompFiles(sources[0], read_control(sources[0], revision))
    with tempfile.TemporaryDirectory() as scratch:
        draft = _Draft(Path(scratch))
        try:
            official, tree, cascade, history = _fill(
                draft, files, sources[1], Path(rules) if rules else None
            )
            study = _put_history_and_forecast(
                draft, tree, files, cascade, history, Cache.chosen(cache)
            )
            result = verify(study, official, cache=cache, progress=progress)
        except InputError as error:
            problems = [_at_source(problem, draft, sources, rules) for problem in error.problems]
            raise InputError(*problems) from None
    kept = f"{OFFICIAL}/{study.files.tree}"
    paths = write_new(out, draft.files | {kept: read_bytes(official, limits.BINARY_BYTES)})
    notes = (*draft.notes, *_misfit_notes(study, result, not draft.rebuilt_past))
    remarks = tuple(
        note.reworded(transformed(note.text, lambda words: words.replace(scratch, str(out))))
        for note in result.notes
    )
    verification = Verification(
        out, out / kept, result.version, result.identical, result.mismatches, remarks
    )
    values = sum(np.count_nonzero(getattr(tree, block)) for block in BLOCKS)
    return Imported(out, tuple(paths), notes, verification, int(values))


def _at_source(
    problem: str, draft: _Draft, sources: tuple[Folder, Folder], rules: str | Path | None
) -> str:
    """A message that names the user's own files, and not their copies in the scratch folder."""
    ours, places = str(draft.scratch / FileList().rules), (*sources[0].used, *sources[1].used)
    moves = {str(draft.scratch / path.name.lower()): str(path) for path in reversed(places)}
    if ours in problem and ours not in moves and not rules:
        problem += msg("; the package's rules do not fit this deck, so give your own with --rules")
    moves.setdefault(ours, str(rules or FileList().rules))
    moves[str(draft.scratch)] = str(sources[0].path)
    return transformed(
        problem, lambda words: re.sub("|".join(map(re.escape, moves)), lambda m: moves[m[0]], words)
    )
