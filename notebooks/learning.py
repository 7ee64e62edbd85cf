# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Learning the lag
#
# *If the log itself chooses the decay, and pairs compete to explain each adoption, how much more
# of the network do we get?*
#
# The paper leaves two problems open. Its best metric still gets many edges wrong. And its decays
# count lags in steps, which real logs do not come with. This chapter builds one model that takes on
# both. It is the method `bayes`, the default of `lagnet reconstruct`. It is told nothing but the
# log: no spreading model, no $\beta$, no step and no number of edges.

# %% tags=["parameters"]
networks = "all"
examined = "football, jazz, neural, usair, netsci, dublin, celegans-metabolic"
beta_ratio = 4.0
f = 0.5
realizations = 3
seed = 0

# %%
import numpy as np
import pandas as pd

from compendium import ablation_results, page
from compendium import learning_charts as charts
from compendium import learning_records as records
from compendium import learning_results as learning
from compendium.ablation_results import MATTERS
from compendium.gains import margins, mean_over_networks, where
from compendium.learning_trials import TRIALS
from compendium.parameters import network_names
from compendium.results import load_or_compute
from compendium.words import count_of, listed, number, times_threshold, versus, with_interval
from compendium.worlds import FAULTS
from lagnet.catalogue import NETWORKS
from lagnet.studies.setting import Setting

page.begin()

# %% [markdown]
# ## Explaining away
#
# A metric scores each pair alone. Two nodes that often adopt one step apart score well, even when
# a third node accounts for every one of those adoptions.
#
# Take three nodes. In some items, A and B adopt together and C follows. One of them probably passed
# the item on, but nothing says which. Now add items that A never adopts, in which C follows B.

# %%
together, chance, background, prior = 3, 0.8, 0.01, 0.2
beliefs = pd.DataFrame(
    [learning.rivals(together, alone, chance, background, prior) for alone in range(5)],
    columns=["A", "B"],
)
page.figure(
    charts.explaining_away(beliefs, prior),
    "explaining-away",
    caption=f"""**Evidence for one arc counts against its rival.** C follows both A and B in
        {together} items. The probabilities are exact, for arcs that transmit with chance {chance}
        and a chance of {background} that C adopts unprompted.""",
    alt="A and B each point to C. As more items show C following B alone, the probability of the "
    "arc from B rises to one, and that of the arc from A falls toward its prior.",
)
page.say(f"""
    The new items do not involve A, and the one-step count of A and C stays at {together}. Yet the
    probability of A → C falls from {beliefs["A"].iloc[0]:.2f} to {beliefs["A"].iloc[-1]:.2f},
    because B now explains what A seemed to. This is **explaining away**.
""")

# %% [markdown]
# ## The model
#
# An edge has to beat the plain explanations of an adoption. So a node $j$ that does not yet have an
# item adopts it at a rate that is the sum of four causes:
#
# $$\lambda_j(t) = \underbrace{h(\text{age})}_{\text{outside}} + \underbrace{\sum_i m(t - t_i)}_{\text{crowd}} + \underbrace{\sum_{i \sim j} k(t - t_i)}_{\text{group}} + \underbrace{\sum_i A_{ij}\, g(t - t_i)}_{\text{network}}.$$
#
# The sums run over the nodes $i$ that already have the item, and $i \sim j$ keeps those in the group
# of $j$. Groups are found from the order of adoption. $A_{ij}$ is 1 if the edge exists and 0 if not.
# Each cause has a **kernel** ($h$, $m$, $k$ and $g$): a step function whose heights are learned.
# Adopters with the same time stamp count as possible causes of each other.
#
# The formula leaves out the factors that scale each cause. Items differ in their appeal and in how
# catchy they are. Nodes differ in activity, susceptibility and lateness, and have busy spells, a
# daily rhythm and a taste for popular or obscure items. All of these are learned too.
#
# We cannot sum over all networks, as we did for three nodes. **Belief propagation** approximates
# that sum, and gives the log-odds of an edge as three terms.
#
# - The **prior** comes from the rest of the network, such as the degrees of the two nodes and the
#   short paths between them.
# - Each **wait**, in which one node had the item and the other did not follow, counts against the edge.
# - Each **adoption** that the edge could have caused counts for it, and counts little if the other
#   causes already explain it.
#
# Each belief depends on the others, so we sweep through the log until they settle.
# [The model](../manual/model.md) has the likelihood in full, each prior, and how it is fitted.
#
# Little of this is new on its own. {cite:t}`gomezrodriguez2010` infer a network from the likelihood
# of its cascades, in NetInf. {cite:t}`braunstein2019` reconstruct networks by belief propagation,
# even from snapshots. {cite:t}`lokhov2016` and {cite:t}`wilinski2023` learn spreading models from
# incomplete data by passing messages. {cite:t}`peixoto2019` learns the network's structure as a
# prior while reconstructing it, in graph-tool.
#
# ## What it learns
#
# We spread items by three models, and compare the network's learned kernel $g$ with the paper's two decays.

