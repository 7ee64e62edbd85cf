# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The leaderboard
#
# *Would a method that already exists do as well? Would yours?*
#
# Papers in this field tend to bring their own simulator and data, so their figures are hard to
# compare. `lagnet.benchmark` is a fixed set of logs with known networks, on which any
# method can be run. Here we set `bayes` beside the paper's metrics, two simple baselines and four
# established methods. The chapter ends with a method for you to replace with your own.

# %% tags=["parameters"]
network = "karate"
seed = 1

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.figures import leaderboard as charts
from compendium.figures import small_examples
from compendium.page.theme import GREY, fit_to_page
from compendium.page.words import LEVEL, count_of, counted, listed, named, number, solution, versus
from compendium.paper.gains import where
from compendium.results.leaderboard import (
    by_case,
    checked_rivals,
    last_doubling,
    peer_runs,
    seconds_to_settle,
    wins_over_bayes,
)

page.begin()

# %% [markdown]
# ## One test for every tool
#
# Whatever its model, a tool ends with a list of pairs, best first. So we simulate a log, and ask each
# method for as many pairs as the network has edges, $E$.

# %%
import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns

import lagnet

graph = lagnet.load_network(network)
log = lagnet.simulate(network, seed=seed)
n_edges = graph.number_of_edges()

# %% tags=["hide-input"] jupyter={"source_hidden": true}
small_examples.need_spreading(log)

# %%
lists = {name: lagnet.reconstruct(log, method=name, edges=n_edges) for name in ["TCOS1", "bayes"]}

# %% [markdown]
# Then we walk down each list and count the true edges. Their share at the end is the **precision**.

# %%
figure, axes = plt.subplots()
for name, pairs in lists.items():
    is_edge = pd.Series([graph.has_edge(*pair) for pair in pairs[["source", "target"]].values])
    colour = {"TCOS1": "C0", "bayes": "C2"}.get(name, "C1")
    sns.lineplot(x=is_edge.index + 1, y=is_edge.cumsum(), label=name, color=colour)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
axes.plot([0, n_edges], [0, n_edges], ":", color=GREY, label="no mistake")
axes.set(xlabel="Pairs listed", ylabel="True edges among them")
axes.legend()
page.figure(
    fit_to_page(figure, 2.8),
    "true-edges-by-rank",
    caption=f"""**How a list is judged**, on one log of `{network}`. Precision is the count at the
        right edge, divided by $E$ = {n_edges}.""",
    alt="A rising line for each method, below the diagonal that a list with no mistake would follow.",
)

# %% [markdown]
# ## The cases
#
# A **case** is one log with its network, and a **suite** is a fixed list of cases.
# [Test your own method](../manual/your-method.md#the-suites) describes each. From here on the chapter
# shows recorded results, which the parameters do not change.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
results = checked_rivals()
runs, about = peer_runs()
cases = where(results, method="bayes").set_index("case")
size, truths = cases["suite"].value_counts(), where(cases, suite="real")["truth"].value_counts()
page.say(f"""
    - **`paper`** has the paper's SIR spreading over {size["paper"]} real networks, with one initiator for each
      item. Since $\\mu = 1$, that is the independent cascade model.
    - **`worlds`** has {size["worlds"]} simulated logs in scenarios of misspecification. Nearly all break an
      assumption, as real logs do: rows are lost, clocks are coarse, or groups share a taste.
    - **`none`** has {size["none"]} simulated logs in which nothing spreads.
    - **`real`** has {size["real"]} real logs. In {truths["recorded"]} it was recorded who passed on
      each item, and in {truths["physical"]} the network is the physical one that items travel on. In
      the other {truths["proxy"]} it is only a proxy, such as borders or friendships.
""")

