"""Whether to believe the edges of a log that has no known network."""

from typing import Unpack

import pandas as pd

from lagnet import bayes
from lagnet.api.inputs import open_log
from lagnet.inference.methods import threads_for
from lagnet.io import ReadOptions, Source
from lagnet.support.messages import notices


def check(
    log: Source,
    *,
    directed: bool = False,
    workers: int | None = None,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Test whether the edges that `bayes` finds predict items that it has not seen.

    Whole items are held out, the model is fitted to the rest, and it is scored on who adopted
    next. This needs no known network, and takes several times as long as one fit.

    Parameters
    ----------
    log : DataFrame, path, open file or str
        Who adopted what and when, or the name of a log in the catalogue.
    directed : bool
        Tell an arc from its reverse.
    workers : int, optional
        The number of threads, which does not change the result. By default all cores.
    **reading
        How to read the log, where that cannot be found from the log itself.

    Returns
    -------
    DataFrame
        The `gain` of each `model` in nats for each held-out adoption, with its 95% interval over
        items from `low` to `high`. The row "groups" gains over activity and the crowd alone, and
        "network" over the groups. The figures are NaN where the log is too small.
        ``attrs["verdict"]`` is "edges", "groups", "crowd" or "too little", and
        ``attrs["sentence"]`` says it in words, as does a notice.

    Examples
    --------
    >>> import lagnet
    >>> gains = lagnet.check(lagnet.simulate("karate", f=1, seed=1))
    >>> gains["model"].tolist(), gains.attrs["verdict"]
    (['groups', 'network'], 'edges')
    """
    threads = threads_for(workers)
    found = bayes.check(open_log(log, reading), directed=bool(directed), threads=threads)
    notices.info("%s", found.sentence)
    table = found.table.copy()
    table.attrs = {"verdict": found.verdict, "sentence": found.sentence}
    return table