# %%
setting = {"beta_ratio": beta_ratio, "f": f, "seed": seed}
trials = learning.trials(
    list(TRIALS), [Setting(name, **setting) for name in network_names(examined)]
)
kernels, choice = trials["kernels"], trials["choice"]
page.figure(
    charts.kernels(kernels),
    "kernels",
    caption=f"""**Learned kernels and fixed decays.** Each green line is one log, on
        {listed(choice["network"])}. Long lags are rare under SI, so their weights are noisy.
        A lag that explains next to nothing is set to zero.""",
    alt="Three panels, for SIR, SI and LTM, of weight against lag. Each shows the learned kernels "
    "over the one-step and power-law decays.",
)

at_one, at_two = (
    -np.expm1(-where(kernels, lag_to=lag).set_index(["model", "network"])["hazard"])
    for lag in (1, 2)
)
second = (at_two / at_one).groupby("model").median().reindex(["sir", "si", "ltm"]).fillna(0)
error = (at_one["sir"] / kernels.groupby("network")["beta"].first() - 1).abs().median()
page.say(rf"""
    In truth, SIR transmits at lag 1 only, and SI equally at every lag. The learned weight of lag 2,
    relative to lag 1, has a median of {second["sir"]:.2f} under SIR and {second["si"]:.2f} under SI.
    LTM has no true kernel, since a node waits for enough neighbours; the fit gives it
    {second["ltm"]:.2f}. Under SIR the height at lag 1 estimates $\beta$, with a median error of
    {error:.0%}.
""")

# %% [markdown]
# ## The gain on real networks
#
# Every method sees the same logs. The fair rival is one metric, chosen in advance. We also show a
# rival that no user could have: whichever of the 24 turns out best on each network.

# %%
names = network_names(networks)
small = [name for name in names if NETWORKS[name].nodes <= 1200]
others = {
    "SI": ("single-source", "si"),
    "LTM": ("single-source", "ltm"),
    "stated": ("stated", "sir"),
}
shared = {**setting, "realizations": realizations, "bayes": True}
results = load_or_compute(
    [Setting(name, **shared) for name in names]
    + [Setting(name, *other, **shared) for name in small for other in others.values()]
)
main = where(results, protocol="single-source", model="sir")
standing = learning.standings(main)
ahead = standing["bayes"] >= standing["best metric"]
page.figure(
    charts.by_network(
        standing.drop(columns="which"), margins(where(main, metric="bayes").set_index("network"))
    ),
    "gain",
    caption=f"""**Precision under `single-source` SIR at {times_threshold(beta_ratio)}.** The thin
        green bars are 95% intervals over the logs of each network ({realizations} of them).
        † marks a stand-in for one of the paper's networks.""",
    alt="A row for each network, with the precision of bayes, of TCOS1 and of the best metric.",
)
page.say(f"""
    The mean precision of `bayes` is {with_interval(mean_over_networks(main, "bayes"))}, against
    {with_interval(mean_over_networks(main, "TCOS1"))} for TCOS1. It is level with or above the best
    of the 24 metrics on {count_of(ahead.sum(), len(ahead))}. The table adds the other models, and
    the `stated` protocol, with the method unchanged.
""")
groups = {"SIR": main} | {
    title: where(results, protocol=protocol, model=model)
    for title, (protocol, model) in others.items()
}
page.table(
    pd.DataFrame(
        {"setting": title, **learning.against_best_single_metric(rows)}
        for title, rows in groups.items()
        if len(rows)
    ),
    "other-models",
    caption="""**Mean precision, beside the metric with the best mean.** All rows but the first use
        the networks of up to 1,200 nodes.""",
    formats={"ratio": "{:.2f}"},
)

