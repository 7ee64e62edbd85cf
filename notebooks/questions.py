# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # From edges to answers
#
# *What else can one fit tell us about a real log?*
#
# A list of edges is seldom the end of a study. Here we take the log of policies that US states
# adopted, and ask what a researcher would ask next. Each answer takes a few lines, and
# [Ask a fit more](../manual/asking.md) gives the same as commands.

# %% tags=["parameters"]
shown = 6

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.experiments.questions import GIVEN
from compendium.experiments.real import STATES
from compendium.figures import questions as charts
from compendium.page.intervals import rank_correlation
from compendium.page.words import count_of, counted, listed, number, versus
from compendium.results.loading import trial_results
from compendium.results.stand_ins import from_the_record

page.begin()
trials = ["overview", "half-known", "hints", "stable-edges", "leaders", "depths"]
trials += ["fans", "forecasts", "what-if"]
results = trial_results({name: [{"log": STATES}] for name in trials})
overview, half, held_out = (
    results[name].iloc[0] for name in ("overview", "half-known", "forecasts")
)
page.say(f"""
    The log has {overview["adoptions"]:,} rows: the years in which {overview["nodes"]} states adopted
    {overview["items"]} policies. It belongs to others, and is downloaded on first use. So that the
    book builds without it, a folded cell after each function swaps in that function's recorded
    result. Skip that cell, and the function computes its result from the log.
""")

# %%
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import lagnet

# %% [markdown]
# ## What if I know some of the edges?
#
# Pass them as `known`. The fit holds them fixed, and learns from them what an edge looks like. To see
# what that is worth, we take the borders between states as the network. We tell the fit a random half
# of them, and count how many of the rest are among its best new pairs.


# %%
def with_half_known(name):
    log = lagnet.load_log(name)
    borders = sorted(map(sorted, lagnet.load_network(name).subgraph(log["node"]).edges))
    borders = pd.DataFrame(borders, columns=["source", "target"])
    is_told = np.random.default_rng(0).random(len(borders)) < 0.5
    told, hidden = ({*map(frozenset, borders[half].values)} for half in (is_told, ~is_told))
    precision = {}
    for given, known in {"log_alone": None, "both": borders[is_told]}.items():
        edges = lagnet.reconstruct(log, edges=len(borders), known=known)[["source", "target"]]
        new = [pair for pair in map(frozenset, edges.values) if pair not in told]
        precision[given] = len(hidden.intersection(new[: len(hidden)])) / len(hidden)
    return pd.Series(precision, name="precision")


# %% tags=["hide-input"] jupyter={"source_hidden": true}
with_half_known = from_the_record(with_half_known)

# %%
precision = with_half_known("us-policies")
precision.to_frame()

# %% tags=["hide-input"] jupyter={"source_hidden": true}
change = versus(precision["both"], precision["log_alone"], "rises", "falls", "goes")
rival = versus(half["known_alone"], precision["both"], "better still", "less well", "as well")
page.say(f"""
    With {half["told"]} borders told, precision on the rest {change} from
    {precision["log_alone"]:.2f} to {precision["both"]:.2f}. But a map is full of triangles, so the
    known borders say much by themselves. Ranking the pairs by their common neighbours, with no log at
    all, does {rival}, at {half["known_alone"]:.2f}.
    [Real cascades](real.ipynb#when-half-of-the-edges-are-known) makes this test on every log.
""")

# %% [markdown]
# ## Do borders matter?
#
# A border need not be a path of influence, so it may be wiser not to fix it as an edge. As a *hint* it
# only enters the prior, with a weight that the fit learns. Beside it we put a random number for each
# pair, which should get no weight.


# %%
def weights_of_hints(name):
    log, borders = lagnet.load_log(name), lagnet.load_network(name)
    pairs = pd.DataFrame(combinations(sorted(set(log["node"])), 2), columns=["source", "target"])
    pairs["border"] = [borders.has_edge(*pair) for pair in pairs.values]
    pairs["noise"] = np.random.default_rng(0).normal(size=len(pairs))
    return lagnet.fit(log, hints=pairs).hints


# %% tags=["hide-input"] jupyter={"source_hidden": true}
weights_of_hints = from_the_record(weights_of_hints)

# %%
weights = weights_of_hints("us-policies").set_index("hint")
weights.round(2)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
odds, has_zero = np.exp(weights.loc["border"]), (weights["low"] < 0) & (weights["high"] > 0)
by_border = f"{odds['weight']:.1f} ({odds['low']:.1f} to {odds['high']:.1f})"
page.say(f"""
    A weight is what one unit of the hint adds to the log-odds of an edge. So a shared border
    multiplies those odds by {by_border}, beyond what degrees, groups and common neighbours explain.
    That 95% interval covers the chance in this one log, if the model is right. The interval of the
    noise {"holds" if has_zero["noise"] else "misses"} 0. Neighbouring states also share a climate and
    an economy, so the weight does not say that the border itself is the cause.
""")

