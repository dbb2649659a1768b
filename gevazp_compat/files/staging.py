"""Writing a set of outputs so that a failure leaves the earlier ones whole."""

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gevazp_compat.errors import OutputError
from gevazp_compat.files.folder import spellings
from gevazp_compat.files.leftovers import claim, remove_leftovers

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4)


def _replace(source: Path, target: Path) -> None:
    """On Windows a scanner holds each new file for a moment, so a refusal is tried again."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


class Outputs:
    """Files written under temporary names, which take their own only when all are complete."""

    def __init__(self, folder: Path, inputs: Iterable[Path], token: str) -> None:
        self.folder, self._token = folder, token
        self._kept: list[Path] = []
        self._inputs = {_identity(path) for path in inputs}
        self._staged: dict[Path, Path] = {}
        self._streams: list[BinaryIO] = []

    @property
    def paths(self) -> list[Path]:
        return list(self._staged)

    def open(self, name: str) -> BinaryIO:
        """A new file, which the set closes."""
        target = self.folder / name
        if _identity(target) in self._inputs:
            raise OutputError(f"{target}: this output would replace an input")
        if _identity(target) in {_identity(path) for path in self._staged}:
            raise OutputError(f"{target}: two outputs have this name")
        if target.is_dir():
            raise OutputError(f"{target}: a folder has the name of this output")
        # Noted before it exists, so that an interruption cannot leave it behind.
        self._staged[target] = self.folder / f".{name.replace('/', '-')}.{self._token}.tmp"
        if "/" in name:
            target.parent.mkdir(exist_ok=True)
        self._streams.append(self._staged[target].open("xb"))
        return self._streams[-1]

    def lead_with(self, name: str) -> None:
        """Make an output the first, which is the main one."""
        self._staged = {self.folder / name: self._staged[self.folder / name]} | self._staged

    def write(self, name: str, data: bytes) -> None:
        with self.open(name) as stream:
            stream.write(data)

    def reserve(self, size: int) -> None:
        """Refuse at once what the disk cannot hold."""
        free = shutil.disk_usage(self.folder).free
        if size > free:
            raise OutputError(
                f"{self.folder}: the outputs need {size / 1e6:,.0f} MB "
                f"and the disk has {free / 1e6:,.0f} MB free"
            )

    def commit(self) -> None:
        """Give each file its name, the first one last: its presence tells scripts of success."""
        for stream in self._streams:
            stream.close()
        placed: list[tuple[Path, Path | None]] = []
        try:
            for target, temporary in reversed(self._staged.items()):
                placed.append((target, _keep(target, temporary.with_suffix(".old"))))
                _replace(temporary, target)
        except BaseException as error:
            # On Windows, a report left open in a spreadsheet cannot be replaced.
            if stuck := [note for pair in placed if (note := self._roll_back(*pair))]:
                cause = getattr(error, "strerror", None) or "interrupted"
                raise OutputError(
                    f"{placed[-1][0]}: cannot write: {cause}; {'; '.join(stuck)}"
                ) from None
            raise

    def _roll_back(self, target: Path, earlier: Path | None) -> str:
        """Says what could not be put back."""
        try:
            if not self._staged[target].exists():
                _replace(earlier, target) if earlier else target.unlink(missing_ok=True)
        except OSError:
            if earlier is None:
                return f"{target} is this failed run's, and could not be removed"
            self._kept.append(earlier)
            return f"{target} is this failed run's, and the earlier one is kept as {earlier}"
        return ""

    def clean(self) -> None:
        for stream in self._streams:
            with suppress(OSError):
                stream.close()
        for temporary in self._staged.values():
            for leftover in {temporary, temporary.with_suffix(".old")} - {*self._kept}:
                with suppress(OSError):
                    leftover.unlink()


def _identity(path: Path) -> str:
    # Case is folded because the deck may move to a file system that folds it.
    return os.path.realpath(path).casefold()


def _keep(target: Path, spare: Path) -> Path | None:
    """Give an earlier output a second name, without its ever losing the first."""
    if not target.exists():
        return None
    try:
        os.link(target, spare)
    except OSError:
        shutil.copy2(target, spare)
    return spare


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
        raise OutputError(f"{place}: cannot write: {error.strerror or error}") from None


def write_file(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    with staged(path.parent, inputs) as outputs:
        outputs.write(path.name, data)


def write_new(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write a deck. A different file of the same name, which may be the user's own, stops it."""
    for name, data in files.items():
        for existing in spellings(folder / name):
            if existing.read_bytes() != data:
                raise OutputError(f"{existing}: this file exists; choose a new or empty folder")
    with staged(folder) as outputs:
        for name, data in files.items():
            outputs.write(name, data)
    return outputs.paths