# %% [markdown]
# ## How many cascades does it need?
#
# Here each cascade starts at one random node, and we vary their number.

# %%
page.figure(
    charts.by_cascades(trials["cascades"]),
    "cascades",
    caption=f"""**Precision against the size of the log.** Lines are means over the networks of the
        kernels above ({len(choice)} of them), and bands run from the worst to the best.""",
    alt="Precision against the number of cascades, for bayes, TCOS1 and the best metric.",
)
by_count = trials["cascades"].groupby("amount")[["bayes", "TCOS1", "best_metric"]].mean()
fewest, most = by_count.iloc[0], by_count.iloc[-1]
enough = by_count.index[by_count["bayes"] >= most["TCOS1"]]
page.say(f"""
    With {fewest.name} cascades, `bayes` reaches {fewest["bayes"]:.2f} and the best metric
    {fewest["best_metric"]:.2f}. With {most.name}, they reach {most["bayes"]:.2f} and
    {most["best_metric"]:.2f}. What TCOS1 gets from {most.name} cascades, `bayes`
    {f"gets from {enough[0]}" if len(enough) else "does not reach"}.
""")

# %% [markdown]
# ## Can we trust the probabilities?
#
# Of the pairs that get a probability of 0.7, about seven in ten should be edges. We sort the pairs
# into tenths by their probability, and count.

# %%
gap = learning.calibration_gap(trials["calibration"])
page.figure(
    charts.calibration(trials["calibration"]),
    "calibration",
    caption="""**Calibration.** A grey point is a tenth of one network, where that holds at least
        30 pairs.""",
    alt="The share of pairs that are true edges against their probability, beside the diagonal.",
)
if trials["calibration"].query("tenth > 0")["pairs"].any():
    page.say(
        f"Among the pairs above 0.1, probability and frequency differ by {gap:.3f} on average."
    )
page.say(f"""
    Probabilities also free us from knowing $E$. The method cuts its list where the expected **F1**
    is highest: twice the true edges in the list, over the list's length plus $E$. At the true $E$,
    F1 is the precision. Its own cut gives a mean F1 of {choice["f1"].mean():.3f}, against
    {choice["precision"].mean():.3f} when it is told $E$.
""")
page.table(
    choice[["network", "edges", "chosen", "precision", "f1"]].rename(
        columns={"precision": "precision at E", "f1": "F1 of its choice"}
    ),
    "own-choice",
    caption="**The true number of edges, and the number that it chooses.**",
)

# %% [markdown]
# ## Damaged logs
#
# Real logs miss adoptions, and their clocks are off. We drop rows at random, or add noise to every
# time. The metrics get the noisy times rounded to the true step. `bayes` gets them as they are,
# and looks for steps itself when adoptions come in sharp waves.

# %%
page.figure(
    charts.by_damage(trials),
    "damage",
    caption="""**Precision with missing adoptions and with jittered times.** Lines are means over
        the networks, and bands run from the worst to the best.""",
    alt="Two panels of precision for bayes, TCOS1 and the best metric: against the share of "
    "adoptions that are missing, and against the size of the jitter.",
)
lost, blurred = (
    trials[name].groupby("amount")[["bayes", "best_metric"]].mean().iloc[-1]
    for name in ("missing", "jitter")
)
page.say(f"""
    With {lost.name:.0%} of the rows gone, `bayes` has {lost["bayes"]:.2f} and the best metric
    {lost["best_metric"]:.2f}. With a jitter of {blurred.name:g} steps, they have
    {blurred["bayes"]:.2f} and {blurred["best_metric"]:.2f}. A learned kernel can widen to take in
    the jitter, but cannot put swapped adoptions back in order. And when the true source is missing
    from the log, the method may credit that source's neighbour.
""")
damaged = pd.concat({name: trials[name] for name in ("missing", "jitter")}, names=["fault", "row"])
damaged = damaged[damaged["amount"] > 0].assign(
    lead=lambda rows: rows["bayes"] - rows["best_metric"]
)
if (beaten := damaged["lead"] < 0).any():
    (fault, _), row = next(damaged.nsmallest(1, "lead").iterrows())
    harm = {"missing": "{:.0%} of the rows gone", "jitter": "a jitter of {:g} steps"}[fault]
    page.say(f"""
        A metric beats it on {count_of(beaten.sum(), len(beaten), "damaged log")}. The widest gap is
        on `{row["network"]}` with {harm.format(row["amount"])}, where it has {row["bayes"]:.2f}
        against {row["best_metric"]:.2f}.
    """)

