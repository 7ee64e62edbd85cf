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
# Each comes with a known network to judge the method by.

# %% tags=["parameters"]
logs = [
    "treaties",
    "us-policies",
    "telecom-alarms",
    "la-traffic",
    "danube",
    "german-flu",
    "lastfm",
    "christianity",
    "ciao",
]
steps_in_days = "auto"
drawn_pairs = 40

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.experiments.questions import GIVEN
from compendium.experiments.real import CLOCKS, STATES, TREATIES
from compendium.figures import drawings as real_drawings
from compendium.figures import real as charts
from compendium.page.intervals import across_networks
from compendium.page.parameters import choices, numbers
from compendium.page.scenarios import DESCRIPTIONS
from compendium.page.theme import fit_to_page
from compendium.page.words import LEVEL, count_of, counted, named, number, with_interval
from compendium.paper.gains import where
from compendium.results import real as real_results
from compendium.results.stand_ins import from_the_record

page.begin()
logs = choices("log", logs, CLOCKS)

# %% [markdown]
# The logs belong to others, and are downloaded on first use. So that the book builds without them,
# a folded cell after each function below swaps in that function's recorded result. Skip that cell, and
# the function computes its result from the log.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import lagnet

# %% tags=["hide-input"] jupyter={"source_hidden": true}
results = real_results.results(logs, None if steps_in_days == "auto" else numbers(steps_in_days))
every_log = results["overview"].set_index("log")
overview = every_log.loc[logs]

# %% [markdown]
# ## The world, from the dates of its treaties

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    The first log holds the days on which {every_log["nodes"][TREATIES]} countries ratified
    {every_log["items"][TREATIES]} environmental treaties: {every_log["adoptions"][TREATIES]:,} rows
    of a country, a treaty and a date. `bayes` gets those rows and no map. Before it fits
    any edge, it sorts the countries into groups. It links those that ratify close together, and
    finds communities among them by the Louvain method.
""")


# %%
def groups_in(name):
    nodes = lagnet.fit(lagnet.load_log(name)).nodes
    return nodes.groupby("group")["node"].agg(size="size", members=" ".join)


# %% tags=["hide-input"] jupyter={"source_hidden": true}
groups_in = from_the_record(groups_in)

# %%
groups_in("treaties").head()

# %% [markdown]
# It also ranks the pairs in which one country follows the other. The drawing shows both.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
treaties, groups = every_log.loc[TREATIES], results["groups"]
pairs = where(results["pairs"], log=TREATIES)
judged = pairs.dropna(subset="known")
page.figure(
    real_drawings.treaties(pairs, groups),
    "treaties",
    caption=f"""**Countries, placed and coloured by their ratifications alone.** Colours are the
        Louvain communities, and white is none. Lines are the fit's {len(judged)} likeliest pairs. Geography
        comes in only afterwards, to name each group's main region and to draw the pairs that share a land
        border as solid lines. Regions and borders are from mledoze/countries (ODbL).""",
    alt="A network of countries, labelled by their three-letter codes, in clusters of one colour "
    "each. The legend gives the region in which most of each cluster lies.",
)
at_home = groups["in_region"].sum() / groups["size"].sum()
page.say(f"""
    The Louvain method finds {counted(len(groups), "group")}, and {at_home:.0%} of their members lie in
    their group's main region. That step owes nothing to the model of spreading. The pairs are the
    model's own result: {judged["known"].mean():.0%} of those drawn share a land border, against
    {treaties["chance"]:.1%} of all pairs.
""")

# %% [markdown]
# Not all of that is imitation. A treaty on a river or a sea is open only to the countries around
# it, so who ratifies it at all already says where they lie.
#
# ## Which states follow each other?

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    The second log holds the years in which the {every_log["nodes"][STATES]} US states adopted
    {every_log["items"][STATES]} policies. Its clock is coarse, so adoptions in the same year count
    as evidence too. We list the likeliest pairs, and only then look up which share a border.
""")


