"""Compute the realizations that the cache lacks, and keep each batch as soon as it is done."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import NamedTuple

from lagnet.simulation.generators import PAPER_NODES
from lagnet.studies import realization
from lagnet.studies.cache import Cache, cache_key, open_cache
from lagnet.studies.cluster import cluster_pool
from lagnet.studies.networks import NetworkWithThreshold
from lagnet.studies.pools import Pool, local_pool
from lagnet.studies.realization import Outcome
from lagnet.studies.setting import Setting
from lagnet.support.messages import LagnetError, progress

_BATCH_SECONDS = 1.0
_POLL_SECONDS = 1.0


class Batch(NamedTuple):
    """Some realizations of one setting. It includes the network, so workers need no data files."""

    setting: Setting
    #: None if each realization generates its own.
    fixed_network: NetworkWithThreshold | None
    realizations: list[int]
    #: The digest of the code that the driver has loaded.
    code: str

    def run(self) -> dict[int, Outcome]:
        # Both functions go through their module, so that a reload changes them together.
        if realization.loaded_code(self.setting.bayes) != self.code:
            raise LagnetError(
                "A worker has loaded other code than this study began with. Install the same "
                "Python, lagnet and libraries everywhere, and restart the workers."
            )
        setting, network = self.setting, self.fixed_network
        return {n: realization.realize(setting, network, n) for n in self.realizations}

    @property
    def seconds(self) -> float:
        return len(self.realizations) * rough_seconds(self.setting, self.fixed_network)


def rough_seconds(setting: Setting, fixed_network: NetworkWithThreshold | None) -> float:
    """The cost of one realization. It sizes batches and the time estimate, never a result."""
    thousands = (len(fixed_network.network.nodes) if fixed_network else PAPER_NODES) / 1000
    many_cascades = setting.protocol != "stated"
    per_pair = 0.02 + 0.03 * setting.auc + 2.0 * setting.bayes
    per_triple = many_cascades * {"sir": 0.003, "ltm": 0.008, "si": 0.04}[setting.model]
    return 0.005 + thousands**2 * (per_pair + thousands * per_triple)


def outcomes_of(
    networks: Mapping[Setting, NetworkWithThreshold | None],
    *,
    workers: int | None,
    scheduler: str | None,
) -> dict[Setting, list[Outcome]]:
    """The outcome of each realization of each setting, from the cache or else computed."""
    code = {bayes: realization.loaded_code(bayes) for bayes in {each.bayes for each in networks}}
    keys = {
        setting: cache_key(setting, fixed_network, code[setting.bayes])
        for setting, fixed_network in networks.items()
    }
    with open_cache() as cache:
        batches = list(_missing_batches(networks, keys, code, cache))
        if batches:
            with (
                cluster_pool(scheduler) if scheduler else local_pool(workers) as pool,
                progress("Running the study", sum(batch.seconds for batch in batches)) as advance,
            ):

                def keep(batch: Batch, outcomes: dict[int, Outcome]) -> None:
                    cache.add(keys[batch.setting], outcomes)
                    advance(batch.seconds)

                _run(batches, pool, keep)
        known = {setting: cache.read(key) for setting, key in keys.items()}
    return {
        setting: [known[setting][number] for number in range(setting.realizations)]
        for setting in keys
    }


def _missing_batches(
    networks: Mapping[Setting, NetworkWithThreshold | None],
    keys: Mapping[Setting, str],
    code: Mapping[bool, str],
    cache: Cache,
) -> Iterator[Batch]:
    """The uncached batches, with settings interleaved so that the time estimate is unbiased."""
    staged = []
    for setting, fixed_network in networks.items():
        missing = sorted(set(range(setting.realizations)) - cache.read(keys[setting]).keys())
        size = max(int(_BATCH_SECONDS / rough_seconds(setting, fixed_network)), 1)
        offset = int(keys[setting][:4], 16) / 16**4
        for start in range(0, len(missing), size):
            numbers = missing[start : start + size]
            batch = Batch(setting, fixed_network, numbers, code[setting.bayes])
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
