# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A model of the whole log
#
# *If pairs compete to explain each adoption, and the log itself chooses the decay, how much more
# of the network do we get?*
#
# The paper leaves two problems open. Its best metric still gets many edges wrong. And its decays
# count lags in steps, which real logs do not come with. This chapter extends
# [the update of the last one](belief.ipynb) to take on both. The result is the method `bayes`, the default of
# `lagnet reconstruct`. It is told nothing but the log: no spreading model, no $\beta$, no step and no
# number of edges.

# %% tags=["parameters"]
networks = "all"
examined = ["football", "jazz", "neural", "usair", "netsci", "dublin", "celegans-metabolic"]
beta_ratio = 4.0
f = 0.5
realizations = 10
seed = 0

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.clone import RESULTS
from compendium.figures import learning as charts
from compendium.page.parameters import network_names
from compendium.page.theme import fit_to_page
from compendium.page.words import (
    count_of,
    counted,
    listed,
    named,
    number,
    times_threshold,
    versus,
    with_interval,
)
from compendium.paper.gains import margins, mean_over_networks, where
from compendium.results import learning
from compendium.results.loading import prepare_study

page.begin()
networks, examined = network_names(networks), network_names(examined)

# %%
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import seaborn as sns

import lagnet

# %% [markdown]
# ## The model
#
# In a real log, much happens without any edge. So a node $j$ that does not yet have an item adopts it at
# a rate, or **hazard**, that is the sum of four causes:
#
# $$
# \begin{aligned}
# \lambda_j(t) ={}& g_\text{out}(t - t_0) && \text{outside} \\
# &+ \textstyle\sum_i g_\text{crowd}(t - t_i) && \text{crowd} \\
# &+ \textstyle\sum_{i \in G_j} g_\text{grp}(t - t_i) && \text{group} \\
# &+ \textstyle\sum_i A_{ij}\, g_\text{net}(t - t_i) && \text{network}
# \end{aligned}
# $$
#
# The item first appears at $t_0$, and the sums run over the nodes $i$ that already have it. The **outside**
# cause needs no other adopter, as with an advertisement. The **crowd** cause grows with every adopter, as with a
# fashion. $G_j$ is the group of $j$: a community of nodes that tend to adopt close together. Each
# $g$ is a **kernel**, a step function of the lag $\tau$ whose heights are learned.
#
# The update of a belief keeps its form. An edge now transmits with probability
# $1 - e^{-g_\text{net}(\tau)}$ in place of $\beta$, and the first three causes take the place of
# $\varepsilon$. Each step in which $j$ did not follow $i$ subtracts that step's hazard from the log-odds.
# The prior $\rho$ is learned for each pair, from the degrees of its nodes and the short paths between them.
# Learning the structure as a prior follows [Peixoto (2019)](https://doi.org/10.1103/PhysRevLett.123.128301).
#
# Learned factors also scale each cause, since items differ in transmissibility and nodes in activity.
# [The model](../manual/model.md) lists them, and [the conclusion](conclusion.ipynb#related-work) says what
# the method owes to earlier work.
#
# ## Fit one log
#
# We start one SIR cascade from each character of *Les Misérables*, a small network that comes with
# networkx, and fit the log. Here are the edges that the fit chooses, from the surest to the least sure.

# %%
network, beta = nx.les_miserables_graph(), 0.3
log = lagnet.simulate(network, model="sir", beta=beta, f=1, seed=seed)
fit = lagnet.fit(log)

edges = fit.edges()[["source", "target", "probability"]]
edges["true"] = [network.has_edge(*pair) for pair in edges[["source", "target"]].values]
edges.round(3)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    From {len(log):,} adoptions it chooses {len(edges)} edges, of which {edges["true"].sum()} are
    true. The network has {network.number_of_edges()}. The fit also divides the adoptions among
    the four causes. In truth, every adoption after an item's first came through the network.
