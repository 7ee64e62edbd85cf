# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Real cascades
#
# *Does any of this work on a log that nobody simulated?*
#
# So far the networks were real, but we made the cascades ourselves. Here we take logs of what really
# happened: treaties, laws, alarms, traffic jams, floods, influenza and the habits of people online.
# Each comes with a known network that the method never sees.

# %% tags=["parameters"]
logs = "all"
steps_in_days = "auto"
drawn_pairs = 40

# %%
import numpy as np
import pandas as pd

from compendium import page, real_drawings, real_results
from compendium import real_charts as charts
from compendium.gains import where
from compendium.parameters import names, numbers
from compendium.real_trials import CLOCKS, STATES, TREATIES
from compendium.words import count_of, listed, with_interval
from compendium.worlds import FAULTS
from lagnet.evaluation.intervals import across_networks
from lagnet.support.checks import check_choice
from lagnet.support.messages import counted

page.begin()

# %%
for log in (chosen := list(CLOCKS) if logs == "all" else names(logs)):
    check_choice("log", log, list(CLOCKS))
results = real_results.results(chosen, None if steps_in_days == "auto" else numbers(steps_in_days))
every_log = results["overview"].set_index("log")
overview = every_log.loc[chosen]

# %% [markdown]
# ## The world, from the dates of its treaties

# %%
treaties, groups = every_log.loc[TREATIES], results["groups"]
pairs = where(results["pairs"], log=TREATIES)
judged = pairs.dropna(subset="known")
page.say(f"""
    The first log holds the days on which {treaties["nodes"]} countries ratified
    {treaties["items"]} environmental treaties: {treaties["adoptions"]:,} rows of a country, a
    treaty and a date. `bayes` gets those rows and no map. It sorts the countries into groups that
    ratify together, and ranks the pairs in which one follows the other.
""")
page.figure(
    real_drawings.treaties(pairs, groups),
    "treaties",
    caption=f"""**Countries, placed and coloured by their ratifications alone.** Colours are the
        groups of the fit, white is none, and lines are its {len(judged)} likeliest pairs. Geography
        comes in only afterwards, to name each group's main region and to darken the pairs that share a land
        border. Regions and borders are from mledoze/countries (ODbL).""",
    alt="A network of countries, labelled by their three-letter codes, in clusters of one colour "
    "each. The legend gives the region in which most of each cluster lies.",
)
at_home = groups["in_region"].sum() / groups["size"].sum()
page.say(f"""
    The fit finds {counted(len(groups), "group")}, and {at_home:.0%} of
    their members lie in their group's main region. Of the pairs drawn, {judged["known"].mean():.0%}
    share a land border, against {treaties["chance"]:.1%} of all pairs.
""")

# %% [markdown]
# Not all of that is imitation. A treaty on a river or a sea is open only to the countries around
# it, so who ratifies it at all already says where they lie.
#
# ## Which states follow each other?

# %%
states, ranked = every_log.loc[STATES], where(results["pairs"], log=STATES)
drawn = ranked.head(drawn_pairs)
page.say(f"""
    The second log holds the years in which the {states["nodes"]} US states adopted
    {states["items"]} policies. Its clock is coarse, so adoptions in the same year count as
    evidence too. This time we put each state near its place on the map.
""")
page.figure(
    real_drawings.states(drawn),
    "states",
    caption=f"""**The {len(drawn)} likeliest ties between states, and which of them are borders.**
        Tiles that touch need not share a border. The table below lists the same pairs.""",
    alt="The fifty states as circles on a rough map. Lines join the likeliest pairs, and are thick "
    "and green where the two states share a border.",
)
borders = drawn["known"].dropna()
page.say(f"""
    The likeliest tie joins {ranked["source"].iloc[0]} and {ranked["target"].iloc[0]}. The two
    states share a border in {count_of(int(borders.sum()), len(borders), "likeliest pair")}. Among
    all pairs of states, {states["chance"]:.0%} do. The method itself is sure enough to choose
    {counted(states["chosen"], "edge")}.
""")
columns = {
    "source": "state",
    "target": "other state",
    "probability": "probability",
    "border": "border",
    "shared": "shared policies",
    "source_first": "state first",
    "target_first": "other first",
}
listing = ranked.assign(border=ranked["known"].map({1: "yes", 0: "no"}))
listing = listing[list(columns)].rename(columns=columns)
page.table(
    listing.head(drawn_pairs),
    "states-table",
    caption="""**The likeliest ties.** The other shared policies came in the same year. The download
        holds every pair that the fit ranks.""",
    formats="{:.2f}",
    data={"": listing},
)

