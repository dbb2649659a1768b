"""What the Fortran direct-access files share: record sizes, names, and signs of damage."""

from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from construct import Array, Bytes, ExprAdapter, FormatField, Struct
from numpy.typing import NDArray

from gevazp_compat.errors import InputError
from gevazp_compat.files.text import decode_bytes
from gevazp_compat.messages import msg

STATION_COUNTS = (320, 600)
NAME_BYTES = 12


def damaged(path: Path, data: bytes, cause: str) -> InputError:
    """An error for a file that does not parse, with a guess at why."""
    feeds = data.count(b"\n")
    if not data:
        return InputError(msg("{path}: the file is empty", path=path))
    if (feeds and feeds == data.count(b"\r\n")) or data.count(b"\xef\xbf\xbd") > 2:
        return InputError(
            msg(
                "{path}: {cause}; it was damaged by a transfer in text mode", path=path, cause=cause
            )
        )
    return InputError(
        msg(
            "{path}: {cause}; it is truncated, damaged or another kind of file",
            path=path,
            cause=cause,
        )
    )


def decode_name(data: bytes) -> str:
    """Read a name, which blanks or zeros pad."""
    return decode_bytes(data.replace(b"\0", b" ")).rstrip(" ")


def encode_name(name: str) -> bytes:
    """Write a name in its twelve bytes."""
    return name.encode("cp1252", "replace")[:NAME_BYTES].ljust(NAME_BYTES)


Name = ExprAdapter(
    Bytes(NAME_BYTES), lambda data, _: decode_name(data), lambda name, _: encode_name(name)
)
"""The field that holds the name of a plant or of a station."""


def _numpy_type(field: Any) -> str:
    if isinstance(field, FormatField):
        return str(field.fmtstr).replace("l", "i")  # NumPy's long may have eight bytes
    if isinstance(field, Array):
        return f"({field.count},){_numpy_type(field.subcon)}"
    return f"V{field.sizeof()}"


def bulk_records(layout: Struct, data: bytes) -> NDArray[np.void]:
    """Read many records at once, as NumPy's view of their declared layout.

    Parsing them one by one would add a third to the reading of a deck. Names come as raw bytes.
    """
    offsets = accumulate((field.sizeof() for field in layout.subcons), initial=0)
    named = [
        (f.name, _numpy_type(f.subcon), at)
        for f, at in zip(layout.subcons, offsets, strict=False)
        if f.name
    ]
    names, formats, places = zip(*named, strict=True)
    dtype = np.dtype(
        {"names": names, "formats": formats, "offsets": places, "itemsize": layout.sizeof()}
    )
    return np.frombuffer(data, dtype)
