"""Logs in which nothing spreads, but which have patterns that could pass for a network."""

import numpy as np
import pandas as pd


def sparse_crowd(seed: int, people: int = 3000, items: int = 300) -> pd.DataFrame:
    """No network, and most people adopt once. Interest in an item fades after its release."""
    rng = np.random.default_rng(seed)
    activity = rng.pareto(2, people) + 1
    rows = []
    for item in range(items):
        size = min(int(2 * rng.pareto(1.1)) + 1, 200)
        release = rng.uniform(0, 1e7)
        pace = rng.lognormal(8, 1.5)
        for node in rng.choice(people, size, replace=False, p=activity / activity.sum()):
            rows.append((node, item, int(1.7e9 + release + pace * rng.lognormal(0, 1.5))))
    return pd.DataFrame(rows, columns=["node", "item", "time"])


def smooth_taste(seed: int, nodes: int, items: int, lateness: float = 0.0) -> pd.DataFrame:
    """No network. Nodes and items are points in a square, and a node likes what lies near it."""
    rng = np.random.default_rng(seed)
    distance = np.linalg.norm(rng.random((nodes, 1, 2)) - rng.random((items, 2)), axis=2)
    node, item = np.nonzero(rng.random((nodes, items)) < 0.6 * np.exp(-((distance / 0.2) ** 2)))
    wait = rng.lognormal(0, lateness, nodes)[node] * rng.exponential(10, len(node))
    time = rng.uniform(0, 2000, items)[item] + wait
    return pd.DataFrame({"node": node, "item": item, "time": time})


def regulars(seed: int, timing: str, size: int = 300) -> pd.DataFrame:
    """No network, and a few people adopt nearly everything.

    `timing` is "even", in whole "years", in "fads" of each item, or in "lifetimes" of each person.
    """
    rng = np.random.default_rng(seed)
    activity = 0.02 * (rng.pareto(1.2, size) + 0.2)
    popularity = rng.lognormal(size=size)
    node, item = np.nonzero(rng.random((size, size)) < np.outer(activity, popularity))
    times = {
        "even": rng.random(len(node)),
        "years": rng.integers(2000, 2012, len(node)),
        "fads": rng.uniform(0, 100, size)[item] + rng.exponential(size=len(node)),
        "lifetimes": rng.uniform(0, 100, size)[node] + rng.exponential(5, len(node)),
    }
    return pd.DataFrame({"node": node, "item": item, "time": times[timing]})
