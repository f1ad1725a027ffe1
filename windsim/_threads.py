"""One BLAS thread, and Python threads over independent work.

NumPy and SciPy each bring a pool of BLAS threads, and the two fight over small matrices. Results also
stay the same to the last bit when each piece of work runs on one thread.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import copy_context
from functools import cache
from itertools import islice
from typing import Self, TypeVar

import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the controller finds it)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Value = TypeVar("Value")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    return _controller().limit(limits=1, user_api="blas")


def map_threads(function: Callable[[Item], Value], items: Iterable[Item], threads: int) -> list[Value]:
    if threads == 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


@contextmanager
def ahead(function: Callable[[Item], Value], items: Iterable[Item], depth: int) -> Iterator[Iterator[Value]]:
    """Yield `map(function, items)`, worked out on one other thread, up to `depth` items ahead of its reader.

    That thread starts at once, and has stopped when the block ends. With a `depth` of zero there is none.
    """
    if not depth:
        yield map(function, items)
        return
    pool, context = ThreadPoolExecutor(1), copy_context()  # so that its warnings are collected
    submitted = (pool.submit(context.run, function, item) for item in items)
    waiting = deque(islice(submitted, depth))

    def values() -> Iterator[Value]:
        while waiting:
            waiting.extend(islice(submitted, 1))
            yield waiting.popleft().result()

    try:
        yield values()
    finally:
        pool.shutdown(cancel_futures=True)


class Background:
    """Does one job at a time on another thread, or at once if not `threaded`.

    A job's error comes out of the next call, or out of the `with` block, which waits for the last job.
    """

    def __init__(self, threaded: bool) -> None:
        self._pool = ThreadPoolExecutor(1) if threaded else None
        self._job: Future[object] | None = None

    def start(self, job: Callable[[], object]) -> None:
        self.wait()
        if self._pool:
            self._job = self._pool.submit(copy_context().run, job)
        else:
            job()

    def wait(self) -> None:
        if self._job:
            self._job.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool:
            self._pool.shutdown()
        self.wait()
