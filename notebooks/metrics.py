# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Twenty-four metrics
#
# *How should a pair's shared adoptions be turned into one score?*
#
# Two nodes that adopt the same things may be neighbours. They may also just be busy, or far apart
# in one large cascade. Each metric of {cite:t}`liao2019` answers those two doubts with two choices:
# a **decay**, which says how much a shared item counts given its timing, and a **class**, which
# corrects for how active the two nodes are.

# %% tags=["parameters"]
network = "karate"
protocol = "single-source"
beta_ratio = 4.0
f = 0.5
realizations = 50
seed = 0

# %%
from math import sqrt

import networkx as nx
import pandas as pd

import lagnet
from compendium import page, small_examples
from compendium.exhibits import realizations_of
from compendium.gains import gains
from compendium.results import load_or_compute, one_log
from compendium.words import count_of, listed
from lagnet.studies.setting import Setting

page.begin()

# %% [markdown]
# ## Three decays
#
# Let $t_{i\alpha}$ be the time at which node $i$ adopted item $\alpha$. If $j$ adopted it too, their
# **lag** is $|t_{i\alpha} - t_{j\alpha}|$. Every shared item adds a weight $w$ to the pair's total:
#
# $$W_{ij} = \sum_{\alpha \text{ shared}} w\bigl(|t_{i\alpha} - t_{j\alpha}|\bigr).$$
#
# The **static** weight is always 1, so it ignores time. The **power-law** weight is one over the lag.
# The **one-step** weight, which is the paper's proposal, is 1 at a lag of exactly one step and 0
# elsewhere. Both temporal weights give nothing to a lag of 0, since neither node can have
# infected the other.

# %%
page.figure(
    small_examples.decays(),
    "decays",
    caption="**The three decays**: what one shared item adds to a pair, at each lag.",
    alt="Three stem plots of weight against lag: constant, falling as one over the lag, and a "
    "single spike at lag 1.",
)

# %% [markdown]
# ## Eight classes
#
# Let $k_i$ be the number of items that $i$ adopted, and $n_{ij}$ the number that both adopted.
# A class scales the total by these counts. A prefix T names the power-law version of a class, and a
# further suffix 1 the one-step version: COS, TCOS, TCOS1.
#
# | Class | Name | Score $s_{ij}$ |
# |---|---|---|
# | CN | Common neighbours | $W_{ij}$ |
# | JAC | Jaccard | $W_{ij} / (k_i + k_j - n_{ij})$ |
# | COS | Cosine | $W_{ij} / \sqrt{k_i k_j}$ |
# | LHN | Leicht–Holme–Newman | $W_{ij} / (k_i k_j)$ |
# | SSI | Sørensen | $2 W_{ij} / (k_i + k_j)$ |
# | HPI | Hub promoted | $W_{ij} / \min(k_i, k_j)$ |
# | HDI | Hub depressed | $W_{ij} / \max(k_i, k_j)$ |
# | PA | Preferential attachment | $k_i k_j W_{ij}$ |
#
# Static PA is the exception: it is $k_i k_j$ alone. A node that adopts nothing scores 0 with everyone.
#
# ## A log worked by hand
#
# Ana, Ben, Cem and Dia stand in a line, in that order, and each talks only to the next.
# Four items pass among them.

# %%
times = pd.DataFrame(
    {"hat": [0, 1, 2, None], "song": [2, 1, 0, 1], "joke": [None, None, 1, 0], "app": [3, 2, 1, 0]},
    index=pd.Index(["Ana", "Ben", "Cem", "Dia"], name="node"),
    dtype=float,
)
tiny_log = times.rename_axis(columns="item").stack().dropna().rename("time").reset_index()
page.table(
    times.reset_index(),
    "tiny-log",
    caption="**A tiny log**: the step at which each person adopted each item.",
    formats="{:.0f}",
)