""")

# %%
fit.shares.to_frame().T.round(2)

# %% [markdown]
# ## What it learns
#
# `fit.kernel` is $g_\text{net}$, with a hazard for each bin of lags. We turn each hazard into the
# probability of passing the item on in one step. In truth, SIR transmits with probability $\beta$ at
# lag 1 only, and SI with probability $\beta$ at every lag.

# %%
si_log = lagnet.simulate(network, model="si", beta=beta, f=1, seed=seed)
kernel = pd.concat([fit.kernel.assign(model="SIR"), lagnet.fit(si_log).kernel.assign(model="SI")])
kernel["p"] = 1 - np.exp(-kernel["hazard"])

figure, axes = plt.subplots()
short = kernel.query("lag_to <= 10")
sns.lineplot(short, x="lag_to", y="p", hue="model", style="model", markers=True, markersize=7)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
axes.axhline(beta, color="C7", linestyle=":", label=r"true $\beta$", zorder=1)
axes.set(xlabel="Lag at the end of the bin, in steps", ylabel="Probability of transmission")
axes.locator_params(axis="x", integer=True)
axes.legend(loc="center right")
page.figure(
    fit_to_page(figure, 2.8),
    "one-kernel",
    caption=rf"""**The kernel learned from one log of each model**, at $\beta = {beta:g}$. The fit
        is told neither the model nor $\beta$.""",
    alt="The learned probability of transmission against the lag, for SIR and for SI, beside a level "
    "line at the true beta.",
)

# %% [markdown]
# [The appendix](robustness.ipynb#the-learned-kernels) shows the kernels on larger networks.
#
# ## The gain on real networks
#
# We simulate SIR on each real network. Every method sees the same logs. The fair rival is one metric, chosen in advance. We also show a
# rival that no user could have: whichever of the 24 turns out best on each network.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
setting = {"beta_ratio": beta_ratio, "f": f, "seed": seed}
trials = learning.trials(examined, ["choice", "calibration"], **setting)
choice = trials["choice"]
networks = prepare_study(networks, "all", realizations=realizations, **setting)

# %%
results = lagnet.study(
    networks,
    method="all",  # the 24 metrics and bayes
    beta_ratio=beta_ratio,
    f=f,
    realizations=realizations,
    seed=seed,
    auc=False,
    recorded=RESULTS,
)
precision = results.pivot(index="network", columns="metric", values="precision")
precision["best metric"] = precision.drop(columns="bayes").max(axis="columns")
compared = precision[["bayes", "TCOS1", "best metric"]].sort_values("bayes", ascending=False)

# %% [markdown]
# Each network gets a row, and each method a mark.

# %%
rows = compared.melt(value_name="precision", ignore_index=False).reset_index()
marks = {"palette": ["C2", "C0", "C6"], "markers": ["D", "o", "x"], "markersize": 5}
figure, axes = plt.subplots(figsize=(7, 9))
sns.pointplot(rows, x="precision", y="network", hue="metric", ls="none", linewidth=1.5, **marks)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
standing = learning.standings(results)
ahead = standing["bayes"] >= standing["best metric"]
margin = margins(where(results, metric="bayes").set_index("network"))
charts.dress_by_network(figure, compared, margin[compared.index].fillna(0))
page.figure(
    figure,
    "gain",
    caption=f"""**Precision under `single-source` SIR at {times_threshold(beta_ratio)}.** The thin
        green bars are 95% intervals over the logs of each network ({realizations} of them).
        † marks a stand-in for one of the paper's networks.""",
    alt="A row for each network, with the precision of bayes, of TCOS1 and of the best metric.",
)
groups = {"single-source, SIR": results} | learning.other_settings(
    networks, realizations, **setting
)
page.say(f"""
    The mean precision of `bayes` is {with_interval(mean_over_networks(results, "bayes"), ".2f")}, against
    {with_interval(mean_over_networks(results, "TCOS1"), ".2f")} for TCOS1. The 95% intervals are across
    networks. `bayes` is level with or above the best of the 24 metrics on {count_of(ahead.sum(), len(ahead))}.

    Those logs follow `single-source`, which is our own protocol. The table adds the other spreading models,
    and `stated`, which is the experiment as the paper's Methods give it.
""")
by_setting = {title: rows for title, rows in groups.items() if len(rows)}
page.table(
    pd.DataFrame(
        {"setting": title, **learning.against_best_single_metric(rows)}
        for title, rows in by_setting.items()
    ),
    "other-models",
    caption=f"""**Mean precision, beside the metric with the best mean.** The 95% intervals are across
        networks, and that of the gain is paired. All rows but the first use the networks of up to
        {learning.OTHERS_MOST_NODES:,} nodes, and {counted(min(realizations, learning.OTHER_LOGS), "log")} of each.""",
)

