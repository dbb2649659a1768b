"""Sorting forecast files into chains: one for each label, with a step for each revision."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import is_file
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.chain_table import (
    TableMonth,
    months_covered,
    table_month,
    weeks_of_step,
)
from gevazp_compat.forecasts.names import ForecastName, read_name
from gevazp_compat.formats.gevazp.directory import Directory
from gevazp_compat.formats.gevazp.prevs import ForecastFile, scan_forecast
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, remark


@dataclass(frozen=True, eq=False)
class Step:
    """One run of a chain."""

    weeks: Weeks
    path: Path
    table: TableMonth | None = None
    """Its month of a table that has dates. A named file is read when its turn comes."""
    fault: str = ""
    named: ForecastName = field(default_factory=ForecastName)

    @property
    def name(self) -> str:
        """The name of its folder."""
        month = self.weeks.month
        return f"{month.year}{month.month:02d}-rv{self.weeks.observed}"


@dataclass(frozen=True)
class SortedFiles:
    """The chains that some files make."""

    chains: dict[str, list[Step]]
    """By label, each from its first step."""
    refused: dict[Path, str]
    """The files that belong to no step, and why."""
    notes: tuple[Note, ...]


def _named_month(path: Path, name: ForecastName, first: Month) -> Month:
    month = Month(name.year, name.month) if name.year else first + (name.month - first.month) % 12
    if not 0 <= month - first < limits.CHAIN_MONTHS:
        raise InputError(
            msg(
                "{path}: its name says that it is for {month}, and a chain runs from the deck's "
                "month, {first}, for at most {limit} months",
                path=path,
                month=month,
                first=first,
                limit=limits.CHAIN_MONTHS,
            )
        )
    return month


def _named_step(path: Path, name: ForecastName, deck: Weeks) -> Step:
    month = _named_month(path, name, deck.month)
    last = Weeks.of(month).last_revision
    if (name.revision or 0) > last:
        raise InputError(
            msg(
                "{path}: its name says revision {revision}, and the last revision of {month} is "
                "{last}; a week that two months share is the next month's revision 0",
                path=path,
                revision=name.revision,
                month=month,
                last=last,
            )
        )
    if name.revision and not deck.split:
        raise InputError(
            msg(
                "{path}: its name says revision {revision}, and the deck has no weeks, so each "
                "month has only revision 0",
                path=path,
                revision=name.revision,
            )
        )
    return Step(weeks_of_step(deck, month, name.revision), path, named=name)


def _dated_table(path: Path, directory: Directory) -> ForecastFile:
    undated = msg(
        "{path}: neither its name nor its headings tell its month and its revision; name it as "
        "YYYYMM-prevs-LABEL.rvN, PREVS.LABEL.YYYYMM.REVN or LABEL/MM/prevs.rvN",
        path=path,
    )
    try:
        file = scan_forecast(path, directory)
    except InputError:
        if path.suffix.lower() in SUFFIXES or not is_file(path):
            raise
        raise InputError(undated) from None
    if not any(period.month for period in file.flows.periods):
        raise InputError(undated)
    return file


def _table_steps(path: Path, deck: DecompDeck, notes: list[Note]) -> list[Step]:
    """Make a step of each revision, from the deck's on, of each month that a table can run."""
    file = _dated_table(path, deck.directory)
    periods = file.flows.periods
    covers = list(months_covered(periods, deck.weeks))
    span = {"path": path, "first": periods[0], "last": periods[-1]}
    if not covers:
        raise InputError(
            msg(
                "{path}: it runs from {first} to {last}, and holds neither a week ahead in {month} "
                "nor all the weeks of a later month",
                **span,
                month=deck.first_month,
            )
        )
    start, end = covers[0].weeks, covers[-1].weeks
    goes_on = any((p.year, p.month, p.day) > end.end.timetuple()[:3] for p in periods)
    if goes_on or start.month != deck.first_month:
        text = msg(
            "{path} runs from {first} to {last}; only the months that it holds whole are run, "
            "from {start} to {end}",
            **span,
            start=start.month,
            end=end.month,
        )
        notes.append(remark("whole-months", text, path=path))
    steps = []
    for cover in covers:
        weeks = cover.weeks
        try:
            step = Step(weeks, path, table_month(file, cover, deck.cascade))
        except InputError as error:
            step = Step(weeks, path, fault=str(error))
        steps.append(step)
        for revision in range(weeks.observed + 1, weeks.last_revision + 1):
            later = replace(weeks, ahead=weeks.count - revision, observed=revision)
            steps.append(replace(step, weeks=later))
    return steps


def _label(text: str) -> str:
    """Make a label fit for the name of a folder, on Windows too."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "-", readable(text)).strip(" .") or "chain"


def _outdates(step: Step, other: Step) -> bool:
    """A month's revisions win over its ``.REVF``, and a later day of issue over an earlier."""
    if step.weeks.month != other.weeks.month or not (step.named.month and other.named.month):
        return False
    if step.named.whole_month != other.named.whole_month:
        return other.named.whole_month
    return step.name == other.name and "" < other.named.issued < step.named.issued


def _one_of(rivals: list[Step]) -> Step:
    if len(rivals) == 1:
        return rivals[0]
    fault = msg(
        "{paths}: these files are all for step {step} of one chain; keep only one",
        paths=listing(step.path for step in rivals),
        step=rivals[0].name,
    )
    return Step(rivals[0].weeks, rivals[0].path, fault=fault)


def _chain_of(candidates: list[Step], outdated: list[Path]) -> list[Step]:
    """Keep one step for each revision, in order, and list the files that others outdate."""
    by_name: dict[str, list[Step]] = {}
    for _, group in groupby(sorted(candidates, key=lambda s: s.name), lambda s: s.weeks.month):
        of_month = list(group)
        for step in of_month:
            if any(_outdates(other, step) for other in of_month):
                outdated.append(step.path)
            else:
                by_name.setdefault(step.name, []).append(step)
    return [_one_of(rivals) for rivals in by_name.values()]


def sort_files(files: Mapping[Path, str], deck: DecompDeck) -> SortedFiles:
    """Sort files into chains. Each comes with its labelling name, if only its cells date it."""
    found: dict[str, list[Step]] = {}
    spellings, refused, notes = dict[str, str](), dict[Path, str](), list[Note]()
    for path, known_as in files.items():
        name = read_name(path)
        try:
            if name.month and (name.whole_month or name.revision is not None):
                steps = [_named_step(path, name, deck.weeks)]
            else:
                steps = _table_steps(path, deck, notes)
        except InputError as error:
            refused[path] = str(error)
            continue
        label = _label(name.label if name.month else known_as.removesuffix(path.suffix))
        found.setdefault(spellings.setdefault(label.casefold(), label), []).extend(steps)
    outdated: list[Path] = []
    chains = {label: _chain_of(found[label], outdated) for label in sorted(found, key=str.casefold)}
    if outdated:
        text = msg(
            "passed over {names}: a later day of issue wins, and so do a month's revisions over "
            "its .REVF",
            names=listing(readable(path.name) for path in outdated),
        )
        notes.append(remark("outdated", text))
    return SortedFiles(chains, refused, tuple(notes))
