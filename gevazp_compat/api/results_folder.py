"""The folder of a batch or a chain: a subfolder for each run, and the summaries.

Everything is staged, and appears at once. A result of an earlier time that is not written again
moves to a subfolder, so that it can neither pass for new nor be lost.
"""

import gc
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from gevazp_compat.errors import GevazpError, InputError, OutputError, explain
from gevazp_compat.files.staging import Outputs, staged
from gevazp_compat.files.tables.table import read_table
from gevazp_compat.forecasts.finding import EARLIER
from gevazp_compat.formats.gevazp import error_file
from gevazp_compat.messages import listing, msg, plural
from gevazp_compat.study.notes import Note, warning

T = TypeVar("T")
SUMMARY, WORKBOOK, PAGE = "summary.csv", "summary.xlsx", "summary.html"
_LONGEST_NAME = 255
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)
_OF_A_RUN = re.compile(
    r"vazoes\.rv\d|vazoes[ti]a?\.(csv|rel|out)|gevazp\.(rel|out|alt)|(vaztotgd|probvaz|qpast)\.dat"
    r"|(tcond|testes|probvaz|vazdcp)\.rel|(quantil|regres)\.csv",
    re.IGNORECASE,
)


class Results:
    """The staged contents of such a folder."""

    def __init__(self, outputs: Outputs, key: str, also: str) -> None:
        """``key`` is the summary's column of folders, and ``also`` matches more of its files."""
        self.outputs, self._also = outputs, re.compile(also, re.IGNORECASE)
        self._earlier: list[str] = []
        self._names = set[str]()
        self.notes: list[Note] = []
        with suppress(InputError):
            table = read_table(outputs.folder / SUMMARY, lambda keys: "status" in keys, "")
            self._earlier = [name for name in table.texts(key) if ".." not in name.split("/")]

    def _set_aside(self, name: str) -> None:
        """Within a run's folder."""
        folder = self.outputs.folder / name
        for file in os.listdir(folder) if os.path.isdir(folder) else ():
            if file in self.outputs or self.outputs.is_input(folder / file):
                continue
            if file.lower() == error_file.NAME:
                self.outputs.remove(file)
            elif _OF_A_RUN.fullmatch(file) or self._also.fullmatch(file):
                self.outputs.remove(file, keep_as=f"{EARLIER}/{file}")

    def fail(self, name: str, message: str) -> None:
        """Leave only ``gevazp.err`` in a run's folder."""
        self._names.add(name.casefold())
        with suppress(OutputError), self.outputs.within(name):
            self.outputs.write(error_file.NAME, error_file.encode_error(message))
            self._set_aside(name)

    def _check_name(self, name: str) -> None:
        """Refuse, for its own run alone, a name that no folder can have."""
        parts, folder = name.split("/"), self.outputs.folder
        if parts[0].casefold() in (SUMMARY, WORKBOOK, PAGE):
            raise OutputError(
                msg("{folder} is already the output of another", folder=folder / parts[0])
            )
        if name.casefold() in self._names:
            raise OutputError(
                msg("{folder} is already the output of another", folder=folder / name)
            )
        for part in parts:
            if len(os.fsencode(part)) > _LONGEST_NAME or (
                os.name == "nt" and _DEVICE.fullmatch(part)
            ):
                raise OutputError(
                    msg(
                        "{name!r} cannot be the name of a folder: it is too long, or reserved",
                        name=part,
                    )
                )

    def attempt(self, name: str, job: Callable[[Outputs], T]) -> T | GevazpError:
        """Run a job in its folder. One that fails leaves only ``gevazp.err`` there."""
        try:
            self._check_name(name)
        except OutputError as error:
            return error
        try:
            with self.outputs.within(name):
                result = job(self.outputs)
                self._set_aside(name)
        except GevazpError as error:
            self.fail(name, explain(error))
            return error
        self._names.add(name.casefold())
        # construct leaves cycles that hold a tree's header, and the command seldom collects.
        gc.collect(0)
        return result

    def close_runs(self) -> None:
        """Deal with the earlier runs that were not made again. If none was, this is another set."""
        left = [name for name in self._earlier if name.casefold() not in self._names]
        again = len(left) < len(self._earlier)
        left = [
            name
            for name in left
            if name and not os.path.isabs(name) and os.path.isdir(self.outputs.folder / name)
        ]
        for name in left if again else ():
            self.fail(
                name,
                msg(
                    "this was not run again; its earlier result is in '{earlier}'", earlier=EARLIER
                ),
            )
        if left and again:
            self.notes.append(
                warning(
                    "not-run-again",
                    plural(
                        "{left} was not run again; each earlier result is now in its "
                        "subfolder '{earlier}'",
                        "{left} were not run again; each earlier result is now in its "
                        "subfolder '{earlier}'",
                        left=listing(left, 5),
                        earlier=EARLIER,
                    ),
                )
            )
        elif left:
            self.notes.append(
                warning(
                    "earlier-runs",
                    msg(
                        "{folder} also holds {left}, of an earlier time and not in this summary",
                        folder=self.outputs.folder,
                        left=listing(left, 5),
                    ),
                    path=self.outputs.folder,
                )
            )

    def summarise(
        self,
        table: Callable[[], bytes],
        page: Callable[[], bytes],
        workbook: Callable[[Path], bytes],
    ) -> list[Path]:
        """Add the summaries, one in memory at a time. They take their names after all the runs."""
        folder = self.outputs.folder
        makers: dict[str, Callable[[], bytes]]
        makers = {WORKBOOK: partial(workbook, folder / WORKBOOK), PAGE: page, SUMMARY: table}
        for name, make in makers.items():
            self.outputs.write(name, make())
            self.outputs.lead_with(name)
        return [folder / name for name in (SUMMARY, PAGE, WORKBOOK)]


@contextmanager
def results_folder(
    out: Path, inputs: Iterable[Path], key: str, also: str = ""
) -> Iterator[Results]:
    """Open the folder. Its contents appear when the block ends well."""
    with staged(out, inputs) as outputs:
        yield Results(outputs, key, also)
