"""Spreading in continuous time, in scenarios that each depart from the model as real records do."""

import heapq
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Scenario:
    """Times are in median delays. A spread is the standard deviation of a logarithm."""

    ratio: float = 1.6  # chance of passing an item on, over the epidemic threshold; 0 is no network
    items: int = 400
    delay: float = 1.0  # spread of the delay along an edge
    virality: float = 0.0  # spread of the items' transmissibility
    pace: float = 0.0  # spread of the items' speed
    outside: float = 0.0  # mean number of adoptions from outside the network, for each item
    activity: float = 0.0  # spread of the nodes' readiness to adopt from outside
    lateness: float = 0.0  # spread of the nodes' wait before they do
    groups: int = 10  # drawn at random, so unrelated to the network
    taste: float = 0.0  # share of an item's outside adopters who come from one group
    news: float = 0.0  # share of outside adopters who act when their own group hears of the item
    shifts: bool = False  # each node is awake for its own third of the day
    missing: float = 0.0  # share of rows lost
    hidden: float = 0.0  # share of nodes never seen
    tick: float = 0.0  # resolution of the clock
    strength: float = 0.0  # spread of the arcs' readiness to pass an item on
    slowness: float = 0.0  # spread of the nodes' delay in following a neighbour
    lead: float = 1.0  # how many times as readily an item's first adopter passes it on


NOISY = Scenario(ratio=0.6, outside=25, activity=1)
WITH_NETWORK = {
    "clean": Scenario(),
    "virality": Scenario(virality=1.2),
    "pace": Scenario(pace=1.2),
    "shifts": Scenario(shifts=True),
    "outside": NOISY,
    "weak": replace(NOISY, ratio=0.25, items=1000),
    "taste": replace(NOISY, taste=0.8),
    "news": replace(NOISY, news=0.8),
    "missing": Scenario(missing=0.4),
    "hidden": Scenario(hidden=0.3),
    "coarse": Scenario(tick=5),
    "very-coarse": Scenario(tick=20),
    "mixed": Scenario(
        ratio=0.8,
        items=800,
        virality=1,
        pace=0.7,
        outside=15,
        activity=1,
        lateness=0.5,
        taste=0.5,
        missing=0.2,
        hidden=0.1,
        tick=2,
    ),
}
#: Each has what one term of the model is for.
UNEVEN = {
    "strengths": Scenario(items=1000, strength=1.2),
    "speeds": Scenario(outside=3, slowness=2),
    "starters": Scenario(ratio=0.1, items=600, outside=2, activity=1, lead=100),
}
ALONE = Scenario(ratio=0, outside=40, activity=1)
NO_NETWORK = {
    "none": ALONE,
    "none-sparse": replace(ALONE, outside=6, items=300, pace=1.5),
    "none-late": replace(ALONE, lateness=1),
    "none-taste": replace(ALONE, taste=0.8),
    "none-news": replace(ALONE, news=0.8),
    "none-shifts": replace(ALONE, shifts=True),
}
#: The period of the shifts, in median delays.
DAY = 4.0


def simulate(graph: nx.Graph, scenario: Scenario, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The log, and the edges between the nodes that can be seen. Nodes are numbered from 0."""
    rng = np.random.default_rng(seed)
    graph = nx.convert_node_labels_to_integers(graph)
    population = _Population(graph, scenario, seed, rng)
    rows = [
        (node, item, time)
        for item in range(scenario.items)
        for node, time in population.cascade().items()
    ]
    log = pd.DataFrame(rows, columns=["node", "item", "time"])
    unseen = rng.random(len(graph)) < scenario.hidden
    is_kept = rng.random(len(log)) >= scenario.missing
    log = log[is_kept & ~unseen[log["node"]]].reset_index(drop=True)
    if scenario.tick:
        log["time"] = (log["time"] // scenario.tick).astype(int)
    edges = [edge for edge in graph.edges if scenario.ratio and not unseen[list(edge)].any()]
    return log, pd.DataFrame(edges, columns=["source", "target"])


class _Population:
    """The nodes with their random traits. A change to the order of the draws changes every log."""

    def __init__(
        self, graph: nx.Graph, scenario: Scenario, seed: int, rng: np.random.Generator
    ) -> None:
        self.scenario = scenario
        self.rng = rng
        n = len(graph)
        self.neighbours = [np.array(list(graph[i]), int) for i in range(n)]
        degree = np.array([len(each) for each in self.neighbours], float)
        beta = scenario.ratio * degree.mean() / (degree @ degree / n - degree.mean())
        self.beta = min(beta, 0.95)
        self.activity = np.exp(scenario.activity * rng.normal(size=n))
        self.lateness = np.exp(scenario.lateness * rng.normal(size=n))
        self.group = rng.integers(scenario.groups, size=n)
        self.zone = rng.random(n)
        # A generator of their own, so that the other scenarios' logs do not depend on these.
        own = np.random.default_rng([seed, 1])
        spread = scenario.strength
        self.strength = [own.lognormal(-(spread**2) / 2, spread, int(k)) for k in degree]
        self.slowness = own.lognormal(0, scenario.slowness, n)

    def cascade(self) -> dict[int, float]:
        """When each adopter of a new item adopts it, earliest first."""
        scenario = self.scenario
        rng = self.rng
        start = rng.uniform(0, 2000)
        pace = rng.lognormal(0, scenario.pace)
        virality = rng.lognormal(-(scenario.virality**2) / 2, scenario.virality)
        chance = 1 - (1 - self.beta) ** virality
        queue = self._from_outside(start, pace)
        heapq.heapify(queue)
        adopted: dict[int, float] = {}
        while queue:
            time, node = heapq.heappop(queue)
            if node in adopted:
                continue
            adopted[node] = time
            tries = self.strength[node] * (scenario.lead if len(adopted) == 1 else 1)
            is_reached = rng.random(len(tries)) < 1 - (1 - chance) ** tries
            for other in self.neighbours[node][is_reached]:
                delay = self.slowness[other] * pace * rng.lognormal(0, scenario.delay)
                heapq.heappush(queue, self._when_awake(other, time + delay))
        return adopted

    def _from_outside(self, start: float, pace: float) -> list[tuple[float, int]]:
        """The time and the node of an item's start, and of each adoption from outside."""
        scenario = self.scenario
        rng = self.rng
        n = len(self.neighbours)
        home = self.activity * (self.group == self.group[rng.integers(n)])
        share = (1 - scenario.taste) * self.activity / self.activity.sum()
        share += scenario.taste * home / home.sum()
        events = [self._when_awake(rng.choice(n, p=share), start)]
        heard = rng.exponential(10, scenario.groups)
        for node in rng.choice(n, rng.poisson(rng.exponential(scenario.outside)), p=share):
            if rng.random() < scenario.news:
                wait = heard[self.group[node]] + rng.exponential()
            else:
                wait = rng.exponential(10)
            events.append(self._when_awake(node, start + pace * self.lateness[node] * wait))
        return events

    def _when_awake(self, node: int, time: float) -> tuple[float, int]:
        phase = (time / DAY - self.zone[node]) % 1
        waking = self.rng.random() / 12  # drawn in every scenario, so that they share a stream
        if self.scenario.shifts and phase > 1 / 3:
            time += (1 - phase + waking) * DAY
        return time, node
