"""Fill the page's template."""

import logging
import re
from collections.abc import Sequence
from functools import partial

import jinja2
import numpy as np

import lagnet
from lagnet.api.comparison import Comparison
from lagnet.api.inference import Inference, best_of_fit, labelled
from lagnet.messages import counted
from lagnet.reporting.charts import brief_span, kernel_chart, lag_chart
from lagnet.reporting.lags import lags_of_all_pairs, lags_of_edges
from lagnet.reporting.picture import draw, shortened

TABLE_ROWS, GUESSES = 200, 20
# Controls, marks that would turn the text around them, and bytes of a file name that is not UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
# A flag or an argument, if it is short enough to stay on one line.
_OPTION = re.compile(r"(?=.{,28}$)(--[a-z]|[a-z_]+=).*")


def render(
    title: str,
    found: Inference,
    comparison: Comparison | None,
    notices: Sequence[logging.LogRecord],
) -> str:
    log, listed = found.log, len(found.table)
    lags = {"between any two adopters": lags_of_all_pairs(log)}
    if listed:
        lags["along the edges found"] = lags_of_edges(log, found.ranking)
    table = found.table.head(TABLE_ROWS)
    if found.fit and not listed:
        table = labelled(log, best_of_fit(log, found.fit, GUESSES, found.request.directed))
    has_kernel = found.fit is not None and (found.fit.kernel["hazard"] > 0).any()
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lagnet.reporting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "counted": counted,
        "number": "{:,.0f}".format,
        "percent": _percent,
        "printable": _printable,
        "shortened": shortened,
        "span": partial(brief_span, log),
    }
    environment.tests["option"] = _OPTION.fullmatch
    return environment.get_template("page.html").render(
        title=title,
        version=lagnet.__version__,
        notices=notices,
        log=log,
        duration=np.ptp(log.time),
        median_adopters=np.median(log.sizes),
        median_items=np.median(log.activity),
        request=found.request,
        step=found.step,
        fit=found.fit,
        edge="arc" if found.request.directed else "edge",
        listed=listed,
        linked=len(np.union1d(found.ranking.source, found.ranking.target)),
        rows=table.to_dict("records"),
        picture=draw(log.nodes, found.ranking) if listed else None,
        median_lags={name: np.median(values) for name, values in lags.items() if len(values)},
        lags=lag_chart(log, lags, found.step),
        kernel=kernel_chart(log, found.fit.kernel) if found.fit and has_kernel else None,
        comparison=comparison,
    )


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: repr(found[0])[1:-1], text)


def _percent(share: float) -> str:
    """Three digits, with no exponent.

    >>> _percent(0.7654), _percent(0.000012), _percent(1)
    ('76.5%', '0.0012%', '100%')
    """
    return np.format_float_positional(100 * share, 3, fractional=False, trim="-") + "%"