# %% [markdown]
# **This is no blind test for `bayes`.** We wrote the scenarios, and had them and the real logs in view
# while we built it.
#
# ## The rivals
#
# `bayes` gets the log, and whether the network is directed. Its settings are the same everywhere. The
# same holds for these:
#
# - **`COS`, `TCOS` and `TCOS1`** are the paper's cosines, at the step that they find in the log.
# - **`order`** is a baseline with no model and no step. Its formula is [below](#the-order-baseline).
# - **First adopters** counts how often one of a pair started an item that the other then adopted.
#
# The others get help that no user could give, since it takes the true network.
#
# - **Best metric** is whichever of the paper's 24 does best on the case, at its best step.
# - **Independent cascade** fits the model of that name by maximum likelihood, with a probability for each
#   arc {cite:p}`saito2008`. It has no prior and no cause outside the network.
# - **Hawkes** lets each adoption raise the rate of others for a while {cite:p}`hawkes1971`. We run the
#   method ADM4 {cite:p}`zhou2013`, which favours a sparse network of low rank.
# - **NetInf** {cite:p}`gomezrodriguez2010` adds, one at a time, the arc that most raises the likelihood
#   of each cascade's best tree.
# - **graph-tool** {cite:p}`peixoto2019` samples networks from a posterior, with a model of the epidemic
#   and a prior that learns communities.
#
# :::{dropdown} How the rivals were tuned
# Independent cascade, Hawkes and NetInf need a time scale. Each gets the best one for each case, from a
# range that grows for as long as one of its ends does best. None of them draws an edge between
# simultaneous adoptions. Under SIR that is right. Elsewhere they also run with those adoptions in a
# random order, and the better result counts. On the largest real logs they run only so.
#
# graph-tool ran only on `paper`. Its model moves in whole steps, so on the other logs it would need a step
# and an infectious period chosen for each, at several minutes for each try. It has a prior on the edges'
# weights from the principle of minimum description length {cite:p}`peixoto2025`, and a search for
# candidate edges in less than quadratic time {cite:p}`peixoto2024`. These networks are small, so it uses
# its exact search instead. We chose its settings by trials on `football` and `neural`, and its author might
# well choose better.
# :::

# %% tags=["hide-input"] jupyter={"source_hidden": true}
settings = "\n".join(f"- **{name}.** {text}" for name, text in about["peers"].items())
page.say(f":::{{dropdown}} The rivals' versions and settings\n{settings}\n:::")
if len(late := runs[runs["precision"].isna()]):
    page.note(f"""
        Of the peers' {counted(len(runs), "run")}, {len(late)} passed the time limit and gave no result:
        {listed(late["method"].unique())} on {named(late["case"].unique())}.
        Those might have done better.
    """)

# %% [markdown]
# ### The order baseline
#
# `order` asks whether two nodes are nearer in the order of adoption than chance would put them. Let
# $d_{ij\alpha}$ be how many places apart $i$ and $j$ are among the adopters of item $\alpha$. If some times are
# equal, it is the largest distance that any order of them allows. Each adopter shares one unit among the item's
# other adopters, in inverse proportion to that distance. A pair's total over its shared items is
#
# $$O_{ij} = \sum_\alpha \frac{1}{d_{ij\alpha}} \Big( \frac{1}{Z_{i\alpha}} + \frac{1}{Z_{j\alpha}} \Big), \qquad Z_{i\alpha} = \sum_{j \ne i} \frac{1}{d_{ij\alpha}}.$$
#
# Busy nodes get large totals with everyone. With $O_i = \sum_j O_{ij}$, chance alone would give about
# $\hat O_{ij} = O_i O_j / \sum_{i'} O_{i'}$. The score is half the Poisson deviance from that, with its sign:
#
# $$s_{ij} = \operatorname{sign}(O_{ij} - \hat O_{ij}) \Big( O_{ij} \ln \frac{O_{ij}}{\hat O_{ij}} - O_{ij} + \hat O_{ij} \Big).$$
#
# ## The standings
#
# Every method sees the same logs, so we compare them case by case. `lagnet.leaderboard` gives each
# method's mean difference in precision from `bayes`, with a 95% interval across the suite's cases. Each case
# is one log. The cases of `worlds` share a few networks, so its intervals say little about other networks.
# Here is the suite `real`.

# %%
board = lagnet.leaderboard(against="bayes")
columns = ["cases", "precision", "difference", "low", "high"]
board.query("suite == 'real'").set_index("method")[columns].round(3)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    charts.differences(board),
    "leaderboard",
    caption="""**Each rival against `bayes`**, which is the green line. A point is the mean difference
        over the suite's cases, and its bar the 95% interval across them. A point to the right of the line would
        be a win. The scales differ.""",
    alt="A panel for each suite, with a row for each rival. A point and a bar give its precision "
    "less that of bayes.",
)
rivals = board[(board["method"] != "bayes") & board["difference"].notna()]
nearest = rivals.drop_duplicates("suite").set_index("suite")
for suite, row in nearest.iterrows():
    close = where(rivals, suite=suite).query("high >= 0")["method"]
    page.say(f"""
        On **`{suite}`**, the best rival is {row["method"]}, at {number(row["difference"], "+.3f")}
        ({number(row["low"], "+.3f")} to {number(row["high"], "+.3f")}).
        {f"The intervals do not put `bayes` ahead of {listed(close)}." if len(close) else "Every interval puts `bayes` ahead."}
    """)
