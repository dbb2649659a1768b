"""``gevazp.err``: batch scripts take its absence for success."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gevazp_compat.errors import OutputError, cause_of, explain
from gevazp_compat.files.folder import spellings
from gevazp_compat.files.staging import write_file
from gevazp_compat.messages import msg, spoken

NAME = "gevazp.err"


def encode_error(message: str) -> bytes:
    """Write a message in the terminal's language."""
    return f"{spoken(message)}\n".encode(errors="replace")


@contextmanager
def marking_failure(folder: Path, create: bool = True) -> Iterator[None]:
    """Write the file if the block fails, and remove a stale one if it does not."""
    try:
        yield
    except BaseException as error:
        if create or folder.is_dir():
            with suppress(OutputError):
                write_file(folder / NAME, encode_error(explain(error)))
        raise
    for stale in spellings(folder / NAME):
        try:
            stale.unlink(missing_ok=True)
        except OSError as error:
            raise OutputError(
                msg("{stale}: cannot remove it: {cause}", stale=stale, cause=cause_of(error))
            ) from None
