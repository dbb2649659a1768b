"""Sorting forecast files into chains: one for each label, with a step for each revision."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from gevazp_compat import limits
from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.table import SUFFIXES
from gevazp_compat.files.text import readable
from gevazp_compat.forecasts.dates import dated_columns
from gevazp_compat.forecasts.names import ForecastName, read_name
from gevazp_compat.forecasts.weekly import Forecast, cut_to, read_weeks
from gevazp_compat.formats.gevazp.prevs import ForecastFile, scan_forecast
from gevazp_compat.messages import listing, msg
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.river.cascade import Cascade
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note, remark


@dataclass(frozen=True, eq=False)
class Step:
    """One run of a chain."""

    weeks: Weeks
    path: Path
    cut: Forecast | None = None
    """Its part of a table that has dates. Any other file is read when its turn comes."""
    fault: str = ""

    @property
    def name(self) -> str:
        """The name of its folder."""
        month = self.weeks.month
        return f"{month.year}{month.month:02d}-rv{self.weeks.observed}"

    def forecast(self, cascade: Cascade) -> Forecast:
        """Return its forecast, or raise its fault."""
        if self.fault:
            raise InputError(self.fault)
        return self.cut or read_weeks(self.path, cascade, self.weeks, by_name=False)


@dataclass(frozen=True)
class SortedFiles:
    """The chains that some files make."""

    chains: dict[str, list[Step]]
    """By label, each from its first step."""
    refused: dict[Path, str]
    """The files that belong to no step, and why."""
    notes: tuple[Note, ...]


def _weeks(deck: Weeks, month: Month, revision: int | None) -> Weeks:
    """Return a revision's weeks, or for None a whole month. The deck's own stay as they are."""
    if revision is None or not deck.split:
        return Weeks(month, 0)
    return deck if (month, revision) == (deck.month, deck.observed) else Weeks.of(month, revision)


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
    return Step(_weeks(deck, month, name.revision), path)


def _months_held(file: ForecastFile, deck: Weeks) -> Iterator[Weeks]:
    """Each month that a table covers whole, as its first step. Days and weeks make weekly steps."""
    periods, found = file.flows.periods, False
    years = max(period.year for period in periods)
    count = Month(years, 12) - deck.month + 1 if years else 12
    for month in (deck.month + n for n in range(min(count, limits.CHAIN_MONTHS))):
        forms = _weeks(deck, month, deck.observed if month == deck.month else 0), Weeks(month, 0)
        held = [w for w in forms if dated_columns(periods, w.starts, w.length)]
        # With no years, the same dates would fit again a year later.
        if found and not held and not years:
            return
        found |= bool(held)
        yield from held[:1]


def _table_steps(path: Path, study: DecompDeck, notes: list[Note]) -> list[Step]:

    undated = msg(
        "{path}: neither its name nor its headings tell its month and its revision; name it as "
        "YYYYMM-prevs-LABEL.rvN, PREVS.LABEL.YYYYMM.REVN or LABEL/MM/prevs.rvN",
        path=path,
    )
    try:
        file = scan_forecast(path)
    except InputError:
        if path.suffix.lower() in SUFFIXES:
            raise
        raise InputError(undated) from None
    periods = file.flows.periods
    if not any(period.month for period in periods):
        raise InputError(undated)
    months = list(_months_held(file, study.weeks))
    span = {"path": path, "first": periods[0], "last": periods[-1]}
    if not months:
        raise InputError(
            msg(
                "{path}: it runs from {first} to {last}, and holds all the weeks of no month from "
                "{month} on, the observed ones included",
                **span,
                month=study.first_month,
            )
        )
    end = months[-1].end
    later = any((p.year, p.month, p.day) > end.timetuple()[:3] for p in periods)
    if later or months[0].month != study.first_month:
        text = msg(
            "{path} runs from {first} to {last}; only the months that it holds whole are run, "
            "from {start} to {end}",
            **span,
            start=months[0].month,
            end=months[-1].month,
        )
        notes.append(remark("whole-months", text, path=path))
    steps = []
    for first in months:
        try:
            step = Step(first, path, cut_to(file, study.cascade, first))
        except InputError as error:
            step = Step(first, path, fault=str(error))
        revisions = range(first.observed + 1, first.last_revision + 1)
        steps += [step, *(replace(step, weeks=Weeks.of(first.month, k)) for k in revisions)]
    return steps


def _label(text: str) -> str:
    """Make a label fit for the name of a folder, on Windows too."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "-", readable(text)).strip(" .") or "chain"


def _one_of(rivals: list[Step]) -> Step:
    if len(rivals) == 1:
        return rivals[0]
    fault = msg(
        "{paths}: these files are all for step {step} of one chain; keep only one",
        paths=listing(step.path for step in rivals),
        step=rivals[0].name,
    )
    return Step(rivals[0].weeks, rivals[0].path, fault=fault)


def sort_files(files: Mapping[Path, str], study: DecompDeck) -> SortedFiles:
    """Sort files into chains. Each comes with its labelling name, if only its cells date it."""

    found: dict[str, dict[str, list[Step]]] = {}
    spellings, refused, notes = dict[str, str](), dict[Path, str](), list[Note]()
    for path, known_as in files.items():
        name = read_name(path)
        try:
            if name.month and (name.whole_month or name.revision is not None):
                steps = [_named_step(path, name, study.weeks)]
            else:
                steps = _table_steps(path, study, notes)
        except InputError as error:
            refused[path] = str(error)
            continue
        label = _label(name.label if name.month else known_as.removesuffix(path.suffix))
        chain = found.setdefault(spellings.setdefault(label.casefold(), label), {})
        for step in steps:
            chain.setdefault(step.name, []).append(step)
    chains = {
        label: [_one_of(rivals) for _, rivals in sorted(found[label].items())]
        for label in sorted(found, key=str.casefold)
    }
    return SortedFiles(chains, refused, tuple(notes))
