"""What a person reads. The code holds English, and one gettext catalogue holds Portuguese.

A message is a ``Text``: an English string that can say itself again in another language. One
warning may go to an English log and to a Portuguese page, so it is translated where it is shown.
An f-string would keep only the English, and ``layout``, ``joined`` and ``+`` take its place.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from string import Formatter
from typing import TYPE_CHECKING, Any, SupportsIndex

if TYPE_CHECKING:
    from gettext import GNUTranslations

LANGUAGES = ("en", "pt")
CATALOGUE = os.path.join(os.path.dirname(__file__), "locale", "pt_BR.mo")
_MARKS = str.maketrans(",.", ".,")


@cache
def _catalogue() -> "GNUTranslations":
    from gettext import GNUTranslations

    with open(CATALOGUE, "rb") as stream:
        return GNUTranslations(stream)


class _Brazilian(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, date) and not format_spec:
            return f"{value:%d/%m/%Y}"
        if hasattr(value, "real"):
            return format(value, format_spec).translate(_MARKS)
        return format(PORTUGUESE(value) if isinstance(value, Text) else value, format_spec)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return super().convert_field(
            PORTUGUESE(value) if isinstance(value, Text) else value, conversion
        )


@dataclass(frozen=True)
class Language:
    code: str

    @classmethod
    def chosen(cls, asked: str | None, by_locale: bool) -> "Language":
        """The one asked for, or ``GEVAZP_LANG``'s, or else perhaps the locale's."""
        name = asked or os.environ.get("GEVAZP_LANG") or ""
        if by_locale and not name:
            import locale

            settings = (os.environ.get(setting) for setting in ("LC_ALL", "LC_MESSAGES", "LANG"))
            # Windows sets none of those, and calls its locale Portuguese_Brazil.
            name = next(filter(None, settings), None) or locale.setlocale(locale.LC_CTYPE)
        return cls("pt" if name.lower().startswith(("pt", "portugu")) else "en")

    def __call__(self, text: object) -> str:
        """As a plain string."""
        said = str(text)
        return str.__str__(said.say(self) if isinstance(said, Text) and self != ENGLISH else said)

    def template(self, english: str, plural: str = "", count: int = 1) -> str:
        if self.code == "en":
            return english if count == 1 else plural
        return (
            _catalogue().ngettext(english, plural, count)
            if plural
            else _catalogue().gettext(english)
        )

    def fill(self, template: str, cells: tuple[object, ...], fields: Mapping[str, object]) -> str:
        """With the language's own numbers and dates."""
        if self.code == "en":
            return template.format(*cells, **fields)
        return _Brazilian().vformat(template, cells, fields)


ENGLISH, PORTUGUESE = map(Language, LANGUAGES)


class Text(str):
    __slots__ = ("say",)
    say: Callable[[Language], str]

    def __new__(cls, say: Callable[[Language], str]) -> "Text":
        text = super().__new__(cls, say(ENGLISH))
        text.say = say
        return text

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> "Text":
        return Text(lambda language: language(self) + language(other))

    def __radd__(self, other: str) -> "Text":
        return Text(lambda language: language(other) + language(self))

    def __mul__(self, count: SupportsIndex) -> "Text":
        return Text(lambda language: language(self) * count)

    __rmul__ = __mul__

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (ENGLISH(self),)

    def __deepcopy__(self, memo: object) -> "Text":
        return self


def _settled(fields: dict[str, object]) -> dict[str, object]:
    """An error would keep its traceback alive, and all that this holds."""
    return {k: str(v) if isinstance(v, BaseException) else v for k, v in fields.items()}


def msg(english: str, /, **fields: object) -> Text:
    """A message of the catalogue, with named fields as in ``str.format``."""
    fields = _settled(fields)
    return Text(lambda language: language.fill(language.template(english), (), fields))


def plural(one: str, many: str, n: int, /, **fields: object) -> Text:
    """A message whose form depends on a count, which is its field ``n``."""
    fields = _settled(fields) | {"n": n}
    return Text(lambda language: language.fill(language.template(one, many, n), (), fields))


def layout(form: str, /, *cells: object) -> Text:
    """``str.format`` of messages and numbers, with no words of its own."""
    cells = tuple(str(cell) if isinstance(cell, BaseException) else cell for cell in cells)
    return Text(lambda language: language.fill(form, cells, {}))


def joined(separator: str, items: Iterable[object]) -> Text:
    words = [item if isinstance(item, Text) else layout("{}", item) for item in items]
    return Text(lambda language: language(separator).join(map(language, words)))


def changed(text: str, change: Callable[[str], str]) -> Text:
    """The same change, such as a strip, in every language."""
    return Text(lambda language: change(language(text)))
