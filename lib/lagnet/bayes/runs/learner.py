"""One run of the fit: rounds of screening and belief propagation, with EM steps between sweeps."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from lagnet.bayes.data.arcs import Arcs, ends_of_keys
from lagnet.bayes.data.budget import Budget
from lagnet.bayes.data.knowledge import Knowledge
from lagnet.bayes.data.timeline import Clock, Timeline
from lagnet.bayes.edges.attribution import Causes, Sources, attribute
from lagnet.bayes.edges.links import Links, link
from lagnet.bayes.edges.propagation import Rates, Tallies, empty_tallies, start_messages, sweep
from lagnet.bayes.edges.screening import Search, best_partners
from lagnet.bayes.edges.transmission import Transmission
from lagnet.bayes.model.background import Background
from lagnet.bayes.model.pairs import Pairs
from lagnet.bayes.model.prior import DisjointPairs, Prior
from lagnet.bayes.model.rhythm import Rhythm
from lagnet.bayes.options import Terms
from lagnet.bayes.runs.rankings import merged
from lagnet.core.ranking import Ranking
from lagnet.support.threads import in_threads

# Candidates whose log-odds fall below this are dropped.
FLOOR = -7.0
_LAST_SWEEPS = 12
# Updating both ends of every edge at once oscillates, so a sweep does the blocks in stages.
_STAGES = 8
# Sweeps stop when the beliefs change by less than this share of their sum.
_TOLERANCE = 0.005
# The prior moves this far toward its refit, and less in each round, or the degrees oscillate.
_PRIOR_STEP = 0.7
_PRIOR_SLOWING = 1.5
# The prior's inputs omit this part of the log-odds that it added, to prevent positive feedback.
_DISCOUNT = 0.5


class Problem(NamedTuple):
    """What all runs on one log share."""

    timeline: Timeline
    clock: Clock
    rhythm: Rhythm | None
    budget: Budget
    directed: bool
    terms: Terms
    knowledge: Knowledge
    threads: int

    def pairs(self, group: NDArray) -> Pairs:
        adopted, hints = self.timeline.adopted, self.knowledge.hints
        return Pairs(adopted, group, hints, self.terms, self.directed, self.threads)


class Start(NamedTuple):
    #: The background starts at this share of its fit with no network, and is held below `cap`.
    background: float
    cap: float
    #: Subtracted from all prior log-odds, so that edges with no evidence either way are dropped.
    penalty: float
    #: No more of the prior's log-odds are discounted. With no bound, a large network oscillates,
    #: but with one, the cliques of a thin log sustain each other against the background.
    most_discounted: float


NETWORK_FIRST = Start(background=0.002, cap=0.02, penalty=0.0, most_discounted=3.0)
BACKGROUND_FIRST = Start(background=0.7, cap=np.inf, penalty=0.3, most_discounted=np.inf)


class Learner:
    """The state of a run. `background` is fitted with no network."""

    def __init__(self, problem: Problem, background: Background, start: Start) -> None:
        self.problem = problem
        self.start = start
        self.timeline = problem.timeline
        self._set_background(background.scaled(start.background))
        self._most_exposure = start.cap * background.exposure
        group = background.group
        self.cap_binds = self._finished = False
        #: The network's share of the adoptions after age 0, in each round.
        self.network_shares: list[float] = []
        terms = problem.terms
        step = None if terms.step is None else round(terms.step / problem.clock.tick)
        self.transmission = Transmission(self.timeline, terms.ties, step)
        self.prior = Prior(problem.pairs(group))
        #: (rows,) The odds that all causes of an adoption fail.
        self.unexplained = self.background.unexplained()
        none = np.empty(0, np.int32)
        self.arcs = Arcs.of_pairs(none, none, self.timeline.n_nodes)
        self.links: list[Links] = []
        #: The places in `arcs` of the known and the forbidden ones. Their `log_odds` omit that.
        self._known = self._forbidden = np.empty(0, np.int64)
        #: (arcs,) each. A belief is an arc's posterior probability. `arcs` changes in each round.
        self.evidence = self.prior_log_odds = self.log_odds = self.belief = np.empty(0)
        #: For each round, the arcs that it dropped, with their last log-odds.
        self.dropped: list[Ranking] = []
        #: The share of all belief that moved in the last sweep.
        self.change = 1.0
        #: The hazard of all causes, summed over the ticks without an adoption.
        self._loss = np.inf

    def run(self, advance: Callable[[float], None], until: float = np.inf) -> Self:
        """Go on until this many rounds are done. `advance` gets the work, at most 1 in all."""
        budget = self.problem.budget
        while len(self.network_shares) < min(until, budget.rounds) and not self._finished:
            number = len(self.network_shares)
            if number:
                self._learn_between_rounds()
                self.free_links()
            new = self._renew_candidates(number)
            self._propagate(number, _LAST_SWEEPS if number == budget.rounds - 1 else budget.sweeps)
            advance(1 / budget.rounds)
            self.network_shares.append(self._later_network_share())
            moved = max(self.change, np.ptp(self.network_shares[-2:]))
            complete = self.belief[new].sum() < _TOLERANCE * self._scale()
            self._finished = number > 1 and moved < 2 * _TOLERANCE and complete
        return self

    def lift_cap(self, background: Background) -> None:
        """From now on the background is free, and starts from this one."""
        self._most_exposure = np.inf
        self._finished = False
        self._set_background(background)

    def free_links(self) -> None:
        """With their tallies, they take most of the memory. `causes` and sweeps need them."""
        self.links = []
        del self._tallies

    @property
    def log_likelihood(self) -> float:
        """Leave-one-out, so that an edge which explains a single adoption adds nothing."""
        return float(-np.log1p(self.unexplained).sum() - self._loss)

    @property
    def expected_edges(self) -> float:
        """Among the candidates."""
        return float(self.belief.sum()) / (1 if self.problem.directed else 2)

    @property
    def share_after_start(self) -> float:
        """Of the adoptions that need a cause."""
        return np.count_nonzero(self.timeline.tick) / np.count_nonzero(self.background.hazard)

    @property
    def shares(self) -> dict[str, float]:
        """By cause: its mean share of the hazard, over the adoptions that need a cause."""
        background, network = self.background, self._network_hazard
        hazards = {"network": network} | {c: background.hazard_of(c) for c in background.causes}
        caused = background.hazard > 0
        total = (background.hazard + network)[caused]
        return {cause: float(np.mean(hazard[caused] / total)) for cause, hazard in hazards.items()}

    def ranking(self) -> Ranking:
        """Every pair that was ever a candidate, with its last log-odds, in the order of `Arcs`."""
        return merged(
            self._listed(np.ones(len(self.belief), bool), self.log_odds), *reversed(self.dropped)
        )

    def evidence_of_pairs(self) -> Ranking:
        """The candidates, scored by the evidence of both arcs, or of one if they are directed."""
        reverse = 0 if self.problem.directed else self.evidence[self.arcs.reverse]
        return self._listed(np.ones(len(self.belief), bool), self.evidence + reverse)

    def causes(self, copies: NDArray) -> Causes:
        """Who passed on each adoption. Each stands for `copies` (rows,) of the user's rows."""
        found = Causes.none(self.timeline)
        transmitted = np.zeros(len(self.belief))
        given = self.timeline, self.arcs, self._rates(), self.belief, self.unexplained, copies
        tied = self._each(attribute, self.links, *given, found, transmitted)
        np.add.at(found.caused, self.arcs.source, transmitted)
        return found._replace(simultaneous=Sources(*map(np.concatenate, zip(*tied, strict=True))))

    def ordered_evidence(self) -> NDArray[np.float64]:
        """(arcs,) The evidence of directed arcs from all but simultaneous adoptions."""
        rates = self._rates()
        rates.kernel[0] = 0
        # A sweep leaves the messages of an adoption with no background as they are.
        return self._swept(rates._replace(background=0 * rates.background), damped=False).evidence

    def _later_network_share(self) -> float:
        """Those who start an item together are no sign of a background, so they are left out."""
        later = self.timeline.tick > 0
        if not later.any():
            return self.shares["network"]
        network = self._network_hazard[later]
        return float(np.mean(network / (network + self.background.hazard[later])))

    def _listed(self, wanted: NDArray, score: NDArray) -> Ranking:
        arcs = self.arcs
        wanted = wanted & (self.problem.directed | (arcs.source < arcs.target))
        wanted[self._forbidden] = False
        return Ranking(arcs.source, arcs.target, score).take(np.flatnonzero(wanted))

    def _each(self, function: Callable, tasks: Sequence, *more: object) -> list:
        threads = min(self.problem.threads, len(tasks))
        return list(in_threads(lambda task: function(task, *more), tasks, threads))

    def _set_background(self, background: Background) -> None:
        self.background = background
        chance = -np.expm1(-background.hazard)
        self._background_chance = chance[self.timeline.row_by_node]

    def _refit_background(self) -> None:
        background = self.background.refit(self._network_hazard)
        self.cap_binds = background.exposure > self._most_exposure
        if self.cap_binds:
            background = background.scaled(self._most_exposure / background.exposure)
        self._set_background(background)

    def _learn_between_rounds(self) -> None:
        """These changes are built into the links, which must then be made anew."""
        n_columns = len(self.timeline.bin_of_column)
        counts = np.sum([np.bincount(links.bin, minlength=n_columns) for links in self.links], 0)
        self.transmission.drop_unused_bins(self._tallies, counts)
        if self.problem.terms.transmissibility:
            self.transmission.learn_transmissibility(self._tallies, self.arcs, self.belief)

    def _scale(self) -> float:
        """The sum of the beliefs, but at least N/2, so that a few edges in a large log are few."""
        return max(self.belief.sum(), self.timeline.n_nodes / 2)

    def _rates(self) -> Rates:
        transmission = self.transmission
        pace = transmission.pace.value.reshape(self.timeline.n_nodes, -1)
        multipliers = transmission.transmissibility.value, transmission.susceptibility.value, pace
        return Rates(transmission.by_column, *multipliers, self._background_chance)

    def _discounted(self) -> NDArray[np.float64]:
        """(arcs,) The beliefs, without part of the prior's log-odds above the mean density."""
        density = np.log((self.belief.sum() + 1) / self.timeline.n_nodes**2)
        added = np.clip(self.prior_log_odds - density, 0, self.start.most_discounted)
        return expit(self._fixed(self.log_odds - _DISCOUNT * added))

    def _fixed(self, log_odds: NDArray) -> NDArray[np.float64]:
        """(arcs,) With the known arcs made certain, and the forbidden ones impossible."""
        if len(self._known) or len(self._forbidden):
            log_odds = log_odds.copy()
            log_odds[self._known] = np.inf
            log_odds[self._forbidden] = -np.inf
        return log_odds

    def _screen(self, number: int) -> tuple[NDArray, NDArray]:
        """The two ends of each new candidate pair."""
        timeline = self.timeline
        budget = self.problem.budget
        most = budget.partners if number else budget.first_partners
        # Screening's prior uses only degrees, so it falls as 1/N, and the floor must fall too.
        floor = min(FLOOR, -np.log(timeline.n_nodes) - 1)
        known = self.transmission, self.unexplained, budget.items(number), self.prior.node_terms()
        search = Search.of(*known, self.problem.directed, most, float(floor))
        named = self._each(lambda b: best_partners(timeline, self.arcs, search, *b), budget.blocks)
        partners = np.concatenate(named)
        return np.nonzero(partners >= 0)[0], partners[partners >= 0]

    def _renew_candidates(self, number: int) -> NDArray[np.bool_]:
        """Drop unlikely candidates and add newly screened ones. Returns which arcs are new."""
        old = self.arcs
        known = ends_of_keys(self.problem.knowledge.known)
        added = self._screen(number), known, self.prior.favoured_by_hints()
        node, partner = map(np.concatenate, zip(*added, strict=True))
        # A forbidden arc with evidence stays, or screening would only name it again.
        log_odds = self.log_odds.copy()
        log_odds[self._known] = np.inf
        floor = FLOOR
        most = self.problem.budget.kept_arcs + len(self._known)
        if len(log_odds) > most:
            floor = max(floor, np.partition(log_odds, -most)[-most])
        self.dropped.append(self._listed(log_odds <= floor, log_odds))
        kept = np.flatnonzero(log_odds > floor)
        source, target = old.source[kept], old.target[kept]
        arcs = Arcs.of_pairs(np.r_[source, node], np.r_[target, partner], self.timeline.n_nodes)
        moved = arcs.find(source, target)
        belief, evidence, discounted = np.zeros((3, len(arcs.source)))
        belief[moved], evidence[moved] = self.belief[kept], self.evidence[kept]
        discounted[moved] = self._discounted()[kept]
        self._known = arcs.find(*known)
        is_allowed = self.problem.knowledge.is_allowed(arcs.source, arcs.target)
        self._forbidden = np.flatnonzero(~is_allowed)
        belief[self._known] = discounted[self._known] = 1
        prior = self.prior.set_candidates(arcs, discounted, self.transmission.disjoint)
        prior[moved] = self.prior_log_odds[kept]
        self.arcs = arcs
        self.prior_log_odds = prior
        self.evidence = evidence
        self.belief = belief if number else expit(self._fixed(prior))
        self.links = self._each(self._link, self.problem.budget.blocks, self._rates())
        return belief == 0

    def _link(self, block: tuple[int, int], rates: Rates) -> Links:
        arcs = self.arcs
        used_bins = self.transmission.kernel > 0
        full_exposure = self.transmission.full_exposure
        links = link(self.timeline, arcs, *block, used_bins, rates.transmissibility, full_exposure)
        if rhythm := self.problem.rhythm:
            of_block = slice(*arcs.first[list(block)])
            ends = rhythm.profile[arcs.source[of_block]], rhythm.profile[arcs.target[of_block]]
            links.exposure[:] *= rhythm.overlap(*ends)[:, self.timeline.bin_of_column]
        start_messages(links, self.timeline, arcs, rates, self.belief)
        return links

    def _propagate(self, number: int, sweeps: int) -> None:
        damped = number >= self.problem.budget.rounds // 3
        # No EM step follows this sweep, since the first messages are approximate.
        self._tallies = self._sweep(damped)
        for count in range(1, sweeps):
            del self._tallies  # or two would be in memory during the sweep
            self._tallies = self._sweep(damped)
            self._learn(self._tallies, number)
            if count > 1 and self.change < _TOLERANCE:
                break

    def _swept(self, rates: Rates, damped: bool) -> Tallies:
        arcs = self.arcs
        out = empty_tallies(self.timeline, self.arcs)
        last = self.evidence[: 0 if self.problem.directed else None]
        given = self.timeline, arcs, rates, self._fixed(self.prior_log_odds), last
        size = -(-len(self.links) // _STAGES)
        for begin in range(0, len(self.links), size):
            stage = self.links[begin : begin + size]
            n_updated = arcs.first[stage[0].low]
            self._each(sweep, stage, *given, n_updated, damped, out)
        return out

    def _sweep(self, damped: bool) -> Tallies:
        out = self._swept(self._rates(), damped)
        self.evidence = out.evidence
        reverse = 0 if self.problem.directed else self.evidence[self.arcs.reverse]
        self.log_odds = self.prior_log_odds + self.evidence + reverse
        before = self.belief
        self.belief = expit(self._fixed(self.log_odds))
        self.change = float(np.abs(self.belief - before).sum() / self._scale())
        return out

    def _learn(self, tallies: Tallies, number: int) -> None:
        """An EM step. The prior and the rates do not wait for each other."""
        transmission = self.transmission
        terms = self.problem.terms
        loss = transmission.learn_kernel(tallies, self.prior.unlisted_degree, terms.lead)
        self._loss = loss + self.background.exposure
        if self.start.penalty:
            transmission.apply_kernel_floor()
        steps = [
            partial(self._learn_prior, transmission.disjoint),
            partial(self._learn_rates, tallies),
        ]
        self._each(lambda step: step(number), steps)

    def _learn_rates(self, tallies: Tallies, number: int) -> None:
        self.unexplained[:] = tallies.unexplained[self.timeline.place_of_row]
        total = np.log1p(1 / np.maximum(self.unexplained, 1e-20))
        #: (rows,) The network's hazard at each adoption, estimated from the other adoptions.
        self._network_hazard = np.maximum(total - self.background.hazard, 0)
        # The first round lacks many true edges, and these terms would absorb their adoptions.
        if number:
            self._refit_background()
            if self.problem.terms.pace:
                self.transmission.learn_pace(tallies, 1 / number)
            if self.problem.terms.susceptibility:
                self.transmission.learn_susceptibility(tallies)

    def _learn_prior(self, disjoint: DisjointPairs, number: int) -> None:
        learned = self.prior.learn(self.belief, self._discounted(), disjoint)
        step = _PRIOR_STEP / (1 + _PRIOR_SLOWING * number / (self.problem.budget.rounds - 1))
        self.prior_log_odds += step * (learned - self.start.penalty - self.prior_log_odds)