# %%
for one, other in [("Ana", "Ben"), ("Ana", "Cem")]:
    lags = [int(lag) for lag in (times.loc[one] - times.loc[other]).abs().dropna()]
    k_i, k_j = times.loc[one].count(), times.loc[other].count()
    root, totals = sqrt(k_i * k_j), [len(lags), sum(1 / lag for lag in lags if lag), lags.count(1)]
    terms = {
        "COS": ["1" for lag in lags],
        "TCOS": [f"1/{lag}" if lag else "0" for lag in lags],
        "TCOS1": ["1" if lag == 1 else "0" for lag in lags],
    }
    lines = [
        rf"\text{{{name}}} &= ({' + '.join(parts)}) / \sqrt{{{k_i} \cdot {k_j}}} = {total / root:.3f}"
        for (name, parts), total in zip(terms.items(), totals, strict=True)
    ]
    worked = r" \\ ".join(lines)
    page.say(rf"""
        **{one} and {other}** adopted {k_i} and {k_j} items. They share {len(lags)}, at lags of
        {listed(map(str, lags))}:

        $$\begin{{aligned}} {worked} \end{{aligned}}$$
    """)

# %% [markdown]
# The static cosine thinks well of both pairs. Only timing shows that Ben stands between Ana and Cem.
# The package gives the same numbers, and those of the other pairs.

# %% tags=["show-input"]
scores = {}
for method in ("COS", "TCOS", "TCOS1"):
    ranked = lagnet.reconstruct(tiny_log, method=method)
    pairs = [" – ".join(sorted(pair)) for pair in zip(ranked.source, ranked.target, strict=True)]
    scores[method] = ranked["score"].set_axis(pairs)

# %%
table = pd.DataFrame(scores).fillna(0.0).sort_values("TCOS1", ascending=False)
line = [" – ".join(pair) for pair in nx.path_graph(times.index).edges]
page.table(
    table.assign(neighbours=table.index.isin(line)).rename_axis("pair").reset_index(),
    "tiny-scores",
    caption="**Every pair of the tiny log** under the three cosines.",
)

# %% [markdown]
# ## Why one step?
#
# In SIR as the paper runs it, a node is infectious for one step only. Every real transmission
# therefore has a lag of exactly 1, and any other lag is a coincidence. We can see how much that
# matters by asking, for each lag, how often the two adopters are neighbours.

# %%
graph, log, _ = one_log(network, protocol, beta_ratio, f, seed)
shares = small_examples.lag_shares(log, graph)
chance = nx.density(graph)
page.figure(
    small_examples.lag_share_bars(shares, chance),
    "lag-shares",
    caption=f"""**What a lag says about a pair**, in one log on `{network}`: of all the times that two
        nodes adopted an item at this lag, the share in which they are neighbours. It is highest at a
        lag of {shares["share"].idxmax()}.""",
    alt="A bar for each lag: the share of co-adoptions at that lag that are between neighbours.",
)

# %% [markdown]
# ## All 24 on one network
#
# One log is one draw. From here on, a result is the mean over many independent logs, each of which
# we call a **realization**.

# %%
cell = Setting(network, protocol, beta_ratio=beta_ratio, f=f, realizations=realizations, seed=seed)
results = load_or_compute([cell])
precision = results.set_index("metric")["precision"]
page.figure(
    small_examples.metric_dots(results, chance),
    "all-metrics",
    caption=f"""**Precision of the 24 metrics on `{network}`**, with 95% intervals over
        {realizations_of(results)}.""",
    alt="For each of the eight classes, three markers give the precision of the static, power-law "
    "and one-step metric.",
)

# %% [markdown]
# ## Finding

# %%
over_power = gains(results, "one-step", "power-law")["gap"]
over_static = gains(results, "power-law", "static")["gap"]
page.finding(f"""
    On `{network}`, power-law beats static in {count_of(sum(over_static > 0), 8, "class")}, and
    one-step beats power-law in {count_of(sum(over_power > 0), 8, "class")}. The best metric is
    {precision.idxmax()}, with a precision of {precision.max():.2f}. One network is an anecdote, so
    [the next chapter](synthetic.ipynb) turns to networks that we can generate at will.
""")
