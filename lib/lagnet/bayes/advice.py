"""The warnings of a fit. Each states a fact about the log or the fit, and what to do about it."""

from collections.abc import Iterator

import numpy as np

from lagnet.bayes.fitted import FittedModel
from lagnet.bayes.model.groups import LEAST_ADOPTIONS
from lagnet.bayes.runs.learner import Learner
from lagnet.core.log import Log

NOTHING_SHARED = (
    "The log is too thin to tell: no item has two adopters. Check which column holds the items."
)
_SURVEYED = (
    "In some part of the network nearly all edges seem to be known, as after a survey of some "
    "nodes. The fit takes known edges as a scattered sample, so its new edges may lean toward that "
    "part. Compare them with those of a fit without --known."
)
_NO_SPREADING = (
    "No spreading shows, so no edge is chosen. On held-out items the likeliest pairs do not "
    "predict when nodes adopt. They may only join similar nodes, or the log may have too few "
    "items to tell. --edges lists them anyway."
)
_BY_ORDER = (
    "The log is thin: most pairs that share an item share only one. The same nodes follow each "
    "other more than chance would have it, so most adoptions are taken to come from an earlier "
    "adopter, as replies do. If items mostly come from elsewhere, most of the edges are false."
)
_FEW_FOLLOWERS = 50
_CAUSES = {
    "group": "groups that share a taste or hear the same news",
    "crowd": "items catching on with everyone",
    "outside": "adoptions from outside, by busy nodes above all",
}


def warnings(fit: FittedModel, leader: Learner, is_surveyed: bool) -> Iterator[str]:
    network = fit.shares["network"]
    if fit.basis == "nothing":
        yield _NO_SPREADING
    elif fit.basis == "hazards" and fit.has_next_to_no_edges and network < 0.5:
        largest = max(_CAUSES, key=fit.shares.__getitem__)
        yield (
            f"Next to no edges stand out. {1 - network:.0%} of the adoptions need no "
            f"network, and the largest part is {_CAUSES[largest]}. Any edges listed may be "
            "chance: trust them only if the check on held-out items does (`lagnet check`). "
            "--edges lists the best guesses anyway. If an item can only be had from an earlier "
            "adopter, as with replies and calls, say so with --no-background."
        )
    if fit.basis != "order":
        yield from _on_size(fit.log)
    elif fit.options.terms.background:
        yield _BY_ORDER
    if not fit.converged:
        yield (
            f"The fit has not converged: {leader.change:.0%} of its belief still moved in the "
            "last sweep. Rely on the top of the list, and take the probabilities below as rough."
        )
    if left_out := leader.problem.budget.n_unscreened:
        yield (
            f"Items too large to search for new pairs: {left_out:,} of {len(fit.log.items):,}. "
            "They still count for and against the pairs that other items suggest."
        )
    if is_surveyed:
        yield _SURVEYED


def _on_size(log: Log) -> Iterator[str]:
    quiet = float(np.mean(log.activity[log.activity > 0] < LEAST_ADOPTIONS))
    followers = len(log.node) - np.count_nonzero(log.sizes)
    if followers < _FEW_FOLLOWERS:
        yield (
            f"The log is too thin to tell most edges: only {followers} of its adoptions follow "
            "another of the same item. Add more items."
        )
    elif quiet > 0.5:
        yield (
            f"The log is too thin to tell most edges: {quiet:.0%} of its nodes adopted fewer than "
            f"{LEAST_ADOPTIONS} items, and one shared item says little. Add more items, or "
            "take the result as being about the busier nodes only."
        )