page.table(
    {
        suite: rows.drop(columns=["suite", "chosen"])
        for suite, rows in board[board["suite"] != "none"].groupby("suite", sort=False)
    },
    "leaderboard-table",
    caption=f"""**The standings.** F1 is of the edges that a method chooses by itself. Seconds are the
        median on one thread, and a tuned method's are those of its best run alone. The other tools ran on an
        {about["processor"]}. lagnet's own methods are timed on whichever machine last recorded them, so read the
        seconds to within a factor of two. The download has each case.""",
    data={suite: where(results, suite=suite) for suite in nearest.index},
)

# %% [markdown]
# ## Where a rival wins
#
# A mean hides the cases that are lost. Each figure rests on one log, so read nothing into a difference
# of a few edges.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
precision = {
    suite: by_case(where(results, suite=suite))[where(board, suite=suite)["method"]]
    for suite in reversed(nearest.index)
}
precision["real"] = precision["real"].sort_index(key=lambda names: names.map(cases["truth"]))
labelled = precision | {"real": precision["real"].rename(lambda n: f"{n} ({cases['truth'][n]})")}
page.figure(
    {suite: charts.by_case(table) for suite, table in labelled.items()},
    "every-case",
    caption="""**Precision on every case.** The best method of each has a frame, and the others are paler
        the further they fall behind it.""",
    alt="A grid with a row for each case and a column for each method, with the precision in each cell.",
)
page.say("\n".join(f"- **`{suite}`.** {wins_over_bayes(t)}" for suite, t in precision.items()))
real = precision["real"].drop(columns="bayes")
wins = real.gt(precision["real"]["bayes"] + LEVEL, axis=0).sum().sort_values(ascending=False)
page.say(f"""
    Those are the winners. Taken one by one, the rivals beat `bayes` on this many of the {len(real)} real
    logs: {listed(f"{name} on {count}" for name, count in wins.items())}.
""")
blind = precision["real"].query("COS > bayes + 0.01")
if len(blind):
    page.say(f"""
        COS ignores time, yet it beats `bayes` by more than 0.01 on {named(blind.index)}.
        On such logs, who shares items says more about the known edges than who follows whom. Their known networks
        are of the kind {listed(f"*{kind}*" for kind in cases["truth"][blind.index].unique())}.
    """)

# %% [markdown]
# ## Where there is no network
#
# Precision at $E$ takes the number of edges from the answer. A user has no answer, and needs a method
# that stops by itself. Here only `bayes` and graph-tool do, and graph-tool did not run on these logs. The
# others rank pairs in any log, and cannot say that there is nothing to find.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
false = where(cases, suite="none").eval("per_node = chosen / nodes").astype({"chosen": int})
page.table(
    false[["nodes", "chosen", "per_node"]]
    .rename(columns={"per_node": "for each node"})
    .reset_index(),
    "false-edges",
    caption="**The edges that `bayes` chooses where there are none.**",
    formats="{:.2f}",
)
page.say(f"""
    At worst it chooses {false["per_node"].max():.2f} false edges for each node, on `{false["per_node"].idxmax()}`.
    In the `smooth` logs, tastes vary gradually from node to node and form no groups. Edges between similar nodes fit
    such a log well, but do not predict when held-out items are adopted. The fit tests that, and then chooses none.
    [Real cascades](real.ipynb#how-the-method-can-be-fooled) shows a pattern that does fool it.
""")

# %% [markdown]
# The opposite error is to choose too few. Where it was recorded who passed on each item, we can score the list that
# a user gets with no option.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.table(
    where(cases, suite="real", truth="recorded")[["edges", "chosen", "f1", "precision"]]
    .astype({"chosen": int})
    .rename(
        columns={"edges": "true edges", "f1": "F1 of its choice", "precision": "precision at E"}
    )
    .reset_index(),
    "recorded-edges",
    caption="""**The edges that `bayes` chooses where the network was recorded.** Threads and reposts are
        [thin logs](../manual/model.md#thin-logs), whose adoptions it shares out among the earlier adopters.""",
    formats="{:.2f}",
)

# %% [markdown]
# ## Precision against time

