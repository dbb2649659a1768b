"""Linear algebra whose last bits do not depend on the number of threads."""

import threading
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


class _OneThread:
    """Holds the process's BLAS to one thread for as long as any of our threads needs that."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit = _blas().limit(limits=1)
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.restore_original_limits()


_ONE_THREAD = _OneThread()


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


def has_second_thread() -> bool:
    """Tell whether the BLAS may use two threads, which is how users say that we may."""
    return bool(min((library["num_threads"] for library in _blas().info()), default=1) > 1)


def one_thread() -> AbstractContextManager[None]:
    """Limit the BLAS, whose threads split sums differently and gain nothing on small matrices."""
    return _ONE_THREAD