# %%
def likeliest_pairs(name, count):
    pairs = lagnet.fit(lagnet.load_log(name)).edges(count)
    known = lagnet.load_network(name)
    pairs["known"] = [known.has_edge(*pair) for pair in pairs[["source", "target"]].values]
    return pairs[["source", "target", "probability", "known"]].astype({"known": "boolean"})


# %% tags=["hide-input"] jupyter={"source_hidden": true}
likeliest_pairs = from_the_record(likeliest_pairs)

# %%
drawn = likeliest_pairs("us-policies", drawn_pairs)
drawn.head()

# %% [markdown]
# This time we put each state near its place on the map.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
states, ranked = every_log.loc[STATES], where(results["pairs"], log=STATES)
page.figure(
    real_drawings.states(drawn.astype({"known": float})),
    "states",
    caption=f"""**The {len(drawn)} likeliest edges between states, and which of them are borders.**
        Tiles that touch need not share a border. The table below lists the same pairs.""",
    alt="The fifty states as circles on a rough map. Lines join the likeliest pairs, and are thick "
    "and green where the two states share a border.",
)
borders = drawn["known"].dropna()
page.say(f"""
    The likeliest edge joins {ranked["source"].iloc[0]} and {ranked["target"].iloc[0]}. A border
    lies between the states in {count_of(int(borders.sum()), len(borders), "likeliest pair")}. Among
    all pairs of states, {states["chance"]:.0%} share one. The method itself is sure enough to choose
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
    listing.head(len(drawn)),
    "states-table",
    caption="""**The likeliest edges.** The other shared policies came in the same year. The download
        holds every pair that the fit ranks.""",
    formats="{:.2f}",
    data={"": listing},
)

# %% [markdown]
# ## What each known network is worth
#
# Nobody recorded who influenced whom in any of these logs. Each known network is only one along
# which influence is plausible, so a pair outside it need not be a false edge. Compare methods on one
# log, and do not read a precision as the share of real influence that was found.
# [The leaderboard](peers.ipynb) adds further logs, two of which do record who passed on each item.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
worth = {
    "treaties": "Land borders, which are only a proxy. Islands have none, and a regional treaty "
    "reveals borders without any influence.",
    "us-policies": "Borders, again a proxy. A state may well copy a distant one of like politics.",
    "telecom-alarms": "The links between devices, recorded apart from their alarms. Faults can "
    "travel along them, but one item mixes unrelated faults.",
    "la-traffic": "Road sensors that are near each other, and not only consecutive ones. Rush hour "
    "is a common cause.",
    "danube": "The river between its gauges, so the true path of a flood. Rain is a common "
    "cause, and most floods reach neighbouring gauges on the same day.",
    "german-flu": "Borders between districts, a proxy for travel. Each season is one item, so "
    "there are very few.",
    "lastfm": "Declared friendships. Friends may share a taste without following each other, and "
    "nearly all dates are the first of a month.",
    "christianity": "Links between the users of a Stack Exchange site. They may come from the same "
    "questions and answers as the log, so the two may not be independent.",
    "ciao": "Declared trust between reviewers. Few of those pairs reviewed the same product.",
}
page.say("\n".join(f"- **`{log}`**. {worth[log]}" for log in logs))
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
# For each log we ask three things. `lagnet.evaluate` gives the precision against the known network.
# `lagnet.fit` divides the adoptions among the model's four causes. And `lagnet.check` is for the user,
# who has no known network. It holds out whole items, fits on the rest, and scores who adopted next.
# It gives one of five verdicts.
#
# - `edges`: the network predicts new items better than groups do, and owes some of that to their timing.
#   In a thin log, where most pairs meet only once, the timing is enough.
# - `similarity`: the network predicts who adopts, but not when. The fit then chooses no edge.
# - `groups`: groups explain as much as the network.
# - `crowd`: neither adds to the nodes' activity and the items' popularity.
# - `too little`: the log cannot tell.


# %%
def examine(name):
    log, known = lagnet.load_log(name), lagnet.load_network(name)
    scores = lagnet.evaluate(log, known, method="bayes", adopters_only=True)
    return {
        "precision": scores["precision"].item(),
        "verdict": lagnet.check(log).attrs["verdict"],
        **lagnet.fit(log).shares.add_suffix("_share"),
    }


# %% tags=["hide-input"] jupyter={"source_hidden": true}
examine = from_the_record(examine)

# %%
found = pd.DataFrame([examine(name) for name in logs], index=logs)
found[["precision", "verdict"]]

# %% [markdown]
# To judge those figures, we set `bayes` against three rivals.
#
# - **Chance** is the precision of a random guess.
# - **The paper's metrics** need a step, and these logs come with none. We try several, and give each
#   metric the one that suits it best. That is generous, since it takes the answer to find that step,
#   and again to pick the best metric.
# - **The order baseline**, `order`, needs no step and no model. It scores a pair by how much nearer the
#   two are in the order of adoption than chance would put them. It was the best of the simple scores that
#   we tried, on these logs among others.
#
# **This is no blind test.** `bayes` has the same defaults on every log, but all these logs were in
# view while it was built, so it may do less well on a new one. A range in brackets below is a 95%
# interval across the logs. It covers the choice of logs, and not the chance within one.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
steps = results["steps"]
best = real_results.at_best_step(steps)
winners = best.drop_duplicates("log").set_index("log")
precision = pd.DataFrame(
    {
        "chance": overview["chance"],
        "TCOS1": where(best, metric="TCOS1").set_index("log")["precision"],
        "best metric": winners["precision"],
        "order baseline": overview["baseline"],
        "bayes": found["precision"],
    }
).loc[logs]
page.figure(
    charts.every_log(precision, overview),
    "real-methods",
    caption="""**Precision against the known network, and the check that needs none.** Each metric
        has its best step. On the right, `groups` is the gain over activity and popularity, and
        `network` the further gain over the groups. `timing` is what the network's edges lose when
        each item's times are shuffled among its adopters. Lines are 95% intervals over the
        held-out items, where those are enough. Some intervals are narrower than their marks.""",
    alt="A row for each log. The left panel marks the precision of chance, TCOS1, the best metric, "
    "the order baseline and bayes. The right panel has the check's three gains and its verdict.",
)
summary = precision.assign(verdict=found["verdict"]).rename_axis("log")
summary.insert(3, "which", winners["metric"])
page.table(
    summary.reset_index(),
    "real-precision",
    caption="**Precision at $E$, and the verdict of `check`.** The download adds its gains.",
    data={"": summary.join(overview.filter(regex="_(gain|low|high)$")).reset_index()},
)


def ratio_to(rival):
    return with_interval(real_results.mean_ratio(precision["bayes"], precision[rival]), ".2f")


ahead = precision.rsub(precision["bayes"], axis=0) > LEVEL
for rival in ("order baseline", "best metric"):
    behind = precision.index[precision[rival] > precision["bayes"] + LEVEL]
    page.say(f"""
        `bayes` is above the {rival} on {count_of(ahead[rival].sum(), len(logs), "log")}
        {f"and below it on {named(behind)}" if len(behind) else "and never below it"}. The
        geometric mean of their ratio is {ratio_to(rival)}.
    """)
if by_activity := [log for log in logs if "PA" in winners["metric"][log]]:
    page.say(f"""
        On {named(by_activity)} the best metric uses the similarity index PA, which rewards a pair for
        being active. So those known networks mostly join active nodes. `bayes` looks for what activity
        does not explain, and so it gives up some of that signal.
    """)

# %% [markdown]
# ### What the fit says of itself
#
# Precision at $E$ takes the number of edges from the answer. Left alone, `bayes` chooses its own
# number, and divides the adoptions among its four causes. The package calls the exogenous cause
# `outside`, and the mean-field one `crowd`.

# %%
shares = found.filter(like="_share").rename(columns=lambda name: name.removesuffix("_share"))
shares = shares.melt(var_name="cause", value_name="share", ignore_index=False)
colours = {"outside": "0.87", "crowd": "C4", "group": "C3", "network": "C2"}
bars = {"multiple": "stack", "shrink": 0.7, "alpha": 1, "linewidth": 0, "palette": colours}

figure, axes = plt.subplots()
shares = shares.reset_index(names="log")
sns.histplot(shares, y="log", weights="share", hue="cause", hue_order=list(colours), **bars)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
charts.dress_causes(axes)
page.figure(
    fit_to_page(figure, 1 + 0.26 * len(found)),
    "real-causes",
    caption="**What explains the adoptions**, according to the fit.",
    alt="A stacked bar for each log, split among the network, the group, the crowd and outside.",
)
choice = overview[["edges", "chosen"]].assign(
    predicted=overview["claimed"] / overview["chosen"],
    known=overview["hits"] / overview["chosen"],
    network=np.exp(overview["network_gain"]),
    timing=np.exp(overview["timing_gain"]),
    verdict=overview["verdict"],
)
page.table(
    choice.rename(columns={"edges": "known edges"}).reset_index(),
    "real-choice",
    caption="""**The edges that it chooses.** `predicted` is their mean probability, and `known` the
        share that are in the known network. `network` and `timing` are the check's gains as factors
        on the probability of the next adopter, so 1 is no gain.""",
    formats="{:.2f}",
)
verdicts = overview.groupby("verdict", sort=False).groups
page.say(f"""
    The check says {"; ".join(f"`{word}` on {named(on)}" for word, on in verdicts.items())}.
""")
if len(thin := where(choice.assign(basis=overview["basis"]), basis="order")):
    page.say(f"""
        It takes {named(thin.index)} for [thin logs](../manual/model.md#thin-logs), and credits most of their
        adoptions to an earlier adopter. That assumption suits replies, and it is generous where people merely
        share a taste: only {thin["known"].min():.0%} of the edges that it chooses on `{thin["known"].idxmin()}`
        are in the known network.
    """)
if len(some := choice.dropna(subset="predicted")):
    page.say(f"""
        Where it chooses edges, their mean probability is {some["predicted"].mean():.2f}, but only
        {some["known"].mean():.0%} of them are in the known network. Part of the gap is that a
        probability speaks of one node following another, and not of a border or a friendship. Part of
        it is that the model is too sure: see [Limits](../manual/limits.md#what-a-probability-means).
    """)

# %% [markdown]
# ### The step matters
#
# A one-step metric counts the items that two nodes adopted within one step of each other. With a
# short step it sees almost nothing. With a very long one it counts nearly every shared item. Here is
# the precision of the three cosines on the treaties, by the step in days.


# %%
def treaty_metrics(metrics, days):
    log, borders = lagnet.load_log("treaties"), lagnet.load_network("treaties")
    options = {"method": metrics, "adopters_only": True}
    scores = pd.concat(
        lagnet.evaluate(log, borders, step=f"{n}d", **options).assign(step=n) for n in days
    )
    return scores.pivot(index="method", columns="step", values="precision").loc[metrics, days]


# %% tags=["hide-input"] jupyter={"source_hidden": true}
treaty_metrics = from_the_record(treaty_metrics)

# %%
treaty_metrics(["COS", "TCOS", "TCOS1"], [1, 10, 100, 1000, 10_000]).rename(columns="{:,g}".format)

# %% [markdown]
# The figure does the same for every log, and adds the best of the 24 metrics.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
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
of_static = where(best, metric="COS").set_index("log")["precision"][logs]
static_wins = of_static - precision["TCOS1"] > -LEVEL
page.say(f"""
    With nothing changed but the step, the precision of TCOS1 on `{widest.name}` runs from
    {widest["min"]:.3f} to {widest["max"]:.3f}. COS, which ignores time, matches or beats TCOS1 at
    its best step on {count_of(static_wins.sum(), len(logs), "log")}. So in these logs, which nodes share items
    at all says about as much as when. The temporal metrics also give no weight to simultaneous adoptions, which a coarse clock
    makes common.
""")
page.table(
    {
        log: where(best, log=log)[["metric", "step", "precision", "auc"]].rename(
            columns={"step": CLOCKS[log].unit}
        )
        for log in logs
    },
    "real-metrics",
    caption="**Each metric at its best step.** The download holds every step.",
    formats={clock.unit: "{:g}" for clock in CLOCKS.values()},
    data={log: where(steps, log=log) for log in logs},
)

# %% [markdown]
# ## When half of the edges are known
#
# The next three tests repeat, on every log, what [the next chapter](questions.ipynb) does on one. That
# chapter shows the code. First we tell the fit a random half of each known network, and measure
# precision on the other half. To be of use, it must beat both the log alone and the known half alone.
# From the known half alone, we rank pairs by their common neighbours (the resource allocation index).

# %% tags=["hide-input"] jupyter={"source_hidden": true}
half = results["half-known"].set_index("log").loc[logs]
better_alone = half[["log_alone", "known_alone"]].max(axis=1)
gain_from_known = with_interval(real_results.mean_ratio(half["both"], better_alone), ".2f")
page.table(
    half.rename(columns=lambda name: name.replace("_", " ")).reset_index(),
    "half-known",
    caption="**Precision on the edges that were not told**, from the log, the known half, and both.",
)
losses = half.index[half["both"] < better_alone - LEVEL]
page.say(f"""
    Both together beat the log alone on
    {count_of((half["both"] > half["log_alone"] + LEVEL).sum(), len(half), "log")}. Over the better of
    the two parts, the geometric mean of the ratio is {gain_from_known}.
    {f"One part alone does better on {named(losses)}." if len(losses) else ""} So if you know many edges,
    try a plain link predictor too.
""")

# %% [markdown]
# ## Is a stable edge a true one?
#
# An edge's stability is the share of the fits on random halves of the items that choose it. Does it sort
# true edges from false ones better than the probability does? We take each fit's best $E$ pairs, or all
# that it chooses if those are more. The AUC is the chance that a pair of the known network scores above
# one that is not in it.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
sorting = results["stability"].set_index("log").loc[logs]
aucs = sorting[["auc_probability", "auc_stability"]].dropna()
lead = across_networks(aucs["auc_stability"] - aucs["auc_probability"])
titles = {"true": "known", "auc_probability": "AUC of probability"}
titles |= {"auc_stability": "AUC of stability", "mean_stability": "their stability"}
page.table(
    sorting.rename(columns=titles).reset_index(),
    "real-stability",
    caption="""**Stability against probability.** An AUC of 0.5 is chance. The last column is the mean
        over the chosen edges.""",
    formats="{:.2f}",
)
sorts = (
    "better than" if lead.low > 0 else "worse than" if lead.high < 0 else "no clearly better than"
)
page.say(f"""
    Stability has the higher AUC on
    {count_of((aucs["auc_stability"] > aucs["auc_probability"]).sum(), len(aucs), "log")}. The mean
    difference is {with_interval(lead, "+.3f")}, so it sorts the edges {sorts} probability does. Where a fit
    chooses few edges, most of these pairs have a stability of 0, which cannot sort them at all. Elsewhere both
    come from the same evidence, and a false edge with a steady cause is stable too. So use stability to see
    which edges would recur in new data, and not as a test of truth.
""")

# %% [markdown]
# ## Can the model imitate a real log?
#
# `Fit.simulate` draws new logs from a fit. Their items begin when and where the real ones did, and stop
# when the log ends. If the model is right, they grow as large and last as long as the real ones.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
likeness = real_results.with_relative_durations(results["likeness"], logs)
page.figure(
    charts.likeness(likeness),
    "real-likeness",
    caption="""**Sizes and durations of the items, real and simulated.** A mark is the median, a thick line
        the middle half, and a thin line the middle 80%. Each log's durations are divided by the real
        90th percentile.""",
    alt="A row for each log and two panels, for size and for duration. Each has one range for the "
    "real items and one for the simulated ones.",
)
medians = where(likeness, quantile=0.5).set_index("log")
for what in ("size", "duration"):
    ratio = (medians[f"simulated_{what}"] / medians[what]).fillna(1)
    over, under = ratio.index[ratio > 1.5], ratio.index[ratio < 1 / 1.5]
    page.say(f"""
        The median {what} is right within a factor of 1.5 on
        {count_of(len(ratio) - len(over) - len(under), len(ratio), "log")}.
        {f"It is too large on {named(over)}." if len(over) else ""}
        {f"It is too small on {named(under)}." if len(under) else ""}
    """)
longest = where(likeness, quantile=0.9).set_index("log")["simulated_duration"]
page.say(f"""
    The model errs more in the tails. Its longest items last over a fifth longer than the real ones on
    {named(longest.index[longest > 1.2])}, as measured at the 90th percentile.
""")

# %% [markdown]
# That test is kind, since the simulation learns from the same log how its items differ. It also knows
# nothing of how the log was cut. Where only items above some size were kept, or an item is a fixed
# window of time, it goes on making small or long ones. A harder test is to forecast new items.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
forecasts = results["forecasts"].set_index("log").loc[logs]
factors = np.exp(forecasts[["error", "usual_error"]])
titles = {"too_large": "larger", "usual_error": "error of the usual size"}
titles |= {"speed_and_size": "speed and size", "speed_and_forecast": "speed and forecast"}
page.table(
    forecasts.assign(**factors).rename(columns=titles).reset_index(),
    "real-forecasts",
    caption=f"""**Final sizes of held-out items, forecast from their first {GIVEN} adopters.** Both sizes
        are counted until the log ends. `covered` is
        the share within their 80% interval, and `larger` the share above it. An error is the mean factor
        by which the median run, or the log's median size, is off. The last two columns are rank
        correlations with how quickly the first adopters came.""",
    formats="{:.2f}",
)
coverage, no_worse = forecasts["covered"].mean(), forecasts["error"] <= forecasts["usual_error"]
speed = (
    forecasts.filter(like="speed").mul(forecasts["items"], axis=0).sum() / forecasts["items"].sum()
)
widest_gap = (forecasts["speed_and_forecast"] - forecasts["speed_and_size"]).idxmax()
page.say(f"""
    The 80% intervals hold from {forecasts["covered"].min():.0%} to {forecasts["covered"].max():.0%} of a log's
    sizes, and {coverage:.0%} on average. Where most items are tiny, an interval of whole numbers holds more
    than it says. The median run errs no more than
    the usual size on {count_of(no_worse.sum(), len(forecasts), "log")}.

    The last two columns show where the model fails. In it, one multiplier makes an item both fast and
    large, so a quick start raises the forecast: over all these items, the correlation is
    {number(speed["speed_and_forecast"], ".2f")}. With the real sizes it is
    {number(speed["speed_and_size"], ".2f")}, and the gap is widest on `{widest_gap}`. A real item can be slow and still reach everyone, or flare
    up and stop. The model has no term for an item's own speed, so it is too sure of what a start means.
""")

# %% [markdown]
# ## How the method can be fooled
#
# Nodes can adopt close together for reasons that need no network. To see which of them pass for
# edges, we simulate logs in which nobody passes anything on. Every edge chosen there is false.
#
# In the first log, some nodes are merely busier than others. In the second, each node also has a twin
# that hears the same news, and so adopts the same items a little earlier or later. In the third, nodes
# and items lie on a line of tastes, and a node adopts the items near it, at a random time.

# %%
rng = np.random.default_rng(0)
activity = rng.lognormal(-2.5, 0.7, size=(100, 1))
node, item = np.nonzero(rng.random((100, 200)) < activity)
busy = pd.DataFrame({"node": node, "item": item, "time": rng.exponential(10, len(node))})
twins = busy.assign(node=busy["node"] + 100, time=busy["time"] + rng.normal(size=len(busy)))
node, item = np.nonzero(
    abs(rng.random((100, 1)) - rng.random(300)) < rng.uniform(0, 0.1, (100, 300))
)
tastes = pd.DataFrame({"node": node, "item": item, "time": rng.exponential(10, len(node))})

tricks = pd.DataFrame(columns=["false edges", "verdict"])
for kind, log in {"busy": busy, "twins": pd.concat([busy, twins]), "tastes": tastes}.items():
    tricks.loc[kind] = len(lagnet.fit(log).edges()), lagnet.check(log).attrs["verdict"]
tricks.rename_axis("log")

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    The model has a term for being busy, and there it chooses
    {counted(tricks["false edges"]["busy"], "edge")}. It has none for a cause that only two nodes
    share. With {len(activity)} pairs of twins it chooses
    {counted(tricks["false edges"]["twins"], "edge")}, and the check says
    `{tricks["verdict"]["twins"]}`. Tastes that vary smoothly fit no set of groups, so edges
    between similar nodes predict who adopts. But they cannot predict when. The check says
    `{tricks["verdict"]["tastes"]}`, and the fit chooses {counted(tricks["false edges"]["tastes"], "edge")}. Next come more patterns, each on several larger logs.
""")

# %% tags=["hide-input"] jupyter={"source_hidden": true}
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
            "what happens": worst.index.to_series().map(DESCRIPTIONS),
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
under = f", under {named(misled.unique())}" if len(misled) else ""
page.say(f"""
    `bayes` chooses no edge at all on {count_of((empty["chosen"] == 0).sum(), len(empty), "log")}.
    {fooled} The check gives the false verdict `edges` on
    {count_of(len(misled), len(empty), "log")}{under}.

    Read the shares with care too. Under `none` there are no groups and no mean-field cause, yet the fit credits
    them with {plain["group_share"].mean():.0%} and {plain["crowd_share"].mean():.0%} of the
    adoptions. And the network, which is never there, gets up to {empty["network_share"].max():.0%}.
""")

# %% [markdown]
# The model was built against the patterns in that table, so that test is a kind one. [The
# ablation](robustness.ipynb#what-each-term-is-worth) shows how many false edges appear when it lacks
# the term for one. A pattern that it has no term for, and that brings the same nodes together item
# after item, as with the twins, is left to the edges. If it also brings them together in time, the
# check passes those edges.
#
# ## What no log can show
#
# An edge says that one node tends to adopt soon after the other, more often than their habits, their
# groups, the item's popularity and the other edges would explain. Some questions stay open however long the log.
#
# - **Influence, or a common cause?** Two states with the same lobbyist pass the same laws at about
#   the same time, without ever looking at each other. A hidden cause that touches just two nodes
#   leaves the same log as an edge. {cite:t}`shalizi2011` show that likeness and contagion are
#   generically confounded in observational data, even where the network is known.
# - **Direct, or through someone unseen?** A node that is missing from the log leaves edges between
#   its neighbours.
# - **No edge, or an idle one?** An edge that never carried an item leaves no trace.
# - **Who led, within one tick?** Two adoptions with the same time stamp speak for an edge, but not for
#   its direction.
#
# To settle the first takes an experiment, or knowledge from outside the log. Take the list of edges
# as leads to check.
#
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
times = precision["bayes"] / precision["chance"]
reach = (
    f"from {times.min():.1f} times chance on `{times.idxmin()}` to {times.max():.1f} times on "
    f"`{times.idxmax()}`"
    if len(logs) > 1
    else f"{times.max():.1f} times chance on `{logs[0]}`"
)
page.finding(f"""
    Real logs do carry a trace of their networks: `bayes` reaches {reach}. But little is left of its lead
    in the simulations. It has {ratio_to("order baseline")} times the precision of a simple baseline
    with no model, and {ratio_to("best metric")} times that of the paper's best metric, tuned on the
    answer. The paper's own lesson fades too: COS ignores time, and matches or beats TCOS1 on
    {count_of(static_wins.sum(), len(logs), "log")}. Forecasts of size fare better, with 80% intervals that
    hold {coverage:.0%} of the time. So treat an inferred edge as a lead to check, and not as proof of
    influence.
""")
