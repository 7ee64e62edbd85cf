"""How a list of edges compares with a known network, beside what chance and the log allow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.api.evaluation import judge_fit, judge_metrics
from lagnet.api.inference import Inference
from lagnet.evaluation.accuracy import Accuracy, candidate_count, is_edge
from lagnet.evidence import gather_evidence
from lagnet.network import Network
from lagnet.similarity.ranking import Ranking


class Comparison(NamedTuple):
    accuracy: Accuracy
    true_edges: int
    candidates: int
    #: The true edges whose ends share an item. The log says nothing about the others.
    visible_edges: int
    #: For each listed edge, whether it is true.
    hits: NDArray[np.bool_]


def compare(found: Inference, truth: Network) -> Comparison:
    log, method, listed = found.log, found.request.method, found.ranking
    if found.fit is None:
        accuracy = judge_metrics(log, truth, [method], found.step or 1.0)[method]
    else:
        accuracy = judge_fit(found.fit, truth)
    if not truth.directed:
        low, high = np.sort([listed.source, listed.target], axis=0)
        listed = Ranking(low, high, listed.score)
    in_log = np.maximum(truth.source, truth.target) < len(log.nodes)
    shared = gather_evidence(log, truth.source[in_log], truth.target[in_log]).shared_items
    visible, hits = int(np.count_nonzero(shared)), is_edge(listed, truth)
    return Comparison(accuracy, len(truth.source), candidate_count(truth), visible, hits)
