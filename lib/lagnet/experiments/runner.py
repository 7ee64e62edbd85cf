"""Compute the realizations that the cache lacks, and keep each batch as soon as it is done."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import NamedTuple

from lagnet.experiments import realization
from lagnet.experiments.cache import Cache, cache_key, open_cache
from lagnet.experiments.cell import Cell
from lagnet.experiments.cluster import cluster_pool
from lagnet.experiments.pools import Pool, local_pool
from lagnet.experiments.realization import Outcome
from lagnet.experiments.subjects import Subject
from lagnet.generators import PAPER_NODES
from lagnet.messages import LagnetError, progress

_BATCH_SECONDS = 1.0
_POLL_SECONDS = 1.0


class Batch(NamedTuple):
    """All that a worker needs: it carries its network, so workers need no data."""

    cell: Cell
    subject: Subject | None
    realizations: list[int]
    #: The digest of the code that the driver has loaded.
    code: str

    def run(self) -> dict[int, Outcome]:
        # Both functions go through their module, so that a reload changes them together.
        if realization.loaded_code(self.cell.bayes) != self.code:
            raise LagnetError(
                "A worker has loaded other code than this study began with. Install the same "
                "Python, lagnet and libraries everywhere, and restart the workers."
            )
        return {n: realization.realize(self.cell, self.subject, n) for n in self.realizations}

    @property
    def seconds(self) -> float:
        return len(self.realizations) * rough_seconds(self.cell, self.subject)


def rough_seconds(cell: Cell, subject: Subject | None) -> float:
    """The cost of one realization. It sizes batches and the time estimate, never a result."""
    thousands = (len(subject.network.nodes) if subject else PAPER_NODES) / 1000
    many_cascades = cell.protocol != "stated"
    per_pair = 0.02 + 0.03 * cell.auc + 2.0 * cell.bayes
    per_triple = many_cascades * {"sir": 0.006, "ltm": 0.025, "si": 0.07}[cell.model]
    return 0.005 + thousands**2 * (per_pair + thousands * per_triple)


def outcomes_of(
    subjects: Mapping[Cell, Subject | None], *, workers: int | None, scheduler: str | None
) -> dict[Cell, list[Outcome]]:
    code = {bayes: realization.loaded_code(bayes) for bayes in {cell.bayes for cell in subjects}}
    keys = {cell: cache_key(cell, subject, code[cell.bayes]) for cell, subject in subjects.items()}
    with open_cache() as cache:
        batches = list(_missing_batches(subjects, keys, code, cache))
        if batches:
            with (
                cluster_pool(scheduler) if scheduler else local_pool(workers) as pool,
                progress("Running the study", sum(batch.seconds for batch in batches)) as advance,
            ):

                def keep(batch: Batch, outcomes: dict[int, Outcome]) -> None:
                    cache.add(keys[batch.cell], outcomes)
                    advance(batch.seconds)

                _run(batches, pool, keep)
        known = {cell: cache.read(key) for cell, key in keys.items()}
    return {cell: [known[cell][number] for number in range(cell.realizations)] for cell in keys}


def _missing_batches(
    subjects: Mapping[Cell, Subject | None],
    keys: Mapping[Cell, str],
    code: Mapping[bool, str],
    cache: Cache,
) -> Iterator[Batch]:
    """All cells advance together, so that the time estimate soon rests on a fair sample."""
    staged = []
    for cell, subject in subjects.items():
        missing = sorted(set(range(cell.realizations)) - cache.read(keys[cell]).keys())
        size = max(int(_BATCH_SECONDS / rough_seconds(cell, subject)), 1)
        offset = int(keys[cell][:4], 16) / 16**4
        for start in range(0, len(missing), size):
            numbers = missing[start : start + size]
            batch = Batch(cell, subject, numbers, code[cell.bayes])
            staged.append(((start + offset * len(numbers)) / len(missing), batch))
    return (batch for _, batch in sorted(staged, key=lambda pair: pair[0]))


def _run(
    batches: list[Batch], pool: Pool, keep: Callable[[Batch, dict[int, Outcome]], None]
) -> None:
    waiting = iter(batches)
    running: dict[Future[dict[int, Outcome]], Batch] = {}
    while True:
        for batch in islice(waiting, max(2 * pool.size() - len(running), 0)):
            running[pool.submit(batch.run)] = batch
        if not running:
            return
        for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
            keep(running.pop(future), pool.result(future))
