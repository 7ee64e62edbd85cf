"""What a fit's edges may rest on. The hazards alone misjudge two kinds of log."""

import numpy as np

from lagnet.bayes.fitted import NEXT_TO_NONE
from lagnet.bayes.held_out.gains import gains_by_fold
from lagnet.bayes.options import Options
from lagnet.bayes.runs.choosing import Basis, n_chosen
from lagnet.bayes.runs.learner import Learner
from lagnet.bayes.runs.timing import excess_of_order, is_thin
from lagnet.core.log import Log

# The order of a thin log is telling if, among this many first adopters of each item, the same pairs
# recur by this many standard deviations, and this much for each adoption. Shared news and shifts
# make pairs recur too, but so little that it shows only over whole items.
_FIRST_ADOPTERS = 4
_TELLING_SIGMAS = 3.0
_TELLING_EXCESS = 0.015
# Edges are checked on held-out items, unless the order is this clear or they are next to none.
_CLEAR_SIGMAS = 5.0


def possible_bases(leader: Learner, options: Options) -> list[Basis]:
    """If there are two, `held_out_basis` decides. `leader` was fitted with these `options`."""
    timeline = leader.timeline
    n_nodes = np.count_nonzero(timeline.adopted)
    found = n_chosen(leader.ranking(), leader) - options.knowledge.n_known(options.directed)
    if options.terms.background:
        # In a thin log the background explains each adoption as well as an edge does.
        says_little = leader.shares["network"] < 0.5 and found < n_nodes
    else:
        says_little = np.count_nonzero(timeline.tick) < 2 * found
    if says_little and is_thin(timeline):
        excesses = excess_of_order(timeline, _FIRST_ADOPTERS)
        if any(e.sigmas > _TELLING_SIGMAS and e.per_adoption > _TELLING_EXCESS for e in excesses):
            return ["order"]
    if found < NEXT_TO_NONE * n_nodes or excess_of_order(timeline)[0].sigmas > _CLEAR_SIGMAS:
        return ["hazards"]
    return ["hazards", "nothing"]


def held_out_basis(log: Log, options: Options) -> Basis:
    """`log` is a prepared one."""
    for gains in gains_by_fold(log, options):
        if gains.predicts_who and gains.predicts_when:
            return "hazards"
    # With no background, the user has said that items spread.
    is_chance = gains.predicts_nothing and options.terms.background
    return "nothing" if is_chance or gains.predicts_only_who else "hazards"
