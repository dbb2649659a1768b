"""What all legacy reports share: the page frame, tables declared as data, and safe names."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gevazp_compat.errors import InputError
from gevazp_compat.files.tables.month_names import MESES
from gevazp_compat.files.tables.table import as_text
from gevazp_compat.files.text import plain_ascii
from gevazp_compat.messages import msg
from gevazp_compat.reports.legacy.fortran import Format
from gevazp_compat.river.calendar import Month
from gevazp_compat.river.cascade import Plant

MONTHS = tuple(month.upper() for month in MESES)
_PROGRAM = "MODELO DE GERACAO DE SERIES SINTETICAS DE VAZOES E ENERGIAS - GEVAZP"
_LICENCE = "ESTE NAO E O PROGRAMA DO CEPEL: GEVAZP-COMPAT E SOFTWARE LIVRE, SOB A LICENCA MIT"
_RULE = " " + "-" * 131


@lru_cache(maxsize=2048)
def safe_name(name: str) -> str:
    """Twelve ASCII columns at most, that can neither split a CSV row nor start a formula."""
    return as_text(re.sub(r'[,;"]', " ", plain_ascii(name)).strip())[:12]


def names(plants: Iterable[Plant]) -> NDArray[np.bytes_]:
    """Return the plants' names, as a report prints them."""
    return np.array([safe_name(plant.name) for plant in plants], "S12")


def month_label(month: Month) -> str:
    """Write a month as ``SET/2025``."""
    return f"{MONTHS[month.index]}/{month.year}"


def report_time() -> datetime:
    """Now, or ``SOURCE_DATE_EPOCH``, with which reports can be compared byte for byte."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch), UTC) if epoch else datetime.now()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            msg("SOURCE_DATE_EPOCH must be a count of seconds, not {epoch!r}", epoch=epoch)
        ) from None


@dataclass(frozen=True)
class Table:
    """A table's title, the Fortran format of its rows, and its heading."""

    title: str
    layout: str
    labels: Sequence[str] | str = ()
    """A label over each field, or the whole heading as it is printed."""
    indent: int = 5

    @cached_property
    def format(self) -> Format:
        """The parsed format."""
        return Format(self.layout)

    @cached_property
    def header(self) -> bytes:
        """The heading, as it is printed."""
        if isinstance(self.labels, str):
            return f"{self.labels}\n".encode()
        return self.format.header(self.labels) if self.labels else b""


@dataclass(frozen=True)
class Frame:
    """What heads every page of a run's reports."""

    title: str
    version: str
    time: datetime

    @cached_property
    def heading(self) -> tuple[bytes, bytes]:
        """What each page has before its number, and after it."""
        program = f"{' GEVAZP-COMPAT':<29}{_PROGRAM:<88}VERSAO {self.version:>6}"
        case = f" DATA : {self.time:%d-%m-%Y} HORA :  {self.time:%H:%M:%S} CASO : {self.title}"
        rest = f"\n {_LICENCE}\n{_RULE}\n{plain_ascii(case.rstrip())}\n{_RULE}\n"
        return f"\f\n{program}\n{'PAG.':>127}".encode(), rest.encode()


class Report:
    """A paged report, written as it is made."""

    def __init__(self, stream: BinaryIO, frame: Frame) -> None:
        self.write, self._frame, self._pages = stream.write, frame, 0

    def lines(self, *lines: str) -> None:
        """Write lines of text."""
        self.write("".join(f"{plain_ascii(line)}\n" for line in lines).encode())

    def page(self) -> None:
        """Start a page."""
        self._pages += 1
        self.write((b"%4d" % self._pages).join(self._frame.heading))

    def title(self, text: str, indent: int = 5) -> None:
        """Write a title after a blank line."""
        self.write(f"\n{(' ' * indent + plain_ascii(text)).rstrip()}\n".encode())

    def heading(self, table: Table, about: str = "") -> None:
        """Write a table's title and heading."""
        if table.title:
            self.title(f"{table.title} {about}", table.indent)
        self.write(table.header)

    def table(self, table: Table, *columns: ArrayLike, about: str = "") -> None:
        """Write a whole table, from its columns."""
        self.heading(table, about)
        self.write(table.format.rows(*columns))
