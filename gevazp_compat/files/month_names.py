"""The months' short names, in English and in Portuguese."""

import re

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MESES = ("jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez")


def with_month_number(date: str) -> str:
    """``1 Feb 1931`` and ``fev/1931`` with the month as a number."""
    for month, names in enumerate(zip(MONTHS, MESES, strict=True), start=1):
        date = re.sub(rf"(?i)[-/ .]*\b(?:{'|'.join(names)})[a-zç]*[-/ .]*", f"/{month}/", date)
    return date.strip("/")
