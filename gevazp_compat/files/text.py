"""The text layer: any editor's encoding and line ends in, numbered lines with fields out."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, TypeVar

from gevazp_compat import limits
from gevazp_compat.errors import InputError, Problems
from gevazp_compat.files.folder import read_bytes
from gevazp_compat.messages import arranged, msg

T = TypeVar("T")

_INTEGER = re.compile(r"[+-]?[0-9]{1,9}")
_REAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eEdD][+-]?[0-9]{1,2})?")
_NUMERIC = frozenset("0123456789")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def is_integer(word: str) -> bool:
    """Tell whether a word is a whole number of up to nine digits."""
    return _INTEGER.fullmatch(word) is not None


def real_of(word: str) -> float:
    """Read a number that may have a decimal comma, or Fortran's exponent, as ``8.25D+01`` has."""
    return float(word.upper().replace("D", "E").replace(",", "."))


def decode_bytes(data: bytes) -> str:
    """UTF-8 where it is valid, else the Windows code page that contains Latin-1's letters."""
    try:
        return unicodedata.normalize("NFC", data.decode("utf-8"))
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def readable(text: str) -> str:
    """Text that may hold a file's name in Latin-1, which Python carries as escaped bytes."""
    escaped = re.compile("[\udc80-\udcff]+")
    return escaped.sub(lambda run: decode_bytes(run[0].encode(errors="surrogateescape")), text)


def plain_ascii(text: str) -> str:
    """The text without accents, one character for each, so that no column moves."""
    if text.isascii() and text.isprintable():
        return text
    letters = (unicodedata.normalize("NFD", letter)[0] for letter in text)
    return "".join(letter if " " <= letter <= "~" else "?" for letter in letters)


def tidy(text: str) -> str:
    """Plain blanks and minus signs, in place of the typographic ones that spreadsheets write."""
    return text.replace("\xa0", " ").replace("\u202f", " ").replace("\u2212", "-")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.45 * len(head) and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def is_text(start: bytes) -> bool:
    """Whether a file that starts so is text, in any encoding. Binary flows hold runs of zeros."""
    return b"\0" not in start or (
        _wide_encoding(start) is not None
        and b"\0\0\0\0" not in start
        and (b"\n" in start or b"\r" in start)
    )


def _check_size(path: Path, data: bytes) -> None:
    lines, step = max(data.count(b"\n"), data.count(b"\r")), limits.LINE_BYTES
    if lines > limits.TEXT_LINES:
        raise InputError(
            msg(
                "{path}: {lines:,} lines is over the limit of {limit:,}",
                path=path,
                lines=lines,
                limit=limits.TEXT_LINES,
            )
        )
    for start in range(0, len(data) - step, step):
        if max(data.find(end, start, start + step) for end in (b"\n", b"\r")) < 0:
            raise InputError(
                msg("{path}: a line is over the limit of {step:,} bytes", path=path, step=step)
            )


def read_text(path: Path) -> str:
    """The file's text, with ``\\n`` line ends and one character for each column."""
    data = read_bytes(path)
    _check_size(path, data)
    encoding = _wide_encoding(data)
    if encoding:
        try:
            data = data.removesuffix(b"\x1a" * (len(data) % 2)).decode(encoding).encode()
        except UnicodeError:
            raise InputError(
                msg("{path}: damaged {encoding} text", path=path, encoding=encoding.upper())
            ) from None
    data = data.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a\0\r\n")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(
            msg("{path}, line {line}: binary data where text was expected", path=path, line=line)
        )
    data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.isascii():
        return data.decode() + "\n"
    # Line by line, because decks that were pieced together mix encodings.
    lines = (line.decode() if line.isascii() else decode_bytes(line) for line in data.split(b"\n"))
    return tidy("\n".join(lines)) + "\n"


