"""The log as the model takes it, and the way back to the user's nodes, items and rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.batches import spread_batches
from lagnet.bayes.data.budget import Budget
from lagnet.bayes.data.copies import merge_copies
from lagnet.bayes.data.ordering import inverse, renumbered
from lagnet.core.log import Log

# Copies of a larger share of the items get a warning.
_FEW_COPIES = 0.05


class Prepared(NamedTuple):
    log: Log
    #: For each node, item and row of the user's log: its place in `log`.
    node: NDArray[np.int64]
    item: NDArray[np.int64]
    row: NDArray[np.int64]
    #: What was changed.
    warnings: list[str]
    #: Changes that are too slight for a warning.
    notes: list[str]

    def users_nodes(self, nodes: NDArray) -> NDArray[np.int32]:
        """From places in `log` back to the user's. A node of -1 stays -1."""
        return np.r_[inverse(self.node), -1].astype(np.int32)[nodes]


def prepare(log: Log) -> Prepared:
    """Forget the ids, merge copies of items, and spread out batches."""
    Budget(log)  # refuses a log that is too large, before any work
    ordered = renumbered(log)
    merged = merge_copies(ordered.log)
    spread, old_row, moved = spread_batches(merged.log)
    warnings: list[str] = []
    notes: list[str] = []
    if copies := len(log.items) - len(merged.log.items):
        said = warnings if copies > _FEW_COPIES * len(log.items) else notes
        said.append(
            f"Items that repeat another item's adopters and times: {copies:,} of "
            f"{len(log.items):,}. For the fit, each was merged with the item that it repeats, "
            "since a copy is no new evidence."
        )
    if moved:
        warnings.append(
            f"{moved:,} of {len(old_row):,} times lie on a periodic grid that the others ignore, "
            "as when a job stamps some rows in batches. For the fit, each was spread at random "
            "over its period. Use the true times if you can get them."
        )
    item = merged.item[inverse(ordered.item)]
    row = inverse(old_row)[merged.row[inverse(ordered.row)]]
    return Prepared(spread, inverse(ordered.node), item, row, warnings, notes)
