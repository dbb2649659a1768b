"""English or Portuguese. Each text is written in both where it is used, so none can be missing."""

import locale
import os
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from gevazp_compat.errors import InputError
from gevazp_compat.files.month_names import MESES, MONTHS
from gevazp_compat.river.calendar import Month, Weeks

LANGUAGES = ("en", "pt")
_MONTHS = "January February March April May June July August September October November December"
_MESES = "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"


@dataclass(frozen=True)
class Language:
    code: str

    @classmethod
    def chosen(cls, asked: str | None = None) -> "Language":
        """The one asked for, or else the locale's."""
        if asked and asked.lower()[:2] not in LANGUAGES:
            raise InputError(f"the language must be en or pt, not {asked!r}")
        settings = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
        name = asked or next(filter(None, settings), None) or locale.setlocale(locale.LC_CTYPE)
        return cls("pt" if name.lower().startswith(("pt", "portuguese")) else "en")

    def __call__(self, english: str, portuguese: str) -> str:
        return portuguese if self.code == "pt" else english

    def number(self, value: float | None, decimals: int = 0, sign: str = "") -> str:
        if value is None or value != value:
            return self("n/a", "n/d")
        text = f"{round(value, decimals) + 0:{sign},.{decimals}f}"
        return self(text, text.translate(str.maketrans(",.", ".,")))

    def percent(self, share: float | None, decimals: int = 0, sign: str = "") -> str:
        return (
            self.number(None) if share is None else f"{self.number(100 * share, decimals, sign)}%"
        )

    def month(self, month: Month) -> str:
        name = self(_MONTHS, _MESES).split()[month.index]
        return f"{name} {self('', 'de ')}{month.year}"

    def revision(self, weeks: Weeks) -> str:
        revision = f", {self('revision', 'revisão')} {weeks.observed}"
        return self.month(weeks.month) + revision * weeks.split

    def day(self, day: date) -> str:
        return self(f"{day.day} {MONTHS[day.month - 1].title()}", f"{day:%d/%m}")

    def short_month(self, month: Month) -> str:
        return f"{self(MONTHS[month.index].title(), MESES[month.index])}/{month.year % 100:02d}"

    def series(self, items: Iterable[object]) -> str:
        """``a, b and c``"""
        words = [str(item) for item in items]
        return self(" and ", " e ").join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
