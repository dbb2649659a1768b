"""An entry of the cache: named arrays in NumPy's ``.npy`` layout, after a checksum of them all."""

import hashlib
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.format import read_array, write_array
from numpy.typing import NDArray

_MAGIC = b"gevazp-compat cache 1\n"


def _head(key: str, body: bytes) -> bytes:
    return _MAGIC + hashlib.sha256(key.encode() + body).digest()


def encode_entry(arrays: Mapping[str, NDArray[Any]], key: str) -> bytes:
    """Write arrays under a key."""
    stream = io.BytesIO()
    for array in (np.array(list(arrays)), *arrays.values()):
        write_array(stream, array, allow_pickle=False)
    return _head(key, stream.getvalue()) + stream.getvalue()


def decode_entry(path: Path, key: str) -> dict[str, NDArray[Any]]:
    """The arrays; ValueError if the entry is absent, damaged or another key's."""
    data = path.read_bytes() if path.is_file() else b""
    body = data[len(_head(key, b"")) :]
    if not data.startswith(_head(key, body)):
        raise ValueError("not this entry")
    stream = io.BytesIO(body)
    return {str(name): read_array(stream) for name in read_array(stream)}
