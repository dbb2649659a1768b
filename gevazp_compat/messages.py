"""What a person reads. The code holds English, and one gettext catalogue holds Portuguese.

A message is a ``Text``: an English string that can say itself again in another language. One
warning may go to an English log and to a Portuguese page, so it is translated where it is shown.
An f-string would keep only the English, and ``arranged``, ``joined`` and ``+`` take its place.
"""

import locale
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from functools import cache
from gettext import GNUTranslations
from pathlib import PurePath
from string import Formatter
from typing import Any, Self

LANGUAGES = ("en", "pt")
CATALOGUE = os.path.join(os.path.dirname(__file__), "locale", "pt_BR.mo")
_MARKS = str.maketrans(",.", ".,")


@cache
def _catalogue() -> GNUTranslations:

    with open(CATALOGUE, "rb") as stream:
        return GNUTranslations(stream)


class _Brazilian(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, date) and not format_spec:
            return f"{value:%d/%m/%Y}"
        if hasattr(value, "real"):
            return format(value, format_spec).translate(_MARKS)
        return format(PORTUGUESE(value), format_spec)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        is_text = isinstance(value, Text)
        return super().convert_field(PORTUGUESE(value) if is_text else value, conversion)


@dataclass(frozen=True)
class Language:
    """English or Portuguese. Calling one renders a message in it."""

    code: str

    @classmethod
    def chosen(cls, asked: str | None, by_locale: bool) -> "Language":
        """The one asked for, or ``GEVAZP_LANG``'s, or else perhaps the locale's."""
        name = asked or os.environ.get("GEVAZP_LANG") or ""
        if by_locale and not name:
            settings = (os.environ.get(setting) for setting in ("LC_ALL", "LC_MESSAGES", "LANG"))
            # Windows sets none of those, and calls its locale Portuguese_Brazil.
            name = next(filter(None, settings), None) or locale.setlocale(locale.LC_CTYPE)
        return cls("pt" if name.lower().startswith(("pt", "portugu")) else "en")

    def __call__(self, text: object) -> str:
        """Render a message as a plain string."""
        said = str(text)
        return str.__str__(
            said.render(self) if isinstance(said, Text) and self != ENGLISH else said
        )

    def template(self, english: str, plural: str = "", count: int = 1) -> str:
        """Look up a message's translation, in the form that suits a count."""
        if self.code == "en":
            return english if count == 1 else plural
        return (
            _catalogue().ngettext(english, plural, count)
            if plural
            else _catalogue().gettext(english)
        )

    def fill(self, template: str, cells: tuple[object, ...], fields: Mapping[str, object]) -> str:
        """Format a template with the language's own numbers and dates."""
        if self.code == "en":
            return template.format(*cells, **fields)
        return _Brazilian().vformat(template, cells, fields)


ENGLISH, PORTUGUESE = map(Language, LANGUAGES)


class _Outline(Language):
    """Renders a message with its files, and without its numbers and quotations."""

    def fill(self, template: str, cells: tuple[object, ...], fields: Mapping[str, object]) -> str:
        parts = (part for part in (*cells, *fields.values()) if isinstance(part, Text | PurePath))
        return template + "".join(map(self, parts))


def outline(text: str) -> str:
    """Return what messages have in common when they tell of one cause in one file."""
    return _Outline("en")(text)


_SPOKEN = ContextVar("language", default=ENGLISH)


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """The language of the terminal, of ``gevazp.err`` and of ``gevazp.alt``, within the block."""
    token = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def spoken(text: object) -> str:
    """Render a message in the terminal's language."""
    return _SPOKEN.get()(text)


class Text(str):
    """An English string that can render itself in another language."""

    __slots__ = ("render",)
    render: Callable[[Language], str]

    def __new__(cls, render: Callable[[Language], str]) -> Self:
        """Make the text of a function that words it in a given language."""
        text = super().__new__(cls, render(ENGLISH))
        text.render = render
        return text

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> "Text":
        return Text(lambda language: language(self) + language(other))

    def __radd__(self, other: str) -> "Text":
        return Text(lambda language: language(other) + language(self))

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (ENGLISH(self),)

    def __deepcopy__(self, memo: object) -> "Text":
        return self


def _settled(fields: dict[str, object]) -> dict[str, object]:
    """An error would keep its traceback alive, and all that this holds."""
    return {k: str(v) if isinstance(v, BaseException) else v for k, v in fields.items()}


def _filled(english: str, fields: Mapping[str, object]) -> Text:
    return Text(lambda language: language.fill(language.template(english), (), fields))


@cache
def _label(english: str) -> Text:
    """Readers name a field on every line, in case it is faulty."""
    return _filled(english, {})


def msg(english: str, /, **fields: object) -> Text:
    """A message of the catalogue, with named fields as in ``str.format``."""
    return _filled(english, _settled(fields)) if fields else _label(english)


class Listing(Text):
    """Items in a row, which can decide a message's plural."""

    size: int


def plural(one: str, many: str, n: int | None = None, /, **fields: object) -> Text:
    """A message whose form depends on a count: its field ``n``, or else the size of its listing."""
    sizes = (field.size for field in fields.values() if isinstance(field, Listing))
    count, fields = next(sizes) if n is None else int(n), _settled(fields) | {"n": n}
    return Text(lambda language: language.fill(language.template(one, many, count), (), fields))


def arranged(form: str, /, *cells: object) -> Text:
    """Lay out messages and numbers as ``str.format`` does, with no words of its own."""
    cells = tuple(str(cell) if isinstance(cell, BaseException) else cell for cell in cells)
    return Text(lambda language: language.fill(form, cells, {}))


def joined(separator: str, items: Iterable[object]) -> Text:
    """Join messages and numbers as ``str.join`` does."""
    words = [item if isinstance(item, Text) else arranged("{}", item) for item in items]
    return Text(lambda language: language(separator).join(map(language, words)))


def columns(cells: Iterable[object], width: int) -> Text:
    """Side by side, each at the right of its width."""
    row = tuple(cells)
    return arranged(f"{{:>{width}}}" * len(row), *row)


def transformed(text: str, change: Callable[[str], str]) -> Text:
    """The same change, such as a strip, in every language."""
    return Text(lambda language: change(language(text)))


def listing(items: Iterable[object], most: int = 20) -> Listing:
    """Write ``1, 2, 3``, cut short after ``most`` items."""
    words = list(items)
    text = joined(", ", words[:most])
    if len(words) > most:
        text = msg("{items} and {count} more", items=text, count=len(words) - most)
    found = Listing(text.render)
    found.size = len(words)
    return found