# %% [markdown]
# ## What each truth is worth
#
# Nobody recorded who influenced whom in any of these logs. Each known network is only one along
# which influence is plausible, so a pair outside it need not be a false edge. Compare methods on one
# log, and do not read a precision as the share of real influence that was found.

# %%
worth = {
    "treaties": "Land borders, which are only a proxy. Islands have none, and a regional treaty "
    "reveals borders without any influence.",
    "us-policies": "Borders, again a proxy. A state may well copy a distant one of like politics.",
    "telecom-alarms": "The links between devices, recorded apart from their alarms. Faults can "
    "travel along them, but one item mixes unrelated faults.",
    "la-traffic": "Road sensors that are near each other, and not only consecutive ones. Rush hour "
    "is a common cause.",
    "danube": "The river between its gauges, so the true path of a flood. But water often passes "
    "several gauges in a day, and rain is a common cause.",
    "german-flu": "Borders between districts, a proxy for travel. Each season is one item, so "
    "there are very few.",
    "lastfm": "Declared friendships. Friends may share a taste without following each other, and "
    "nearly all dates are the first of a month.",
    "christianity": "Ties between the users of a Stack Exchange site. They may come from the same "
    "questions and answers as the log, so the two may not be independent.",
    "ciao": "Declared trust between reviewers. Few of those pairs reviewed the same product.",
}
page.say("\n".join(f"- **`{log}`**. {worth[log]}" for log in chosen))
page.table(
    overview[["nodes", "items", "adoptions", "edges", "ceiling"]].reset_index(),
    "real-logs",
    caption="""**The logs and their networks**, taken as undirected and among the adopters. The
        ceiling is the share of edges whose ends have an item in common: shared items can reveal no
        others. [Data and licences](../manual/data.md#logs) has the sources, and the rule that makes
        each log.""",
    formats="{:.2f}",
)

# %% [markdown]
# ## Every log, every method
#
# We set `bayes` against three rivals.
#
# - **Chance** is the precision of a random guess.
# - **The paper's metrics** need a step, and these logs come with none. We try several, and give each
#   metric the one that suits it best. That is generous, since it takes the answer to find that step,
#   and again to pick the best metric.
# - **The order baseline** needs no step and no model. It scores a pair by how much nearer the two are
#   in the order of adoption than chance would put them. It was the best of the simple scores that
#   we tried, on these logs among others.
#
# A user has no known network, but can run `lagnet check`. It holds out whole items, fits on the
# rest, and scores who adopted next. Its verdict is `edges` if the network predicts new items better
# than groups do, `groups` if groups explain as much, `crowd` if neither improves on activity and
# the crowd, and `too little` if the log cannot tell.
#
# **This is no blind test.** `bayes` has the same defaults on every log, but all these logs were in
# view while it was built, so it may do less well on a new one. The ranges in brackets below are 95%
# intervals from resampling the logs.

# %%
steps = results["steps"]
best = real_results.at_best_step(steps)
winners = best.drop_duplicates("log").set_index("log")
precision = pd.DataFrame(
    {
        "chance": overview["chance"],
        "TCOS1": where(best, metric="TCOS1").set_index("log")["precision"],
        "best metric": winners["precision"],
        "order baseline": overview["baseline"],
        "bayes": overview["precision"],
    }
).loc[chosen]
page.figure(
    charts.every_log(precision, overview),
    "real-methods",
    caption="""**Precision against the known network, and the check that needs none.** Each metric
        has its best step. On the right, `groups` is the gain over activity and the crowd, and
        `network` the further gain over the groups, with 95% intervals over the held-out items
        where those are enough. Some intervals are narrower than their marks.""",
    alt="A row for each log. The left panel marks the precision of chance, TCOS1, the best metric, "
    "the order baseline and bayes. The right panel has the check's two gains and its verdict.",
)
summary = precision.assign(verdict=overview["verdict"])
summary.insert(3, "which", winners["metric"])
page.table(
    summary.reset_index(),
    "real-precision",
    caption="**Precision at $E$, and the verdict of `check`.** The download adds its gains.",
    data={"": summary.join(overview.filter(regex="_(gain|low|high)$")).reset_index()},
)


