"""A fit in a few lines, for a console and for a notebook."""

from lagnet.bayes import FittedModel
from lagnet.core.log import with_text_ids
from lagnet.inference.edges import best_of_fit, with_node_ids
from lagnet.reporting.filling import filled
from lagnet.support.flags import as_arguments
from lagnet.support.messages import counted

_ROWS = 5


def as_text(fit: FittedModel) -> str:
    return "<lagnet.Fit: " + "\n ".join(_lines(fit)) + ">"


def as_html(fit: FittedModel) -> str:
    best = best_of_fit(fit, min(_ROWS, fit.chosen_edges))
    rows = with_node_ids(with_text_ids(fit.log), best).to_dict("records")
    return filled("summary.html", lines=_lines(fit), rows=rows)


def cause_shares(fit: FittedModel) -> dict[str, float]:
    """Empty if the log has no lag, since the causes cannot then be told apart."""
    return fit.shares if len(fit.kernel) else {}


def _lines(fit: FittedModel) -> list[str]:
    log = fit.log
    directed = fit.options.directed
    lines = [
        f"{counted(fit.chosen_edges, 'arc' if directed else 'edge')} among "
        f"{counted(len(log.nodes), 'node')}, from {counted(len(log.node), 'adoption')} of "
        f"{counted(len(log.items), 'item')}"
    ]
    if shares := cause_shares(fit):
        lines.append("Causes: " + ", ".join(f"{name} {part:.0%}" for name, part in shares.items()))
    return lines + [f"Warning: {as_arguments(warning)}" for warning in fit.warnings]
