"""The accuracy of many metrics in one pass over a log.

Precision and AUC depend only on where each score falls among those of the true edges, so the
pairs are counted into slots and never sorted. Those that score zero are counted by subtraction.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.evaluation.accuracy import Accuracy, accuracy_of_groups, candidate_count
from lagnet.evaluation.slots import (
    Slots,
    count_all_scores,
    count_best_scores,
    cut_slots,
    empty_buckets,
    finish_counting,
    raise_floors,
)
from lagnet.similarity.metrics import Metric, scores
from lagnet.similarity.sweep import Sweep


def accuracy_of_metrics(
    log: Log,
    truth: Network,
    metrics: Sequence[Metric],
    *,
    step: float = 1.0,
    auc: bool = True,
    threads: int = 1,
) -> dict[str, Accuracy]:
    """Score each metric against `truth`, whose nodes must begin with those of the log.

    Scores are symmetric, so against a directed network a pair stands for both of its arcs.
    """
    found = {
        m.name: _activity_product_accuracy(log, truth, auc) for m in metrics if m.ignores_items
    }
    if summed := [metric for metric in metrics if not metric.ignores_items]:
        slots = _tally(log, truth, summed, step, auc, threads)
        for metric, edges, pairs in zip(summed, slots.edges, slots.pairs, strict=True):
            found[metric.name] = _accuracy(edges, pairs, truth, auc)
    return {metric.name: found[metric.name] for metric in metrics}


def _accuracy(edges: NDArray, pairs: NDArray, truth: Network, auc: bool) -> Accuracy:
    """The accuracy from counts by slot. Slot 0 gets the pairs that were not counted."""
    edges = edges.copy()
    pairs = pairs * (2 if truth.directed else 1)
    edges[0] = len(truth.source) - edges[1:].sum()
    pairs[0] = candidate_count(truth) - pairs[1:].sum()
    return accuracy_of_groups(edges, pairs, auc=auc)


def _edges_in_log(log: Log, truth: Network) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    known = np.maximum(truth.source, truth.target) < len(log.nodes)
    return truth.source[known], truth.target[known]


def _activity_product_accuracy(log: Log, truth: Network, auc: bool) -> Accuracy:
    """Static PA, counted over the distinct activities and not over the pairs."""
    activity, nodes = np.unique(np.r_[0, log.activity], return_counts=True)
    low, high = np.triu_indices(len(activity))
    pairs = np.where(low == high, nodes[low] * (nodes[low] - 1) // 2, nodes[low] * nodes[high])
    products, group = np.unique(activity[low] * activity[high], return_inverse=True)
    source, target = _edges_in_log(log, truth)
    edge_group = np.searchsorted(products, log.activity[source] * log.activity[target])
    edges = np.bincount(edge_group, minlength=len(products))
    return _accuracy(edges, np.bincount(group, pairs), truth, auc)


def _most_active_first(log: Log, truth: Network) -> tuple[Log, tuple[NDArray, NDArray]]:
    """Renumber the nodes, and leave out those that adopt nothing.

    A pair's cost then depends on its less active node, and a batch's scores fall in nearby slots.
    """
    order = np.argsort(-log.activity, kind="stable")
    n_active = max(int(np.count_nonzero(log.activity)), 1)
    rank = np.argsort(order).astype(np.int32)
    low, high = np.sort([rank[end] for end in _edges_in_log(log, truth)], axis=0)
    edges = np.flatnonzero(high < n_active)
    edges = edges[np.argsort(low[edges], kind="stable")]
    renumbered = replace(log, nodes=log.nodes[order[:n_active]], node=rank[log.node])
    return renumbered, (low[edges], high[edges])


def _tally(
    log: Log, truth: Network, metrics: list[Metric], step: float, auc: bool, threads: int
) -> Slots:
    log, true_pairs = _most_active_first(log, truth)
    sweep = Sweep(log, step, metrics)
    activity = log.activity
    del log  # free the renumbered copy before the slots are made
    true_sums = sweep.of_pairs(*true_pairs)
    slots = cut_slots(np.sort([scores(true_sums, activity, m.family, m.decay) for m in metrics]))
    buckets = empty_buckets(slots) if auc else np.empty((0, 0), np.int64)
    table = np.array([(metric.family, metric.decay) for metric in metrics])
    top = len(truth.source) / (2 if truth.directed else 1)
    seen = 0
    next_raise = top
    for pairs in sweep.map(lambda batch: batch, threads):
        if auc:
            count_all_scores(slots, buckets, pairs, activity, table)
            continue
        count_best_scores(slots, pairs, activity, table)
        seen += len(pairs.first)
        if seen >= next_raise:
            raise_floors(slots, top)
            next_raise = 1.5 * seen
    finish_counting(slots, buckets)
    return slots
