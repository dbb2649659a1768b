"""What each forecast of a batch comes to, in a few figures."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gevazp_compat.arrays import Floats
from gevazp_compat.energy.outlook import Outlook
from gevazp_compat.energy.regions import rees_of
from gevazp_compat.energy.result import InflowEnergy
from gevazp_compat.errors import InputError
from gevazp_compat.files.folder import Folder
from gevazp_compat.generation.scenarios import DecompScenarios
from gevazp_compat.river.calendar import Month
from gevazp_compat.study.decomp import DecompDeck
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Study


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one forecast. A batch holds thousands, so each is kept small.

    Attributes
    ----------
    forecast : Path
        Its file.
    error : str
        Why it failed; empty for a forecast that ran.
    packed_flows : bytes
        The numbers behind ``flows``.
    warnings : tuple of Note
        The warnings of its run.
    name : str
        The forecast's file name, with as much of its path as tells it from the others.
    outlook : Outlook or None
        Its inflow energy, by label; None if it failed, or if the deck's energy is unknown.
    doubts : tuple of Note
        Those of ``warnings`` that are about the forecast itself.
    """

    forecast: Path
    error: str = ""
    packed_flows: bytes = field(default=b"", repr=False)
    warnings: tuple[Note, ...] = ()
    name: str = ""
    outlook: Outlook | None = field(default=None, compare=False, repr=False)
    doubts: tuple[Note, ...] = ()

    @property
    def flows(self) -> tuple[float, ...]:
        """The expected natural inflow in m3/s of each REE, month by month, as in the summary."""
        return tuple(np.frombuffer(self.packed_flows).tolist())

    @property
    def energy(self) -> Floats | None:
        """The MWmed of ``outlook`` as one array.

        It has a row for each week, the month, the next month's mean and its 10, 25, 75 and 90%
        quantiles; and a column for each submarket, and their sum.
        """
        return self.outlook.figures.mwmed if self.outlook else None


class Batch(list[Outcome]):
    """The outcome of each forecast, as a list, and what they share. ``batch`` makes it.

    Parameters
    ----------
    study : DecompDeck
        The deck.
    version : str
        The version of GEVAZP that was followed.

    Attributes
    ----------
    sample : InflowEnergy or None
        Any one forecast's energy: its regions, its past and its long-term means are those of all.
    basins : list of str
        The names of the parts of basins, as in each ``outlook``.
    reservoirs : dict of int to str
        The name of each REE.
    notes : list of Note
        What concerns the summaries.
    paths : list of Path
        The summaries.
    """

    def __init__(self, study: DecompDeck, version: str) -> None:
        self.study, self.version = study, version
        self.sample: InflowEnergy | None = None
        self.basins: list[str] = []
        self.reservoirs: dict[int, str] = {}
        self.notes: list[Note] = []
        self.paths: list[Path] = []

    @property
    def ranked(self) -> list[tuple[Outcome, Outlook]]:
        """The forecasts that ran, from the wettest month of the whole system to the driest."""
        pairs = [(outcome, outcome.outlook) for outcome in self if outcome.outlook]
        return sorted(pairs, key=lambda pair: -pair[1].month.mwmed[-1])


def _basins(study: Study) -> list[int]:
    return sorted({plant.basin for plant in study.cascade.plants})


def reservoir_names(deck: DecompDeck) -> dict[int, str]:
    """Name the deck's REEs, if they are known."""
    try:
        rees = rees_of(Folder(deck.place), deck.records.dadger.plants)
    except InputError:
        return {}
    return {code: name for code, (name, _) in rees.items()}


def summary_columns(study: Study) -> list[tuple[Month, int]]:
    """(month, basin): the forecast's month first, then the stochastic ones."""
    return [
        (month, basin) for month in (study.first_month, *study.months) for basin in _basins(study)
    ]


def basin_flows(scenarios: DecompScenarios) -> Floats:
    """The sum of the incrementals of each basin's plants."""
    study = scenarios.study

    totals = np.column_stack([study.trend[:, -1], scenarios.expected_totals()])
    own = study.cascade.own_incrementals(totals)[: len(study.cascade.plants)]
    basins = np.array([plant.basin for plant in study.cascade.plants])
    by_basin = [own[basins == basin].sum(axis=0) for basin in _basins(study)]
    return np.transpose(by_basin).ravel()
