"""What differs between the versions of GEVAZP."""

import re
from typing import Literal, NamedTuple

from gevazp_compat.errors import InputError
from gevazp_compat.messages import msg

DEFAULT_VERSION = "11.0.2"
_MAJORS = range(6, 12)


class ModelRules(NamedTuple):
    """Where a program's model departs from that of GEVAZP 8 and later."""

    bound: Literal["usual", "zero"] = "usual"
    """The lognormal's lower bound."""
    cholesky: bool = False
    """Whether noise is correlated by the lower Cholesky factor, and not the symmetric root."""
    floored_trend: bool = False
    """Whether a negative incremental of the trend counts as zero."""
    newave: bool = False
    """Whether the series, the bounds, the usual values and the rounding are NEWAVE's."""


USUAL_RULES = ModelRules()
NEWAVE_RULES = ModelRules(newave=True)


class _Quirks(NamedTuple):
    long_header: bool
    fresh_lateral_noise: bool
    noise_by_station: bool
    rules: ModelRules = USUAL_RULES


# Each row holds from its version code on.
_QUIRKS = {
    60000: _Quirks(False, True, False, ModelRules("zero", cholesky=True, floored_trend=True)),
    80000: _Quirks(False, True, False),
    80106: _Quirks(True, True, False),
    110000: _Quirks(True, False, True),
}
_PRINTED = {80106: "9_L", 110000: "11"}
"""The versions that GEVAZP's reports call by another name."""


class Version(NamedTuple):
    """A version of GEVAZP, by the code in its files' header."""

    code: int

    @classmethod
    def parse(cls, text: str) -> "Version":
        """Read a text such as ``10`` or ``11.0.2``, or refuse one that we cannot emulate."""
        match = re.fullmatch(r"([0-9]{1,2})(?:\.([0-9]{1,2}))?(?:\.([0-9]{1,2}))?", text.strip())
        if not match or int(match[1]) not in _MAJORS:
            raise InputError(
                msg(
                    "cannot emulate GEVAZP version {text!r}: give one from {first} to {last}, "
                    "such as 10.0.0 or {default_version}",
                    text=text,
                    first=_MAJORS[0],
                    last=_MAJORS[-1],
                    default_version=DEFAULT_VERSION,
                )
            )
        major, minor, patch = (int(part or 0) for part in match.groups())
        return cls(major * 10000 + minor * 100 + patch)

    @classmethod
    def supported(cls, code: int) -> "Version":
        """Take a header's code, or refuse one that we cannot emulate."""
        return cls.parse(str(cls(code)))

    def __str__(self) -> str:
        return f"{self.code // 10000}.{self.code // 100 % 100}.{self.code % 100}"

    @property
    def printed(self) -> str:
        """What its reports call it."""
        return _PRINTED.get(self.code, str(self))

    @property
    def _quirks(self) -> _Quirks:
        return _QUIRKS[max((code for code in _QUIRKS if code <= self.code), default=min(_QUIRKS))]

    @property
    def long_header(self) -> bool:
        """Whether record 1 of ``VAZOES.RVx`` ends with the record's width and the NW count."""
        return self._quirks.long_header

    @property
    def fresh_lateral_noise(self) -> bool:
        """Whether a lateral station adds noise of its own to its plant's."""
        return self._quirks.fresh_lateral_noise

    @property
    def noise_by_station(self) -> bool:
        """Whether the sample has a coordinate for every station, not for every modelled series."""
        return self._quirks.noise_by_station

    @property
    def rules(self) -> ModelRules:
        """Where its model departs from the usual one."""
        return self._quirks.rules
