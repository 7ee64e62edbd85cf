"""The interface to a study's workers, and its implementation with local threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from lagnet.support.threads import cores


class Pool(NamedTuple):
    submit: Callable[[Callable[[], Any]], Future]
    #: The value of a future that is done.
    result: Callable[[Future], Any]
    #: How many tasks can run at once. A cluster's may change.
    size: Callable[[], int]


@contextmanager
def local_pool(workers: int | None) -> Iterator[Pool]:
    """The kernels release the GIL, so threads use all cores, and they also work in a notebook."""
    size = workers or cores()
    executor = ThreadPoolExecutor(size)
    try:
        yield Pool(executor.submit, Future.result, lambda: size)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