# %% [markdown]
# ## Where the gain comes from
#
# `bayes` differs from TCOS1 in several ways at once. To credit each, we run a cumulative ablation: we go
# from one method to the other on the same logs, and add one idea at each step.
#
# 1. **Evidence against an edge.** A pair is still judged alone and with the one-step decay, but by
#    its likelihood. A failure counts against it, and an adoption counts little if it was likely anyway.
# 2. **Explaining away.** Pairs compete for each adoption, as in the thirty lines.
# 3. **The prior from degrees.** Nodes with many edges are likelier to have one more.
# 4. **The prior from paths.** So are nodes that short paths already join.
# 5. **The learned decay.** The kernel may take any shape.
# 6. **The other terms**, which let items and nodes differ. That is `bayes`.
#
# Besides SIR and SI we take spreading in continuous time, with log-normal lags. It has no steps, so the
# one-step decay gets the step at which TCOS1 does best. No user could know that step.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
ablation = learning.recorded("ladder")
page.figure(
    charts.cumulative_ablation(ablation),
    "ladder",
    caption=f"""**From TCOS1 to `bayes`, one idea at a time.** A thin line is one log, on each of
        {listed(ablation["network"].unique())}. The green line is their mean, and the numbers are what each
        idea adds to it. This is a recorded run, whatever the parameters above.""",
    alt="Three panels, for SIR, SI and continuous time, with the precision at each step from TCOS1 "
    "to bayes.",
)
rises, steps = learning.rises(ablation), learning.rises_by_network(ablation, "sir")
largest = rises["SIR"].idxmax()
page.say(f"""
    Under SIR, *{largest}* adds most on average. But it is the largest step on only
    {count_of((steps.idxmax(axis=1) == largest).sum(), len(steps))}, and the credit depends on the order of the steps. So no one idea
    explains the gain. The learned decay adds {number(rises["SIR"]["learned decay"], "+.2f")} under SIR, whose true kernel is the
    one-step decay. In continuous time it adds {number(rises["Continuous time"]["learned decay"], "+.2f")}.
""")

# %% [markdown]
# The other terms have nothing to find in these logs, in which all items and all nodes are alike.
# [The appendix](robustness.ipynb#what-each-term-is-worth) switches them off on logs that need them.
#
# ## Can we trust the probabilities?
#
# Of the pairs that get a probability of 0.7, about seven in ten should be edges. We check that on the
# examined networks, with the pairs sorted into ten bins of probability.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    charts.calibration(trials["calibration"]),
    "calibration",
    caption="""**Calibration.** A grey point is one bin of one network, where that holds at least
        30 pairs.""",
    alt="The share of pairs that are true edges against their probability, beside the diagonal.",
)
if len(bins := learning.calibration_by_bin(trials["calibration"])):
    widest = bins.loc[bins["gap"].idxmax()]
    page.say(f"""
        Among the pairs above 0.1, the predicted probability and the share of true edges differ by
        {np.average(bins["gap"], weights=bins["pairs"]):.3f} on average. They differ most where
        the fit predicts {widest["predicted"]:.2f}, and {widest["true"]:.2f} of the pairs are edges. These
        logs obey the model. On [real logs](real.ipynb) the probabilities are too high.
    """)
page.say(f"""
    Probabilities also free us from knowing $E$. The method cuts its list where the expected **F1**
    is highest. F1 is twice the number of true edges in the list, divided by the list's length plus $E$.
    For a list of length $E$, it is the precision. The method's own cut gives a mean F1 of
    {choice["f1"].mean():.3f}, against {choice["precision"].mean():.3f} when it is told $E$.
""")

# %% [markdown]
# ## Where it fails
#
# **When little spreads.** An edge that never carried an item leaves almost no trace.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
lowest = [f"`{name}` ({value:.2f})" for name, value in standing["bayes"].nsmallest(3).items()]
behind = [
    f"`{name}` ({row['which']}, {row['best metric']:.2f} against {row['bayes']:.2f})"
    for name, row in standing[~ahead].iterrows()
]
reach = learning.recorded("reach").set_index("network")
thin = [
    rf"- On `{row.Index}`, $\beta$ is {row.beta:.3f}. Only {row.spread:,} of {row.items:,} cascades get past "
    f"their first node, and only {row.visible:.0%} of the edges join two nodes that share an item."
    for row in reach.itertuples()
]
page.say(f"""
    The lowest precisions under `single-source` SIR are on {listed(lowest)}. A metric beats `bayes` on
    {listed(behind, "no network")}. On {named(reach.index)} a few hubs hold many of
    the edges. That makes $\\beta_c$ tiny, and with it the $\\beta$ that the paper's rule sets. These are their
    first logs at {times_threshold(4)}:
""")
page.say("\n".join(thin))
page.say("""
    The other edges can only be guessed, by joining busy nodes to the rest. The metric PA does that, and so does
    `bayes` once its evidence runs out. So on these two networks, precision mostly measures guessing.
""")

