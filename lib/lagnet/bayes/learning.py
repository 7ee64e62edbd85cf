"""One run of the fit: rounds of screening and belief propagation, with EM steps between sweeps."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from lagnet.bayes.arcs import Arcs, arc_keys
from lagnet.bayes.background import Background
from lagnet.bayes.budget import ROUNDS, Budget
from lagnet.bayes.links import Links, link
from lagnet.bayes.prior import Prior
from lagnet.bayes.propagation import (
    Rates,
    Tallies,
    best_causes,
    empty_tallies,
    start_messages,
    sweep,
)
from lagnet.bayes.rhythm import Rhythm
from lagnet.bayes.screening import Search, best_partners
from lagnet.bayes.terms import Terms
from lagnet.bayes.timeline import Clock, Timeline, in_node_order
from lagnet.bayes.transmission import Transmission
from lagnet.core.ranking import Ranking
from lagnet.support.threads import in_threads

# Candidates whose log-odds fall below this are dropped.
_FLOOR = -7.0
_SWEEPS, _FIRST_DAMPED_ROUND = 6, 2
# Updating both ends of every edge at once oscillates, so a sweep does the blocks in stages.
_STAGES = 8
# Sweeps stop when the beliefs change by less than this share of their sum.
_TOLERANCE = 0.005
# The prior moves this far toward its refit, and less in each round, or the degrees oscillate.
_PRIOR_STEP, _PRIOR_SLOWING = 0.7, 0.3
# The prior's inputs omit this part of the log-odds that it added, to prevent positive feedback.
_DISCOUNT = 0.5


class Problem(NamedTuple):
    """What all runs on one log share."""

    timeline: Timeline
    clock: Clock
    rhythm: Rhythm | None
    budget: Budget
    terms: Terms
    directed: bool
    threads: int


class Start(NamedTuple):
    #: The background starts at this share of its fit with no network.
    background: float
    #: Subtracted from all prior log-odds, so that edges with no evidence either way are dropped.
    penalty: float
    #: The run is abandoned when the network's share of the adoptions falls below this.
    least_share: float


NETWORK_FIRST = Start(background=0.002, penalty=0.0, least_share=0.9)
BACKGROUND_FIRST = Start(background=0.7, penalty=0.3, least_share=0.0)


class Learner:
    """The state of a run. `group` (nodes,) is an input of the prior."""

    def __init__(
        self, problem: Problem, background: Background, group: NDArray, start: Start
    ) -> None:
        self.problem, self.start, self.timeline = problem, start, problem.timeline
        self._set_background(background.scaled(start.background))
        terms = problem.terms
        step = None if terms.step is None else round(terms.step / problem.clock.tick)
        self.transmission = Transmission(self.timeline, terms.ties, step)
        options = {"directed": problem.directed, "paths": terms.paths, "by_degree": terms.degrees}
        self.prior = Prior(self.timeline.adopted, group, **options, threads=problem.threads)
        #: (rows,) The odds that all causes of an adoption fail.
        self.unexplained = self.background.unexplained()
        none = np.empty(0, np.int32)
        self.arcs = Arcs.of_pairs(none, none, self.timeline.n_nodes)
        self.links: list[Links] = []
        #: (arcs,) each. A belief is an arc's posterior probability. `arcs` changes in each round.
        self.evidence = self.prior_log_odds = self.log_odds = self.belief = np.empty(0)
        #: For each round, the arcs that it dropped, with their last log-odds.
        self.dropped: list[Ranking] = []
        #: The share of all belief that moved in the last sweep.
        self.change = 1.0
        #: The hazard of all causes, summed over the ticks without an adoption.
        self._loss = np.inf

    def run(self, advance: Callable[[float], None]) -> bool:
        """Whether it ran to the end. `advance` gets the work done, which sums to at most 1."""
        share = 0.0
        for number in range(ROUNDS):
            last = number == ROUNDS - 1
            new = self._renew_candidates(number)
            tallies = self._propagate(number, 2 * _SWEEPS if last else _SWEEPS)
            advance(1 / ROUNDS)
            before, share = share, self.shares["network"]
            if share < self.start.least_share:
                return False
            converged = self.change < 2 * _TOLERANCE and abs(share - before) < 2 * _TOLERANCE
            complete = self.belief[new].sum() < _TOLERANCE * self.belief.sum()
            if last or (number > 1 and converged and complete):
                break
            n_bins = len(self.transmission.kernel)
            by_bin = np.sum([np.bincount(each.bin, minlength=n_bins) for each in self.links], 0)
            self.transmission.drop_unused_bins(tallies, by_bin)
            if self.problem.terms.catchiness:
                self.transmission.learn_catchiness(tallies, self.arcs, self.belief)
        return True

    @property
    def log_likelihood(self) -> float:
        """Leave-one-out, so that an edge which explains a single adoption adds nothing."""
        return float(-np.log1p(self.unexplained).sum() - self._loss)

    @property
    def expected_edges(self) -> float:
        """Among the candidates."""
        return float(self.belief.sum()) / (1 if self.problem.directed else 2)

    @property
    def shares(self) -> dict[str, float]:
        """By cause: its mean share of the hazard, over the adoptions that need a cause."""
        background, network = self.background, self._network_hazard
        hazards = {"network": network} | {c: background.hazard_of(c) for c in background.causes}
        caused = background.hazard > 0
        total = (background.hazard + network)[caused]
        return {cause: float(np.mean(own[caused] / total)) for cause, own in hazards.items()}

    def ranking(self) -> Ranking:
        """Every pair that was ever a candidate, with its last log-odds, in the order of `Arcs`."""
        return merged(self._listed(np.ones(len(self.belief), bool)), *reversed(self.dropped))

    def likely_sources(self) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """(rows,) each: the likeliest source, or -1 for none, and its probability."""
        source = np.full(len(self.unexplained), -1, np.int32)
        probability = np.ones(len(source))
        given = self.timeline, self.arcs, self._rates(), self.belief, self.unexplained
        self._each(partial(_call, best_causes, (*given, source, probability)), self.links)
        return source, probability

    def _listed(self, wanted: NDArray) -> Ranking:
        arcs = self.arcs
        wanted = wanted & (self.problem.directed | (arcs.source < arcs.target))
        return Ranking(arcs.source, arcs.target, self.log_odds).take(np.flatnonzero(wanted))

    def _each(self, function: Callable, tasks: Sequence) -> list:
        return list(in_threads(function, tasks, min(self.problem.threads, len(tasks))))

    def _set_background(self, background: Background) -> None:
        self.background, chance = background, -np.expm1(-background.hazard)
        self._background_chance = in_node_order(chance, self.timeline.place_of_row)

    def _rates(self) -> Rates:
        transmission = self.transmission
        multipliers = transmission.catchiness.value, transmission.susceptibility.value
        return Rates(transmission.kernel, *multipliers, self._background_chance)

    def _discounted(self) -> NDArray[np.float64]:
        """(arcs,) The beliefs, without part of the prior's log-odds above the mean density."""
        density = np.log((self.belief.sum() + 1) / self.timeline.n_nodes**2)
        return expit(self.log_odds - _DISCOUNT * np.maximum(self.prior_log_odds - density, 0))

    def _screen(self, number: int) -> tuple[NDArray, NDArray]:
        """The two ends of each new candidate pair."""
        timeline, budget = self.timeline, self.problem.budget
        most = budget.partners if number else budget.first_partners
        # Screening's prior uses only degrees, so it falls as 1/N, and the floor must fall too.
        floor = min(_FLOOR, -np.log(timeline.n_nodes) - 1)
        known = self.transmission, self.unexplained, budget.items(number), self.prior.node_terms()
        search = Search.of(*known, self.problem.directed, most, float(floor))
        named = self._each(lambda b: best_partners(timeline, self.arcs, search, *b), budget.blocks)
        partners = np.concatenate(named)
        return np.nonzero(partners >= 0)[0], partners[partners >= 0]

    def _renew_candidates(self, number: int) -> NDArray[np.bool_]:
        """Drop unlikely candidates and add newly screened ones. Returns which arcs are new."""
        old, self.links = self.arcs, []
        node, partner = self._screen(number)
        floor, most = _FLOOR, self.problem.budget.kept_arcs
        if len(self.log_odds) > most:
            floor = max(floor, np.partition(self.log_odds, -most)[-most])
        self.dropped.append(self._listed(self.log_odds <= floor))
        kept = np.flatnonzero(self.log_odds > floor)
        source, target = old.source[kept], old.target[kept]
        arcs = Arcs.of_pairs(np.r_[source, node], np.r_[target, partner], self.timeline.n_nodes)
        moved = arcs.find(source, target)
        belief, evidence, discounted = np.zeros((3, len(arcs.source)))
        belief[moved], evidence[moved] = self.belief[kept], self.evidence[kept]
        discounted[moved] = self._discounted()[kept]
        prior = self.prior.set_candidates(arcs, discounted, self.transmission.disjoint)
        prior[moved] = self.prior_log_odds[kept]
        self.arcs, self.prior_log_odds, self.evidence = arcs, prior, evidence
        self.belief = belief if number else expit(prior)
        self.links = self._each(partial(self._link, self._rates()), self.problem.budget.blocks)
        return belief == 0

    def _link(self, rates: Rates, block: tuple[int, int]) -> Links:
        arcs, used_bins = self.arcs, rates.kernel > 0
        full_exposure = self.transmission.full_exposure
        links = link(self.timeline, arcs, *block, used_bins, rates.catchiness, full_exposure)
        if rhythm := self.problem.rhythm:
            own = slice(*arcs.first[list(block)])
            ends = rhythm.profile[arcs.source[own]], rhythm.profile[arcs.target[own]]
            links.exposure[:] *= rhythm.overlap(*ends)
        start_messages(links, self.timeline, arcs, rates, self.belief)
        return links

    def _propagate(self, number: int, sweeps: int) -> Tallies:
        damped = number >= _FIRST_DAMPED_ROUND
        self._sweep(damped)  # no EM step yet, since the first messages are approximate
        for count in range(1, sweeps):
            tallies = self._sweep(damped)
            self._learn(tallies, number)
            if count > 1 and self.change < _TOLERANCE:
                break
        return tallies

    def _sweep(self, damped: bool) -> Tallies:
        arcs, directed = self.arcs, self.problem.directed
        out, last = empty_tallies(self.timeline, arcs), self.evidence[: 0 if directed else None]
        given = self.timeline, arcs, self._rates(), self.prior_log_odds, last
        size = -(-len(self.links) // _STAGES)
        for begin in range(0, len(self.links), size):
            stage = self.links[begin : begin + size]
            n_updated = arcs.first[stage[0].low]
            self._each(partial(_call, sweep, (*given, n_updated, damped, out)), stage)
        self.evidence = out.evidence
        reverse = 0 if directed else self.evidence[arcs.reverse]
        self.log_odds = self.prior_log_odds + self.evidence + reverse
        belief = expit(self.log_odds)
        # The lower bound keeps a few uncertain edges in a large log from preventing convergence.
        scale = max(belief.sum(), self.timeline.n_nodes / 2)
        self.change, self.belief = float(np.abs(belief - self.belief).sum() / scale), belief
        return out

    def _learn(self, tallies: Tallies, number: int) -> None:
        self.unexplained[:] = tallies.unexplained[self.timeline.place_of_row]
        total = np.log1p(1 / np.maximum(self.unexplained, 1e-20))
        #: (rows,) The network's hazard at each adoption, estimated from the other adoptions.
        self._network_hazard = np.maximum(total - self.background.hazard, 0)
        loss = self.transmission.learn_kernel(tallies, self.prior.unlisted_degree)
        self._loss = loss + self.background.exposure
        # The first round lacks many true edges, and these terms would absorb their adoptions.
        if number:
            self._set_background(self.background.refit(self._network_hazard))
            if self.problem.terms.susceptibility:
                self.transmission.learn_susceptibility(tallies)
        if self.start.penalty:
            self.transmission.apply_kernel_floor()
        learned = self.prior.learn(self.belief, self._discounted(), self.transmission.disjoint)
        step = _PRIOR_STEP / (1 + _PRIOR_SLOWING * number)
        self.prior_log_odds += step * (learned - self.start.penalty - self.prior_log_odds)


def merged(*rankings: Ranking) -> Ranking:
    """The union of the rankings, in the order of `Arcs`. A repeated pair keeps its first score."""
    joined = Ranking(*(np.r_[column] for column in zip(*rankings, strict=True)))
    return joined.take(np.unique(arc_keys(joined.source, joined.target), return_index=True)[1])


def _call(kernel: Callable, arguments: tuple, links: Links) -> None:
    kernel(links, *arguments)
