import itertools
import statistics

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from lagnet.core import evidence
from lagnet.core.evidence import gather_evidence
from lagnet.io import read_log


def as_log(times):
    rows = [(node, item, time) for (node, item), time in times.items()]
    return read_log(pd.DataFrame(rows, columns=["node", "item", "time"]))


def obvious_evidence(times, source, target):
    shared = [item for node, item in times if node == source and (target, item) in times]
    gaps = [times[target, item] - times[source, item] for item in shared]
    median = statistics.median(map(abs, gaps)) if gaps else np.nan
    return len(gaps), sum(gap > 0 for gap in gaps), sum(gap < 0 for gap in gaps), median


adoptions = st.dictionaries(
    st.tuples(st.sampled_from("abcdef"), st.sampled_from("stuvwxyz")), st.integers(0, 9)
).map(lambda times: times | {("a", "x"): 0, ("b", "x"): 1})


@given(adoptions)
def test_evidence_equals_the_obvious_count(times):
    log = as_log(times)
    source, target = np.transpose(list(itertools.permutations(range(len(log.nodes)), 2)))
    pairs = zip(log.nodes[source], log.nodes[target], strict=True)
    expected = [obvious_evidence(times, *pair) for pair in pairs]
    np.testing.assert_array_equal(np.transpose(gather_evidence(log, source, target)), expected)


def test_batches_and_threads_change_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    log = as_log({(f"n{n}", f"i{i}"): t for n, i, t in rng.integers(40, size=(600, 3))})
    source, target = np.triu_indices(len(log.nodes), 1)
    whole = gather_evidence(log, source, target)
    monkeypatch.setattr(evidence, "_BATCH_PAIRS", 7)
    np.testing.assert_array_equal(gather_evidence(log, source, target, threads=3), whole)


def test_rounding_error_does_not_show_in_the_lag():
    log = as_log({("c", "y"): 0.0, ("a", "x"): 1000.2, ("b", "x"): 1000.3})
    assert gather_evidence(log, np.array([0]), np.array([1])).median_lag.tolist() == [0.1]


def test_no_pairs_give_no_rows():
    none = np.empty(0, np.int32)
    found = gather_evidence(as_log({("a", "x"): 0, ("b", "x"): 1}), none, none)
    assert [len(column) for column in found] == [0, 0, 0, 0]
