"""Whether an edge holds up: how often it is chosen from a random half of the items."""

import numpy as np

from lagnet.bayes.data.arcs import arc_keys, ends_of_keys
from lagnet.bayes.data.ordering import inverse, item_of_row
from lagnet.bayes.data.preparing import prepare
from lagnet.bayes.fitted import FittedModel
from lagnet.bayes.runs.choosing import choose
from lagnet.bayes.runs.starts import learn_part
from lagnet.core.ranking import Ranking
from lagnet.support.messages import LagnetError, progress

#: The items are split in two this often, and both halves are fitted.
SPLITS = 10


def stability(fit: FittedModel) -> Ranking:
    """Each pair that any half chose, in the order of `Arcs`, with the share of the halves that did.

    An undirected pair is listed both ways. Halves are drawn without replacement, since the fit
    would merge the repeated items of a bootstrap. They keep the basis of the whole log.
    """
    # Copies are merged first, or both halves would hold the same item.
    prepared = prepare(fit.log)
    log, options = prepared.log, fit.options.renumbered(prepared.node)
    has_pair = log.sizes > 1
    if np.count_nonzero(has_pair) < 2:
        raise LagnetError("--stability needs two items with two adopters each, to split the log.")
    rng, chosen = np.random.default_rng(0), []
    with progress("Refitting on halves", 4 * SPLITS) as advance:
        for _ in range(SPLITS):
            # Items with a single adopter are dealt out last, so each half gets some of the others.
            order = np.lexsort((rng.random(len(has_pair)), ~has_pair))
            in_first = (inverse(order) % 2 == 0)[item_of_row(log)]
            for half in in_first, ~in_first:
                runs, part, nodes = learn_part(log, half, options, advance)
                choice = choose(runs, part, fit.basis)
                best = choice.ranking.take(slice(choice.chosen))
                source, target = (prepared.users_nodes(nodes[end]) for end in best[:2])
                chosen.append(arc_keys(source, target))
                if not options.directed:
                    chosen.append(arc_keys(target, source))
    keys, count = np.unique(np.concatenate(chosen), return_counts=True)
    return Ranking(*ends_of_keys(keys), count / (2 * SPLITS))
