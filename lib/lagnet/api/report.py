"""A log, its network and the evidence, on one web page."""

import os
import sys
from copy import copy
from logging import LogRecord
from pathlib import Path
from typing import Unpack

import networkx as nx

from lagnet import bayes
from lagnet.api.evaluation import open_log_and_truth
from lagnet.api.inputs import open_log
from lagnet.api.options import checked_reading, inputs_of
from lagnet.api.outputs import check_destination
from lagnet.api.reconstruction import checked_request, infer
from lagnet.inference.comparison import compare
from lagnet.inference.methods import BAYES, Step
from lagnet.io import NetworkOptions, Source
from lagnet.reporting.page import render
from lagnet.support.checks import refuse_options
from lagnet.support.files import cache_folder, replacing
from lagnet.support.flags import verbatim
from lagnet.support.messages import for_caller, notices, recording_notices
from lagnet.support.options import Options

#: In processor time, so that the page does not depend on the number of cores.
LONGEST_CHECK_SECONDS = 300


def report(
    log: Source,
    output: str | os.PathLike[str],
    *,
    method: str = BAYES,
    edges: int | None = None,
    step: Step | None = None,
    stability: bool = False,
    check: bool = True,
    truth: Source | nx.Graph | None = None,
    adopters_only: bool = False,
    truth_options: NetworkOptions | None = None,
    **options: Unpack[Options],
) -> None:
    """Write one web page about a log and its network, which works offline.

    It shows what was read, a drawing of the network, a ranking of the nodes, the edges with their
    evidence, and the lags. A reader can search the nodes, and choose any one to see all its edges.
    Under bayes it opens with the verdict of `lagnet.check`, and adds the shares of the causes, the
    learned kernel and the weights of any hints. The page contains the id of every node.

    Parameters
    ----------
    log : DataFrame, path, open file or str
        A row for each adoption, with its node, item and time. See `lagnet.reconstruct`.
    output : path
        An .html file, or "-" for standard output. It is replaced only if the run succeeds.
    method, edges, step, stability : optional
        As in `lagnet.reconstruct`.
    check : bool, default True
        Under bayes, run `lagnet.check`. It is skipped anyway, with a warning, where it would
        take over 5 minutes of processor time.
    truth : Graph, DataFrame, path, open file or str, optional
        The true network, which the method never sees. The page then gives the accuracy beside
        chance, and marks each edge as true or false. The accuracy leaves out any `known` edges.
    adopters_only, truth_options : optional
        As in `lagnet.evaluate`.
    **options
        Those of `lagnet.fit`, such as `directed=True` or `node="user"`.

    Raises
    ------
    LagnetError
        If `output` cannot be written or is one of the inputs, and wherever `lagnet.reconstruct`
        or `lagnet.evaluate` would.

    References
    ----------
    :doc:`/book/manual/limits` says how much of a large network the page shows.

    Examples
    --------
    >>> import lagnet, pathlib, tempfile
    >>> log = lagnet.simulate("karate", seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = pathlib.Path(folder, "karate.html")
    ...     lagnet.report(log, page, method="TCOS1", truth="karate")
    ...     page.is_file()
    True
    """
    request = checked_request(method, edges, step, stability, options)
    reading = checked_reading(options, log, truth, methods=[request.method])
    if request.method != BAYES and not check:
        refuse_options(f"{request.method}, since only {BAYES} is checked", no_check=True)
    check_destination(output, (".html", ".htm"), log, truth, *inputs_of(options))
    with recording_notices() as logged:
        if truth is None:
            flags = {f"truth_{name}": value for name, value in (truth_options or {}).items()}
            refuse_options("a report without --truth", adopters_only=adopters_only or None, **flags)
            adoptions = open_log(log, reading)
            network = None
        else:
            adoptions, network = open_log_and_truth(
                log,
                reading,
                truth,
                truth_options,
                directed=request.directed,
                adopters_only=adopters_only,
            )
        result = infer(adoptions, request, stability, options)
        comparison = None if network is None else compare(result, network)
    checked = _check_or_reason(result.fit, check)
    title = Path(log).name if isinstance(log, str | os.PathLike) and log != "-" else "the log"
    page = render(
        title, result, checked, comparison, _without_paths(logged, log, truth, *inputs_of(options))
    )
    if output == "-":  # in ASCII, which suits any locale
        sys.stdout.write(page.encode("ascii", "xmlcharrefreplace").decode())
        return
    with replacing(output) as scratch:
        scratch.write_text(page, "utf-8")


def _without_paths(logged: list[LogRecord], *inputs: object) -> list[LogRecord]:
    """The notices, with only the name of each file, since the page is for other people."""
    files = [getattr(each, "name", None) if hasattr(each, "read") else each for each in inputs]
    paths = [str(file) for file in (*files, cache_folder()) if isinstance(file, str | os.PathLike)]
    records = [copy(record) for record in logged]
    for path in sorted(paths, key=len, reverse=True):
        for record in records:
            record.msg = record.msg.replace(verbatim(path), verbatim(Path(path).name))
    return records


def _check_or_reason(fit: bayes.FittedModel | None, wanted: bool) -> bayes.Check | str:
    """The result of the held-out check, or a sentence that says why it was skipped."""
    if fit is None:
        return f"The edges were not checked on held-out items, since only {BAYES} has that check."
    if not wanted:
        return for_caller("The edges were not checked on held-out items, because of --no-check.")
    if (seconds := bayes.check_seconds(fit.log)) > LONGEST_CHECK_SECONDS:
        reason = for_caller(
            "The edges were not checked on held-out items, which would take about "
            f"{seconds / 60:,.0f} minutes of processor time. `lagnet check` does it anyway."
        )
        notices.warning("%s", reason)
        return reason
    result = bayes.check(fit)
    notices.info("%s", result.sentence)
    return result
