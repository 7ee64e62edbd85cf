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
# Papers in this field tend to bring their own simulator and data, so their figures are hard to compare. `lagnet.benchmark` is
# a fixed set of logs with known networks, on which any method can be run. The chapter ends with a method for you to replace
# with your own.

# %% tags=["parameters"]
against = "bayes"

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from compendium import page
from compendium.figures import leaderboard as charts
from compendium.page.intervals import Estimate
from compendium.page.words import count_of, named, with_interval
from compendium.paper.gains import where
from compendium.results.leaderboard import (
    SUITES,
    by_case,
    checked_rivals,
    graph_tool_in_words,
    nearest_rival,
    peer_runs,
    standing_against,
)

page.begin()
results = checked_rivals()
cases = where(results, method="bayes").set_index("case")
size = cases["suite"].value_counts()

# %% [markdown]
# ## The cases
#
# A **case** is one log with its network, and a **suite** is a fixed list of cases. Ids are replaced by random ones, and
# simultaneous rows come in a random order, so that neither gives an edge away.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    - **`paper`** has {size["paper"]} clean simulations: SIR on the paper's networks, under our own protocol of one initiator.
    - **`worlds`** has {size["worlds"]} harder ones. Each **world** breaks an assumption, as real logs do: rows are lost, the clock is
      coarse, or groups share a taste.
    - **`real`** has {size["real"]} real logs.
    - **`none`** has {size["none"]} simulated logs in which nothing spreads.

    **This is no blind test for `bayes`.** We had {count_of(cases["in_view"].sum(), len(cases), "case")} in view while we built it.
