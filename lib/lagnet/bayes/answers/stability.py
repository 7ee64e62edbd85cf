"""What holds up when the model is fitted to random halves of the items: edges, and leaders."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from lagnet.bayes.data.arcs import arc_keys, ends_of_keys
from lagnet.bayes.data.ordering import inverse
from lagnet.bayes.data.preparing import prepare
from lagnet.bayes.fitted import FittedModel
from lagnet.bayes.fitting import causes_of
from lagnet.bayes.runs.choosing import choose
from lagnet.bayes.runs.starts import concluded, learn_part
from lagnet.core.ranking import Ranking
from lagnet.support.messages import LagnetError, progress

#: The items are split in two this often, and both halves are fitted.
SPLITS = 10
_RANK_DRAWS = 200


class Stability(NamedTuple):
    #: Each pair that any half chose, in the order of `Arcs`, with the share of the halves that did.
    #: An undirected pair is listed both ways.
    edges: Ranking
    #: (nodes,) The root mean square of twice a half's `caused`, less that of the whole log.
    caused_error: NDArray[np.float64]


def can_be_split(fit: FittedModel) -> bool:
    return bool(np.count_nonzero(prepare(fit.log).log.sizes > 1) > 1)


def stability(fit: FittedModel) -> Stability:
    """Halves are drawn without replacement, since the fit would merge a bootstrap's repeats.

    They keep the basis of the whole log.
    """
    if not can_be_split(fit):
        raise LagnetError("--stability needs two items with two adopters each, to split the log.")
    # Copies are merged first, or both halves would hold the same item.
    prepared = prepare(fit.log)
    log = prepared.log
    options = fit.options.renumbered(prepared.node)
    copies = np.bincount(prepared.row)
    rng = np.random.default_rng(0)
    chosen = []
    squares = np.zeros(len(log.nodes))
    with progress("Refitting on halves", 4 * SPLITS) as advance:
        for _ in range(SPLITS):
            # Items with a single adopter are dealt out last, so each half gets some of the others.
            order = np.lexsort((rng.random(len(log.items)), log.sizes < 2))
            in_first = (inverse(order) % 2 == 0)[log.item]
            for half in in_first, ~in_first:
                runs, part, active = learn_part(log, half, options, advance)
                nodes = prepared.users_nodes(active)
                of_rows = copies[half][part.row]
                by_hazards = runs.leader.causes(of_rows)
                runs = concluded(runs, advance)
                choice = choose(runs, part.log, fit.basis)
                source, target = (nodes[end[: choice.chosen]] for end in choice.ranking[:2])
                chosen.append(arc_keys(source, target))
                if not options.directed:
                    chosen.append(arc_keys(target, source))
                causes = causes_of(by_hazards, runs, choice, fit.basis, of_rows)
                del runs  # or it would be in memory beside the next half's
                caused = np.bincount(nodes, causes.caused, len(squares))
                squares += (2 * caused - fit.nodes["caused"].to_numpy()) ** 2
    keys, count = np.unique(np.concatenate(chosen), return_counts=True)
    edges = Ranking(*ends_of_keys(keys), count / (2 * SPLITS))
    return Stability(edges, np.sqrt(squares / (2 * SPLITS)))


def leader_intervals(caused: NDArray, error: NDArray) -> pd.DataFrame:
    """By node: 95% intervals of `caused` and of its rank, which is 1 for the most.

    No error is less than that of a Poisson count. The ranks are those of normal draws, which go
    with each node's place by `caused`, so that they do not depend on the ids.
    """
    margin = stdtrit(SPLITS, 0.975) * np.maximum(error, np.sqrt(caused + 1))
    order = np.lexsort((margin, caused))
    rng = np.random.default_rng(0)
    ranks = np.empty((_RANK_DRAWS, len(caused)), np.int32)
    for drawn in ranks:
        noise = rng.standard_normal(len(caused))[inverse(order)] * margin / 1.96
        drawn[:] = inverse(np.argsort(-(caused + noise))) + 1
    rank = pd.Series(caused).rank(method="min", ascending=False).to_numpy(int)
    low, high = np.quantile(ranks, [0.025, 0.975], axis=0, method="nearest")
    return pd.DataFrame(
        {
            "caused_low": np.maximum(caused - margin, 0),
            "caused_high": caused + margin,
            "rank": rank,
            "rank_low": np.minimum(low, rank),
            "rank_high": np.maximum(high, rank),
        }
    )
