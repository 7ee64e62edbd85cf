"""The verdict on a fit's edges, from items that it never saw. It needs no true network."""

from typing import NamedTuple

import pandas as pd

from lagnet.bayes.data.preparing import prepare
from lagnet.bayes.fitted import FittedModel
from lagnet.bayes.held_out.gains import SLIGHT, Gains, folds, gains_by_fold
from lagnet.core.log import Log
from lagnet.support.messages import counted

_SECONDS_PER_ROW = 5e-5

_NETWORK = "make the next adopter {network} as likely as groups, activity and popularity do alone"
_SENTENCES = {
    "edges": "The edges predict who adopts new items, and when: they " + _NETWORK + ", over "
    "{items}. With the real times they do {timing} as well as with shuffled ones.",
    "similarity": "The edges predict who adopts new items but not when, so they may only join "
    "similar nodes: they " + _NETWORK + ", over {items}. With the real times they do "
    "{timing} as well as with shuffled ones.",
    "groups": "Groups explain as much as the edges, so do not read the edges as real ones. Over "
    "{items}, groups make the next adopter {groups} as likely, and the edges {network}.",
    "crowd": "Activity and popularity explain as much as the edges. Over {items}, groups make the "
    "next adopter {groups} as likely, and the edges {network}.",
    "too little": "There is too little to tell whether the edges predict new items, from {items}.",
}
_THIN = (
    "The log is thin, but its edges predict when nodes adopt. With the real times they do {timing} "
    "as well as with shuffled ones, over {items}. Most pairs meet only once, so they say less of "
    "who adopts: they " + _NETWORK + "."
)
_SO_FAR = " So far they " + _NETWORK + "."


class Check(NamedTuple):
    #: `gain`, `low` and `high` for each `model`, in nats for each held-out adoption.
    table: pd.DataFrame
    #: "edges", "similarity", "groups", "crowd" or "too little".
    verdict: str
    sentence: str


def check(fit: FittedModel) -> Check:
    # Copies are merged first, or one would be held out while its twin was fitted.
    prepared = prepare(fit.log)
    options = fit.options.renumbered(prepared.node)
    if fit.basis == "order":
        options = options._replace(terms=options.terms._replace(background=False))
    *_, gains = gains_by_fold(prepared.log, options)
    verdict = _verdict(gains, fit)
    sentence = _SENTENCES[verdict]
    if verdict == "edges" and not gains.predicts_who:
        sentence = _THIN
    if verdict == "too little" and gains.items:
        sentence += _SO_FAR
    rows = {"groups": gains.groups, "network": gains.network, "timing": gains.timing}
    table = pd.DataFrame(rows.values(), pd.Index(list(rows), name="model")).reset_index()
    items = counted(gains.items, "held-out item")
    return Check(table, verdict, sentence.format(**rows, items=items))


def _verdict(gains: Gains, fit: FittedModel) -> str:
    if gains.predicts_only_who and (fit.basis == "nothing" or not fit.chosen_edges):
        return "similarity"
    if gains.predicts_when and fit.chosen_edges:
        if gains.predicts_who or fit.basis == "order":
            return "edges"
        if not fit.has_next_to_no_edges:
            return "too little"
    if fit.basis == "order" or not gains.network.high < SLIGHT:
        return "too little"
    return "groups" if gains.groups.low > 0 else "crowd"


def check_seconds(log: Log) -> float:
    """A rough guess at the processor time of `check`."""
    return len(folds(log)) * _SECONDS_PER_ROW * len(log.node)