# %% [markdown]
# ## Does an edge hold up?
#
# A probability trusts the model. *Stability* asks the data instead: it is the share of the fits on
# random halves of the policies that choose the edge.


# %%
def stable_edges(name):
    edges = lagnet.reconstruct(name, stability=True)
    return edges[["source", "target", "probability", "stability"]]


# %% tags=["hide-input"] jupyter={"source_hidden": true}
stable_edges = from_the_record(stable_edges)

# %%
edges = stable_edges("us-policies")
figure, axes = plt.subplots()
sns.scatterplot(edges, x="probability", y="stability", alpha=0.6)
edges.nlargest(shown, "stability")

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    charts.dress_stability(axes),
    "stability",
    caption=f"**The {len(edges)} edges that the fit chooses**, by probability and stability.",
    alt="A point for each edge. Many have a probability near 1, and their stability still ranges "
    "widely.",
)
sure = edges[edges["probability"] > 0.9]
steady = int((edges["stability"] >= 0.5).sum())
page.say(f"""
    Most of the halves agree on only {count_of(steady, len(edges), "edge")}. Even the {len(sure)} edges
    with a probability above 0.9 have a mean stability of {sure["stability"].mean():.2f}. Part of that is
    expected, since a half has only half of the evidence. Another part is that several states could
    explain the same adoptions, and chance decides which of them gets the edge. So name a single pair
    only if it is stable.
""")

# %% [markdown]
# ## Who leads?
#
# A directed fit tells who follows whom. For each state we get the policies that it `started`, alone or
# with others, and the adoptions that it is expected to have `caused` along its arcs.


# %%
def leaders(name):
    fitted = lagnet.fit(lagnet.load_log(name), directed=True)
    nodes, arcs = fitted.nodes.set_index("node"), fitted.edges()
    nodes["arcs"] = arcs["source"].value_counts()
    nodes["clear_arcs"] = arcs.query("direction == 'clear'")["source"].value_counts()
    return nodes[["adopted", "started", "caused", "arcs", "clear_arcs"]].fillna(0)


# %% tags=["hide-input"] jupyter={"source_hidden": true}
leaders = from_the_record(leaders)

# %%
states = leaders("us-policies")
figure, axes = plt.subplots()
sns.scatterplot(states, x="started", y="caused")
states.nlargest(shown, "started").round(1)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    charts.dress_leaders(axes, states),
    "leaders",
    caption="**Being first is not being followed.** A point is one state. Those that lead on either count are named.",
    alt="A point for each state, by the policies that it started and the adoptions that it caused. "
    "The states that start the most are not those that cause the most.",
)
first = states.loc[states["started"].idxmax()]
together = rank_correlation(states["started"], states["caused"]).value
page.say(f"""
    {first.name} is first in {first["started"]:.0f} policies, more than any other state. Yet it has
    {counted(int(first["arcs"]), "outgoing arc")} of {states["arcs"].sum():.0f}, and
    {(states["caused"] > first["caused"]).sum()} states cause more adoptions. Over all states, the rank
    correlation of the two counts is {number(together, ".2f")}.
""")

# %% [markdown]
# That is no fault of the fit. An arc needs one particular state to adopt sooner after its source than
# it otherwise would. If a policy spreads to everyone alike, whoever began it, then no state is singled
# out. The model then credits the policy's age and its number of adopters, which are not arcs.
#
# We can see this in a log where we know the truth. We spread items over a small network, and add a
# pioneer. It adopts every other item a little before anyone else, and passes nothing on.

# %%
log = lagnet.simulate("sw", beta=0.25, f=1, seed=0)
items = log["item"].unique()[::2]
lead = np.random.default_rng(0).integers(1, 4, len(items))
pioneer = pd.DataFrame({"node": "pioneer", "item": items, "time": -lead})
nodes = lagnet.fit(pd.concat([log, pioneer]), directed=True).nodes.set_index("node")
nodes.loc[["pioneer", nodes["caused"].idxmax()], ["adopted", "started", "caused"]].round(1)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
per_item = nodes["caused"] / nodes["adopted"]
page.say(f"""
    The pioneer starts {nodes["started"]["pioneer"]} items. For each that it adopts, it is credited with
    {per_item["pioneer"]:.2f} adoptions, against {per_item.drop("pioneer").mean():.2f} for the other
    nodes. The converse is a real limit: a state that *everyone* follows a little looks just like a
    pioneer whom no one follows.

    Directions are uncertain too, since most states share their year of adoption with another. The
    column `direction` says `clear`, for one way round and not the other, for {count_of(int(states["clear_arcs"].sum()), int(states["arcs"].sum()), "arc")}.
    `likely_sources` arranges each policy's adoptions in trees, and gives the depth of each. We
    count all from 5 on together.
""")