# %% [markdown]
# ## Worlds that break the rules
#
# Real records have other faults too. We simulate a set of **worlds** in continuous time, each with
# its own fault. Their groups are drawn at random, so they can only mislead. The rival is the **order
# baseline**, which needs no step either: it scores a pair by how much nearer the two are in the order
# of adoption than chance would put them. These worlds were in view while the model was built.
# This section and the next show recorded runs, whatever the parameters above.

# %%
worlds = learning.recorded("worlds")
by_world = worlds.groupby("world", sort=False).mean(numeric_only=True)
for column in ("hits", "claimed"):
    by_world[column] /= by_world["chosen"]
page.figure(
    charts.by_world(worlds),
    "worlds",
    caption=f"""**Precision in {len(by_world)} worlds, and how honest the probabilities stay.**
        There is one log on each of {listed(worlds["network"].unique())}. Marks are their mean on the
        left and pool their edges on the right, and bars run from the worst to the best. `claimed` is
        the mean probability of the edges that it chooses.""",
    alt="A row for each world. The left panel has the precision of bayes and of the order baseline. "
    "The right panel has the share of chosen edges that are true, and the share that it claims.",
)
overstated = by_world["claimed"] - by_world["hits"]
page.say(f"""
    The mean precision is {by_world["precision"].mean():.2f}, against
    {by_world["baseline"].mean():.2f} for the baseline, and `bayes` is ahead in
    {count_of((by_world["precision"] > by_world["baseline"]).sum(), len(by_world), "world")}. It claims
    {by_world["claimed"].mean():.2f} for the edges that it chooses, and {by_world["hits"].mean():.2f}
    of them are true.
""")
titles = {"fault": "what happens", "precision": "precision at E", "f1": "F1 of its choice"}
titles |= {"hits": "true", "claimed": "claimed"}
page.table(
    by_world.assign(fault=by_world.index.map(FAULTS))[list(titles)]
    .rename(columns=titles)
    .reset_index(),
    "worlds-table",
    caption="""**The worlds.** `true` and `claimed` pool the chosen edges of the networks. The
        download has each log.""",
    formats="{:.2f}",
    data={"": worlds},
)

# %% [markdown]
# ## What each term is worth
#
# We switch off one term of [the model](../manual/model.md) at a time, and fit the same logs again:
# each world on one network, logs of LTM, one of SIR with slightly jittered times, real logs, and logs
# with no network at all. [The next chapter](real.ipynb) describes the last two kinds. To its logs
# with no network we add two in which a few people adopt nearly everything, one of them with each
# person active for a short time only.

# %%
ablation = learning.recorded("ablation")
measured = ablation_results.measures(ablation)
page.table(
    measured.assign(**{"largest loss": ablation_results.largest_losses(ablation)}).reset_index(),
    "ablation",
    caption=f"""**The model without each term**, on {len(ablation) // len(measured)} logs. Precision
        is at $E$. False edges are for each node, in the worst log, and the other figures are means.
        The last column is the most precision that any one log loses. The download has each log.""",
    data={"": ablation},
)
worth = ablation_results.worth(measured)
helps, harms = ((sign * worth >= MATTERS).any(axis=1) for sign in (1, -1))
idle = [f"`{term}`" for term in worth.index[~helps]]
costs = [f"`{term}` ({row.idxmin()}, by {-row.min():.3f})" for term, row in worth[harms].iterrows()]
page.say(f"""
    Each log is one draw, so we count only changes of {MATTERS} or more. By that rule
    {count_of(helps.sum(), len(helps), "term")} improve at least one column.
    {f"The columns show no such worth for {listed(idle)}." if idle else ""}
    {f"Some terms have a price, and make a column worse: {listed(costs)}." if costs else ""}
""")

