"""Writing a set of outputs so that a failure leaves the earlier ones whole."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gevazp_compat.errors import OutputError


class Outputs:
    """Files written under temporary names, which take their own only when all are complete."""

    def __init__(self, folder: Path, inputs: Iterable[Path]) -> None:
        self.folder = folder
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
        self._staged[target] = target.with_name(f".{target.name}.{os.urandom(6).hex()}.tmp")
        self._streams.append(self._staged[target].open("xb"))
        return self._streams[-1]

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
                os.replace(temporary, target)
        except BaseException:
            # On Windows, a report left open in a spreadsheet cannot be replaced.
            for target, earlier in placed:
                with suppress(OSError):
                    os.replace(earlier, target) if earlier else target.unlink()
            raise

    def clean(self) -> None:
        for stream in self._streams:
            with suppress(OSError):
                stream.close()
        for temporary in self._staged.values():
            for leftover in (temporary, temporary.with_suffix(".old")):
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
    outputs = Outputs(folder, inputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield outputs
        outputs.commit()
    except OSError as error:
        place = error.filename2 or folder
        raise OutputError(f"{place}: cannot write: {error.strerror or error}") from None
    finally:
        outputs.clean()


def write_file(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    with staged(path.parent, inputs) as outputs:
        outputs.write(path.name, data)
