"""The names of a validation's tests and aspects, as a reader sees them."""

import re
from collections.abc import Iterable

from gevazp_compat.messages import Text, msg

ASPECTS = {
    "means": msg("monthly means"),
    "deviations": msg("monthly deviations"),
    "distributions": msg("the shape of each month's distribution"),
    "monthly persistence": msg("persistence from month to month"),
    "yearly persistence": msg("persistence from year to year"),
    "monthly links": msg("the correlation between rivers within a month"),
    "yearly links": msg("the correlation between rivers over a year"),
    "droughts": msg("droughts"),
}
COMPENSATIONS = {
    "none": msg("none"),
    "halving": msg("halving"),
    "least-squares": msg("least-squares"),
}
_STEMS = {
    "mean": msg("mean"),
    "deviation": msg("deviation"),
    "distribution": msg("distribution"),
    "correlogram": msg("correlogram"),
    "cross-correlation": msg("cross-correlation"),
    "yearly autocorrelation": msg("yearly autocorrelation"),
    "yearly cross-correlation": msg("yearly cross-correlation"),
    "run length distribution": msg("run length distribution"),
    "run length variance": msg("run length variance"),
    "run sum distribution": msg("run sum distribution"),
    "run sum variance": msg("run sum variance"),
    "run intensity distribution": msg("run intensity distribution"),
    "run intensity variance": msg("run intensity variance"),
    "backward mean": msg("backward mean"),
    "backward deviation": msg("backward deviation"),
    "backward cross-correlation": msg("backward cross-correlation"),
}


def stem(test: str) -> Text:
    """Name what a test is of."""
    return _STEMS[test.partition(" by ")[0]]


def name(test: str) -> Text:
    """Name a test."""
    if test.endswith("month"):
        return msg("{test} by month", test=stem(test))
    return msg("{test} by period", test=stem(test)) if test.endswith("period") else stem(test)


def grouped(tests: Iterable[str]) -> list[tuple[Text, list[str]]]:
    """Sort tests under the headings of the page's grid."""
    groups = {
        "by month": msg("By calendar month"),
        "^yearly [a-z-]+$": msg("Yearly"),
        "^run ": msg("Droughts"),
        "^(?!backward).* by period": msg("By period of the series"),
        "^backward": msg("Backward"),
    }
    return [(title, [t for t in tests if re.search(form, t)]) for form, title in groups.items()]
