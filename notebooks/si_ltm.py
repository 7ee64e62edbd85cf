# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other ways to spread
#
# *Does the one-step decay still win when transmission does not take exactly one step?*
#
# In the SIR of the last chapters, a node can only infect others in the step after its own adoption.
# The one-step metrics are thus told the answer to the hardest question, the lag. A fair test needs
# models that do not grant them that.

# %% tags=["parameters"]
networks = "all"
protocol = "single-source,stated"
beta_ratio = 4.0
theta = 0.1
f = 0.5
realizations = 50
seed = 0

# %%
from compendium import charts, page
from compendium.exhibits import by_protocol, gain_figure, shares_in_words
from compendium.gains import gains, mean_over_networks, where, win_share
from compendium.parameters import names, network_names
from compendium.results import load_or_compute
from compendium.words import how_often, times_threshold, with_interval
from lagnet.simulation.spreading import MODELS
from lagnet.studies.setting import Setting

page.begin()

# %% [markdown]
# ## Two more models
#
# In **SI**, nobody recovers. An adopter keeps trying each neighbour, with probability $\beta$ at
# every step, so the lag $\ell$ along one edge is geometric:
#
# $$\Pr(\ell) = \beta\,(1 - \beta)^{\ell - 1}.$$
#
# A lag of 1 is still the likeliest, but at small $\beta$ only just. In the end every node that can
# be reached adopts, so the static metrics have next to nothing to go on.
#
# In the **linear threshold model (LTM)** there is no chance at all. A node adopts in the step after
# the share of its neighbours that have adopted reaches $\theta$. Its last such neighbour is always one
# step ahead of it, but the others may have adopted long before.

# %%
settings = {"beta_ratio": beta_ratio, "theta": theta, "f": f, "seed": seed}
results = load_or_compute(
    Setting(network, each, model, realizations=realizations, **settings)
    for network in network_names(networks)
    for each in names(protocol)
    for model in MODELS
)
first = names(protocol)[0]
si, ltm = where(results, model="si"), where(results, model="ltm")

# %% [markdown]
# ## SI
#
# As before, each point compares one-step with power-law on one network, and the intervals in the
# text come from resampling the networks. On a connected network every node adopts every item, so all
# eight classes rank the pairs alike.

# %%
if len(si):
    gain_figure(si, "S6", "power-law", f"SI at {times_threshold(beta_ratio)}")
    page.say(f"One-step wins {shares_in_words(si, 'one-step', 'power-law')}.")

# %% [markdown]
# ## The threshold model
#
# Here $\beta$ plays no part, so nothing is capped.

# %%
if len(ltm):
    gain_figure(ltm, "S7", "power-law", rf"LTM with $\theta = {theta:g}$")
    page.say(f"One-step wins {shares_in_words(ltm, 'one-step', 'power-law')}.")

# %% [markdown]
# ## The three models side by side
#
# A relative gain does not say whether either metric is any good. For that we need precision itself.

# %%
panels = {
    each: {model.upper(): cells for model, cells in rows.groupby("model", sort=False)}
    for each, rows in by_protocol(results).items()
}
page.figure(
    {each: charts.decays_by_model(rows, "precision", "Precision") for each, rows in panels.items()},
    "three-models",
    caption="""**The three cosines under each model.** A thin line is one network. Markers are means,
        with 95% intervals from resampling the networks.""",
    alt="A panel for each spreading model, with the precision of COS, TCOS and TCOS1 on each "
    "network and their means.",
)

# %% [markdown]
# ## Finding

# %%
sentences = []
for model, rows in panels[first].items():
    share = win_share(gains(rows, "one-step", "power-law"))
    power, one_step = (mean_over_networks(rows, metric).value for metric in ("TCOS", "TCOS1"))
    sentences.append(
        f"- With {model}, one-step {how_often(share.value)} beats power-law: in "
        f"{with_interval(share, '.0%')} of the comparisons. Mean precision is {one_step:.2f} for "
        f"TCOS1 and {power:.2f} for TCOS."
    )
page.finding("\n".join([f"Under `{first}`:", "", *sentences]))
