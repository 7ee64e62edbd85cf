# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Synthetic networks
#
# *How does the advantage of the one-step decay depend on how easily things spread?*
#
# When $\beta$ is small, a cascade dies within a step or two. Most shared adoptions are then real
# transmissions, and there is little for a sharper decay to remove. When $\beta$ is large, nearly
# everyone adopts nearly everything, and timing is all that is left. So we expect the decays to
# part as $\beta$ grows.

# %% tags=["parameters"]
networks = "ba,sw"
protocol = "single-source,stated"
beta = "0.02,0.05,0.1,0.15,0.2,0.25,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1"
f = 0.5
realizations = 50
seed = 0

# %%
from compendium import charts, page
from compendium.exhibits import by_protocol, realizations_of
from compendium.gains import gains, mean_gaps, where
from compendium.parameters import names, numbers
from compendium.results import load_or_compute
from compendium.words import count_of, listed, number, versus
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.setting import Setting
from lagnet.support.checks import check_choice

page.begin()

# %% [markdown]
# ## The experiment
#
# We use the paper's two models, each with 500 nodes, and draw a new network for every realization.
#
# - **Barabási–Albert (BA).** Nodes arrive one at a time and link to five earlier ones, chosen in
#   proportion to their degree. A few hubs emerge, and paths are short.
# - **Small world (SW).** A ring in which every node has five neighbours, with each edge rewired
#   with probability 0.1. Degrees are nearly equal, and paths are longer.
#
# For each $\beta$ we measure the precision $P$ of all 24 metrics. The **gap** of a class X is
#
# $$P(\text{TX1}) - P(\text{TX}),$$
#
# which is positive where one-step beats power-law.

# %%
for network in names(networks):
    check_choice("synthetic network", network, tuple(GENERATORS))
results = load_or_compute(
    Setting(network, each, beta=value, f=f, realizations=realizations, seed=seed)
    for network in names(networks)
    for each in names(protocol)
    for value in numbers(beta)
)
first = names(protocol)[0]
gained = gains(results, "one-step", "power-law")

# %% [markdown]
# ## Precision against β

# %%
for network in names(networks):
    name, label = network.upper(), list(GENERATORS).index(network) + 1
    rows = where(results, network=network)
    page.say(f"On the {name} network, each panel is one class and each line one decay.")
    page.figure(
        {each: charts.precision_by_beta(part) for each, part in by_protocol(rows).items()},
        f"figure-{label}",
        caption=f"""**Figure {label} of the paper: precision on the {name} network.** Bands are 95%
            intervals over {realizations_of(rows)}, and may be thinner than their line. Each
            tab has its own scale.""",
        alt=f"Eight line plots, one for each class: precision on the {name} network against the "
        "infection probability, for the static, power-law and one-step metric.",
    )
    sentences = []
    for each, part in by_protocol(rows).items():
        best = part.loc[part["precision"].idxmax()]
        ahead = where(gained, network=network, protocol=each)["gap"] > 0
        sentences.append(
            f"Under `{each}`, one-step is ahead of power-law in "
            f"{count_of(ahead.sum(), len(ahead), 'case')}, and the highest precision is "
            rf"{best['precision']:.2f}, by {best['metric']} at $\beta = {best['beta']:g}$."
        )
    page.say(" ".join(sentences))

# %% [markdown]
# ## The gap
#
# Averaging the gap over the eight classes leaves one curve for each network.

# %%
page.figure(
    charts.gap_by_beta(gained),
    "gap",
    caption="""**The lead of one-step over power-law**, averaged over the eight classes. Bands are
        95% intervals, paired on the same logs. Each panel has its own scale.""",
    alt="The mean gap in precision against the infection probability, with a line for each "
    "synthetic network and a panel for each protocol.",
)

# %% [markdown]
# ## Finding

# %%
curves = {
    network.upper(): mean_gaps(where(gained, network=network, protocol=first), "beta")["gap"]
    for network in names(networks)
}
peaks = [
    rf"{number(gap.max(), '+.2f')} on {name} (at $\beta = {gap.idxmax():g}$)"
    for name, gap in curves.items()
]
starts = [f"{number(gap.iloc[0], '+.2f')} on {name}" for name, gap in curves.items()]
contrast = ""
if len(curves) == 2:
    size = versus(curves["SW"].mean(), curves["BA"].mean(), "smaller", "larger", "no different")
    contrast = f"Over the whole sweep it is {size} on BA than on SW."
page.finding(rf"""
    Under `{first}`, the gap at $\beta = {numbers(beta)[0]:g}$ is {listed(starts)}. At its highest
    it is {listed(peaks)}. {contrast} [The next chapter](empirical.ipynb) asks the same of real
    networks.
""")
