"""Whether to believe the edges of a log whose true network is unknown."""

from typing import Unpack

import networkx as nx
import pandas as pd

from lagnet import bayes
from lagnet.api.fitting import Fitting
from lagnet.api.inputs import open_log
from lagnet.api.knowledge import HintSources
from lagnet.io import NetworkOptions, ReadOptions, Source
from lagnet.support.messages import notices


def check(
    log: Source,
    *,
    directed: bool = False,
    background: bool = True,
    known: Source | nx.Graph | None = None,
    known_options: NetworkOptions | None = None,
    hints: HintSources | None = None,
    workers: int | None = None,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Test whether the edges that bayes finds predict items that it has not seen.

    Whole items are held out, the model is fitted to the rest, and it is scored on who adopted
    next. This needs no true network, and takes several times as long as one fit.

    Parameters
    ----------
    log : DataFrame, path, open file or str
        A row for each adoption, with its node, item and time. See `lagnet.reconstruct`.
    directed : bool, default False
        Tell an arc from its reverse.
    background : bool, default True
        Whether an item can be had without a neighbour. See `lagnet.reconstruct`.
    known, known_options, hints : optional
        Edges that you know, and numbers for pairs. See `lagnet.fit`. The known edges are part
        of every fit, so they are tested together with those that it finds.
    workers : int, optional
        The number of threads, which does not change the result. By default all cores.
    **reading
        How to read the log, such as `node="user"`. `lagnet.reconstruct` lists the options.

    Returns
    -------
    DataFrame
        Three rows.

        - `model`: "groups" is compared with a model that knows only each node's activity and each
          item's popularity. "network" is compared with the groups. "timing" is what the edges gain
          on the real times, less what they gain when each item's times are shuffled.
        - `gain`: the rise in log-probability, in nats for each held-out adoption.
        - `low`, `high`: its 95% interval over items, or NaN with under ten held-out items.

        `attrs["sentence"]` gives the verdict and its strength in words, as does a notice.
        `attrs["verdict"]` is:

        - "edges": the edges predict who adopts new items, and when. In a thin log, when is enough.
          That is no proof of influence: a hidden cause that reaches similar nodes at
          similar times passes too.
        - "similarity": they predict who adopts but not when, as edges between similar nodes do.
          The fit then chooses none.
        - "groups": groups predict new items, and the edges add nothing clear.
        - "crowd": neither adds anything clear to activity and popularity.
        - "too little": the log is too small to tell, or the edges gain too little to matter.

    Raises
    ------
    LagnetError
        If the log cannot be read or is too large, or an argument is wrong.

    References
    ----------
    :doc:`/book/manual/model` defines the folds and the score, under "Forecasts and the check".

    Examples
    --------
    >>> import lagnet
    >>> gains = lagnet.check(lagnet.simulate("karate", f=1, seed=1))
    >>> gains["model"].tolist(), gains.attrs["verdict"]
    (['groups', 'network', 'timing'], 'edges')
    """
    options = Fitting.checked(log, directed, background, known, known_options, hints, workers)
    result = bayes.check(options.fit(open_log(log, reading), reading)._model)
    notices.info("%s", result.sentence)
    table = result.table.copy()
    table.attrs = {"verdict": result.verdict, "sentence": result.sentence}
    return table