""")

# %% [markdown]
# ## The rivals
#
# There are two divisions. An **untuned** method gets the log, and whether the network is directed. Those are `bayes`,
# [the field's three methods](field.ipynb), the paper's cosines and two baselines. `order` scores a pair by how much nearer the two
# are in [the order of adoption](../manual/model.md#the-order-baseline) than chance would put them. `first adopters` counts how
# often one of a pair started an item that the other then adopted.
#
# A **tuned** method gets help that no user could give, since it takes the true network. The field's methods get the time scale that
# does best on each case, and `best metric` is the best of the paper's 24 at its best step. graph-tool ([Peixoto, 2019](https://doi.org/10.1103/PhysRevLett.123.128301)) samples
# whole networks from a posterior, with a prior that learns communities.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.say(f"""
    <details><summary>How graph-tool was run</summary>

    {peer_runs()[1]["peers"]["graph-tool"]} We chose these settings by trials on two of the cases, and its author might well
    choose better. Its model moves in whole steps, so the other suites would need a step and an infectious period for each log.
    See [Peixoto (2024)](https://arxiv.org/abs/2401.01404) and [Peixoto (2025)](https://doi.org/10.1103/PhysRevX.15.011065).

    </details>
""")

# %% [markdown]
# ## The standings
#
# Every method sees the same logs, so we compare them case by case.

# %%
import pandas as pd

import lagnet

board = lagnet.leaderboard(against=against)

# %% tags=["hide-input"] jupyter={"source_hidden": true}
difference = board[["difference", "low", "high"]].apply(lambda row: Estimate(*row), axis=1)
standings = board[["division", "rank", "method", "precision"]].astype({"rank": float})
standings["difference (95% interval)"] = [with_interval(each, "+.2f") for each in difference]
standings[["AP", "F1"]] = board[["average_precision", "f1"]]
standings = standings.sort_values(["division", "rank"], ascending=[False, True])
page.table(
    {suite: standings[board["suite"][standings.index] == suite] for suite in reversed(SUITES)},
    "leaderboard-table",
    caption=f"""**The standings**, as means over each suite's cases. The difference is in precision, from `{against}`, and its
        interval is across the cases. **AP**, the average precision, judges the whole ranking. F1 is of the edges that a
        method chooses by itself. The download has each case, with its AUC and seconds.""",
    formats=dict.fromkeys(["precision", "AP", "F1"], "{:.2f}") | {"rank": "{:.0f}"},
    data={suite: where(results, suite=suite) for suite in SUITES},
)
page.say(
    f"{graph_tool_in_words(board)} The worlds share a few networks, so their intervals say little about others."
)

# %% [markdown]
# ## Where a rival wins
#
# A mean hides the cases that are lost. Each figure below rests on one log, so read nothing into a small difference.

# %% tags=["hide-input"] jupyter={"source_hidden": true}
untuned = where(results, division="untuned")
order = where(board, suite="real", division="untuned")["method"]
precision = {suite: by_case(where(untuned, suite=suite))[order] for suite in reversed(SUITES)}
real = precision["real"].rename(lambda name: f"{name} ({cases['truth'][name]})")
precision["real"] = real.sort_index(key=lambda names: names.str.partition(" ").get_level_values(2))
page.figure(
    {suite: charts.by_case(table) for suite, table in precision.items()},
    "every-case",
    caption="""**Precision of the untuned methods on every case.** The best of each case has a frame, and the others are paler
        the further they fall behind it.""",
    alt="A grid with a row for each case and a column for each method, with the precision in each cell.",
)
real = by_case(where(untuned, suite="real"))
far_behind = real.index[real.max(axis=1) > real["bayes"] + 0.1]
none = where(cases, suite="none")
page.say(f"""
    On the real logs, `bayes` is more than 0.1 behind the best untuned method on {named(far_behind)}.

    Precision takes the number of edges from the answer. A user has no answer, and of these methods only `bayes` can say that there
    is nothing to find. On the suite `none` it chooses a median of {none["chosen"].median():.0f} false edges, and at worst
    {none["chosen"].max():.0f}, among {none["nodes"][none["chosen"].idxmax()]:,} nodes.
""")

# %% [markdown]
# ## Finding

# %% tags=["hide-input"] jupyter={"source_hidden": true}
from_bayes = lagnet.leaderboard(against="bayes")
lines = []
for suite, title in SUITES.items():
    rival, tuned = (nearest_rival(from_bayes, suite, kind) for kind in ("untuned", "tuned"))
    ours = where(from_bayes, suite=suite, method="bayes")["precision"].item()
    lines.append(
        f"- **On the {title.lower()}, `bayes` {standing_against(rival)} the best untuned rival.** It finds {ours:.0%} of the "
        f"edges, and `{rival['method']}` {rival['precision']:.0%}. The best tuned rival finds {tuned['precision']:.0%}."
    )
meaning = """So a lead in simulation need not carry over to real logs. What `bayes` adds there is a probability for each edge, and
a choice of how many to believe. On a log of your own, run a second method too, and trust most the edges that both find."""
page.finding("\n".join([*lines, "", meaning]))

# %% [markdown]
# ## Your own method
#
# A method is a function. It takes a log with the columns `node`, `item` and `time`, and returns pairs with the columns `source`,
# `target` and `score`. This one counts how often one node adopts next after another, relative to how busy the two are.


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
# We run it on the worlds that need no download. Leave out `cases=` for the whole suite, or give `suite="all"`.
# [Test your own method](../manual/your-method.md) says how a tool in another language takes part.

# %%
worlds = {"suite": "worlds", "cases": "*-ba", "progress": False}
rows = lagnet.benchmark(successors, **worlds)
mine = lagnet.leaderboard(rows).query("division == 'untuned'").set_index("method")
mine[["rank", "precision", "difference", "low", "high"]].round(2)

# %% [markdown]
# ## Exercises
#
# **1. The plain count.** Make `successors` score by the plain count, with no correction for how busy the two nodes are. Is it better
# or worse on the same cases?

# %% tags=["solution"] jupyter={"source_hidden": true}
plain = lagnet.benchmark({"plain": lambda log: successors(log).eval("score = count")}, **worlds)
gain = plain.set_index("case")["precision"] - rows.set_index("case")["precision"]

# %% tags=["hide-input"] jupyter={"source_hidden": true}
page.solution(f"""
    The plain count has a mean precision of {plain["precision"].mean():.2f}, against {rows["precision"].mean():.2f}, and is better on
    {count_of((gain > 0).sum(), len(gain), "case")}. The correction cuts both ways. Busy nodes meet by chance, which it discounts. But
    on a network with hubs, busy nodes also have the most edges, and it discounts those too.
""")
