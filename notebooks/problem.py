# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The problem
#
# *Can we recover a network that we never see, from nothing but who adopted what, and when?*
#
# A rumour, a product or a law passes from one adopter to the next along ties that nobody wrote
# down. What does get written down is the outcome: this person took up that thing on that day.
# {cite:t}`liao2019` ask how much of the network such a log gives away, and answer with scores
# that take one line to state. This chapter plays their game once, on a network small enough to draw.

# %% tags=["parameters"]
network = "karate"
protocol = "single-source"
beta_ratio = 4.0
f = 0.5
seed = 1
method = "TCOS1"

# %%
import networkx as nx

import lagnet
from compendium import page, small_examples
from compendium.results import one_log

page.begin()

# %% [markdown]
# ## Something spreads
#
# To check a reconstruction we need a network that we know. So we take a real one, spread items over
# it by simulation, and then hide it.
#
# The spreading model is **SIR**. At each step, every node that has just adopted passes the item to
# each neighbour with probability $\beta$. It then recovers, and never passes that item on again.
# One item's run is a **cascade**.
#
# Whether cascades die early or reach much of the network depends on how $\beta$ compares with the
# **epidemic threshold**,
#
# $$\beta_c = \frac{\langle k \rangle}{\langle k^2 \rangle - \langle k \rangle},$$
#
# where $k$ is a node's number of neighbours and $\langle \cdot \rangle$ is the mean over nodes.
# Giving $\beta$ as a multiple of $\beta_c$ puts different networks on one scale.

# %%
graph, log, beta = one_log(network, protocol, beta_ratio, f, seed)
layout = nx.kamada_kawai_layout(graph) if len(graph) < 500 else nx.spring_layout(graph, seed=0)
longest = log.groupby("item")["time"].max().idxmax()
cascade = log[log["item"] == longest]

page.say(rf"""
    Our network is `{network}`, with {len(graph)} nodes and {graph.number_of_edges()} edges.
    At {beta_ratio:g} times its threshold, $\beta$ is {beta:.2f}. Here is the cascade that lasted
    longest.
""")
page.figure(
    small_examples.cascade_steps(graph, layout, cascade),
    "cascade",
    caption=f"""**One cascade, step by step.** It ends at step {cascade["time"].max()}, when
        {len(cascade)} of the {len(graph)} nodes have adopted.""",
    alt="The network, drawn once for each step, with the nodes that adopt at that step marked.",
)

# %% [markdown]
# ## All that we see is the log
#
# Now forget the edges. What remains is one row for each adoption: a node, an item and a time.
# No row says who passed the item to whom.

# %%
page.table(
    cascade.head(6),
    "log-rows",
    caption=f"""**The first rows of that cascade.** The whole log, which is the download, has
        {len(log):,} rows about {log["item"].nunique()} items.""",
    data={"": log},
)

# %% [markdown]
# The paper can be read in three ways on how the cascades of a log begin. We call them **protocols**,
# and run all three.
#
# | Protocol | The cascades of one log | The network |
# |---|---|---|
# | `single-source` | Each node starts one of its own with probability $f$ | Undirected |
# | `stated` | Fifty, each started by every node with probability $f$ | Undirected |
# | `as-listed` | As in `single-source` | The rows of its file, as one-way arcs |
#
# `stated` is what the paper's Methods describe. `single-source` is our default, and
# [Does it reproduce?](audit.ipynb) explains why.
#
# ## Guess the edges, then check
#
# A method gives each pair of nodes $i$ and $j$ a score $s_{ij}$. If the network has $E$ edges, the
# $E$ best pairs are the reconstruction. Its **precision** is the share of them that are real:
#
# $$P = \frac{\text{true edges among the top } E \text{ pairs}}{E}.$$
#
# When several pairs tie for the last places, we report the exact mean over all ways to break the tie.

# %%
edges = graph.number_of_edges()
ranked = lagnet.reconstruct(log, method=method, edges=edges)
found = nx.from_pandas_edgelist(ranked)
precision = lagnet.evaluate(log, graph, method=method)["precision"].item()
chance = nx.density(graph)

page.say(f"We score the pairs with {method}, and draw the best of them beside the truth.")
page.figure(
    small_examples.true_and_found(graph, layout, found, method),
    "true-and-found",
    caption=f"""**The truth and its reconstruction**, with each node in the same place.
        The drawing breaks ties in one way; the mean over all ways is $P = {precision:.2f}$.""",
    alt="Two drawings of the same nodes. True edges that were found appear in both, missed edges "
    "on the left only, and false edges on the right only.",
)

# %% [markdown]
# ## Finding

# %%
verdict = "gives the network away, at least in part" if precision > 2 * chance else "says little"
page.finding(f"""
    This log {verdict}. From {len(log):,} adoptions, {method} recovers {precision:.0%} of the edges,
    where guessing would recover {chance:.0%}. [The next chapter](metrics.ipynb) shows how the
    paper's scores are built.
""")
