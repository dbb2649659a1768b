"""Writing a set of outputs so that a failure leaves the earlier ones whole."""

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from gevazp_compat.errors import GevazpError, OutputError, cause_of
from gevazp_compat.files.folder import spellings
from gevazp_compat.files.leftovers import claim, remove_leftovers
from gevazp_compat.messages import joined, msg

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4)


def _replace(source: Path, target: Path) -> None:
    """Rename, and try again if refused: on Windows a scanner holds each new file for a moment."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


class Outputs:
    """Files written under temporary names, which take their own only when all are complete.

    Names are kept as text, because a batch stages thousands.
    """

    def __init__(self, folder: Path, inputs: Iterable[Path], token: str) -> None:
        self.folder, self._token = folder, token
        self._kept: list[Path] = []
        self._inputs = {_identity(path) for path in inputs}
        self._staged: dict[str, int] = {}
        """The number of each output's temporary file; negative for a file to remove."""
        self._taken: set[str] = set()
        self._numbers = count(1)
        self._prefix = ""
        self._streams: list[BinaryIO] = []

    @property
    def paths(self) -> list[Path]:
        """The files that are to appear, the main one first."""
        return [self.folder / name for name, number in self._staged.items() if number > 0]

    def __contains__(self, name: str) -> bool:
        return (self._prefix + name).casefold() in self._taken

    def is_input(self, path: Path) -> bool:
        """Tell whether a path leads to one of the run's inputs."""
        return _identity(path) in self._inputs

    def _temporary(self, number: int, suffix: str = "tmp") -> Path:
        return self.folder / f".{abs(number)}.{self._token}.{suffix}"

    def _claim(self, name: str) -> Path:
        target = self.folder / self._prefix / name
        if self.is_input(target):
            raise OutputError(msg("{target}: this output would replace an input", target=target))
        if name in self:
            raise OutputError(msg("{target}: two outputs have this name", target=target))
        if os.path.isdir(target):
            raise OutputError(msg("{target}: a folder has the name of this output", target=target))
        for folder in filter(os.path.isfile, target.parents[: (self._prefix + name).count("/")]):
            raise OutputError(
                msg("{folder}: a file has the name of this output's folder", folder=folder)
            )
        # Noted before it exists, so that an interruption cannot leave it behind.
        self._staged[self._prefix + name] = number = next(self._numbers)
        self._taken.add((self._prefix + name).casefold())
        return self._temporary(number)

    def open(self, name: str) -> BinaryIO:
        """A new file, which the set closes."""
        self._streams.append(self._claim(name).open("xb", buffering=2**18))
        return self._streams[-1]

    def lead_with(self, name: str) -> None:
        """Make an output the first, which is the main one."""
        self._staged = {name: self._staged[name]} | self._staged

    def write(self, name: str, data: bytes) -> None:
        """Add a whole file."""
        with self._claim(name).open("xb") as stream:
            stream.write(data)

    def remove(self, name: str, keep_as: str = "") -> None:
        """An earlier output that must go with the rest, perhaps to another name."""
        if keep_as:
            _keep(self.folder / self._prefix / name, self._claim(keep_as))
        self._staged[self._prefix + name] = -next(self._numbers)

    @contextmanager
    def within(self, folder: str) -> Iterator[None]:
        """Names are of that subfolder. If the block fails, what it staged is dropped."""
        outer, before = self._prefix, len(self._staged)
        self._prefix += f"{folder}/"
        try:
            yield
            self._close()
        except GevazpError:
            self._close()
            while len(self._staged) > before:
                name, number = self._staged.popitem()
                self._taken.discard(name.casefold())
                self._temporary(number).unlink(missing_ok=True)
            raise
        finally:
            self._prefix = outer

    def _close(self) -> None:
        while self._streams:
            self._streams.pop().close()

    def reserve(self, size: int) -> None:
        """Refuse at once what the disk cannot hold."""
        free = shutil.disk_usage(self.folder).free
        if size > free:
            raise OutputError(
                msg(
                    "{folder}: the outputs need {size:,.0f} MB and the disk has {free:,.0f} MB "
                    "free",
                    folder=self.folder,
                    size=size / 1000000.0,
                    free=free / 1000000.0,
                )
            )

    def commit(self) -> None:
        """Give each file its name, the first one last: its presence tells scripts of success."""
        self._close()
        placed: list[tuple[str, bool]] = []
        try:
            for name, number in reversed(self._staged.items()):
                target = self.folder / name
                placed.append((name, _keep(target, self._temporary(number, "old"))))
                if number < 0:
                    target.unlink(missing_ok=True)
                    continue
                if "/" in name:
                    target.parent.mkdir(parents=True, exist_ok=True)
                _replace(self._temporary(number), target)
        except BaseException as error:
            # On Windows, a report left open in a spreadsheet cannot be replaced.
            if stuck := [note for pair in placed if (note := self._roll_back(*pair))]:
                cause = cause_of(error) if isinstance(error, OSError) else msg("interrupted")
                raise OutputError(
                    msg(
                        "{path}: cannot write: {cause}; {stuck}",
                        path=self.folder / placed[-1][0],
                        cause=cause,
                        stuck=joined("; ", stuck),
                    )
                ) from None
            raise

    def _roll_back(self, name: str, replaced: bool) -> str:
        """Put an earlier output back, or say why that failed."""
        target, earlier = self.folder / name, self._temporary(self._staged[name], "old")
        try:
            if not self._temporary(self._staged[name]).exists():
                _replace(earlier, target) if replaced else target.unlink(missing_ok=True)
        except OSError:
            if not replaced:
                return msg("{target} is this failed run's, and could not be removed", target=target)
            self._kept.append(earlier)
            return msg(
                "{target} is this failed run's, and the earlier one is kept as {earlier}",
                target=target,
                earlier=earlier,
            )
        return ""

    def clean(self) -> None:
        """Remove the temporary files."""
        for stream in self._streams:
            with suppress(OSError):
                stream.close()
        for number in self._staged.values():
            for leftover in {self._temporary(number), self._temporary(number, "old")} - {
                *self._kept
            }:
                with suppress(OSError):
                    leftover.unlink()


def _identity(path: Path) -> str:
    # Case is folded because the deck may move to a file system that folds it.
    return os.path.realpath(path).casefold()


def _keep(target: Path, spare: Path) -> bool:
    """Give an earlier output a second name, without its ever losing the first."""
    if not target.exists():
        return False
    try:
        os.link(target, spare)
    except OSError:
        shutil.copy2(target, spare)
    return True


@contextmanager
def staged(folder: Path, inputs: Iterable[Path] = ()) -> Iterator[Outputs]:
    """Outputs that appear in ``folder`` together when the block ends well, or not at all."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        remove_leftovers(folder)
        with claim(folder) as token:
            outputs = Outputs(folder, inputs, token)
            try:
                yield outputs
                outputs.commit()
            finally:
                outputs.clean()
    except OSError as error:
        place = error.filename2 or folder
        raise OutputError(
            msg("{path}: cannot write: {cause}", path=place, cause=cause_of(error))
        ) from None


def write_file(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    """Write one file whole or not at all, and never over one of the ``inputs``."""
    with staged(path.parent, inputs) as outputs:
        outputs.write(path.name, data)


def write_new(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write a deck. A different file of the same name, which may be the user's own, stops it."""
    for name, data in files.items():
        for existing in spellings(folder / name):
            if existing.read_bytes() != data:
                raise OutputError(
                    msg(
                        "{existing}: this file exists; choose a new or empty folder",
                        existing=existing,
                    )
                )
    with staged(folder) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return outputs.paths
