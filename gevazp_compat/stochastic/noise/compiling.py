"""Compiling a function with Numba, whatever the state of Numba's cache."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba


@cache
def compiled(function: Callable[..., Any], *signature: Any, **options: Any) -> Any:
    """Compile it, and keep it on disk where that can be done."""
    for damaged in (False, True):
        with suppress(Exception):  # a damaged entry, no writable folder, or a full disk
            if damaged:
                numba.njit(cache=True)(function).recompile()  # this empties its index
            return numba.njit(signature, cache=True, **options)(function)
    return numba.njit(signature, **options)(function)
