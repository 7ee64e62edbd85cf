"""Where work runs: in this thread, in local threads or processes, or on a Dask cluster."""

import logging
import os
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import cloudpickle
from joblib import Parallel, delayed

from lagnet.support.files import resolved
from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, notices

Calls = Iterable[Callable[[], Any]]
_RESUME = "What was finished is kept: run again to continue."
# Dask's root logger, its client's, which has a level of its own, and those of its event loop.
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application", "asyncio")


@dataclass(frozen=True)
class Workers:
    #: By default one for each core.
    count: int | None = None
    scheduler: str | None = None
    #: Threads also work in a notebook, but small fits spend much of their time holding the GIL.
    processes: bool = False

    def __post_init__(self) -> None:
        if self.count is not None and self.scheduler is not None:
            raise LagnetError("A cluster brings its own workers: give either workers or scheduler.")
        if self.count is not None and self.count < 1:
            raise LagnetError(f"workers must be at least 1, not {self.count}.")

    def run(self, calls: Calls) -> Generator[Any, None, None]:
        """The value of each call, as soon as it is done."""
        if self.scheduler:
            yield from _on_cluster(calls, self.scheduler)
            return
        parallel = Parallel(
            n_jobs=self.count or -1,
            backend="loky" if self.processes else "threading",
            return_as="generator_unordered",
            batch_size=1,
            max_nbytes=None,  # or large arrays would arrive read-only
        )
        try:
            yield from parallel(delayed(call)() for call in calls)
        except BrokenExecutor as error:
            raise LagnetError(f"A worker died, perhaps for lack of memory. {_RESUME}") from error


def _on_cluster(calls: Calls, scheduler: Any) -> Iterator[Any]:
    """This uses Dask's client, since joblib's back end waits for ever if a task kills workers."""
    try:
        from distributed import Client
    except ImportError as error:
        raise LagnetError(
            "A Dask cluster needs an extra: pip install 'lagnet[cluster]'."
        ) from error
    is_file = isinstance(scheduler, str | os.PathLike) and resolved(scheduler).is_file()
    place = {"scheduler_file": str(resolved(scheduler))} if is_file else {"address": scheduler}
    try:
        with _dask_silenced(), Client(**place, set_as_default=False) as client:
            yield from _submitted(calls, client)
    except LagnetError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {verbatim(error)}"
        raise LagnetError(
            f"Dask failed at {verbatim(scheduler)} with {cause}\n{_RESUME}"
        ) from error


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Any part of Dask that notices a lost scheduler logs a traceback, where one error will do."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _submitted(calls: Calls, client: Any) -> Iterator[Any]:
    """Only a few calls wait at a time, since each holds a copy of its network."""
    from distributed import as_completed

    if not client.nthreads():
        notices.warning("The scheduler has no worker. Waiting for one.")
    running = as_completed(loop=client.loop)
    for call in calls:
        running.add(client.submit(pickle.loads, cloudpickle.dumps(_CallOnLoad(call)), pure=False))
        while running.count() > 2 * sum(client.nthreads().values()):
            yield next(running).result()
    for future in running:
        yield future.result()


@dataclass
class _CallOnLoad:
    """Unpickling this makes the call. The scheduler sees only bytes, so it needs no lagnet."""

    call: Callable[[], Any]

    def __reduce__(self) -> tuple[Callable[[], Any], tuple[()]]:
        return self.call, ()