class Line(NamedTuple):
    """One line of a file. Columns count from 1 and include both ends."""

    path: Path
    number: int
    raw: str

    @property
    def text(self) -> str:
        """The line with its tabs expanded, so that columns can be counted."""
        return self.raw.expandtabs()

    @property
    def place(self) -> str:
        """Its file and number, for messages."""
        return msg("{path}, line {line}", path=self.path, line=self.number)

    @property
    def first_word(self) -> str:
        """What comes before its first blank."""
        return self.raw.split(None, 1)[0]

    def error(self, cause: str) -> InputError:
        """Return an error that names this line."""
        return InputError(arranged("{}: {}", self.place, cause))

    def field(self, first: int, last: int | None = None) -> str:
        """Return the text of some columns, without blanks around it."""
        return self.text[first - 1 : last].strip()

    def _whole_field(self, first: int, last: int, what: str) -> str:
        """A numeric field, refused if its number runs over either edge."""
        text = f" {self.text} ".ljust(last + 2)
        before, after = text[first - 1 : first + 1], text[last : last + 2]
        if (before[0] in _NUMERIC | {"-"} and before[1] in _NUMERIC) or set(after) <= _NUMERIC:
            raise self.error(
                msg(
                    "{what} runs over the edge of columns {first}-{last}",
                    what=what,
                    first=first,
                    last=last,
                )
            )
        return self.field(first, last)

    def integer(self, first: int, last: int, what: str, default: int | None = None) -> int:
        """Read a field's whole number. A blank one gives the ``default``, if there is one."""
        word = self._whole_field(first, last, what)
        if not word and default is not None:
            # A number just outside a blank field was surely meant to be in it.
            if _NUMERIC & set(self.text[first - 2 : first - 1] + self.text[last : last + 1]):
                raise self.error(
                    msg(
                        "{what} lies outside columns {first}-{last}",
                        what=what,
                        first=first,
                        last=last,
                    )
                )
            return default
        if is_integer(word):
            return int(word)
        return self.to_integer(
            word, msg("{what} (columns {first}-{last})", what=what, first=first, last=last)
        )

    def real(self, first: int, last: int, what: str) -> float:
        """Read a field's number."""
        word = self._whole_field(first, last, what)
        if not _REAL.fullmatch(word):
            raise self.error(
                msg(
                    "{what} (columns {first}-{last}) must be a number, not {word!r}",
                    what=what,
                    first=first,
                    last=last,
                    word=word,
                )
            )
        return real_of(word)

    def to_integer(self, word: str, what: str) -> int:
        """Read a word of this line as a whole number."""
        if not is_integer(word):
            raise self.error(
                msg("{what} must be a whole number, not {word!r}", what=what, word=word)
                if word
                else msg("{what} is missing", what=what)
            )
        return int(word)

    def within(self, value: int, low: int, high: int, what: str) -> int:
        """Return a value of this line, or refuse one that is out of range."""
        if not low <= value <= high:
            raise self.error(
                msg(
                    "{what} must be from {low} to {high}, not {value}",
                    what=what,
                    low=low,
                    high=high,
                    value=value,
                )
            )
        return value


def read_lines(path: Path) -> list[Line]:
    """Read the lines of a text that are not blank."""
    return lines_of(path, read_text(path))


def lines_of(path: Path, text: str) -> list[Line]:
    """The lines that are not blank, with their true numbers."""
    rows = enumerate(map(str.rstrip, text.split("\n")), start=1)
    lines = [Line(path, number, raw) for number, raw in rows if raw]
    if not lines:
        raise InputError(msg("{path}: the file is empty", path=path))
    return lines


def skip_header(lines: list[Line], most: int, data: str = r"\s*[0-9]+(\s|$)") -> list[Line]:
    """Drop up to ``most`` comment lines: blank ones are already gone, so there may be fewer."""
    count = 0
    while count < min(most, len(lines)) and not re.match(data, lines[count].raw):
        count += 1
    return lines[count:]


def split_at(lines: list[Line], mark: str, path: Path) -> tuple[list[Line], list[Line]]:
    """The lines before and after the one that closes a block."""
    for index, line in enumerate(lines):
        if line.first_word == mark:
            return lines[:index], lines[index + 1 :]
    raise InputError(
        msg("{path}: no closing {mark} line; the file may be cut short", path=path, mark=mark)
    )


def parse_each(lines: Iterable[Line], parse: Callable[[Line], T]) -> list[T]:
    """Parse every line, and report all the bad ones together."""
    problems = Problems()
    records = []
    for line in lines:
        try:
            records.append(parse(line))
        except InputError as error:
            problems.add(*error.problems)
    problems.raise_any()
    return records


def encode_lines(lines: Iterable[str]) -> bytes:
    """Write lines as GEVAZP reads them, in Latin-1."""
    return "".join(f"{line}\n" for line in lines).encode("latin-1", "replace")
