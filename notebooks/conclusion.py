# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Conclusion
#
# *How much of a network does a log give away?*
#
# Much of it, if items really spread along the edges and the log is long and complete. Far less, on the real
# logs that we could check. The benchmark shows both in one figure.

# %% tags=["parameters"]
methods = ["bayes", "Hawkes", "order", "TCOS1", "COS"]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.figures.leaderboard import dress_suites
from compendium.page.intervals import Estimate
from compendium.page.parameters import choices
from compendium.page.words import count_of, with_interval
from compendium.paper.gains import where
from compendium.results import conclusion, theory
from compendium.results.leaderboard import checked_rivals

page.begin()
methods = choices("method", methods, checked_rivals()["method"].unique())

# %%
import matplotlib.pyplot as plt
import seaborn as sns

import lagnet

board = lagnet.leaderboard(against="bayes").dropna(subset="precision")
figure, axes = plt.subplots()
sns.barplot(board, x="suite", y="precision", hue="method", hue_order=methods)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.figure(
    dress_suites(figure),
    "three-suites",
    caption="""**Mean precision on the three suites that have a network.** Hawkes was tuned on each case's
        answer. [The leaderboard](peers.ipynb#the-standings) has every method, and the intervals.""",
    alt="Bars of mean precision for each method on the paper's simulations, on misspecified "
    "simulations and on real logs. bayes leads on the first two, and the gaps close on the third.",
)

# %% [markdown]
# ## What holds

# %% tags=["hide-input"] jupyter={"source_hidden": true}
outcomes = conclusion.paper_outcomes()
stated, single = outcomes["stated"], outcomes["single-source"]
precision = {protocol: conclusion.precision_under(protocol) for protocol in outcomes}
ours, as_stated = (precision[protocol].mean() for protocol in ("single-source", "stated"))
page.say(f"""
    - **The lag matters, as the paper says.** Its one-step decay beats its power law in
      {stated.central_share.value:.0%} of the comparisons under its stated Methods. With one initiator for each
      item, it does so in {single.central_share.value:.0%}. See [Does it reproduce?](audit.ipynb)
    - **A likelihood gets more from the same simulated log.** With one initiator, mean precision goes from
      {ours["TCOS1"]:.2f} for TCOS1 to {ours["bayes"]:.2f} for `bayes`, on {len(precision["single-source"])}
      networks. Under the stated Methods it goes from {as_stated["TCOS1"]:.2f} to {as_stated["bayes"]:.2f}, on
      {len(precision["stated"])} networks. See [A model of the whole log](learning.ipynb).
    - **In simulation, the length that a log needs can be foreseen.** It depends mostly on the number of
      transmissions per edge. See [the rule](theory.ipynb#the-rule).
""")

# %% [markdown]
# ## What does not

# %% tags=["hide-input"] jupyter={"source_hidden": true}
real = where(board, suite="real").set_index("method")
rival = real.drop("bayes").iloc[0]
gap = Estimate(*rival[["difference", "low", "high"]])
logs = theory.real_logs()
page.say(f"""
    - **The paper's Methods do not give its printed numbers.** Run as stated, the three cosine scores come close
      to the printed precision on {count_of(stated.match_cosines, stated.rows)}.
    - **The lead of `bayes` over the best rivals does not carry over to real logs.** On {len(logs)} of them its mean
      precision is {real["precision"]["bayes"]:.2f}. The best tuned rival, {rival.name}, differs from it by
      {with_interval(gap, "+.2f")}, with a 95% interval across the logs.
    - **The one-step decay has no lead there either.** On those logs TCOS1 has {real["precision"]["TCOS1"]:.2f}, at the
      step that it finds in each log. COS ignores time, and has {real["precision"]["COS"]:.2f}.
""")

# %% [markdown]
# ## When the method fails
#
# | When | Why | The sign in your own log |
# |---|---|---|
# | Little spreads | Most edges never carry an item | Few [transmissions per edge](theory.ipynb#the-rule) |
# | Much happens at once | Each adoption has many suspects | Many adopters with the same time |
# | Rows or nodes are missing | The true source is unseen, so another node gets the credit | None. You must know how the log was made |
# | Similar nodes adopt similar items at similar times | Shared taste looks like an edge, above all in a thin log | A warning that the log is thin |
# | A hidden cause reaches two nodes in turn | It leaves the same log as an edge | None. Only an experiment can tell |
#
# ## Related work
#
# Little in `bayes` is new on its own. It puts known parts together, so that no rate, step or number of edges
# has to be given.
#
# **Likelihoods of cascades.** {cite:t}`saito2008` fit the independent cascade model by EM. NetInf
# {cite:p}`gomezrodriguez2010` chooses edges greedily by their likelihood. ConNIe {cite:p}`myers2010` and NetRate
# {cite:p}`gomezrodriguez2011` make the problem convex, with a probability or a rate for each edge. We did not run
# those two. A hazard that sums a background and a kernel for each earlier event goes back to
# {cite:t}`hawkes1971`, and {cite:t}`zhou2013` learn networks with it.
#
# **Posteriors over networks.** {cite:t}`braunstein2019` reconstruct networks by belief propagation, even from
# snapshots. {cite:t}`lokhov2016` and {cite:t}`wilinski2023` pass messages to learn from incomplete cascades.
# These methods model what was not observed, and `bayes` does not. {cite:t}`peixoto2019` infers the network and its
# communities together, so that each informs the other.
#
# **How much data is needed.** {cite:t}`netrapalli2012` and {cite:t}`abrahao2013` prove bounds on the number of
# cascades. Our rule is a rough, measured counterpart of those bounds.
#
# **Influence or similarity.** {cite:t}`anagnostopoulos2008` test for influence by shuffling the times of adoption,
# and `lagnet.check` adapts that test. {cite:t}`shalizi2011` show that observation alone cannot in general tell
# the two apart.
#
# ## What is open
#
# - **Real logs with a recorded network.** Most of our known networks are proxies, so we cannot say how much of
#   the error on real logs is the method's.
# - **A blind test.** We built `bayes` with the benchmark in view. New logs would judge it more fairly.
# - **Missing rows.** The model could infer unseen adoptions, as the methods above do. It is open whether that can
#   be done for large logs in continuous time.
# - **Probabilities that hold on real logs.** They are about right in simulation, and too high outside it.
#
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.finding(f"""
    From simulated logs with one initiator for each item, a model of the whole log recovers {ours["bayes"]:.0%} of
    the edges on average. From real logs it recovers {real["precision"]["bayes"]:.0%} of the known edges. So treat
    the edges from your own log as leads to verify, and run `lagnet.check` before you use them.
""")