def quoted(logs):
    return listed(f"`{log}`" for log in logs)


def ratio_to(rival, logs):
    logarithms = np.log(precision["bayes"] / precision[rival])[logs]
    return with_interval(across_networks(logarithms, lambda sample: np.exp(sample.mean())), ".2f")


ahead = precision.rsub(precision["bayes"], axis=0) > 0.0005
for rival in ("order baseline", "best metric"):
    behind = precision.index[precision[rival] > precision["bayes"] + 0.0005]
    page.say(f"""
        `bayes` is above the {rival} on {count_of(ahead[rival].sum(), len(chosen), "log")}
        {f"and below it on {quoted(behind)}" if len(behind) else "and never below it"}. The
        geometric mean of their ratio is {ratio_to(rival, chosen)}.
    """)
if by_activity := [log for log in chosen if "PA" in winners["metric"][log]]:
    page.say(f"""
        On {quoted(by_activity)} the best metric is of the class PA, which rewards a pair for being
        busy. `bayes` counts being busy as a rival to an edge, so it gives up that signal.
    """)
    if others := [log for log in chosen if log not in by_activity]:
        page.say(f"""
            On the other {counted(len(others), "log")}, its ratio is {ratio_to("order baseline", others)}
            to the baseline and {ratio_to("best metric", others)} to the best metric.
        """)

# %% [markdown]
# ### What the fit says of itself
#
# Precision at $E$ takes the number of edges from the answer. Left alone, `bayes` chooses its own
# number, and divides the adoptions among its four causes.

# %%
page.figure(
    charts.causes(overview),
    "real-causes",
    caption="**What explains the adoptions**, according to the fit.",
    alt="A stacked bar for each log, split among the network, the group, the crowd and outside.",
)
own = overview[["edges", "chosen"]].assign(
    claimed=overview["claimed"] / overview["chosen"],
    known=overview["hits"] / overview["chosen"],
    verdict=overview["verdict"],
)
page.table(
    own.rename(columns={"edges": "known edges"}).reset_index(),
    "real-choice",
    caption="""**The edges that it chooses.** `claimed` is their mean probability, and `known` the
        share that are in the known network.""",
    formats="{:.2f}",
)
verdicts = overview.groupby("verdict", sort=False).groups
page.say(f"""
    The check says {"; ".join(f"`{word}` on {quoted(on)}" for word, on in verdicts.items())}.
""")
if len(some := own.dropna()):
    page.say(f"""
        Where it chooses edges, it claims {some["claimed"].mean():.2f} for them on average, and
        {some["known"].mean():.2f} of them are in the known network. A probability speaks of one node
        following another under the model, and not of a border or a friendship.
    """)

# %% [markdown]
# ### The step matters
#
# A one-step metric counts the items that two nodes adopted within one step of each other. With a
# short step it sees almost nothing. With a very long one it counts nearly every shared item.

# %%
page.figure(
    charts.by_step(steps, overview),
    "real-steps",
    caption="""**Precision against the step.** The best metric is chosen anew at each step. `bayes`
        takes no step, so its line is flat. The scales differ.""",
    alt="A panel for each log, with the precision of TCOS1 and of the best metric against the "
    "step, and level lines for bayes and for chance.",
)
spans = where(steps, metric="TCOS1").groupby("log")["precision"].agg(["min", "max"])
widest = spans.loc[(spans["max"] - spans["min"]).idxmax()]
page.say(f"""
    With nothing changed but the step, the precision of TCOS1 on `{widest.name}` runs from
    {widest["min"]:.3f} to {widest["max"]:.3f}.
""")
page.table(
    {
        log: where(best, log=log)[["metric", "step", "precision", "auc"]].rename(
            columns={"step": CLOCKS[log].unit}
        )
        for log in chosen
    },
    "real-metrics",
    caption="**Each metric at its best step.** The download holds every step.",
    formats={clock.unit: "{:g}" for clock in CLOCKS.values()},
    data={log: where(steps, log=log) for log in chosen},
)

