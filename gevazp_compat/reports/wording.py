"""How numbers, dates and names are written for a reader, and in which language."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import readable
from gevazp_compat.messages import LANGUAGES, Language, Text, arranged, joined, msg, transformed
from gevazp_compat.river.calendar import Month, Weeks
from gevazp_compat.study.notes import Note
from gevazp_compat.study.study import Study


def page_language(asked: str | None = None) -> Language:
    """Return the language asked for, or else ``GEVAZP_LANG``'s, or the locale's."""
    if asked and asked.lower()[:2] not in LANGUAGES:
        raise InputError(msg("the language must be en or pt, not {asked!r}", asked=asked))
    return Language.chosen(asked, by_locale=True)


def number(value: float | None, decimals: int = 0, sign: str = "") -> Text:
    """Write a number with grouped thousands, or ``n/a``."""
    if value is None or value != value:
        return msg("n/a")
    return arranged(f"{{:{sign},.{decimals}f}}", round(value, decimals) + 0)


def percent(share: float | None, decimals: int = 0, sign: str = "") -> Text:
    """Write a share as a percentage, or ``n/a``."""
    if share is None or share != share:
        return msg("n/a")
    return number(100 * share, decimals, sign) + "%"


def month_word(index: int, short: bool = False) -> Text:
    """Name a calendar month, counted from 0."""
    names = msg(
        "January February March April May June July August September October November December"
    )
    return transformed(names, lambda words: words.split()[index][: 3 if short else None])


def month_name(month: Month) -> Text:
    """Write ``September 2025``."""
    return msg("{month} {year}", month=month_word(month.index), year=month.year)


def short_month(month: Month) -> Text:
    """Write ``Sep/25``."""
    return month_word(month.index, short=True) + f"/{month.year % 100:02d}"


def revision_name(weeks: Weeks) -> Text:
    """Write ``September 2025, revision 1``."""
    month = month_name(weeks.month)
    return (
        msg("{month}, revision {number}", month=month, number=weeks.observed)
        if weeks.split
        else month
    )


def day_name(day: date) -> Text:
    """Write ``30 Aug``."""
    return msg("{day} {month}", day=day.day, month=month_word(day.month - 1, short=True))


def productivity_words(productivity: str) -> Text:
    """Say whose way some inflow energy follows."""
    return {
        "decomp": msg("with DECOMP's productivities"),
        "ons": msg("with ONS's productivities"),
        "newave": msg("with NEWAVE's productivities"),
    }[productivity]


def productivity_line(productivity: str) -> Text:
    """Say that in a line of its own, and how to get the other way."""
    return {
        "decomp": msg(
            "ENA with DECOMP's productivities; --productivity ons gives the figures as ONS "
            "publishes them"
        ),
        "ons": msg(
            "ENA with ONS's productivities, as it publishes them; --productivity decomp gives "
            "DECOMP's own"
        ),
        "newave": msg("ENA with NEWAVE's productivities"),
    }[productivity]


def region_title(name: str) -> str:
    """Write ``South (S)``."""
    known = {
        "SE": msg("Southeast and Centre-West"),
        "S": msg("South"),
        "NE": msg("Northeast"),
        "N": msg("North"),
        "SIN": msg("Whole system"),
    }
    return known[name] + f" ({name})" if name in known else name


def enumeration(items: Iterable[object]) -> Text:
    """Write ``a, b and c``."""
    *others, last = items
    return (
        msg("{others} and {last}", others=joined(", ", others), last=last)
        if others
        else arranged("{}", last)
    )


def p_value(value: float | None) -> Text:
    """Write a p-value with three decimals."""
    return "< " + number(0.001, 3) if value is not None and value < 0.001 else number(value, 3)


def deck_name(study: Study, path: Path) -> str:
    """Its folder or file and, where it has one, its month."""
    name = readable(path.resolve().name)
    if not study.has_cascade:
        return name

    return msg("deck {name}, {month}", name=name, month=month_name(study.deck_month))


def doubts_cell(doubts: Sequence[Note]) -> str:
    """Put warnings in one cell, without the word that marks each as one."""
    return joined("; ", (transformed(note.text, readable) for note in doubts)) if doubts else ""
