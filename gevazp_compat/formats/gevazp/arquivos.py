"""``arquivos.dat``: the names of a run's files, in columns 31-42."""

from pathlib import Path
from typing import NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import Line, encode_lines, parse_each, read_lines
from gevazp_compat.messages import msg, plural

_NAME_COLUMN = 31
_FEWEST_LINES = 10


class FileList(NamedTuple):
    """The names in the file's order. The defaults are the usual ones."""

    general: str = "gevazp.dat"
    configuration: str = "config.dat"
    basins: str = "bacias.dat"
    trend: str = "vazpast.dat"
    history: str = "vazoes.dat"
    stations: str = "postos.dat"
    report: str = "gevazp.rel"
    totals: str = "vaztotgd.dat"
    incrementals: str = "gevazp.out"
    decomp_list: str = "rv0"
    rules: str = "regras.dat"
    similarity: str = "similar.dat"
    wind: str = ""


def is_file_list(path: Path) -> bool:
    """Whether this is GEVAZP's list, and not DECOMP's, whose names start in column 1."""
    first = read_lines(path)[0]
    return bool(first.field(_NAME_COLUMN)) and not first.first_word.lower().startswith("dadger")


def _name(line: Line) -> str:
    name = line.field(_NAME_COLUMN, 42)
    if name and line.text[_NAME_COLUMN - 2].isalnum() and line.text[_NAME_COLUMN - 1] != " ":
        start = line.text.rfind(" ", 0, _NAME_COLUMN - 1)
        if line.text[start - 1 : start] in (" ", ":"):
            raise line.error(msg("the file name starts before column 31"))
    return name.split()[0] if name else ""


def read_file_list(path: Path) -> FileList:
    """Read GEVAZP's list. A blank name takes the usual one."""
    lines = read_lines(path)[: len(FileList._fields)]
    if len(lines) < _FEWEST_LINES:
        raise InputError(
            plural(
                "{path}: {n} line, where at least {fewest_lines} are needed",
                "{path}: {n} lines, where at least {fewest_lines} are needed",
                len(lines),
                path=path,
                fewest_lines=_FEWEST_LINES,
            )
        )
    names = zip(parse_each(lines, _name), FileList(), strict=False)
    return FileList(*(name or usual for name, usual in names))


class NewaveFiles(NamedTuple):
    """The names that concern us in NEWAVE's own list."""

    general: str = "dger.dat"
    plants: str = "confhd.dat"
    trend: str = "vazpast.dat"
    changes: str = "modif.dat"
    expansion: str = "exph.dat"


def read_newave_files(path: Path) -> NewaveFiles | None:
    """Read NEWAVE's list, which is far longer than the others; None for any other."""
    names = ["".join(line.field(_NAME_COLUMN).split()[:1]) for line in read_lines(path)]
    if len(names) < 20 or names[0].lower().startswith("gevazp") or not (names[0] and names[2]):
        return None
    usual = NewaveFiles()
    return NewaveFiles(
        names[0],
        names[2],
        names[19] or usual.trend,
        names[3] or usual.changes,
        names[7] or usual.expansion,
    )


def encode_file_list(files: FileList) -> bytes:
    """Write GEVAZP's list."""
    named = files._asdict().items()
    return encode_lines(f"{label.upper():<30}{name}" for label, name in named if name)
