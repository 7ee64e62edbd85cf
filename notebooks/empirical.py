# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Real networks
#
# *Does the one-step decay keep its lead on real networks, and which class should go with it?*
#
# Real networks have communities, hubs, chains and triangles, in mixtures that no simple model has.
# {cite:t}`liao2019` simulate SIR on 40 of them. They find that one-step wins nearly everywhere, and
# suggest that the exceptions are networks with few triangles.

# %% tags=["parameters"]
networks = "all"
protocol = "single-source,stated"
beta_ratio = 4.0
other_beta_ratios = "1,2,8"
f = 0.5
realizations = 50
seed = 0

# %%
from compendium import charts, page, printed
from compendium.exhibits import (
    MARKS,
    by_protocol,
    gain_figure,
    realizations_of,
    shares_in_words,
    values_table,
)
from compendium.gains import (
    ONE_STEP_METRICS,
    by_network,
    exceptions,
    gains,
    is_stand_in,
    marked,
    properties,
    where,
    win_share,
)
from compendium.parameters import names, network_names, numbers
from compendium.results import load_or_compute
from compendium.words import count_of, listed, times_threshold, with_interval
from lagnet.catalogue import NETWORKS
from lagnet.evaluation.comparison import ranks
from lagnet.evaluation.intervals import across_networks
from lagnet.studies.setting import Setting

page.begin()

chosen, first = network_names(networks), names(protocol)[0]
settings = {"f": f, "realizations": realizations, "seed": seed}
results = load_or_compute(
    Setting(network, each, beta_ratio=beta_ratio, **settings)
    for network in chosen
    for each in names(protocol)
)
main, setting = where(results, protocol=first), f"SIR at {times_threshold(beta_ratio)}"
studied = list(main["network"].unique())

# %% [markdown]
# ## The networks
#
# A network's **clustering** is the share of a node's pairs of neighbours that are themselves linked,
# averaged over its nodes. It is 0 in a tree, and high where friends of friends are friends.

# %%
ours = properties().loc[studied, ["nodes", "edges", "mean_degree", "clustering", "beta_c"]]
capped = by_network(main, "capped").any(axis=1)
stand_ins = [f"`{name}` for {NETWORKS[name].paper_row}" for name in studied if is_stand_in(name)]
if stand_ins:
    page.say(f"""
        Some of the paper's networks could not be had. One of the same kind stands in for each:
        {listed(stand_ins)}.
    """)
headings = {"mean_degree": "mean degree", "beta_c": "threshold"}
page.table(
    {
        "recomputed": ours.rename(lambda name: marked(name, capped[name]))
        .rename(columns=headings)
        .reset_index(),
        "as printed": printed.table_s1()[ours.columns].rename(columns=headings).reset_index(),
    },
    "table-s1",
    caption=f"""**Table S1 of the paper: the networks**, recomputed as simple undirected graphs.
        {MARKS} At {times_threshold(beta_ratio)} the cap applies to
        {count_of(capped.sum(), len(capped))}.""",
    formats={"mean degree": "{:.1f}", "clustering": "{:.2f}", "threshold": "{:.4f}"},
)

# %% [markdown]
# ## One-step against the older decays
#
# Precision differs widely between networks, so the paper compares two metrics by their
# **relative difference**. For a class X, the gain of one-step over static is
#
# $$\frac{P(\text{TX1}) - P(\text{X})}{P(\text{X})},$$
#
# and the gain over power-law has TX in place of X. Each network and class makes one comparison.
# When we count the comparisons won, the 95% interval in brackets comes from resampling the networks.

# %%
gain_figure(results, "3", "static", setting)
page.say(f"""
    One-step beats static in {shares_in_words(results, "one-step", "static")}.
    Power-law is the harder rival, since it also uses time.
""")