# %% [markdown]
# ## Beside the specialised tools
#
# NetInf and graph-tool were built for this task. They are not part of this project, so this section
# shows a recorded run of `benchmarks/peers.py`, whatever the parameters above. All methods ran on the
# same logs, on one thread.

# %%
peers, about = records.read("peers"), records.provenance("peers")
precision, seconds = (
    peers.pivot(index="network", columns="method", values=column)[peers["method"].unique()]
    for column in ("precision", "seconds")
)
seven, spent = precision.loc[list(records.SEVEN)], seconds.loc[list(records.SEVEN)].sum()
page.say("\n".join(f"- **{name}**: {text}" for name, text in about["peers"].items()))
page.figure(
    charts.by_network(precision),
    "peers",
    caption=f"""**Precision beside NetInf and graph-tool**, on one `single-source` SIR log of each
        network at {times_threshold(Setting("karate").beta_ratio)}. `kronecker` and
        `snap-netinf-example` are directed benchmarks in continuous time, which come with NetRate
        and NetInf.""",
    alt="A row for each log, with the precision of bayes, TCOS1, NetInf and graph-tool.",
)
page.say(
    " ".join(
        f"`bayes` is above {name} on "
        f"{count_of((seven['bayes'] > seven[name]).sum(), len(seven), 'simulated log')}, with a mean of "
        f"{seven['bayes'].mean():.3f} against {seven[name].mean():.3f}, and takes "
        f"{spent['bayes']:.1f} s in all against {spent[name]:.0f} s."
        for name in about["peers"]
    )
    + " graph-tool samples until it is stopped. On the larger networks it had probably not settled,"
    " so its figures show what it reaches in that time, and not the best that it can do."
)
page.table(
    {
        "Precision": precision.reset_index(),
        "Seconds": seconds.dropna(axis=1, how="all").reset_index(),
    },
    "peers-table",
    caption=f"**The same run in figures.** Times are processor seconds on an {about['processor']}.",
)

# %% [markdown]
# ## Where it loses

# %%
worst = standing.nsmallest(3, "bayes")
behind = [
    f"`{name}` ({row['which']}, {row['best metric']:.3f} against {row['bayes']:.3f})"
    for name, row in standing[~ahead].iterrows()
]
lowest = [f"`{name}` ({value:.2f})" for name, value in worst["bayes"].items()]
hardest = [f"`{name}` ({value:.2f})" for name, value in by_world["precision"].nsmallest(3).items()]
stated = learning.standings(groups["stated"]) if len(groups["stated"]) else standing[:0]
page.say(f"""
    Under `single-source` SIR, a metric beats it on {listed(behind, "no network")}.
    Its lowest precision is on {listed(lowest)}.
    Under `stated`, a metric beats it on
    {count_of((stated["bayes"] < stated["best metric"]).sum(), len(stated))}.
    Among the worlds it is least precise in {listed(hardest)}. Its claims exceed the truth most in
    `{overstated.idxmax()}`, by {number(overstated.max(), ".2f")}.
""")

# %% [markdown]
# These are the cases to watch for.
#
# - **Little spreads.** An edge that never carried an item leaves almost no trace. The method then
#   chooses few edges or none. Where ties simply follow who is busy, a metric can do better.
# - **Too much happens at once.** In a dense network, or when half the nodes start each cascade, an
#   adoption has dozens of possible causes, and says little about any one.
# - **Adoption needs several neighbours.** Under LTM a hub waits for many, while the model lets each
#   edge act alone.
# - **The clock is much coarser than the spreading.** Adoptions with the same time stamp count as
#   evidence, but when a whole cascade falls in one tick, nothing says who passed it to whom.
# - **A knot of edges looks like a group.** Where the log cannot tell them apart, the method ranks
#   those pairs high but is sure of few, and so chooses too few edges.
#
# ## Finding

# %%
mean, paper = standing["bayes"].mean(), standing["TCOS1"].mean()
page.finding(f"""
    Learning the lag and explaining away {versus(mean, paper, "raises", "lowers", "leaves")} the mean
    precision: it is {paper:.2f} for TCOS1 and {mean:.2f} for `bayes`, which is level with or above
    every metric on {count_of(ahead.sum(), len(ahead))}. It needs no step and no number of edges.
    But these logs were simulated, by models close to its own.
    [The next chapter](real.ipynb) turns to logs that were not.
""")
