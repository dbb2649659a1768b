"""Linear algebra whose last bits do not depend on the number of threads."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

Share = Callable[[Callable[[slice], Any], int], list[Any]]
"""Runs a task on consecutive parts of so many rows, and returns the results in order."""
_MOST_THREADS = 4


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


def one_thread() -> AbstractContextManager[None]:
    """Limit the BLAS, whose threads split sums differently and gain nothing on small matrices."""
    return _ONE_THREAD


@contextmanager
def sharing(worthwhile: bool) -> Iterator[Share]:
    """Spread rows over as many threads as the BLAS is allowed, each with a BLAS of one thread.

    That also spreads the work around a product, which the BLAS's own threads would wait through.
    """

    allowed = (library["num_threads"] for library in _blas().info())
    threads = min(min(allowed, default=1), _MOST_THREADS) if worthwhile else 1

    def share(task: Callable[[slice], Any], rows: int) -> list[Any]:
        first, *rest = (
            slice(rows * n // threads, rows * (n + 1) // threads) for n in range(threads)
        )
        others = [pool.submit(task, part) for part in rest]
        return [task(first), *(future.result() for future in others)]

    with one_thread(), ThreadPoolExecutor(threads) as pool:
        yield share