# %%
gain_figure(results, "4", "power-law", setting)
lost = exceptions(gains(main, "one-step", "power-law"))
clustering = ours["clustering"].groupby(lost).median()
contrast = ""
if len(clustering) == 2:
    contrast = (
        f"They are {listed(f'`{name}`' for name in lost.index[lost])}. Their median clustering is "
        f"{clustering[True]:.2f}, against {clustering[False]:.2f} for the others."
    )
page.say(f"""
    One-step beats power-law in {shares_in_words(results, "one-step", "power-law")}.
    Under `{first}`, power-law wins in some class, by more than the 95% interval, on
    {count_of(lost.sum(), len(lost))}. {contrast}
""")

# %% [markdown]
# ## Slower and faster spreading
#
# The paper repeats that comparison at other multiples of the threshold.

# %%
labels = {8: "S1", 1: "S2", 2: "S3"}
others = load_or_compute(
    Setting(network, each, beta_ratio=ratio, **settings)
    for network in studied
    for each in names(protocol)
    for ratio in numbers(other_beta_ratios)
)
for ratio, rows in others.groupby("beta_ratio"):
    at = times_threshold(ratio)
    page.say(f"At {at}, one-step wins {shares_in_words(rows, 'one-step', 'power-law')}.")
    gain_figure(rows, labels.get(ratio, ""), "power-law", f"SIR at {at}")

# %% [markdown]
# ## Which class?
#
# Now keep the one-step decay, and compare its eight classes. On each network we rank them, and divide
# each one's precision by the best. The means over networks are the **mean rank** and the
# **mean relative precision**.

# %%
page.figure(
    {each: charts.class_standings(rows) for each, rows in by_protocol(results).items()},
    "figure-5",
    caption=f"""**Figure 5 of the paper: the eight one-step metrics, {setting}.** Bars are 95%
        intervals from resampling the networks. Metrics of equal precision share their mean rank.""",
    alt="Two dot plots that order the eight one-step metrics by mean relative precision and by "
    "mean rank.",
)
standings = {
    each: ranks(by_network(rows)[ONE_STEP_METRICS]).mean().sort_values()
    for each, rows in by_protocol(results).items()
}
orders = [f"{listed(order.index[:3])} under `{each}`" for each, order in standings.items()]
page.say(f"""
    By mean rank, the first three are {", and ".join(orders)}. Means can hide variety,
    so here is each network alone.
""")

# %%
by_size = list(ours["nodes"].sort_values().index)
half = (len(by_size) + 1) // 2
for label, size, part in [("S4", "smaller", by_size[:half]), ("S5", "larger", by_size[half:])]:
    if part:
        rows = results.set_index("network").loc[part].reset_index()
        page.figure(
            {each: charts.classes_by_network(cells) for each, cells in by_protocol(rows).items()},
            f"figure-{label.lower()}",
            caption=f"""**Figure {label} of the paper: the one-step metrics on the {size} networks,
                {setting}.** The best is in orange, and whiskers are 95% intervals over
                {realizations_of(rows)}. {MARKS}""",
            alt=f"A bar chart for each of the {size} networks, of the precision of the eight "
            "one-step metrics.",
        )

# %% [markdown]
# ## The numbers
#
# The paper prints precision for four of the classes. Ours are not meant to match them digit for
# digit: [Does it reproduce?](audit.ipynb) shows which reading of the experiment does.

# %%
values_table(results, "S3", "precision", setting)

# %% [markdown]
# ## Finding

# %%
best = standings[first].index[0]
share = win_share(gains(main, "one-step", "power-law"))
page.finding(f"""
    Under `{first}` at {times_threshold(beta_ratio)}, one-step beats power-law in
    {with_interval(share, ".0%")} of the comparisons. The class with the best mean rank is {best},
    whose mean precision is {with_interval(across_networks(by_network(main)[best]), ".2f")}.
    All of this rests on SIR, whose lag is one step by construction, so
    [the next chapter](si_ltm.ipynb) changes the model.
""")
