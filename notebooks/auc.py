# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A second yardstick: AUC
#
# *Do the conclusions survive if we judge the whole ranking, and not just its top?*
#
# Precision looks at the best $E$ pairs and ignores the order of all the rest. It also needs $E$,
# which in practice nobody knows. The paper therefore checks its results with a second measure.

# %% tags=["parameters"]
networks = "all"
protocol = "single-source,stated"
beta_ratio = 4.0
f = 0.5
realizations = 50
seed = 0

# %%
from compendium import charts, page
from compendium.exhibits import by_protocol, gain_figure, shares_in_words, values_table
from compendium.gains import gains, mean_over_networks, properties, where, win_share
from compendium.parameters import names, network_names
from compendium.results import load_or_compute
from compendium.words import how_often, times_threshold, with_interval
from lagnet.studies.setting import Setting

page.begin()

# %% [markdown]
# ## The measure
#
# Draw one true edge $e$ and one other pair $u$ at random. The **area under the ROC curve** is the
# chance that the edge has the higher score, with a tie counting one half:
#
# $$\text{AUC} = \Pr(s_e > s_u) + \tfrac{1}{2} \Pr(s_e = s_u).$$
#
# Guessing gives 0.5, and a perfect ranking 1. We compute it exactly over all pairs, with no sampling.

# %%
results = load_or_compute(
    Setting(
        network, each, beta_ratio=beta_ratio, f=f, realizations=realizations, seed=seed, auc=True
    )
    for network in network_names(networks)
    for each in names(protocol)
)
first, setting = names(protocol)[0], f"SIR at {times_threshold(beta_ratio)}"
main = where(results, protocol=first)

# %% [markdown]
# ## One-step against static
#
# The paper makes this comparison only. AUC has little room above a good score, so its relative gains
# are on a smaller scale than those of precision.

# %%
gain_figure(results, "S8", "static", setting, "auc")
page.say(f"""
    By AUC, one-step beats static in {shares_in_words(results, "one-step", "static", "auc")}.
    It beats power-law in {shares_in_words(results, "one-step", "power-law", "auc")}.
""")

# %% [markdown]
# ## A high AUC is not a good reconstruction
#
# In a sparse network, other pairs outnumber the edges by hundreds to one. An edge can outrank nearly
# all of them and still miss the top $E$. The next figure sets the two measures against each other.

# %%
page.figure(
    {each: charts.auc_against_precision(rows) for each, rows in by_protocol(results).items()},
    "auc-against-precision",
    caption=f"""**AUC against precision for the three cosines, {setting}.** A point is one network,
        with the 95% intervals of both measures.""",
    alt="A scatter plot of AUC against precision, with a point for each network and cosine metric.",
)
cosine = where(main, metric="TCOS1").set_index("network")
widest = (cosine["auc"] - cosine["precision"]).idxmax()
nodes, edges = properties().loc[widest, ["nodes", "edges"]]
page.say(f"""
    The two are furthest apart on `{widest}`, which has {nodes * (nodes - 1) / 2 / edges:,.0f} pairs
    for each edge. Under `{first}`, TCOS1 reaches an AUC of {cosine.loc[widest, "auc"]:.3f} there,
    and a precision of {cosine.loc[widest, "precision"]:.3f}.
""")

# %% [markdown]
# ## The numbers
#
# [Does it reproduce?](audit.ipynb) compares these with the printed values under each reading of the
# experiment.

# %%
values_table(results, "S2", "auc", setting)

# %% [markdown]
# ## Finding

# %%
shares = {old: win_share(gains(main, "one-step", old, "auc")) for old in ("static", "power-law")}
means = {name: mean_over_networks(main, name, "auc").value for name in ("COS", "TCOS", "TCOS1")}
page.finding(f"""
    Judged by AUC under `{first}`, one-step {how_often(shares["static"].value)} beats static, in
    {with_interval(shares["static"], ".0%")} of the comparisons. It
    {how_often(shares["power-law"].value)} beats power-law, in
    {with_interval(shares["power-law"], ".0%")}. The mean AUC is {means["COS"]:.3f} for COS,
    {means["TCOS"]:.3f} for TCOS and {means["TCOS1"]:.3f} for TCOS1.
""")
