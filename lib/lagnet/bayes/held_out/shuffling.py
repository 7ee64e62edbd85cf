"""The check's placebo: times that keep what edges can predict although nothing spreads."""

import numpy as np

from lagnet.bayes.data.timeline import Timeline


def with_shuffled_times(new: Timeline, fitted: Timeline, rng: np.random.Generator) -> Timeline:
    """Each item's times, dealt out again among its adopters. Only the order by item is valid.

    Edges between similar nodes predict who adopts, but not when. A plain shuffle would also erase
    who is early and who is late, which such edges can learn. So each adopter takes the relative
    place that it had in one of its `fitted` items, drawn at random.
    """
    row = fitted.row_by_node[rng.integers(fitted.first[new.node], fitted.first[new.node + 1])]
    item = fitted.item[row]
    among_ties = rng.uniform(fitted.tick_start[row], fitted.tick_end[row])
    place = (among_ties - fitted.start[item]) / np.diff(fitted.start)[item]
    node = new.node[np.lexsort((place, new.item))]
    starter = np.where(new.starter < 0, new.starter, node[new.start[:-1]])
    return new._replace(node=node, starter=starter)
