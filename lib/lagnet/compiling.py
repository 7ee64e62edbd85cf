"""One setting for every compiled loop, and the threads that run them."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba

from lagnet.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable)
T = TypeVar("T")
R = TypeVar("R")


def compiled(function: F) -> F:
    """Compile with numba: cached on disk, free of the GIL, and dividing as NumPy does."""
    kernel: Any = numba.njit(function, nogil=True, error_model="numpy")
    if kernel is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        kernel._cache = KernelCache(kernel)
    return cast(F, kernel)


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(function: Callable[[T], R], tasks: Iterable[T], threads: int) -> Iterator[R]:
    """Like `map`, in order, but on several threads and with few results waiting at a time."""
    if threads == 1:
        yield from map(function, tasks)
        return
    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[R]] = deque()
        for task in tasks:
            waiting.append(pool.submit(function, task))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
