"""Compute the realizations that the cache lacks, and keep each batch as soon as it is done."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from contextvars import Context
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import joblib
import pandas as pd

from lagnet.inference.external import MethodError
from lagnet.studies.digests import installation_digest
from lagnet.studies.tasks import Loaded, Procedure, Task, load
from lagnet.studies.workers import Workers
from lagnet.support.files import cache_folder
from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, counted, notices, progress

_BATCH_SECONDS = 1.0


class Batch(NamedTuple):
    """Some realizations of one task."""

    key: str
    procedure: Procedure
    given: Any
    realizations: range
    seconds: float

    def compute(self) -> list:
        # In a new context, so that it shows no progress of its own.
        return [Context().run(self.procedure.compute, self.given, n) for n in self.realizations]


def table_of(tasks: Sequence[Task], workers: Workers, title: str) -> pd.DataFrame:
    """The rows of all the tasks, in their order. Those that are not recorded are run."""
    lacking = [task for task in tasks if task.recorded is None]
    fresh = iter(run(load(lacking), workers, title) if lacking else ())
    tables = [next(fresh) if task.recorded is None else task.recorded for task in tasks]
    return pd.concat(tables, ignore_index=True)


def run(tasks: Sequence[Loaded], workers: Workers, title: str) -> list[pd.DataFrame]:
    """The rows of each task, from the cache or else computed."""
    cache = _open_cache()
    batches = {batch.key: batch for task in tasks for batch in _batches_of(task)}
    own = [batch for batch in batches.values() if not batch.procedure.external]
    external = [batch for batch in batches.values() if batch.procedure.external]
    random.Random(0).shuffle(own)  # for a fair estimate of the time left
    outcomes = _complete(own, cache, workers, title)
    outcomes |= _complete_external(external, cache, workers, title)
    return [
        task.rows([outcome for batch in _batches_of(task) for outcome in outcomes[batch.key]])
        for task in tasks
    ]


def _batches_of(loaded: Loaded) -> Iterator[Batch]:
    task = loaded.task
    size = 1 if task.procedure.external else max(int(_BATCH_SECONDS / task.seconds), 1)
    for start in range(0, task.realizations, size):
        numbers = range(start, min(start + size, task.realizations))
        key = f"{loaded.code} {loaded.data} {numbers}"
        yield Batch(key, task.procedure, loaded.given, numbers, len(numbers) * task.seconds)


def _outcomes(key: str, compute: Callable[[], list]) -> list:
    return compute()


def _open_cache() -> Any:
    """`_outcomes`, cached by its key. Only this process uses it, so workers need no shared disk."""
    try:
        memory = joblib.Memory(cache_folder() / "results", verbose=0)
        return memory.cache(_outcomes, ignore=["compute"])
    except OSError as error:
        raise LagnetError(
            f"Cannot keep results in {verbatim(cache_folder())}: {error.strerror}. "
            "Set LAGNET_CACHE to a folder you can write to."
        ) from error


def _complete(batches: list[Batch], cache: Any, workers: Workers, title: str) -> dict[str, list]:
    outcomes = {b.key: cache(b.key, b.compute) for b in _kept(batches, cache)}
    missing = {batch.key: batch for batch in batches if batch.key not in outcomes}
    if not missing:
        return outcomes
    expected = {}
    if workers.scheduler or workers.processes:
        all_sources = {batch.procedure.sources for batch in missing.values()}
        expected = {sources: installation_digest(sources) for sources in all_sources}
    calls = (partial(_work, b, expected.get(b.procedure.sources)) for b in missing.values())
    total = sum(batch.seconds for batch in missing.values())
    with progress(title, total) as advance, closing(workers.run(calls)) as finished:
        for key, found in finished:
            outcomes[key] = cache(key, found.copy)
            advance(missing[key].seconds)
    return outcomes


def _kept(batches: list[Batch], cache: Any) -> list[Batch]:
    return [batch for batch in batches if cache.check_call_in_cache(batch.key, None)]


def _work(batch: Batch, installation: str | None) -> tuple[str, list]:
    """A worker in another process is given the digest that its own `installation` must have."""
    outcomes = batch.compute()
    # Checked afterwards, since computing may import a file that has just been edited.
    if installation and installation != installation_digest(batch.procedure.sources):
        raise LagnetError(
            "A worker has other code than this run began with. Install the same Python, lagnet "
            "and libraries everywhere, and restart the workers and this program."
        )
    return batch.key, outcomes


def _complete_external(
    batches: list[Batch], cache: Any, workers: Workers, title: str
) -> dict[str, list]:
    """A user's function may read files or state, so its outcomes outlast only an interruption."""
    if not workers.scheduler:  # nor need it be safe in threads
        workers = replace(workers, count=workers.count or 1)
    try:
        if kept := _kept(batches, cache):
            if _still_agree(kept, cache, workers):
                count = counted(len(kept), "result")
                notices.warning("Resuming with %s of your method from an interrupted run.", count)
            else:
                _forget(kept, cache)
        outcomes = _complete(batches, cache, workers, title)
    except MethodError:  # the user will now change something
        _forget(batches, cache)
        raise
    _forget(batches, cache)
    return outcomes


def _still_agree(kept: list[Batch], cache: Any, workers: Workers) -> bool:
    """Whether the cheapest outcome that was kept of each function comes out the same again."""
    by_cost = sorted(kept, key=lambda batch: -batch.seconds)
    for batch in {id(batch.procedure): batch for batch in by_cost}.values():
        (fresh,) = workers.run([batch.compute])
        then, now = (
            batch.procedure.tabulate(batch.given, outcomes).drop(columns="seconds", errors="ignore")
            for outcomes in (cache(batch.key, batch.compute), fresh)
        )
        if not then.equals(now):
            return False
    return True


def _forget(batches: list[Batch], cache: Any) -> None:
    for batch in _kept(batches, cache):
        cache.call_and_shelve(batch.key, batch.compute).clear()