# %% [markdown]
# **When too much happens at once.** An adoption with many suspects says little about any one of them.
# Under `stated`, half of the nodes start each item. We compare two logs with about as many transmissions.


# %%
def summary(log):
    adopters = log.groupby(["item", "time"]).size()
    suspects = adopters.groupby("item").shift().dropna()
    return {
        "transmissions": (log["time"] > 0).sum(),
        "suspects for each": np.average(suspects, weights=adopters[suspects.index]),
        "precision": lagnet.evaluate(log, network, method="bayes")["precision"].item(),
    }


stated_log = lagnet.simulate(network, protocol="stated", beta=beta, seed=seed)
count = (stated_log["time"] > 0).sum()
transmissions = (log["time"] > 0).groupby(log["item"], sort=False).sum().cumsum()
as_many = log[log["item"].map(transmissions) <= count]
pd.DataFrame([summary(as_many), summary(stated_log)], ["single-source", "stated"]).round(2)

# %% [markdown]
# **When the log breaks the model.** Rows may be lost, the clock may be coarse, or groups may share a
# taste. [The appendix](robustness.ipynb) measures each of these.
#
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
mean, paper = standing["bayes"].mean(), standing["TCOS1"].mean()
as_stated = ""
if "stated, SIR" in by_setting:
    stated = learning.standings(by_setting["stated, SIR"])
    as_stated = f"""Under the paper's stated Methods, on {counted(len(stated), "network")}, they find only
    {stated["TCOS1"].mean():.0%} and {stated["bayes"].mean():.0%}. So the result depends heavily on how the
    cascades start."""
page.finding(f"""
    A model of the whole log {versus(mean, paper, "finds more", "finds fewer", "finds as many")} of the edges
    in the same data. With one initiator for each item, TCOS1 finds {paper:.0%} of them and `bayes` {mean:.0%}, as
    means over {counted(len(standing), "network")}. {as_stated} No single idea accounts for all of the gain. All these
    logs were simulated, by processes close to the model. [The next chapter](theory.ipynb) asks how long a log
    must be, and [the one after it](real.ipynb) turns to real logs.
""")

# %% [markdown]
# ## Exercises
#
# **1.** Simulate SIR on the small network with `mu=0.5`. What kernel should the fit find? Compare it with
# `fit.kernel`.

# %% tags=["solution"] jupyter={"source_hidden": true}
slow = lagnet.fit(lagnet.simulate(network, beta=beta, mu=0.5, f=1, seed=seed)).kernel
infectious, expected, learned = 1.0, [], []
for lag in (1, 2, 3):
    hazard = slow.query(f"lag_from < {lag} <= lag_to")["hazard"].sum()
    learned.append(1 - np.exp(-hazard))
    expected.append(beta * infectious)
    infectious *= (1 - beta) * 0.5 / (1 - beta * infectious)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.solution(rf"""
    The kernel is the probability of transmitting at a lag, given no transmission so far. That is $\beta$
    times the probability that the source is still infectious, which falls with each recovery step and with
    each failure. By Bayes' rule, lags 1, 2 and 3 have {listed(f"{p:.2f}" for p in expected)}. The fit gives
    {listed(f"{p:.2f}" for p in learned)}. Its bins may join several lags.
""")

# %% [markdown]
# **2.** Shuffle the times within each item of `log`, and fit it again. Who shares which items is unchanged.
# What happens to the shares of the four causes, and to the precision?

# %% tags=["solution"] jupyter={"source_hidden": true}
permutation = np.random.default_rng(seed).permutation
shuffled = lagnet.fit(log.assign(time=log.groupby("item")["time"].transform(permutation)))
before = lagnet.evaluate(fit, network, method="bayes")["precision"].item()
after = lagnet.evaluate(shuffled, network, method="bayes")["precision"].item()

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.solution(f"""
    The network's share goes from {fit.shares["network"]:.0%} to {shuffled.shares["network"]:.0%},
    and the precision from {before:.2f} to {after:.2f}. Random guesses
    would have {nx.density(network):.2f}. What is left comes from neighbours sharing more items than other
    pairs do. A shared taste would leave the same trace, which is why `lagnet.check` tests the timing.
""")