# %% [markdown]
# ## How the method can be fooled
#
# Nodes can adopt close together for reasons that need no network. To see which of them pass for
# edges, we simulate logs in which nobody passes anything on. Every edge chosen there is false.

# %%
empty = results["no-network"]
empty = empty.assign(false=empty["chosen"] / empty["nodes"])
kinds = empty.groupby("world", sort=False)
worst = kinds["false"].max()
page.figure(
    charts.no_network(empty),
    "no-network",
    caption=f"""**Logs with no network.** On the left, each mark is one of the {len(empty)} logs,
        and the right answer is 0. The bars are means over the logs of a kind.""",
    alt="A row for each kind of log. The left panel marks the false edges for each node, and the "
    "right panel splits the adoptions among the network, the group, the crowd and outside.",
)
page.table(
    pd.DataFrame(
        {
            "what happens": worst.index.to_series().map(FAULTS),
            "false edges": kinds["chosen"].max(),
            "for each node": worst,
            "verdicts": kinds["verdict"].agg(lambda words: ", ".join(words.unique())),
        }
    ).reset_index(names="kind"),
    "no-network-table",
    caption="**The worst log of each kind**, and the verdicts of `check` on all of them.",
)
misled, plain = where(empty, verdict="edges")["world"], where(empty, world="none")
fooled = (
    f"It is fooled most by `{worst.idxmax()}`, with up to {worst.max():.2f} false edges for each node."
    if worst.any()
    else ""
)
under = f", under {quoted(misled.unique())}" if len(misled) else ""
page.say(f"""
    `bayes` chooses no edge at all on {count_of((empty["chosen"] == 0).sum(), len(empty), "log")}.
    {fooled} The check gives the false verdict `edges` on
    {count_of(len(misled), len(empty), "log")}{under}.

    Read the shares with care too. Under `none` there are no groups and no crowd, yet the fit credits
    them with {plain["group_share"].mean():.0%} and {plain["crowd_share"].mean():.0%} of the
    adoptions. And the network, which is never there, gets up to {empty["network_share"].max():.0%}.
""")

# %% [markdown]
# The model was built against these very patterns, so this test is a kind one. [The
# ablation](learning.ipynb#what-each-term-is-worth) shows how many false edges appear when it lacks
# the term for one. A pattern that it has no term for, and that brings the same nodes together item
# after item, is left to the edges. Such edges also predict new items, so the check can pass them.
#
# ## What no log can show
#
# An edge says that one node tends to adopt soon after the other, more often than their habits, their
# groups, the crowd and the other edges would explain. Some questions stay open however long the log.
#
# - **Influence, or a common cause?** Two states with the same lobbyist pass the same laws at about
#   the same time, without ever looking at each other. A hidden cause that touches just two nodes
#   leaves the same log as an edge. {cite:t}`shalizi2011` show that likeness and contagion are
#   generically confounded in observational data, even where the network is known.
# - **Direct, or through someone unseen?** A node that is missing from the log leaves edges between
#   its neighbours.
# - **No tie, or an idle one?** A tie that never carried an item leaves no trace.
# - **Who led, within one tick?** Two adoptions with the same time stamp speak for a tie, but not for
#   its direction.
#
# To settle the first takes an experiment, or knowledge from outside the log. Take the list of edges
# as leads to check.
#
# ## Finding

# %%
times = precision["bayes"] / precision["chance"]
reach = (
    f"from {times.min():.1f} times chance on `{times.idxmin()}` to {times.max():.1f} times on "
    f"`{times.idxmax()}`"
    if len(chosen) > 1
    else f"{times.max():.1f} times chance on `{chosen[0]}`"
)
page.finding(f"""
    Ratifications alone put {at_home:.0%} of the grouped countries with their own region. With no step to
    tune, `bayes` reaches {reach}. It is above the order baseline on
    {count_of(ahead["order baseline"].sum(), len(chosen), "log")}, and above the paper's best metric
    at its best step on {count_of(ahead["best metric"].sum(), len(chosen), "log")}. Its precision is
    {precision["bayes"].max():.2f} at best, against networks that are mostly proxies. An inferred
    edge is a lead, and not proof of influence.
""")
