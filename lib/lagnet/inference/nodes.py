"""What a log, and a fit if there is one, say about each node."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lagnet import bayes
from lagnet.core.log import Log


def node_table(log: Log, fit: bayes.FittedModel | None) -> pd.DataFrame:
    """A row for each node of the log, in its order, with the columns of `Fit.nodes`.

    With no `fit` there are only `node`, `adopted` and `started`.
    """
    is_first = log.time - np.repeat(log.time[log.start[:-1]], log.sizes) <= log.noise
    started = np.bincount(log.node[is_first], minlength=len(log.nodes))
    table = pd.DataFrame({"node": log.node_ids, "adopted": log.activity, "started": started})
    if fit is None:
        return table
    learned = fit.nodes.reset_index(drop=True)
    parts = table[["node"]], learned.drop(columns="caused"), table.iloc[:, 1:], learned["caused"]
    return pd.concat(parts, axis=1)