# %%
def depths(name):
    sources = lagnet.likely_sources(name, directed=True)
    return sources["depth"].clip(upper=5).value_counts(normalize=True).sort_index().rename("share")


# %% tags=["hide-input"] jupyter={"source_hidden": true}
depths = from_the_record(depths)

# %%
shares = depths("us-policies")
shares.to_frame().transpose().round(3)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    For {shares[0]:.0%} of the adoptions, no single state is a likelier source than the causes outside
    the network. They are roots, at depth 0. The arcs still explain
    {states["caused"].sum() / overview["adoptions"]:.0%} of all adoptions, but in small shares that are
    spread over several sources. This log does not show long chains of imitation.
""")

# %% [markdown]
# ## What comes next?
#
# `simulate` continues items that have begun. We hold out a small, a middling and a large policy, give
# the fit their first three adoptions, and count the adopters year by year in each run. They began
# in different years, so `now="last"` continues each from its own third adoption.


# %%
def forecast(name):
    log = lagnet.load_log(name).sort_values(["time", "node"])
    sizes = log.groupby("item").size().sort_values(kind="stable")
    is_new = log["item"].isin(sizes.index[len(sizes) * np.arange(1, 4) // 4])
    started = log[is_new].groupby("item").head(3)
    runs = lagnet.fit(log[~is_new]).simulate(started, now="last", runs=200)
    rows = []
    for item, began in started.groupby("item")["time"].min().items():
        real, simulated = (table[table["item"] == item] for table in (log, runs))
        for age in range(min(log["time"].max() - began, 200) + 1):
            so_far = simulated[simulated["time"] <= began + age].groupby("run").size()
            size = (real["time"] <= began + age).sum()
            rows.append((item, age, size, *so_far.quantile([0.1, 0.5, 0.9])))
    columns = ["item", "age", "size", "size_low", "size_median", "size_high"]
    return pd.DataFrame(rows, columns=columns)


# %% tags=["hide-input"] jupyter={"source_hidden": true}
forecast = from_the_record(forecast)

# %%
grid = sns.FacetGrid(forecast("us-policies"), col="item", sharex=False)
grid.map(plt.fill_between, "age", "size_low", "size_high", color="C2", alpha=0.2, linewidth=0)
grid.map(plt.plot, "age", "size_median", color="C2", label="median of the runs")
grid.map(plt.plot, "age", "size", color="C6", label="what happened")
figure = grid.figure

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    charts.dress_forecasts(grid),
    "forecasts",
    caption=f"""**Three policies, forecast from their first {GIVEN} adoptions.** They are those at the
        quartiles of final size. The band holds the middle 80% of the runs.""",
    alt="Three panels, each with the number of states that have a policy against its age: what "
    "happened, the median of the runs, and a wide band around it.",
)
is_better = held_out["error"] < held_out["usual_error"]
page.say(f"""
    Three examples prove nothing, so we also held out {held_out["items"]} policies. The 80% intervals
    hold the final size for {held_out["covered"]:.0%} of them. The median run is off by a factor of
    {np.exp(held_out["error"]):.2f} on average. That is {"a little better" if is_better else "no better"} than
    guessing the usual size for all, which is off by {np.exp(held_out["usual_error"]):.2f}.
    A policy's early speed says little about its final reach, while the model
    takes it to say much: see [Real cascades](real.ipynb#can-the-model-imitate-a-real-log).

    An item with a single row asks what happens if a policy starts in a given state.
""")


# %%
def what_if(name):
    fitted = lagnet.fit(lagnet.load_log(name))
    states = fitted.nodes["node"]
    runs = fitted.simulate(pd.DataFrame({"node": states, "item": states, "time": 0}), runs=200)
    sizes = runs.groupby(["item", "run"]).size().groupby("item")
    return sizes.agg(mean_size="mean", standard_error="sem").rename_axis("node")


# %% tags=["hide-input"] jupyter={"source_hidden": true}
what_if = from_the_record(what_if)

# %%
reach = what_if("us-policies")
reach.nlargest(shown, "mean_size").round(1)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
spread, chance = reach["mean_size"].std(), reach["standard_error"].mean()
hardly = spread < 1.5 * chance
page.say(f"""
    Between the starting states, the mean size has a standard deviation of {spread:.1f} states. The
    chance in the runs alone would give {chance:.1f}. So where a policy starts
    {"hardly matters, and the order above is mostly noise" if hardly else "does matter"}.
""")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
most_followed = listed(states.nlargest(3, "caused").index)
page.finding(f"""
    The log says more about the pattern than about any one pair. A shared border multiplies the odds of
    an edge by {by_border}, but most halves of the data agree on only
    {count_of(steady, len(edges), "edge")}. {first.name} is most often first, while {most_followed} are
    most often followed: being early and being copied are different things. Forecasts from a policy's
    first adoptions are {"a little better" if is_better else "no better"} than the usual size, and their
    80% intervals hold for {held_out["covered"]:.0%} of the policies.
""")
