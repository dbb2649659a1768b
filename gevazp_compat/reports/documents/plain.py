"""Results as plain data: what ``--json`` prints, and what the pages draw."""

import math
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from gevazp_compat.arrays import Floats

Document = dict[str, Any]


class _Rounded(list[Any]):
    """An array that is plain already."""


def _rounded(values: Floats, digits: int) -> _Rounded:
    usable = np.isfinite(values)
    size = np.abs(values, where=usable, out=np.zeros(values.shape))
    decimals = digits - 1 - np.floor(np.log10(np.maximum(size, 1e-15)))
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)
    rounded = (np.rint(np.where(usable, values, 0) * up / down) * down / up).astype(object)
    rounded[~usable] = None
    return _Rounded(rounded.tolist())


def plain(value: Any, digits: int = 6) -> Any:
    """JSON's types only, with so many significant digits; null for what does not exist."""
    if isinstance(value, _Rounded | str | int | None):
        return value
    if isinstance(value, np.ndarray) and value.ndim and value.dtype.kind == "f":
        return _rounded(value, digits)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, float):
        return float(f"{value:.{digits}g}") if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: plain(item, digits) for key, item in value.items()}
    return [plain(item, digits) for item in value] if isinstance(value, list | tuple) else value
