"""Linear algebra whose last bits do not depend on the number of threads."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

Share = Callable[[Callable[[slice], Any], int], list[Any]]
"""Runs a task on consecutive parts of so many rows, and returns the results in order."""
_MOST_THREADS = 4


@cache
def _controller() -> Any:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Threads split sums differently. These matrices are also too small to gain from them."""
    limit: AbstractContextManager[Any] = _controller().limit(limits=1, user_api="blas")
    return limit


@contextmanager
def sharing(worthwhile: bool) -> Iterator[Share]:
    """Spread rows over as many threads as the BLAS is allowed, each with a BLAS of one thread.

    That also spreads the work around a product, which the BLAS's own threads would wait through.
    """
    from concurrent.futures import ThreadPoolExecutor

    allowed = (library["num_threads"] for library in _controller().select(user_api="blas").info())
    threads = min(min(allowed, default=1), _MOST_THREADS) if worthwhile else 1

    def share(task: Callable[[slice], Any], rows: int) -> list[Any]:
        first, *rest = (
            slice(rows * n // threads, rows * (n + 1) // threads) for n in range(threads)
        )
        others = [pool.submit(task, part) for part in rest]
        return [task(first), *(future.result() for future in others)]

    with one_thread(), ThreadPoolExecutor(threads) as pool:
        yield share
