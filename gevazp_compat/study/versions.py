"""What differs between the versions of GEVAZP."""

import re
from dataclasses import dataclass

from gevazp_compat.errors import InputError

DEFAULT_VERSION = "11.0.2"
_MAJORS = range(6, 12)

# From this version code on: (record 1 has NPOS and the NW count, lateral noise has a fresh part).
_QUIRKS = {60000: (False, True), 80106: (True, True), 110000: (True, False)}


@dataclass(frozen=True)
class Version:
    code: int

    @classmethod
    def parse(cls, text: str) -> "Version":
        match = re.fullmatch(r"([0-9]{1,2})(?:\.([0-9]{1,2}))?(?:\.([0-9]{1,2}))?", text.strip())
        if not match or int(match[1]) not in _MAJORS:
            raise InputError(
                f"cannot emulate GEVAZP version {text!r}: give one from {_MAJORS[0]} to "
                f"{_MAJORS[-1]}, such as 10.0.0 or {DEFAULT_VERSION}"
            )
        major, minor, patch = (int(part or 0) for part in match.groups())
        return cls(major * 10000 + minor * 100 + patch)

    def __str__(self) -> str:
        return f"{self.code // 10000}.{self.code // 100 % 100}.{self.code % 100}"

    @property
    def _quirks(self) -> tuple[bool, bool]:
        return _QUIRKS[max((code for code in _QUIRKS if code <= self.code), default=min(_QUIRKS))]

    @property
    def long_header(self) -> bool:
        return self._quirks[0]

    @property
    def fresh_lateral_noise(self) -> bool:
        return self._quirks[1]