# %% tags=["hide-input"] jupyter={"source_hidden": true}
checkpoints = where(runs, method="graph-tool")
page.figure(
    charts.against_time(checkpoints, results),
    "peers-against-time",
    caption="""**What each method reaches, and when**, on the suite `paper`. graph-tool's line joins the
        checkpoints of one run. The first few are greedy networks, whose edges have no order.""",
    alt="A panel for each network, with precision against time on a logarithmic axis. graph-tool is "
    "a line, and the other methods are single marks.",
)
seconds = by_case(where(results, suite="paper"), "seconds")["bayes"]
longest = checkpoints.groupby("case")["seconds"].max()
gains = last_doubling(checkpoints)[longest.index[longest > 0.95 * longest.max()]]
settled = seconds_to_settle(checkpoints, within=0.02)
page.say(f"""
    We stopped graph-tool after {longest.max():.0f} seconds, and that limit ended
    {count_of(len(gains), len(longest), "run")}. So its total time mostly reflects our limit, and is no measure of
    its speed. It first came within 0.02 of its final precision after a median of {settled.median():.0f} seconds.
    `bayes` took a median of {seconds.median():.1f} seconds in all. graph-tool also does more: it samples whole
    networks with their communities, and it can use several threads.

    In the second half of the runs that we stopped, its precision changed by {number(gains.mean(), "+.3f")} on
    average, and at best by {number(gains.max(), "+.3f")}, on `{gains.idxmax()}`. So a longer run may do better.
""")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
means = where(board, method="bayes").set_index("suite")["precision"]
first = {suite: (t.max(axis=1) <= t["bayes"] + LEVEL).sum() for suite, t in precision.items()}


def standing(row):
    if row["low"] <= 0 <= row["high"]:
        return "cannot be told apart from"
    return versus(0, row["difference"], "is ahead of", "is behind", "is level with")


lines = (
    f"- **On {charts.SUITES[suite].lower()}, `bayes` {standing(row)} the best rival**, {row['method']}. Their mean "
    f"precisions are {means[suite]:.2f} and {row['precision']:.2f}. `bayes` is first or level on "
    f"{count_of(first[suite], size[suite], 'case')}."
    for suite, row in nearest.iterrows()
)
page.finding(
    "\n".join(lines)
    + "\n\nSo a lead in simulation need not carry over to real logs. What `bayes` offers there is that "
    "it needs no tuning, while the strongest rivals were tuned on each case's answer. On the other "
    "hand, we built `bayes` with these logs in view."
)

# %% [markdown]
# ## Your own method
#
# A method is a function. It takes a log with the columns `node`, `item` and `time`, and returns pairs
# with the columns `source`, `target` and `score`. This one counts how often one node adopts next after
# another, relative to how busy the two are. Replace it with yours.


# %%
def successors(log):
    log = log.sort_values(["item", "time"])
    previous = log.groupby("item")["node"].shift()
    steps = pd.DataFrame({"source": previous, "target": log["node"]}).dropna()
    pairs = steps.value_counts().reset_index(name="count")
    items = log["node"].value_counts()
    busy = pairs["source"].map(items) * pairs["target"].map(items)
    return pairs.assign(score=pairs["count"] / busy**0.5)


# %% [markdown]
# We run it on the scenarios that need no download. Leave out `cases=` for the whole suite, or give
# `suite="all"`. The differences are now from `successors`.

# %%
rows = lagnet.benchmark(successors, suite="worlds", cases="*-ba", progress=False)
lagnet.leaderboard(rows).set_index("method")[columns].round(3)

# %% [markdown]
# A tool in another language can take part through files. [Test your own method](../manual/your-method.md)
# says how.
#
# ## Exercise
#
# Make `successors` score by the plain count, with no correction for how busy the two nodes are. Is it
# better or worse on the same cases?

# %% tags=["hide-input"] jupyter={"source_hidden": true}
plain = lagnet.benchmark(
    {"plain": lambda log: successors(log).eval("score = count")},
    suite="worlds",
    cases="*-ba",
    progress=False,
)
gain = plain.set_index("case")["precision"] - rows.set_index("case")["precision"]
page.say(
    solution(f"""
        The plain count has a mean precision of {plain["precision"].mean():.2f}, against
        {rows["precision"].mean():.2f}, and is better on {count_of((gain > 0).sum(), len(gain), "case")}.
        The correction cuts both ways. Busy nodes meet by chance, which it discounts. But on a network with hubs,
        busy nodes also have the most edges, and it discounts those too.
    """)
)
